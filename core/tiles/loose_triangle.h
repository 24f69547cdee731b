// A triangle that is not yet part of a tile.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "core/math/point.h"

namespace terrace {

struct LooseTriangle {
  std::array<Point, 3> corners;  // Counter-clockwise.
  Point center;                  // Of its circumcircle, rounded down.

  // Puts the least corner first, so the result does not depend on where the corners started.
  static LooseTriangle Of(std::array<Point, 3> at) {
    std::rotate(at.begin(), std::min_element(at.begin(), at.end()), at.end());
    return {at, Circumcenter(at[0], at[1], at[2])};
  }
};

// An order with no ties that keeps neighbours close: along bands four spacings deep, to and fro.
inline constexpr auto kAlongBands = [](const LooseTriangle& a, const LooseTriangle& b) {
  const auto key = [](Point p) {
    const int64_t band = FloorDivide(p.z, 4 * kSpacingUnits);
    return band * (int64_t{1} << 32) + (band % 2 == 0 ? p.x : -p.x);
  };
  return key(a.center) != key(b.center) ? key(a.center) < key(b.center) : a.corners < b.corners;
};

}  // namespace terrace
