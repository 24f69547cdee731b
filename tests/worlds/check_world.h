// Checks the promises of rivers, sites and roads on finished chunks. It shares no code with their
// planners.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/chunk.h"
#include "core/features.h"
#include "core/map_info.h"
#include "core/settings.h"

namespace terrace {

struct WorldReport {
  int reaches = 0;  // Level stretches of river.
  int waterfall_faces = 0;
  int sites = 0;
  int roads = 0;
  // A reach with no outlet, ground below the water beside it, a site that is not level, a road that
  // the agent cannot follow, or on a whole map a site that no road joins. Each names its place.
  std::vector<std::string> faults;
};

// `chunks` fill a rectangle, and `features` are those of its area. What leaves it is judged as far
// as it lies within.
WorldReport CheckWorld(const Settings& settings, const MapInfo& info, std::span<const Chunk> chunks,
                       const Features& features);

GroundArea AreaOf(const MapInfo& info, const ChunkRect& chunks);

}  // namespace terrace
