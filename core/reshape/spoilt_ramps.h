// What edits do to the ramps that were cut into the unedited land.
#pragma once

#include <span>

#include "core/land/land.h"
#include "core/reshape/reshaper.h"

namespace terrace {

// Takes away each ramp whose slope is pinned, or whose ground has changed, as a whole. The cuts are
// not those of roads.
void DropSpoiltRamps(const Reshaper& reshaper, const Land& land, std::span<RampCut> cuts);

}  // namespace terrace
