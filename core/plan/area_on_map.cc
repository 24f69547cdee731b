#include "core/plan/area_on_map.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_format.h"
#include "core/base/refuse.h"

namespace terrace {

std::string Text(const GroundArea& area) {
  return absl::StrFormat("(%.10g, %.10g) to (%.10g, %.10g)", area.min_x, area.min_z, area.max_x,
                         area.max_z);
}

absl::StatusOr<GroundArea> AreaOnMap(const Frame& frame, double unit,
                                     const std::optional<GroundArea>& wanted) {
  const double edge = unit * kChunkUnits * kMaxChunkCoord;
  const Vec2 half = frame.endless ? Vec2{edge, edge} : ToVec2(frame.rings.back().half) * unit;
  const GroundArea map{-half.x, -half.z, half.x, half.z};
  if (!wanted && frame.endless) return Refuse("area is unset; an endless world needs one");
  const GroundArea area = wanted.value_or(map);
  for (const double side : {area.min_x, area.min_z, area.max_x, area.max_z}) {
    if (!std::isfinite(side)) return Refuse("area is %s; it must be finite", Text(area));
  }
  if (area.min_x >= area.max_x || area.min_z >= area.max_z) {
    return Refuse("area is %s; the first corner must have the lesser x and z", Text(area));
  }
  const GroundArea within{std::max(area.min_x, map.min_x), std::max(area.min_z, map.min_z),
                          std::min(area.max_x, map.max_x), std::min(area.max_z, map.max_z)};
  const bool beyond = frame.endless
                          ? std::max({-area.min_x, -area.min_z, area.max_x, area.max_z}) > edge
                          : within.min_x >= within.max_x || within.min_z >= within.max_z;
  if (!beyond) return within;
  return absl::OutOfRangeError(absl::StrFormat(
      "area is %s, past the edge of the map, which covers %s", Text(area), Text(map)));
}

}  // namespace terrace
