// The ramps of drawn roads. Unlike other ramps they move no vertex, and each of their faces follows
// from its corners and their neighbours alone. So they may cross a chunk's border, and always fit.
#pragma once

#include "core/land/land.h"
#include "core/land/terraces.h"

namespace terrace {

// The hops beyond a chunk's own vertices whose levels decide its road ramps.
inline constexpr int kRoadRampHops = 2;

// Adds a cut for each of `land.road_ramps` that has a vertex in or beside the block. A face that a
// later shape has spoilt, or that is steeper than `max_gradient`, stays part of its terrace.
void CutRoadRamps(const Terraces& terraces, double max_gradient, int32_t max_edge, Land& land);

}  // namespace terrace
