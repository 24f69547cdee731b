#pragma once

#include "core/math/plane.h"

namespace terrace {

// All that is within `radius` of the segment from `a` to `b`.
struct Capsule {
  Vec2 a;
  Vec2 b;
  double radius = 0;

  // Whether it comes closer than `room` to the segment from `from` to `to`, or is crossed by it.
  bool Nears(Vec2 from, Vec2 to, double room) const;

  // The distance from its edge to a point or to another capsule; negative where they overlap.
  double GapTo(Vec2 p) const { return std::sqrt(SquaredDistanceToSegment(p, a, b)) - radius; }
  double GapTo(const Capsule& other) const;
};

}  // namespace terrace
