#include "core/query/free_ground.h"

#include <algorithm>
#include <map>
#include <memory>
#include <utility>

namespace terrace {
namespace {

// Objects are filed in cells of four point spacings.
constexpr int kCellShift = 10;
// A region's share of the area is measured at this many points each way.
constexpr int kProbesPerSide = 128;

// Of regions that tie, the one with the least number. Nothing if the agent can stand nowhere.
std::optional<int> LargestRegion(const Navigator& navigator, const GroundArea& area) {
  const auto probe = [](double min, double max, int index) {
    return min + (max - min) * ((index + 0.5) / kProbesPerSide);
  };
  std::map<int, int> probes;
  for (int row = 0; row < kProbesPerSide; ++row) {
    const double z = probe(area.min_z, area.max_z, row);
    for (int column = 0; column < kProbesPerSide; ++column) {
      ++probes[navigator.RegionAt(probe(area.min_x, area.max_x, column), z)];
    }
  }
  probes.erase(0);
  if (probes.empty()) return std::nullopt;
  return std::max_element(probes.begin(), probes.end(),
                          [](const auto& a, const auto& b) { return a.second < b.second; })
      ->first;
}

}  // namespace

absl::StatusOr<FreeGround> FreeGround::Make(const MapInfo& info, std::span<const Chunk> chunks,
                                            double agent_radius, const GroundArea& area) {
  FreeGround ground(info, chunks);
  const auto labelled = [](const Chunk& chunk) {
    return chunk.navigation.size() == chunk.faces.size();
  };
  if (std::all_of(chunks.begin(), chunks.end(), labelled)) return ground;
  absl::StatusOr<Navigator> navigator = Navigator::Make(info, chunks, agent_radius);
  if (!navigator.ok()) return navigator.status();
  ground.main_region_ = LargestRegion(*navigator, area).value_or(-1);
  ground.navigator_ = *std::move(navigator);
  return ground;
}

FreeGround::FreeGround(const MapInfo& info, std::span<const Chunk> chunks)
    : surface_(info),
      origin_{info.Origin(chunks[0].coord).x, info.Origin(chunks[0].coord).z},
      unit_(info.unit) {
  std::vector<Box> boxes;
  for (const Chunk& chunk : chunks) {
    // A pointer that owns nothing.
    surface_.Add(std::shared_ptr<const Chunk>(std::shared_ptr<void>(), &chunk));
    const Vector start = info.Origin(chunk.coord);
    for (const Placement& object : chunk.placements) {
      if (object.radius <= 0) continue;
      objects_.push_back({{start.x + object.x, start.z + object.z}, object.radius});
      boxes.push_back(BoxOf(objects_.back()));
    }
  }
  object_index_ = BoxIndex(boxes, kCellShift, kSpacingUnits);
}

Box FreeGround::BoxOf(const Disc& disc) const {
  const Vec2 center = (disc.center - origin_) * (1 / unit_);
  return BoxAround(center, center, disc.radius / unit_);
}

bool FreeGround::MeetsObject(const Disc& disc) const {
  return !object_index_.AllNear(BoxOf(disc), [&](uint32_t index) {
    const Disc& object = objects_[index];
    return Length(object.center - disc.center) > object.radius + disc.radius;
  });
}

std::optional<Place> FreeGround::PlaceAt(Vec2 at, double room) const {
  const std::optional<SurfacePoint> below = surface_.At(at.x, at.z);
  if (!below) return std::nullopt;
  const int region = navigator_ ? navigator_->RegionAt(at.x, at.z) : below->region;
  if (region != main_region_ || MeetsObject({at, room}) || !surface_.IsFloor(at.x, at.z, room)) {
    return std::nullopt;
  }
  return Place{{at.x, below->height, at.z}, below->face.Level()};
}

}  // namespace terrace
