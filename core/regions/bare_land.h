// What the planners of regions know of the land before there is a mesh.
#pragma once

#include <span>
#include <vector>

#include "core/sequence/plan.h"

namespace terrace {

// The height field at places within 2^23 of `origin`, before any shape and before level repair.
std::vector<Sample> SampleLand(const Plan& plan, WorldPoint origin, std::span<const Point> places);

// The same with themes.
std::vector<Sample> SampleThemedLand(const Plan& plan, WorldPoint origin,
                                     std::span<const Point> places);

// Whether a place is at least `room` within the land of a finite map. Any is, in an endless world.
bool IsInland(const Plan& plan, WorldPoint at, double room);

// The recipe's own shapes near a box, which the planners of regions keep away from.
class DrawnShapes {
 public:
  DrawnShapes(const Plan& plan, WorldPoint origin, const Box& box);

  // Whether a capsule comes within the reach of one that changes the ground or places an object.
  bool Meet(const Capsule& capsule) const;

 private:
  WorldPoint origin_;
  std::vector<const Earthwork*> works_;
};

inline Vector InMetres(const Plan& plan, WorldPoint at, int level) {
  return {static_cast<double>(at.x) * plan.info.unit, plan.info.levels[level].height,
          static_cast<double>(at.z) * plan.info.unit};
}

}  // namespace terrace
