// What shapes do to objects.
#pragma once

#include <span>

#include "core/land/land.h"
#include "core/shapes/earthwork.h"

namespace terrace {

// Removes the spots that touch a clearing outline, or stand on a paved or flooded face. Sets
// `land.placed`.
void ShapeObjects(std::span<const Earthwork* const> works, double units_per_metre, Land& land);

}  // namespace terrace
