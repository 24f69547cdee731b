#include "core/ramps/planned_ramps.h"

#include <algorithm>
#include <array>
#include <cassert>

namespace terrace {
namespace {

// What is tried for a ramp: x stretches it, and z moves it uphill, in point spacings.
constexpr std::array<Vec2, 7> kChanges{
    {{1, 0}, {1.15, 0}, {1, 0.4}, {1, -0.4}, {1.3, 0}, {1.3, 0.6}, {1.6, 0}}};

// Walks from vertex to nearer vertex, which in a Delaunay triangulation ends at the nearest.
// kAbsent far off the map, where a rotation may put the image of a ramp.
uint32_t NearestVertex(const Layout& layout, Point to) {
  uint32_t vertex = VertexOf(layout.SquareAt(to));
  if (layout.TileOf(vertex).points.empty()) return kAbsent;
  for (uint32_t from = kAbsent; from != vertex;) {
    from = vertex = layout.Home(vertex);
    if (vertex == kAbsent) break;
    layout.ForEachNeighbor(from, [&](uint32_t other) {
      if (SquaredLength(layout.At(other) - to) < SquaredLength(layout.At(vertex) - to)) {
        vertex = other;
      }
    });
  }
  return vertex;
}

}  // namespace

void CutPlannedRamps(std::span<const PlannedRamp> ramps, const RampRules& rules,
                     const Terraces& terraces, RampCutter& cutter, Land& land) {
  land.lacks_needed_ramp = false;
  if (ramps.empty()) return;
  const Layout& layout = land.layout;
  assert(layout.region == layout.BlockBox());
  const Vec2 shift = ToVec2(layout.FromMap(Point{}));
  for (const PlannedRamp& planned : ramps) {
    const uint32_t near = NearestVertex(layout, ToPoint(planned.ramp.center + shift));
    // A facet may be too steep at one length or place, and not at the next.
    const auto cuts = [&](Vec2 change) {
      Ramp ramp = planned.ramp;
      ramp.center = ramp.center + shift + ramp.uphill * (change.z * kSpacingUnits);
      ramp.half_length *= change.x;
      return cutter.TryCut(rules, terraces, ramp, near, layout.region.Grown(kLooseCircumradius),
                           land);
    };
    const bool fits = near != kAbsent && std::any_of(kChanges.begin(), kChanges.end(), cuts);
    land.lacks_needed_ramp |= planned.needed && !fits;
  }
  for (std::vector<Spot>& spots : land.spots) {
    std::erase_if(spots, [&](const Spot& spot) { return cutter.Disturbs(spot, layout); });
  }
}

}  // namespace terrace
