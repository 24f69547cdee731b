// Checks the promises of a recipe's shapes, from the chunks' arrays alone. It shares no code with
// the generator's planners or stages.
#pragma once

#include <span>

#include "absl/status/status.h"
#include "core/chunk.h"
#include "core/map_info.h"
#include "core/settings.h"

namespace terrace {

// How much was looked at, so that a test can tell that it was enough.
struct ShapeCounts {
  int levelled = 0;  // Outlines.
  int roads = 0;
  int climbs = 0;  // Changes of level along roads.
};

// `chunks` fill a rectangle that holds the shapes, and have geometry and placements. Names the
// first fault among these, for the shapes that no warning names:
//  - ground within an outline that lacks the shape's level, surface or water, or paving that is not
//    flat. An outline is left out where a later shape is near enough to win;
//  - a scattered object that touches a cleared outline;
//  - a step, a steep face or water anywhere on a road, or no way for the agent from end to end.
absl::Status CheckShapePromises(const Settings& settings, const MapInfo& info,
                                std::span<const Chunk> chunks, ShapeCounts& counts);

}  // namespace terrace
