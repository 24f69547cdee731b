// Points on the integer lattice, and predicates on them.
//
// Every predicate is exact while coordinates differ by less than 2^30, because it is evaluated in
// integers wide enough for its largest term. "Counter-clockwise" means seen from above (+Y).
#pragma once

#include <algorithm>
#include <array>
#include <cassert>
#include <compare>
#include <cstdint>

#include "core/base/compiler.h"
#include "core/chunk.h"
#include "core/math/plane.h"

namespace terrace {

struct Point {
  int32_t x = 0;
  int32_t z = 0;

  Point operator+(Point other) const { return {x + other.x, z + other.z}; }
  Point operator-(Point other) const { return {x - other.x, z - other.z}; }
  auto operator<=>(const Point&) const = default;
};

// Includes `min` and excludes `max`.
struct Box {
  Point min;
  Point max;

  bool Contains(Point p) const {
    return p.x >= min.x && p.x < max.x && p.z >= min.z && p.z < max.z;
  }
  bool Contains(const Box& other) const { return Clipped(other) == other; }
  bool Empty() const { return min.x >= max.x || min.z >= max.z; }
  bool Meets(const Box& other) const { return !Clipped(other).Empty(); }
  Box Clipped(const Box& other) const {
    return {{std::max(min.x, other.min.x), std::max(min.z, other.min.z)},
            {std::min(max.x, other.max.x), std::min(max.z, other.max.z)}};
  }
  // The least box that reaches the corners of both, even if one is empty.
  Box Joined(const Box& other) const {
    return {{std::min(min.x, other.min.x), std::min(min.z, other.min.z)},
            {std::max(max.x, other.max.x), std::max(max.z, other.max.z)}};
  }
  Box Grown(int32_t by) const { return {min - Point{by, by}, max + Point{by, by}}; }
  Box Moved(Point by) const { return {min + by, max + by}; }
  bool operator==(const Box&) const = default;
};

inline Vec2 ToVec2(Point p) { return {static_cast<double>(p.x), static_cast<double>(p.z)}; }
inline Point ToPoint(Vec2 p) {
  return {static_cast<int32_t>(Round(p.x)), static_cast<int32_t>(Round(p.z))};
}

inline int64_t Cross(Point a, Point b) { return int64_t{a.z} * b.x - int64_t{a.x} * b.z; }
inline int64_t SquaredLength(Point a) { return int64_t{a.x} * a.x + int64_t{a.z} * a.z; }

// Twice the area of the triangle: positive if counter-clockwise, zero if collinear.
inline int64_t Orient(Point a, Point b, Point c) { return Cross(b - a, c - a); }

// The rise over run of a counter-clockwise triangle whose corners have the heights `y`.
inline double Steepness(const std::array<Point, 3>& at, const std::array<double, 3>& y) {
  const Vec2 level_line =
      ToVec2(at[1] - at[0]) * (y[2] - y[0]) - ToVec2(at[2] - at[0]) * (y[1] - y[0]);
  return Length(level_line) / static_cast<double>(Orient(at[0], at[1], at[2]));
}

// `divisor` is positive.
constexpr int64_t FloorDivide(int64_t value, int64_t divisor) {
  assert(divisor > 0);
  return value / divisor - static_cast<int64_t>(value % divisor < 0);
}

// Whether `p` is inside the circle through the counter-clockwise `a`, `b` and `c`. When it is on
// the circle, the greatest of the four points counts as lying just outside the circle through the
// others. So a set of points has one Delaunay triangulation, in whatever order it is built.
inline bool InCircle(Point a, Point b, Point c, Point p) {
  const Point u = a - p;
  const Point v = b - p;
  const Point w = c - p;
  const int64_t to_a = SquaredLength(u);
  const int64_t to_b = SquaredLength(v);
  const int64_t to_c = SquaredLength(w);
  if ((to_a | to_b | to_c) < (1 << 30)) [[likely]] {
    const int64_t narrow = to_a * Cross(v, w) + to_b * Cross(w, u) + to_c * Cross(u, v);
    if (narrow != 0) [[likely]]
      return narrow > 0;
  }
  const Int128 power =
      Int128{to_a} * Cross(v, w) + Int128{to_b} * Cross(w, u) + Int128{to_c} * Cross(u, v);
  if (power != 0) return power > 0;
  const Point greatest = std::max({a, b, c, p});
  if (greatest == p) return false;
  return (greatest == a ? Cross(v, w) : greatest == b ? Cross(w, u) : Cross(u, v)) > 0;
}

// The circumcentre of a counter-clockwise triangle, rounded down, so that comparing it with a Box
// is exact. Edges must be shorter than 2^19. A centre over 2^29 away is drawn in to that distance.
inline Point Circumcenter(Point a, Point b, Point c) {
  const Point u = b - a;
  const Point v = c - a;
  const int64_t divisor = 2 * Cross(u, v);
  const auto offset = [divisor](int64_t scaled) {
    return static_cast<int32_t>(
        std::clamp<int64_t>(FloorDivide(scaled, divisor), -(1 << 29), 1 << 29));
  };
  return a + Point{offset(SquaredLength(v) * u.z - SquaredLength(u) * v.z),
                   offset(SquaredLength(u) * v.x - SquaredLength(v) * u.x)};
}

// An index that stands for nothing.
inline constexpr uint32_t kAbsent = UINT32_MAX;

// Triangle t has the half-edges 3t, 3t + 1 and 3t + 2. Each runs from its own corner to the next.
constexpr uint32_t NextEdge(uint32_t edge) { return edge % 3 == 2 ? edge - 2 : edge + 1; }
constexpr uint32_t PreviousEdge(uint32_t edge) { return edge % 3 == 0 ? edge + 2 : edge - 1; }

}  // namespace terrace
