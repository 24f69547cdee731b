// ExploreWorld: a header, then whatever keeps the caller's chunks in step with its viewers and
// edits.
//
// Requests take effect in rounds, each for all that have arrived by then:
//
//   apply the edits → survey → released → held chunks that changed → edits_applied → new chunks
//
// The edits stay as they are from the survey until the next round, which waits for edits_applied.
// So the chunks that the caller holds at that event, and those that follow it, all fit each other.
#include <algorithm>
#include <bit>
#include <cassert>
#include <chrono>
#include <deque>
#include <map>
#include <optional>
#include <utility>

#include "server/engine/feed.h"
#include "server/engine/interest.h"
#include "server/engine/scout.h"
#include "server/engine/wire.h"

namespace terrace::server {
namespace {

// Surveys run on the transport's thread, which other calls share. A stream with many viewers waits
// between two of them for several times as long as one takes, and is then polled.
constexpr int64_t kFreeSurveyCost = 2048;
constexpr std::chrono::nanoseconds kPausePerSurveyCost(200);

// No request is read while edits that take this much wait for their round.
constexpr int64_t kMaxQueuedEditBytes = 1 << 20;
// Of a change with more edits than this, every held chunk within reach is built.
constexpr size_t kMaxProbedEdits = 8;

class ExploreWorld final : public Handler {
 public:
  explicit ExploreWorld(Call& call) : call_(call), feed_(call) {}

  void Receive(std::string_view bytes) override {
    absl::StatusOr<ExploreRequest> request = ParseExploreRequest(bytes, feed_.Context());
    if (!request.ok()) return call_.End(request.status());
    if (request->source) {
      const Settings& settings = request->source->settings;
      interest_.emplace(settings.point_spacing * (double{kChunkUnits} / kSpacingUnits),
                        MapBounds(settings), settings.endless);
      has_regions_ = Store::RegionCost(*request->source) > 0;
    }
    if (absl::Status status = interest_->Apply(request->update); !status.ok()) {
      return call_.End(status);
    }
    ++received_;
    incomplete_ = request->more;
    moved_ |= !request->update.Empty();
    owes_applied_next_ |= !request->edits.Empty() || !request->update.versions.empty();
    // What a stream will go on to cost is unknown, so it is admitted for its first block.
    if (request->source) feed_.Open(request->source, kBlockChunks);
    if (request->edits.Empty()) return;
    queued_bytes_ += request->edits.Bytes() + sizeof(EditBatch);
    batches_.push_back(std::move(request->edits));
    feed_.Hold(HeldBytes());
  }

  bool WantsMore() const override { return queued_bytes_ < kMaxQueuedEditBytes; }

  void EndRequests() override {
    requests_ended_ = true;
    incomplete_ = false;
  }

  Message Next() override {
    if (feed_.Shared().draining) {
      call_.End(absl::UnavailableError("the server is shutting down; resume with held_chunks"));
    } else if (outbox_.empty() && feed_.Planned()) {
      if (!std::exchange(header_sent_, true)) outbox_.push_front(feed_.Header());
      if (Settle()) SendChunks();
      if (!call_.Ended() && interest_->Missing().empty()) scout_.Advance(feed_);
    }
    if (outbox_.empty() || call_.Ended()) return nullptr;
    Message message = std::move(outbox_.front());
    outbox_.pop_front();
    return message;
  }

  bool HasNext() override { return !outbox_.empty(); }

  void Rest() override {
    if (!header_sent_ || !feed_.ShouldShed(HeldBytes())) return;
    claims_.clear();
    feed_.Hold(HeldBytes());
  }

 private:
  void Post(std::string message) {
    outbox_.push_back(std::make_shared<const std::string>(std::move(message)));
  }

