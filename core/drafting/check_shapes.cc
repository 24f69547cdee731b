#include "core/drafting/check_shapes.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "core/base/refuse.h"
#include "core/drafting/outline.h"
#include "core/land/terraces.h"

namespace terrace {
namespace {

constexpr double kMostRoadLength = 250'000;  // In point spacings.

// Whether two segments have a point in common.
bool Meet(Point a, Point b, Point c, Point d) {
  const auto straddles = [](int64_t one, int64_t other) {
    return std::min(one, other) <= 0 && std::max(one, other) >= 0;
  };
  const auto overlap = [](int32_t p, int32_t q, int32_t r, int32_t s) {
    return std::min(p, q) <= std::max(r, s) && std::min(r, s) <= std::max(p, q);
  };
  return overlap(a.x, b.x, c.x, d.x) && overlap(a.z, b.z, c.z, d.z) &&
         straddles(Orient(a, b, c), Orient(a, b, d)) && straddles(Orient(c, d, a), Orient(c, d, b));
}

absl::Status CheckPolygon(const std::vector<WorldPoint>& corners, size_t index, double unit) {
  const size_t count = corners.size();
  const auto at = [&](size_t i) { return corners[i % count] - corners[0]; };
  bool has_area = false;
  for (size_t i = 0; i < count; ++i) has_area |= Orient(at(i), at(i + 1), at(i + 2)) != 0;
  if (!has_area) return Refuse("shapes.%d.polygon has no area; its points lie on one line", index);
  for (size_t i = 0; i < count; ++i) {
    for (size_t k = i + 2; k < count - (i == 0 ? 1 : 0); ++k) {
      if (!Meet(at(i), at(i + 1), at(k), at(k + 1))) continue;
      const auto metres = [unit](int64_t units) { return static_cast<double>(units) * unit; };
      return Refuse(
          "shapes.%d.polygon crosses itself: the side that starts at (%g, %g) meets the one that "
          "starts at (%g, %g). List its points in order around it, or split it in two",
          index, metres(corners[i].x), metres(corners[i].z), metres(corners[k].x),
          metres(corners[k].z));
    }
  }
  return absl::OkStatus();
}

absl::Status CheckOutline(const Settings& settings, size_t index) {
  const Shape& shape = settings.shapes[index];
  const double spacing = settings.point_spacing;
  const auto [west, east] = std::ranges::minmax(shape.points, {}, &ShapePoint::x);
  const auto [north, south] = std::ranges::minmax(shape.points, {}, &ShapePoint::z);
  const double span = std::max(east.x - west.x, south.z - north.z) + 2 * shape.radius;
  if (span > kMostShapeSpan * spacing) {
    return Refuse(
        "shapes.%d is %g across; with point_spacing %g it must be at most %g, so split it", index,
        span, spacing, kMostShapeSpan * spacing);
  }
  const double width =
      std::max(shape.ramp ? settings.ramps.width : 2 * shape.radius, 2 * settings.agent.radius);
  if ((IsGradedRoad(shape) || shape.ramp) && width > kMostRoadWidth * spacing) {
    return Refuse(
        "shapes.%d needs a road that is %g wide; with point_spacing %g one that climbs may be at "
        "most "
        "%g. Lower %s or agent.radius",
        index, width, spacing, kMostRoadWidth * spacing, shape.ramp ? "ramps.width" : "its width");
  }
  if (shape.outline != OutlineKind::kPolygon) return absl::OkStatus();
  return CheckPolygon(LatticePoints(shape, spacing), index, spacing / kSpacingUnits);
}

absl::Status CheckEffects(const Shape& shape, size_t index, const Terraces& terraces) {
  const int count = terraces.levels.size();
  const bool paved = shape.surface != FaceSurface::kNatural;
  if (paved && shape.surface != FaceSurface::kRoad && shape.surface != FaceSurface::kPad) {
    return Refuse("shapes.%d.surface must be road or pad", index);
  }
  if (shape.level && (*shape.level < 0 || *shape.level >= count)) {
    return Refuse("shapes.%d.level is %d, which does not exist; the biomes have the levels 0 to %d",
                  index, *shape.level, count - 1);
  }
  if (shape.level && shape.raise != 0) {
    return Refuse("shapes.%d has both level and raise; remove one of them", index);
  }
  if (shape.water && (paved || shape.ramp)) {
    return Refuse("shapes.%d has both water and %s; remove one of them", index,
                  paved ? "surface" : "ramp");
  }
  if (shape.ramp && (IsGradedRoad(shape) || (!paved && !shape.level))) {
    return Refuse(
        "shapes.%d.ramp needs ground of one level to lead to; give it a level, or the surface pad",
        index);
  }
  const bool flooded = shape.level ? terraces.levels[*shape.level].water
                                   : std::ranges::all_of(terraces.levels, &Terrace::water);
  if ((paved || shape.ramp) && flooded) {
    return Refuse("shapes.%d would lie on a level of water; a road, pad or ramp needs a dry one",
                  index);
  }
  return absl::OkStatus();
}

}  // namespace

double RoadLength(const Settings& settings) {
  double metres = 0;
  for (const Shape& shape : settings.shapes) {
    for (size_t i = 1; i < shape.points.size() && IsGradedRoad(shape); ++i) {
      metres += Length(
          {shape.points[i].x - shape.points[i - 1].x, shape.points[i].z - shape.points[i - 1].z});
    }
  }
  return metres / settings.point_spacing;
}

absl::Status CheckShapes(const Settings& settings) {
  if (settings.shapes.empty()) return absl::OkStatus();
  const Terraces terraces = MakeTerraces(settings);
  for (size_t index = 0; index < settings.shapes.size(); ++index) {
    absl::Status status = CheckOutline(settings, index);
    status.Update(CheckEffects(settings.shapes[index], index, terraces));
    if (!status.ok()) return status;
  }
  const double spacing = settings.point_spacing;
  if (const double length = RoadLength(settings); length > kMostRoadLength) {
    return Refuse(
        "shapes have %g of road that climbs; with point_spacing %g they may have at most %g",
        length * spacing, spacing, kMostRoadLength * spacing);
  }
  return absl::OkStatus();
}

}  // namespace terrace
