#include "core/math/capsule.h"

namespace terrace {

bool Capsule::Nears(Vec2 from, Vec2 to, double room) const {
  const double apart = radius + room;
  const double limit = apart * apart;
  if (a == b) return SquaredDistanceToSegment(a, from, to) < limit;
  if (from == to) return SquaredDistanceToSegment(from, a, b) < limit;
  const Vec2 way = to - from;
  const double side_a = Cross(way, a - from);
  const double side_b = Cross(way, b - from);
  if (side_a * side_b > 0) {
    if (std::min(side_a * side_a, side_b * side_b) >= limit * Dot(way, way)) return false;
  } else if (Cross(b - a, from - a) * Cross(b - a, to - a) < 0) {
    return true;
  }
  return std::min({SquaredDistanceToSegment(a, from, to), SquaredDistanceToSegment(b, from, to),
                   SquaredDistanceToSegment(from, a, b), SquaredDistanceToSegment(to, a, b)}) <
         limit;
}

double Capsule::GapTo(const Capsule& other) const {
  const Vec2 c = other.a;
  const Vec2 d = other.b;
  const bool cross = Cross(b - a, c - a) * Cross(b - a, d - a) < 0 &&
                     Cross(d - c, a - c) * Cross(d - c, b - c) < 0;
  const double squared =
      cross ? 0
            : std::min({SquaredDistanceToSegment(a, c, d), SquaredDistanceToSegment(b, c, d),
                        SquaredDistanceToSegment(c, a, b), SquaredDistanceToSegment(d, a, b)});
  return std::sqrt(squared) - radius - other.radius;
}

}  // namespace terrace
