#include "server/engine/call_edits.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <string>

#include "absl/strings/str_cat.h"
#include "core/edits/call_limits.h"
#include "core/recipe/sha256.h"

namespace terrace::server {
namespace {

// Checking this many edits, or this many bytes of them, takes about as long as a chunk.
constexpr int64_t kEditsPerCost = 16;
constexpr int64_t kEditBytesPerCost = 2048;
// An edit's memory: a fixed part, its outline in several forms, and its entries in the index.
constexpr int64_t kEditBytes = 900;
constexpr int64_t kEditBytesPerWireByte = 8;
constexpr int64_t kEditBytesPerChunk = 160;

int64_t MemoryOf(const Edit& edit) {
  return kEditBytes + kEditBytesPerWireByte * std::ssize(edit.content) +
         kEditBytesPerChunk * std::ssize(edit.chunks);
}

// Callers share the cache, so one must not be able to forge the key of another's edits.
EditDigest DigestOf(std::string_view bytes) {
  EditDigest digest;
  std::copy_n(recipe::Sha256(bytes).begin(), digest.size(), digest.begin());
  return digest;
}

// Adds up successive changes of a set.
class NetChange {
 public:
  void Add(const EditSet::Change& change) {
    for (const EditPtr& edit : change.no_longer_live) {
      if (now_live_.erase(edit->id) == 0) no_longer_live_[edit->id] = edit;
    }
    for (const EditPtr& edit : change.now_live) {
      const auto earlier = no_longer_live_.find(edit->id);
      if (earlier != no_longer_live_.end() && earlier->second->content == edit->content) {
        no_longer_live_.erase(earlier);
      } else {
        now_live_[edit->id] = edit;
      }
    }
  }

  EditSet::Change Sum() const {
    EditSet::Change sum;
    for (const auto& [id, edit] : now_live_) sum.now_live.push_back(edit);
    for (const auto& [id, edit] : no_longer_live_) sum.no_longer_live.push_back(edit);
    return sum;
  }

 private:
  std::map<uint64_t, EditPtr> now_live_;
  std::map<uint64_t, EditPtr> no_longer_live_;
};

}  // namespace

int64_t EditBatch::Cost() const {
  return std::max((std::ssize(added) + std::ssize(withdrawn)) / kEditsPerCost,
                  wire_bytes / kEditBytesPerCost);
}

int64_t EditBatch::Bytes() const {
  return kEditBytes * std::ssize(added) + kEditBytesPerWireByte * wire_bytes;
}

EditOutcome CallEdits::Apply(const EditBatch& batch) {
  EditOutcome outcome;
  NetChange net;
  batch_size_ = 0;

  // Going from the earliest withdrawal, and from the latest addition, uncovers the fewest edits on
  // the way. So the order within a message makes no difference to the limits.
  std::vector<uint64_t> withdrawn = batch.withdrawn;
  std::sort(withdrawn.begin(), withdrawn.end());
  withdrawn.erase(std::unique(withdrawn.begin(), withdrawn.end()), withdrawn.end());
  for (const uint64_t id : withdrawn) {
    const EditPtr edit = set_.Find(id);
    if (!edit) continue;
    if (const absl::StatusOr<EditSet::Change> change = Withdraw(*edit); change.ok()) {
      ++outcome.withdrawn;
      net.Add(*change);
    } else {
      outcome.refused.push_back({id, change.status()});
    }
  }

  std::vector<size_t> order(batch.added.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](size_t a, size_t b) { return batch.added[a] > batch.added[b]; });
  for (const size_t index : order) {
    const absl::StatusOr<EditPtr> edit = batch.read(rules_, index);
    if (const auto change = edit.ok() ? Add(*edit) : edit.status(); change.ok()) {
      ++outcome.added;
      net.Add(*change);
    } else {
      outcome.refused.push_back({batch.added[index], change.status()});
    }
  }

  std::stable_sort(outcome.refused.begin(), outcome.refused.end(),
                   [](const RefusedEdit& a, const RefusedEdit& b) { return a.id < b.id; });
  outcome.change = net.Sum();
  std::vector<ChunkCoord>& touched = outcome.touched;
  for (const EditList* list : {&outcome.change.now_live, &outcome.change.no_longer_live}) {
    for (const EditPtr& edit : *list) {
      touched.insert(touched.end(), edit->chunks.begin(), edit->chunks.end());
    }
  }
  std::sort(touched.begin(), touched.end());
  touched.erase(std::unique(touched.begin(), touched.end()), touched.end());
  return outcome;
}

absl::StatusOr<EditSet::Change> CallEdits::Add(const EditPtr& edit) {
  if (digests_.contains(edit->id)) return set_.Add(edit);
  const int64_t size = EditSize(*edit);
  if (batch_size_ + size > kMaxRequestEdits) {
    return Refuse(
        "edit %d: a request may have %d edits, with large ones counting as several; split it",
        edit->id, kMaxRequestEdits);
  }
  if (size_ + size > kMaxStreamEdits) {
    return Refuse(
        "edit %d: a stream may have %d edits, with large ones counting as several; withdraw those "
        "that no viewer is near",
        edit->id, kMaxStreamEdits);
  }
  absl::StatusOr<EditSet::Change> change = AddWithinLoad(set_, edit);
  if (!change.ok()) return change;
  digests_[edit->id] = DigestOf(absl::StrCat(edit->id, ":", edit->content));
  size_ += size;
  batch_size_ += size;
  bytes_ += MemoryOf(*edit);
  return change;
}

absl::StatusOr<EditSet::Change> CallEdits::Withdraw(const Edit& edit) {
  absl::StatusOr<EditSet::Change> change = WithdrawWithinLoad(set_, edit.id);
  if (!change.ok()) return change;
  digests_.erase(edit.id);
  size_ -= EditSize(edit);
  bytes_ -= MemoryOf(edit);
  return change;
}

ChunkEdits CallEdits::Reaching(ChunkKey chunk) const {
  ChunkEdits edits{chunk.lod == 0 ? set_.Reaching(chunk.at)
                                  : set_.Showing({chunk.at, chunk.at}, chunk.lod)};
  if (edits.list.empty()) return edits;
  std::string digests;
  for (const EditPtr& edit : edits.list) {
    const EditDigest& digest = digests_.at(edit->id);
    digests.append(digest.begin(), digest.end());
  }
  edits.key = DigestOf(digests);
  edits.cost = EditCost(edits.list);
  return edits;
}

}  // namespace terrace::server
