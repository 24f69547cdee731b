// Checks the promise of `ramps.connect` on finished chunks. It judges by the navigation mesh, and
// shares no code with the planner of trails.
#pragma once

#include <span>
#include <vector>

#include "core/chunk.h"
#include "core/map_info.h"
#include "core/settings.h"

namespace terrace {

struct WalkingReport {
  // Dry ground that the agent could cross from end to end if there were no walls and objects.
  struct Island {
    // Square metres of the ground that holds the disc, and of that in its main land.
    double roomy_area = 0;
    double joined_area = 0;
    std::vector<Vector> glades;  // On each terrace, the middles of some discs clear of objects.
  };

  std::vector<Island> islands;
  // A place on each terrace that holds the disc and is not joined to its island's main land.
  std::vector<Vector> stranded;
  // A place in each dry hollow that has no ramp, and no way down.
  std::vector<Vector> pits;
};

// `chunks` fill a rectangle, and have geometry and placements. Unless that is the whole map, ground
// near its edge is not judged, nor is any that is over 256 m long or wide listed as stranded.
WalkingReport CheckWalking(const Settings& settings, const MapInfo& info,
                           std::span<const Chunk> chunks);

}  // namespace terrace
