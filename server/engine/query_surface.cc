// QuerySurface: answers positions in groups that lie on about a block of chunks each, so that a
// call never holds more than that.
#include <algorithm>
#include <cmath>
#include <set>
#include <tuple>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/query/surface.h"
#include "server/engine/chunk_query.h"
#include "server/engine/wire.h"

namespace terrace::server {
namespace {

constexpr size_t kMaxQueryChunks = 1024;
// A position, its place in a group and its answer.
constexpr int64_t kPositionBytes = 120;

struct Group {
  std::vector<size_t> positions;
  std::vector<ChunkCoord> chunks;
};

// Shared with the task that is filling it in.
struct Answers {
  std::vector<GroundPosition> positions;
  std::vector<std::optional<SurfacePoint>> points;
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

void LookUp(const Plan& plan, std::vector<Chunk> chunks, const std::vector<size_t>& positions,
            Answers& answers) {
  Surface surface(Describe(plan));
  for (Chunk& chunk : chunks) surface.Add(std::make_shared<const Chunk>(std::move(chunk)));
  for (const size_t i : positions) {
    const auto [x, z] = answers.positions[i];
    std::optional<SurfacePoint>& point = answers.points[i] = surface.At(x, z);
    if (point) point->flow = FlowAt(plan, x, z, point->face);
  }
}

class QuerySurface final : public ChunkQuery {
 public:
  explicit QuerySurface(Call& call) : ChunkQuery(call) {}

  void Receive(std::string_view bytes) override {
    absl::StatusOr<QueryRequest> request = ParseQueryRequest(bytes, feed_.Context());
    if (!request.ok()) return call_.End(request.status());
    answers_->positions = std::move(request->positions);
    answers_->points.resize(answers_->positions.size());
    feed_.TakeEdits(request->source, std::move(request->edits),
                    [this, source = request->source] { Open(source); });
  }

 private:
  void Open(const std::shared_ptr<const Source>& source) {
    const double chunk_size =
        source->settings.point_spacing * (double{kChunkUnits} / kSpacingUnits);
    const auto along = [&](double metres) {
      return static_cast<int32_t>(
          std::clamp<double>(std::floor(metres / chunk_size), -kMaxChunkCoord, kMaxChunkCoord));
    };
    std::set<ChunkCoord> squares;
    for (const auto [x, z] : answers_->positions) squares.insert({along(x), along(z)});
    Analysis analysis{.bytes = std::ssize(answers_->positions) * kPositionBytes};
    for (const ChunkCoord at : squares) analysis.cost += feed_.CostOfEdits(at);
    feed_.Open(source, std::ssize(squares), {}, analysis);
  }

  absl::StatusOr<std::vector<Task>> Tasks() override {
    absl::StatusOr<std::vector<Group>> groups = GroupPositions(feed_.Info(), answers_->positions);
    if (!groups.ok()) return groups.status();
    std::vector<Task> tasks;
    for (Group& group : *groups) {
      Task& task = tasks.emplace_back();
      task.cost = std::ssize(group.chunks);
      task.blocks.push_back(std::move(group.chunks));
      task.run = [positions = std::move(group.positions), answers = answers_,
                  plan = feed_.SharedPlan()](const MapInfo&, std::vector<Chunk> chunks,
                                             const std::function<bool()>&) {
        LookUp(*plan, std::move(chunks), positions, *answers);
        return absl::OkStatus();
      };
    }
    return tasks;
  }

  std::string Answer() override {
    std::string message = SamplesMessage(call_.Record().map_id, feed_.Info(), answers_->points);
    *answers_ = {};
    return message;
  }

  const std::shared_ptr<Answers> answers_ = std::make_shared<Answers>();
};

}  // namespace

std::unique_ptr<Handler> HandleQuerySurface(Call& call) {
  return std::make_unique<QuerySurface>(call);
}

}  // namespace terrace::server
