#include "core/edits/effects.h"

#include "core/drafting/outline.h"

namespace terrace {

std::vector<WorldPoint> ObjectPlaces(const Shape& shape, double point_spacing) {
  std::vector<WorldPoint> points = LatticePoints(shape, point_spacing);
  if (shape.outline != OutlineKind::kPolygon) return points;
  Vec2 sum;
  for (const WorldPoint point : points) sum = sum + ToVec2(point - points[0]);
  return {points[0] + ToPoint(sum * (1.0 / static_cast<double>(points.size())))};
}

}  // namespace terrace
