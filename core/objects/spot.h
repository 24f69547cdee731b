// From a candidate that has won to an object.
#pragma once

#include <cstdint>
#include <optional>

#include "core/land/land.h"
#include "core/objects/rules.h"

namespace terrace {

// The object on a vertex, which is at home in the block and not on the outline. It stands on a face
// of the vertex's chunk. There is none in a clearing, or if the vertex's square has no face there.
std::optional<Spot> MakeSpot(const ScatterRules& rules, const ScatterRule& rule,
                             const Layout& layout, uint32_t vertex);

}  // namespace terrace
