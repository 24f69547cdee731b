// Ramps at random walls.
#pragma once

#include <cstdint>

#include "core/land/land.h"
#include "core/ramps/ramp_cutter.h"
#include "core/ramps/ramp_rules.h"

namespace terrace {

// The ramp that would cross the high edge of a step of the square, if one may start there. It sets
// `near` as RampCutter needs it.
bool ProposeRamp(const RampRules& rules, const Land& land, uint32_t square, Step step, Ramp& ramp,
                 uint32_t& near);

// Cuts ramps at random walls across the borders of the block's chunks, and removes the objects in
// their way.
void CutBorderRamps(const RampRules& rules, const Terraces& terraces, double unit,
                    RampCutter& cutter, Land& land);

// Cuts ramps at random walls of one chunk, and removes the objects in their way. Each lies wholly
// within the chunk, so neither the halo nor the neighbours need to know of it. They replace those
// of the chunk before.
void CutRandomRamps(const RampRules& rules, const Terraces& terraces, double unit, uint32_t chunk,
                    RampCutter& cutter, Land& land);

}  // namespace terrace
