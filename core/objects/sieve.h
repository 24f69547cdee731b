// The vector loop that picks out the few vertices of a square which scatter has to look at.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/objects/rules.h"

namespace terrace {

// Lists, in ascending order, those of a square's first `count` points that a patch chose or that
// an open rule may choose, and returns how many. `points` has room for kMaxLanes more than `count`.
size_t SieveCandidates(const ScatterRules& rules, const Sample* samples, const Tally* tallies,
                       uint32_t salt, size_t count, uint32_t* points);

}  // namespace terrace
