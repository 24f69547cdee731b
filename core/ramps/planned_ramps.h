// Ramps at places that a planner has chosen, and shaped the ground for.
#pragma once

#include <span>

#include "core/land/land.h"
#include "core/ramps/ramp_cutter.h"
#include "core/ramps/ramp_rules.h"

namespace terrace {

struct PlannedRamp {
  Ramp ramp;  // About the map's centre.
  bool needed = false;
};

// Cuts the ramps that fit the facets, and removes the objects that they disturb. Sets
// `land.lacks_needed_ramp`. A ramp may depend on any before it, so the block must be the whole map.
void CutPlannedRamps(std::span<const PlannedRamp> ramps, const RampRules& rules,
                     const Terraces& terraces, RampCutter& cutter, Land& land);

}  // namespace terrace