  // Starts a round if one is due, and takes it as far as its chunks. Returns whether it got there.
  bool Settle() {
    if (!settling_) {
      // However fast edits come, new chunks get as many turns as stale ones.
      const bool busy = interest_->Stale() > 0 || (turns_ > 0 && !interest_->Missing().empty());
      if (surveyed_ == received_ || busy || (moved_ && Clock::now() < next_survey_)) return true;
      settling_ = true;
    }
    while (!batches_.empty()) {
      // Refusals leave first, or a caller that never reads could pile them up.
      if (!outbox_.empty()) return false;
      EditBatch batch = std::move(batches_.front());
      batches_.pop_front();
      queued_bytes_ -= batch.Bytes() + sizeof(EditBatch);
      feed_.Hold(HeldBytes());
      feed_.ChangeEdits(std::move(batch), [this](const EditOutcome& outcome) { Note(outcome); });
      if (call_.Ended() || !feed_.Planned()) return false;
    }
    if (incomplete_) {
      feed_.Hold(HeldBytes());
      return false;
    }
    settling_ = false;
    return Survey();
  }

  void Note(const EditOutcome& outcome) {
    for (std::string& message : EditsRefusedMessages(outcome.refused)) Post(std::move(message));
    int held = 0;
    for (const ChunkCoord at : outcome.touched) {
      claims_.erase({at});
      held += interest_->Holds({at}) ? 1 : 0;
    }
    for (const EditList* edits : {&outcome.change.now_live, &outcome.change.no_longer_live}) {
      for (const EditPtr& edit : *edits) DoubtFarChunks(*edit);
    }
    const auto doubt = [this](std::span<const ChunkCoord> chunks) {
      for (const ChunkCoord at : chunks) interest_->Doubt({at});
    };
    // A dig changes under half of the chunks that it reaches, and finding those is quicker than
    // building the rest.
    const size_t edits = outcome.change.now_live.size() + outcome.change.no_longer_live.size();
    held > 1 && edits <= kMaxProbedEdits ? feed_.FindChanged(outcome, doubt)
                                         : doubt(outcome.touched);
  }

  void DoubtFarChunks(const Edit& edit) {
    if (edit.most_lod == 0 || edit.chunks.empty()) return;
    const auto [north, south] = std::ranges::minmax(edit.chunks, {}, &ChunkCoord::z);
    for (int lod = 1; lod <= edit.most_lod; ++lod) {
      const auto [min, max] =
          AtLod({{edit.chunks.front().x, north.z}, {edit.chunks.back().x, south.z}}, lod);
      for (int32_t z = min.z - 1; z <= max.z + 1; ++z) {
        for (int32_t x = min.x - 1; x <= max.x + 1; ++x) {
          const ChunkKey chunk{{x, z}, lod};
          if (!edit.Reaches(EditedArea(chunk))) continue;
          claims_.erase(chunk);
          interest_->Doubt(chunk);
        }
      }
    }
  }

  void Release() {
    const std::vector<ChunkKey> released = interest_->Release();
    if (!released.empty()) Post(ReleasedMessage(released));
  }

  bool Survey() {
    surveyed_ = received_;
    const bool was_idle = interest_->Missing().empty();
    if (std::exchange(moved_, false)) {
      if (absl::Status status = interest_->Survey(feed_.Info().overhang); !status.ok()) {
        call_.End(status);
        return false;
      }
      if (has_regions_) scout_.Aim(interest_->Ranges(kScoutedChunks));
      Release();
      if (const int64_t cost = interest_->SurveyCost(); cost > kFreeSurveyCost) {
        next_survey_ = Clock::now() + cost * kPausePerSurveyCost;
      }
    }
    interest_->Recheck([&](ChunkCoord at) { return feed_.Edited({at, at}); });
    turns_ = interest_->Stale();
    owes_applied_ = std::exchange(owes_applied_next_, false) || turns_ > 0;
    feed_.Expect(interest_->Missing(), Wanted(), was_idle);
    // Dropping a claim withdraws its work, unless another call wants it too.
    std::map<ChunkKey, Claim> kept;
    for (size_t i = 0; i < Reach(); ++i) kept.insert(claims_.extract(interest_->Missing()[i]));
    claims_ = std::move(kept);
    return true;
  }

