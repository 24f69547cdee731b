// The edits of one call, which are all that the server knows of a game's changes. They end with the
// call. Not thread-safe.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <unordered_map>
#include <vector>

#include "absl/status/statusor.h"
#include "core/edits/edit_set.h"

namespace terrace::server {

// What one message adds and withdraws, not yet checked.
struct EditBatch {
  bool Empty() const { return added.empty() && withdrawn.empty(); }
  // Of applying it, where a chunk costs 1.
  int64_t Cost() const;
  // What it holds, and roughly what its edits will.
  int64_t Bytes() const;

  std::vector<uint64_t> withdrawn;
  std::vector<uint64_t> added;
  // Reads the edit that has the id `added[index]`.
  std::function<absl::StatusOr<EditPtr>(const EditRules& rules, size_t index)> read;
  int64_t wire_bytes = 0;
};

struct RefusedEdit {
  uint64_t id = 0;
  absl::Status status;
};

// What came of a batch.
struct EditOutcome {
  uint64_t added = 0;
  uint64_t withdrawn = 0;
  std::vector<RefusedEdit> refused;  // In order of id.
  EditSet::Change change;            // From before the batch to after it.
  std::vector<ChunkCoord> touched;   // Sorted: the chunks that those edits reach.
};

using EditDigest = std::array<uint8_t, 16>;

// The live edits that reach one chunk.
struct ChunkEdits {
  EditList list;
  EditDigest key{};  // Stands for their ids and content. All zeros if there are none.
  int64_t cost = 0;  // What they add to that of the chunk.
};

class CallEdits {
 public:
  CallEdits(uint64_t seed, const Settings& settings) : rules_(seed, settings) {}

  // Withdraws, then adds. An edit that is refused changes nothing.
  EditOutcome Apply(const EditBatch& batch);

  ChunkEdits Reaching(ChunkKey chunk) const;
  const EditSet& Set() const { return set_; }
  int64_t Bytes() const { return bytes_; }

 private:
  absl::StatusOr<EditSet::Change> Add(const EditPtr& edit);
  absl::StatusOr<EditSet::Change> Withdraw(const Edit& edit);

  const EditRules rules_;
  EditSet set_;
  // Kept for each edit, so that a chunk's key takes no longer for edits with many points.
  std::unordered_map<uint64_t, EditDigest> digests_;
  // Sums of EditSize: of all edits, and of those that the batch in hand has added.
  int64_t size_ = 0;
  int64_t batch_size_ = 0;
  int64_t bytes_ = 0;
};

}  // namespace terrace::server
