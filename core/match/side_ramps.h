// The ramps of a match that are on no road. Unlike those of other maps they have the ground shaped
// for them, so that all images of a ramp fit their different facets.
#pragma once

#include "core/match/roads.h"

namespace terrace {

// Adds the recipe's own ramps where `land` has walls away from the roads, each with its images.
void AddSideRamps(const Survey& survey, const Land& land, RoadPlan& works);

}  // namespace terrace
