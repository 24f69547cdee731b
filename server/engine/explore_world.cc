// ExploreWorld: a header, then whatever keeps the caller's chunks in step with its viewers.
#include <algorithm>
#include <cassert>
#include <chrono>
#include <map>
#include <optional>
#include <utility>

#include "server/engine/feed.h"
#include "server/engine/interest.h"
#include "server/engine/wire.h"

namespace terrace::server {
namespace {

// Surveys run on the transport's thread, which other calls share. A stream with many viewers waits
// between two of them for several times as long as one takes, and is then polled.
constexpr int64_t kFreeSurveyCost = 2048;
constexpr std::chrono::nanoseconds kPausePerSurveyCost(200);

class ExploreWorld final : public Handler {
 public:
  explicit ExploreWorld(Call& call) : call_(call), feed_(call) {}

  void Receive(std::string_view bytes) override {
    const absl::StatusOr<ExploreRequest> request = ParseExploreRequest(bytes, feed_.Context());
    if (!request.ok()) return call_.End(request.status());
    if (request->source) {
      const Settings& settings = request->source->settings;
      interest_.emplace(settings.point_spacing * (double{kChunkUnits} / kSpacingUnits),
                        MapBounds(settings), settings.endless);
    }
    if (absl::Status status = interest_->Apply(request->update); !status.ok()) {
      return call_.End(status);
    }
    ++received_;
    // What a stream will go on to cost is unknown, so it is admitted for its first block.
    if (request->source) feed_.Open(request->source, kBlockChunks);
  }

  void EndRequests() override { requests_ended_ = true; }

  Message Next() override {
    if (feed_.Shared().draining) {
      call_.End(absl::UnavailableError("the server is shutting down; resume with held_chunks"));
      return nullptr;
    }
    if (!feed_.Planned()) return nullptr;
    // Updates that arrived during a write are surveyed as one. Releases go out before the next
    // survey, which could want those chunks again.
    const bool due = surveyed_ < received_ && released_.empty() && Clock::now() >= next_survey_;
    if (due && !Survey()) return nullptr;
    Refill();
    if (!std::exchange(header_sent_, true)) return feed_.Header();
    if (!released_.empty()) {
      return std::make_shared<const std::string>(ReleasedMessage(std::exchange(released_, {})));
    }
    if (!interest_->Missing().empty()) return NextChunk();
    if (answered_ < surveyed_) {
      answered_ = surveyed_;
      return std::make_shared<const std::string>(CaughtUpMessage(answered_));
    }
    if (requests_ended_ && answered_ == received_) call_.End(absl::OkStatus());
    return nullptr;
  }

  void Rest() override {
    if (!header_sent_ || !feed_.ShouldShed(HeldBytes())) return;
    claims_.clear();
    feed_.Hold(HeldBytes());
  }

 private:
  bool Survey() {
    surveyed_ = received_;
    const bool was_idle = interest_->Missing().empty();
    if (absl::Status status = interest_->Survey(feed_.Info().overhang, released_); !status.ok()) {
      call_.End(status);
      return false;
    }
    if (const int64_t cost = interest_->SurveyCost(); cost > kFreeSurveyCost) {
      next_survey_ = Clock::now() + cost * kPausePerSurveyCost;
    }
    feed_.Expect(std::ssize(interest_->Missing()), was_idle);
    // Dropping a claim withdraws its work, unless another call wants it too.
    std::map<ChunkCoord, Claim> kept;
    for (size_t i = 0; i < Reach(); ++i) kept.insert(claims_.extract(interest_->Missing()[i]));
    claims_ = std::move(kept);
    return true;
  }

  // How many of the nearest missing chunks may have claims.
  size_t Reach() const { return std::min(interest_->Missing().size(), feed_.Window()); }

  int64_t HeldBytes() {
    int64_t bytes = interest_->Bytes();
    for (auto& [at, claim] : claims_) bytes += feed_.Bytes(claim);
    return bytes;
  }

  // Claims the nearest missing chunks, a block's worth at a time.
  void Refill() {
    const std::deque<ChunkCoord>& missing = interest_->Missing();
    while (claims_.size() < Reach()) {
      const bool starved = !claims_.contains(missing.front());
      if (!starved && claims_.size() + kBlockChunks > feed_.Window()) break;
      std::vector<ChunkCoord> chunks;
      for (size_t i = 0; i < Reach() && chunks.size() < kBlockChunks; ++i) {
        if (!claims_.contains(missing[i])) chunks.push_back(missing[i]);
      }
      chunks.resize(feed_.Allow(HeldBytes(), chunks.size(), starved));
      if (chunks.empty()) break;
      std::vector<Claim> claims = feed_.ClaimChunks(chunks);
      for (size_t i = 0; i < chunks.size(); ++i) claims_.emplace(chunks[i], std::move(claims[i]));
    }
    feed_.Hold(HeldBytes());
  }

  Message NextChunk() {
    const auto nearest = claims_.find(interest_->Missing().front());
    assert(nearest != claims_.end() && claims_.size() <= Reach());
    if (!nearest->second.Get()) return nullptr;
    Message message = feed_.Send(nearest->second);
    claims_.erase(nearest);
    interest_->MarkSent();
    Refill();
    return message;
  }

  Call& call_;
  Feed feed_;
  std::optional<Interest> interest_;
  std::map<ChunkCoord, Claim> claims_;  // Only on the first Reach() missing chunks.
  std::vector<ChunkCoord> released_;    // Not yet told to the caller.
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
