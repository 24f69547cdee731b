// Real-valued geometry on the ground plane. It uses only + - * / and square roots, which IEEE 754
// defines to the bit; the C library's trigonometry differs from one system to the next.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numbers>

namespace terrace {

struct Vec2 {
  double x = 0;
  double z = 0;

  Vec2 operator+(Vec2 other) const { return {x + other.x, z + other.z}; }
  Vec2 operator-(Vec2 other) const { return {x - other.x, z - other.z}; }
  Vec2 operator*(double factor) const { return {x * factor, z * factor}; }
  bool operator==(const Vec2&) const = default;
};

inline double Dot(Vec2 a, Vec2 b) { return a.x * b.x + a.z * b.z; }
// Positive when `b` is counter-clockwise of `a`, seen from above.
inline double Cross(Vec2 a, Vec2 b) { return a.z * b.x - a.x * b.z; }
inline double Length(Vec2 a) { return std::sqrt(Dot(a, a)); }
inline Vec2 Normalized(Vec2 a) { return a * (1 / Length(a)); }
// A quarter turn counter-clockwise.
inline Vec2 Left(Vec2 a) { return {a.z, -a.x}; }
// Turns `a` by the angle of the unit vector `heading`.
inline Vec2 Turned(Vec2 a, Vec2 heading) { return a * heading.z + Left(a) * heading.x; }

// Where on the segment from `a` to `b` the point nearest to `p` lies, from 0 to 1.
inline double NearestShare(Vec2 p, Vec2 a, Vec2 b) {
  const double squared = Dot(b - a, b - a);
  const double along = Dot(p - a, b - a);
  // Clamping the quotient gives the same, but compiles to branches that are hard to predict.
  return squared > 0 ? std::min((along + std::abs(along)) / 2, squared) / squared : 0;
}

inline double SquaredDistanceToSegment(Vec2 p, Vec2 a, Vec2 b) {
  const Vec2 gap = p - (a + (b - a) * NearestShare(p, a, b));
  return Dot(gap, gap);
}

// Rises from 0 to 1 as `share` does, and is level at both ends and beyond.
inline double Smoothstep(double share) {
  share = std::clamp(share, 0.0, 1.0);
  return share * share * (3 - 2 * share);
}

// Rounds halves away from zero, so that it is symmetric about the origin.
inline int64_t Round(double value) {
  return static_cast<int64_t>(value + std::copysign(0.5, value));
}

// The unit vector (sin, cos) of an angle in whole turns, counter-clockwise from +z.
inline Vec2 Heading(double turns) {
  const double angle = (turns - static_cast<double>(Round(turns))) * (2 * std::numbers::pi);
  Vec2 sum{1, 1};
  for (int term = 14; term > 0; --term) {
    sum.x = 1 - sum.x * angle * angle / ((2 * term) * (2 * term + 1));
    sum.z = 1 - sum.z * angle * angle / ((2 * term - 1) * (2 * term));
  }
  return {sum.x * angle, sum.z};
}

// The inverse of Heading, in [0, 1). `direction` need not be of unit length, but is not zero.
inline double TurnsOf(Vec2 direction) {
  const double sine = std::abs(direction.x);
  const double cosine = std::abs(direction.z);
  // Halving the angle of the first octant leaves a tangent small enough for a short series.
  const double tangent = std::min(sine, cosine) / (std::max(sine, cosine) + Length(direction));
  double sum = 0;
  for (int term = 19; term > 0; term -= 2) sum = 1.0 / term - sum * tangent * tangent;
  double turns = sum * tangent / std::numbers::pi;
  if (sine > cosine) turns = 0.25 - turns;
  if (direction.z < 0) turns = 0.5 - turns;
  return direction.x < 0 && 1 - turns < 1 ? 1 - turns : turns;
}

// Rise over run.
inline double Gradient(double degrees) {
  const Vec2 heading = Heading(degrees / 360);
  return heading.x / heading.z;
}

}  // namespace terrace
