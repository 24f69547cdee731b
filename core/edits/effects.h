// What kind of change an edit's shape makes, as far as that is known without the land.
#pragma once

#include <vector>

#include "core/math/world.h"
#include "core/settings.h"

namespace terrace {

inline bool HasSurface(const Shape& shape) {
  return shape.water || shape.surface != FaceSurface::kNatural;
}

// Whether the ground ends on a level that does not depend on earlier edits.
inline bool SetsLevel(const Shape& shape) { return shape.level || HasSurface(shape); }
// Whether it ends on one that does.
inline bool ShiftsLevel(const Shape& shape) { return !SetsLevel(shape) && shape.raise != 0; }
inline bool ChangesGround(const Shape& shape) { return SetsLevel(shape) || ShiftsLevel(shape); }

// Where a shape's object stands.
std::vector<WorldPoint> ObjectPlaces(const Shape& shape, double point_spacing);

}  // namespace terrace
