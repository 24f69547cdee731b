// The sizes of a map's rivers. Lengths are lattice units.
#pragma once

#include <cstdint>

#include "core/drafting/road.h"
#include "core/sequence/plan.h"
#include "core/settings.h"

namespace terrace {

// In nodes: the side of a block, which has one possible lake; the most that water runs; and the
// side of a region.
inline constexpr int kBasinSide = 16;
inline constexpr int kLongestRiver = 3 * kBasinSide;
inline constexpr int kRiverRegionSide = 10 * kBasinSide;

struct RiverRules {
  uint64_t seed = 0;
  int32_t pitch = 0;  // From one node to the next.
  // The top level of the sea, or -1. Water on a higher level is in a river's way.
  int sea_level = -1;
  double least_radius = 0;
  double most_radius = 0;
  double meander = 0;  // The most that a course is moved to the side.
  double lake_radius = 0;
  double start_room = 0;  // No river comes this near to the origin.
  RoadRules road;
};

RiverRules MakeRiverRules(const Settings& settings, const Plan& plan);

}  // namespace terrace
