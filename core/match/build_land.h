// Builds the terrain of a match, for a planner to walk and to finish.
#pragma once

#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "core/match/roads.h"
#include "core/sequence/sequence.h"

namespace terrace {

// Takes the earthworks and ramps of an earlier attempt out of the plan.
void ClearShapes(Plan& plan);

// Gives the plan the match's own earthworks and ramps, and then the recipe's shapes, which win.
// `sequence` has the tiles of the whole map. Fails with FAILED_PRECONDITION if a needed ramp does
// not fit, or a shape spoils a spawn.
absl::StatusOr<std::vector<Chunk>> BuildLand(const Survey& survey, const RoadPlan& works,
                                             std::span<const Shape> shapes, Sequence& sequence,
                                             Plan& plan);

std::vector<RampSite> DescribeRamps(const MapInfo& info, const Land& land);

}  // namespace terrace
