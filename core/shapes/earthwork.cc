#include "core/shapes/earthwork.h"

#include <algorithm>
#include <limits>

namespace terrace {

bool Earthwork::Reaches(const WorldBox& box) const {
  if (!bounds.Meets(box)) return false;
  if (!drawn) return true;
  // A long, slanting road fills little of its bounds.
  const Vec2 least = ToVec2(box.min - origin);
  const Vec2 half = ToVec2(box.max - box.min) * 0.5;
  return GapTo({least + half, least + half, Length(half)}) <= reach;
}

bool AnyReaches(std::span<const Earthwork* const> works, const WorldBox& box) {
  return std::any_of(works.begin(), works.end(), [&](auto* work) { return work->Reaches(box); });
}

bool Earthwork::Encloses(Vec2 p) const {
  const auto crosses = [p](const Strip& side) { return RayCrosses(p, side.capsule); };
  return filled && std::count_if(strips.begin(), strips.end(), crosses) % 2 != 0;
}

double Earthwork::GapTo(const Capsule& other) const {
  if (Encloses(other.a)) return -other.radius;
  double gap = std::numeric_limits<double>::infinity();
  for (const Strip& strip : strips) {
    gap = std::min(gap, other.a == other.b ? strip.capsule.GapTo(other.a) - other.radius
                                           : strip.capsule.GapTo(other));
  }
  return gap;
}

}  // namespace terrace