  // Posts the next chunk if it is ready, and the events that are due before and after it.
  void SendChunks() {
    const std::deque<ChunkKey>& missing = interest_->Missing();
    for (bool posted = false;;) {
      if (owes_applied_ && interest_->Stale() == 0) {
        owes_applied_ = false;
        Post(EditsAppliedMessage(surveyed_));
        feed_.Expect(missing, Wanted(), /*was_idle=*/false);
      }
      Refill();
      if (missing.empty()) break;
      const auto nearest = claims_.find(missing.front());
      assert(nearest != claims_.end() && claims_.size() <= Reach());
      const Product* product = nearest->second.Get().get();
      if (product == nullptr) return;
      if (!product->status.ok()) return call_.End(product->status);
      const bool stale = interest_->Stale() > 0;
      const bool changed = !stale || !interest_->HoldsFirst(product->totals.content_hash);
      if (changed && std::exchange(posted, true)) return;
      interest_->MarkSent(product->totals.content_hash);
      if (changed) outbox_.push_back(feed_.Send(nearest->second));
      claims_.erase(nearest);
      if (stale) feed_.Shared().metrics.CountRecheck(changed);
      if (stale) continue;
      if (turns_ > 0) --turns_;
      // Looking takes as long as there are chunks missing.
      if (missing.size() % std::max<size_t>(4, std::bit_floor(missing.size() / 32)) == 0) Release();
    }
    if (answered_ < surveyed_) {
      answered_ = surveyed_;
      Post(CaughtUpMessage(answered_));
    }
    if (requests_ended_ && answered_ == received_ && outbox_.empty()) call_.End(absl::OkStatus());
  }

  // How many of the first missing chunks to order now. Stale ones go alone, to be done soonest.
  size_t Wanted() const {
    return interest_->Stale() > 0 ? interest_->Stale() : interest_->Missing().size();
  }

  // How many of the nearest missing chunks may have claims.
  size_t Reach() const { return std::min(interest_->Missing().size(), feed_.Window()); }

  int64_t HeldBytes() {
    int64_t bytes = interest_->Bytes() + queued_bytes_;
    for (const Message& message : outbox_) bytes += std::ssize(*message);
    for (auto& [at, claim] : claims_) bytes += feed_.Bytes(claim);
    return bytes;
  }

  // Claims the nearest missing chunks, a block's worth at a time.
  void Refill() {
    const std::deque<ChunkKey>& missing = interest_->Missing();
    while (claims_.size() < Reach()) {
      const bool starved = !claims_.contains(missing.front());
      if (!starved && claims_.size() + kBlockChunks > feed_.Window()) break;
      std::vector<ChunkCoord> chunks;
      int lod = 0;
      for (size_t i = 0; i < std::min(Reach(), Wanted()) && chunks.size() < kBlockChunks; ++i) {
        if (claims_.contains(missing[i]) || (!chunks.empty() && missing[i].lod != lod)) continue;
        lod = missing[i].lod;
        chunks.push_back(missing[i].at);
      }
      chunks.resize(feed_.Allow(HeldBytes(), chunks.size(), starved));
      if (chunks.empty()) break;
      std::vector<Claim> claims = feed_.ClaimChunks(chunks, lod);
      for (size_t i = 0; i < chunks.size(); ++i)
        claims_.emplace(ChunkKey{chunks[i], lod}, std::move(claims[i]));
    }
    feed_.Hold(HeldBytes());
  }

  Call& call_;
  Feed feed_;
  std::optional<Interest> interest_;
  std::map<ChunkKey, Claim> claims_;  // Only on the first Reach() missing chunks.
  std::deque<Message> outbox_;
  bool has_regions_ = false;
  Scout scout_;

  // For the next round.
  std::deque<EditBatch> batches_;
  int64_t queued_bytes_ = 0;  // Of those.
  bool moved_ = false;        // Viewers or held chunks have changed.
  bool incomplete_ = false;   // The last message said that more belong with it.
  bool owes_applied_next_ = false;

  // Of the current round.
  bool settling_ = false;  // It has not come to its survey, so the edits may be half applied.
  bool owes_applied_ = false;
  size_t turns_ = 0;  // New chunks to send before the next may start.

  // Counts of the caller's messages.
  uint64_t received_ = 0;
  uint64_t surveyed_ = 0;
  uint64_t answered_ = 0;
  Clock::time_point next_survey_;
  bool header_sent_ = false;
  bool requests_ended_ = false;
};

}  // namespace

std::unique_ptr<Handler> HandleExploreWorld(Call& call) {
  return std::make_unique<ExploreWorld>(call);
}

}  // namespace terrace::server
