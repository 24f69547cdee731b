#include "core/objects/shaped_objects.h"

#include <algorithm>
#include <vector>

namespace terrace {
namespace {

void Clear(const Earthwork& work, double units_per_metre, uint32_t chunk, Land& land) {
  const Layout& layout = land.layout;
  const Point corner = layout.ChunkCorner(chunk);
  const Box box = Box{corner, corner + Point{kChunkUnits, kChunkUnits}}.Grown(kMostObjectReach);
  if (land.spots[chunk].empty() || !work.bounds.Meets(WorldBox::Of(layout.Origin(), box))) return;

  const Point shift = layout.Origin() - work.origin;
  const Vec2 middle = ToVec2(box.min + box.max + shift + shift) * 0.5;
  std::vector<Capsule> near;
  for (const Strip& strip : work.strips) {
    if (strip.capsule.GapTo(middle) < box.max.x - box.min.x) near.push_back(strip.capsule);
  }
  std::erase_if(land.spots[chunk], [&](const Spot& spot) {
    const Vec2 at = ToVec2(spot.at + shift);
    const double room = spot.radius * units_per_metre + 1;
    return std::any_of(near.begin(), near.end(),
                       [&](const Capsule& c) { return c.GapTo(at) < room; }) ||
           work.Encloses(at);
  });
}

}  // namespace

void ShapeObjects(std::span<const Earthwork* const> works, double units_per_metre, Land& land) {
  land.placed.clear();
  if (works.empty()) return;
  const auto is_covered = [&land](uint32_t vertex) {
    return land.marked[SquareOf(vertex)] && land.marks[vertex].surface != FaceSurface::kNatural;
  };
  for (std::vector<Spot>& spots : land.spots) {
    std::erase_if(spots, [&](const Spot& spot) {
      return std::any_of(spot.corners.begin(), spot.corners.end(), is_covered);
    });
  }
  for (const Earthwork* work : works) {
    for (uint32_t chunk = 0; chunk < land.spots.size() && work->clears_objects; ++chunk) {
      Clear(*work, units_per_metre, chunk, land);
    }
    for (const PlacedObject& object : work->objects) {
      land.placed.push_back({work->origin + object.at - land.layout.Origin(), object.placement});
    }
  }
}

}  // namespace terrace
