// QuerySurface: answers positions in groups that lie on about a block of chunks each, so that a
// call never holds more than that.
#include <algorithm>
#include <atomic>
#include <cmath>
#include <exception>
#include <set>
#include <tuple>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/query/surface.h"
#include "server/engine/feed.h"
#include "server/engine/wire.h"

namespace terrace::server {
namespace {

constexpr size_t kMaxQueryChunks = 1024;
// A position, its place in a group and its answer.
constexpr int64_t kPositionBytes = 96;

struct Group {
  std::vector<size_t> positions;
  std::vector<ChunkCoord> chunks;
};

// Shared with the job that is filling it in. The handler leaves it alone while `busy`.
struct Answers {
  std::vector<GroundPosition> positions;
  std::vector<std::optional<SurfacePoint>> points;
  absl::Status status;
  std::atomic<bool> busy = false;
};

void AddChunks(const ChunkRect& area, std::set<ChunkCoord>& chunks) {
  for (int32_t z = area.min.z; z <= area.max.z && chunks.size() <= kMaxQueryChunks; ++z) {
    for (int32_t x = area.min.x; x <= area.max.x; ++x) chunks.insert({x, z});
  }
}

absl::StatusOr<std::vector<Group>> GroupPositions(const MapInfo& info,
                                                  const std::vector<GroundPosition>& positions) {
  std::vector<std::pair<ChunkRect, size_t>> areas;
  std::set<ChunkCoord> chunks;
  for (size_t i = 0; i < positions.size(); ++i) {
    const auto [x, z] = positions[i];
    if (const std::optional<ChunkRect> area = ChunksAt(info, x, z)) {
      areas.emplace_back(*area, i);
      AddChunks(*area, chunks);
    } else if (info.Endless()) {
      return absl::OutOfRangeError(
          absl::StrCat("positions.", i, " is (", x, ", ", z, "); the world ends ",
                       kMaxChunkCoord * info.chunk_size, " m from the origin"));
    }
  }
  if (chunks.size() > kMaxQueryChunks) {
    return absl::InvalidArgumentError(absl::StrCat("positions lie on more than ", kMaxQueryChunks,
                                                   " chunks; split them over several calls"));
  }

  const auto rank = [](const ChunkRect& area) {
    return std::tuple(area.min.z >> 2, area.min.x >> 2, area.min, area.max);
  };
  std::sort(areas.begin(), areas.end(),
            [&](const auto& a, const auto& b) { return rank(a.first) < rank(b.first); });
  std::vector<Group> groups;
  for (size_t i = 0; i < areas.size();) {
    Group& group = groups.emplace_back();
    chunks.clear();
    do {
      group.positions.push_back(areas[i].second);
      AddChunks(areas[i].first, chunks);
      ++i;
    } while (i < areas.size() &&
             (chunks.size() < kBlockChunks || areas[i].first == areas[i - 1].first));
    group.chunks.assign(chunks.begin(), chunks.end());
  }
  return groups;
}

absl::Status LookUp(const MapInfo& info, const std::vector<std::shared_ptr<const Product>>& chunks,
                    const std::vector<size_t>& positions, Answers& answers) try {
  Surface surface(info);
  for (const auto& product : chunks) {
    if (!product->status.ok()) return product->status;
    absl::StatusOr<Chunk> chunk = ParseChunk(product->message, info);
    if (!chunk.ok()) return chunk.status();
    surface.Add(std::make_shared<const Chunk>(*std::move(chunk)));
  }
  for (const size_t i : positions) {
    answers.points[i] = surface.At(answers.positions[i].x, answers.positions[i].z);
  }
  return absl::OkStatus();
} catch (const std::exception& error) {
  return absl::InternalError(error.what());
}

class QuerySurface final : public Handler {
 public:
  explicit QuerySurface(Call& call) : call_(call), feed_(call) {}

  ~QuerySurface() override {
    if (answers_->busy) feed_.Shared().store.Workers().Cancel(ticket_);
  }

  void Receive(std::string_view bytes) override {
    absl::StatusOr<QueryRequest> request = ParseQueryRequest(bytes, feed_.Context());
    if (!request.ok()) return call_.End(request.status());
    const double chunk_size =
        request->source->settings.point_spacing * (double{kChunkUnits} / kSpacingUnits);
    std::set<std::pair<double, double>> squares;
    for (const auto [x, z] : request->positions) {
      squares.emplace(std::floor(x / chunk_size), std::floor(z / chunk_size));
    }
    answers_->positions = std::move(request->positions);
    answers_->points.resize(answers_->positions.size());
    feed_.Open(request->source, std::ssize(squares));
  }

  Message Next() override {
    if (!feed_.Planned() || answers_->busy) return nullptr;
    if (!std::exchange(grouped_, true)) {
      auto groups = GroupPositions(feed_.Info(), answers_->positions);
      answers_->status = groups.status();
      if (groups.ok()) groups_ = *std::move(groups);
    }
    if (sent_ || !answers_->status.ok()) {
      call_.End(answers_->status);
      return nullptr;
    }
    if (!groups_.empty()) {
      Advance();
      return nullptr;
    }
    sent_ = true;
    std::string message = SamplesMessage(call_.Record().map_id, feed_.Info(), answers_->points);
    feed_.Hold(std::ssize(message) + std::ssize(answers_->positions) * kPositionBytes);
    return std::make_shared<const std::string>(std::move(message));
  }

 private:
  // Claims the last group's chunks, and once they are all there hands the group to a worker.
  void Advance() {
    if (claims_.empty()) claims_ = feed_.ClaimChunks(groups_.back().chunks);
    int64_t bytes = std::ssize(answers_->positions) * kPositionBytes;
    std::vector<std::shared_ptr<const Product>> chunks;
    for (Claim& claim : claims_) {
      bytes += feed_.Bytes(claim);
      if (claim.Get()) chunks.push_back(claim.Get());
    }
    feed_.Hold(bytes);
    if (chunks.size() < claims_.size()) return;

    answers_->busy = true;
    ticket_ = feed_.Shared().store.Workers().Submit(
        feed_.NextLane(), std::ssize(chunks),
        [plan = feed_.SharedPlan(), chunks, positions = std::move(groups_.back().positions),
         answers = answers_, wake = feed_.Wake()](int) {
          answers->status = LookUp(Describe(*plan), chunks, positions, *answers);
          answers->busy = false;
          (*wake)();
        });
    groups_.pop_back();
    claims_.clear();
  }

  Call& call_;
  Feed feed_;
  const std::shared_ptr<Answers> answers_ = std::make_shared<Answers>();
  std::vector<Group> groups_;  // Not yet handed to a worker.
  std::vector<Claim> claims_;  // On the chunks of the last.
  Pool::Ticket ticket_;
  bool grouped_ = false;
  bool sent_ = false;
};

}  // namespace

std::unique_ptr<Handler> HandleQuerySurface(Call& call) {
  return std::make_unique<QuerySurface>(call);
}

}  // namespace terrace::server
