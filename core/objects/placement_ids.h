// Reads what PlacementId put into an id.
#pragma once

#include <cstdint>
#include <optional>

#include "core/math/world.h"

namespace terrace {

// The middle of the cell that a scattered object's vertex is in. Nothing for any other id.
std::optional<WorldPoint> ScatteredPlace(uint64_t id_seed, uint64_t id);

}  // namespace terrace
