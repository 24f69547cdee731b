#include "core/shapes/earthwork.h"

#include <algorithm>
#include <limits>

#include "core/base/bytes.h"

namespace terrace {

bool Earthwork::Reaches(const WorldBox& box) const {
  if (!bounds.Meets(box)) return false;
  if (!drawn) return true;
  // A long, slanting road fills little of its bounds.
  const Vec2 least = ToVec2(box.min - origin);
  const Vec2 half = ToVec2(box.max - box.min) * 0.5;
  return GapTo({least + half, least + half, Length(half)}) <= reach;
}

size_t EarthworkBytes(const std::vector<Earthwork>& works) {
  size_t bytes = BytesOf(works);
  for (const Earthwork& work : works) bytes += BytesOf(work.strips, work.ramps, work.objects);
  return bytes;
}

void AddReaching(std::span<const SharedEarthworks> lists, const WorldBox& box,
                 std::vector<const Earthwork*>& works) {
  for (const SharedEarthworks& list : lists) {
    for (const Earthwork& work : *list) {
      if (work.bounds.Meets(box) && work.Reaches(box)) works.push_back(&work);
    }
  }
}

bool AnyReaches(std::span<const Earthwork* const> works, const WorldBox& box) {
  return std::any_of(works.begin(), works.end(), [&](auto* work) { return work->Reaches(box); });
}

void MarkSlope(const Earthwork& road, const Terraces& terraces, uint32_t strip, Vec2 at,
               size_t first_ramp, Mark& mark) {
  auto each = std::partition_point(road.ramps.begin(), road.ramps.end(),
                                   [&](const RoadRamp& r) { return r.end_strip <= strip; });
  for (; each != road.ramps.end() && each->first_strip <= strip; ++each) {
    const Ramp& ramp = each->ramp;
    const double share = ramp.Local(at).z / (2 * ramp.half_length) + 0.5;
    const int32_t foot = terraces.levels[ramp.foot_level].floor;
    const int32_t top = terraces.levels[ramp.foot_level + 1].floor;
    const int64_t y = foot + Round((top - foot) * share);
    if (y <= foot || y >= top) continue;
    mark.ramp = first_ramp + (each - road.ramps.begin());
    mark.y = y;
  }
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
