#include "core/navigation/navigator.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/str_format.h"
#include "core/navigation/path_finder.h"

namespace terrace {
namespace {

constexpr int64_t kMostChunks = 4096;
// In point spacings, like kMostReach.
constexpr double kMostAgentRadius = 4096;
constexpr double kMostReach = 256;

}  // namespace

struct Navigator::Ground {
  Ground(const MapInfo& info, std::span<const Chunk> chunks, ChunkCoord least, double agent_radius)
      : origin(info.Origin(least)),
        unit(info.unit),
        height_unit(info.height_unit),
        mesh(info, chunks, least, agent_radius) {
    mesh.AddObjects(chunks, unit);
  }

  // Nothing for a place that is too far away to be on the mesh, or not a number.
  std::optional<Vec2> ToUnits(double x, double z) const {
    const Vec2 at{(x - origin.x) / unit, (z - origin.z) / unit};
    return std::abs(at.x) + std::abs(at.z) < 0x1p28 ? std::optional(at) : std::nullopt;
  }

  Vector origin;
  double unit;
  double height_unit;
  NavMesh mesh;
};

struct Navigator::Scratch {
  PathFinder finder;
};

absl::StatusOr<Navigator> Navigator::Make(const MapInfo& info, std::span<const Chunk> chunks,
                                          double agent_radius) {
  const double most_radius = kMostAgentRadius * kSpacingUnits * info.unit;
  if (!(agent_radius >= 0 && agent_radius <= most_radius)) {
    return absl::InvalidArgumentError(
        absl::StrFormat("the agent's radius is %g; it must be 0 to %g", agent_radius, most_radius));
  }
  for (const Chunk& chunk : chunks) {
    if (chunk.faces.empty() && !(chunk.colors.empty() && chunk.placements.empty())) {
      return absl::InvalidArgumentError(absl::StrFormat(
          "chunk %d,%d has no geometry; ask for parts.geometry", chunk.coord.x, chunk.coord.z));
    }
  }
  const ChunkRect around = RectAround(chunks);
  if (std::max(around.Width(), around.Depth()) > kMostChunks || around.Count() > kMostChunks) {
    return absl::InvalidArgumentError(absl::StrFormat(
        "the chunks span %d by %d; one navigator covers at most %d. Make one for each area",
        around.Width(), around.Depth(), kMostChunks));
  }
  return Navigator(std::make_shared<const Ground>(info, chunks, around.min, agent_radius));
}

Navigator::Navigator(std::shared_ptr<const Ground> ground) : ground_(std::move(ground)) {}
Navigator::Navigator(const Navigator& other) : ground_(other.ground_) {}
Navigator::Navigator(Navigator&& other) noexcept = default;
Navigator::~Navigator() = default;

Navigator& Navigator::operator=(Navigator other) noexcept {
  ground_ = std::move(other.ground_);
  scratch_ = std::move(other.scratch_);
  return *this;
}

int Navigator::RegionAt(double x, double z) const {
  const std::optional<Vec2> at = ground_->ToUnits(x, z);
  const uint32_t face = at ? ground_->mesh.Locate(*at) : kAbsent;
  return face == kAbsent ? 0 : static_cast<int>(ground_->mesh.RegionOf(face));
}

std::optional<Route> Navigator::FindPath(const Vector& from, const Vector& to, double reach) {
  const Ground& ground = *ground_;
  const std::optional<Vec2> start = ground.ToUnits(from.x, from.z);
  const std::optional<Vec2> goal = ground.ToUnits(to.x, to.z);
  if (!start || !goal) return std::nullopt;
  if (!scratch_) scratch_ = std::make_unique<Scratch>(Scratch{PathFinder(ground.mesh)});
  const double short_by = reach > 0 ? std::min(reach / ground.unit, kMostReach * kSpacingUnits) : 0;
  const std::optional<Path> path = scratch_->finder.Find(*start, *goal, {.reach = short_by});
  if (!path) return std::nullopt;

  Route route{.length = path->length * ground.unit};
  for (const Vec2 at : path->points) {
    route.points.push_back({ground.origin.x + at.x * ground.unit,
                            ground.mesh.HeightAt(at) * ground.height_unit,
                            ground.origin.z + at.z * ground.unit});
  }
  return route;
}

}  // namespace terrace
