#include "core/objects/shaped_objects.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "core/math/box_index.h"

namespace terrace {
namespace {

void Clear(const Earthwork& work, double units_per_metre, uint32_t chunk, Land& land) {
  const Layout& layout = land.layout;
  const Point corner = layout.ChunkCorner(chunk);
  const Box box = Box{corner, corner + Point{kChunkUnits, kChunkUnits}}.Grown(kMostObjectReach);
  if (land.spots[chunk].empty() || !work.bounds.Meets(WorldBox::Of(layout.Origin(), box))) return;

  const Point shift = layout.Origin() - work.origin;
  std::vector<std::pair<Box, Capsule>> near;
  Box all;
  for (const Strip& strip : work.strips) {
    const Capsule& capsule = strip.capsule;
    const Box own = BoxAround(capsule.a, capsule.b, capsule.radius);
    if (!own.Meets(box.Moved(shift).Grown(kMostObjectReach))) continue;
    all = near.empty() ? own : all.Joined(own);
    near.emplace_back(own, capsule);
  }
  if (near.empty() && !work.filled) return;
  std::erase_if(land.spots[chunk], [&](const Spot& spot) {
    const Point at = spot.at + shift;
    const double room = spot.radius * units_per_metre + 1;
    const Box around = Box{at, at}.Grown(1 + static_cast<int32_t>(room));
    const auto is_in_way = [&](const std::pair<Box, Capsule>& each) {
      return each.first.Meets(around) && each.second.GapTo(ToVec2(at)) < room;
    };
    return (all.Meets(around) && std::any_of(near.begin(), near.end(), is_in_way)) ||
           (work.filled && work.Encloses(ToVec2(at)));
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
