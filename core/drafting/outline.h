// The outlines of a recipe's shapes, on the lattice.
#pragma once

#include <vector>

#include "core/heights/symmetry.h"
#include "core/settings.h"
#include "core/shapes/earthwork.h"

namespace terrace {

// In point spacings: the most that a shape may measure along x or z, and that a road may be wide.
inline constexpr int kMostShapeSpan = 32768;
inline constexpr int kMostRoadWidth = 32;

// Whether the shape is a road that follows the land, and so has no one level.
inline bool IsGradedRoad(const Shape& shape) {
  return shape.outline == OutlineKind::kPath && shape.surface == FaceSurface::kRoad && !shape.level;
}

// The shape's points, without those that repeat the one before or close a polygon.
std::vector<WorldPoint> LatticePoints(const Shape& shape, double point_spacing);

// The distinct images of some points, the original first. Each comes with its number.
std::vector<std::pair<int, std::vector<WorldPoint>>> ImagesOf(const std::vector<WorldPoint>& points,
                                                              const SymmetryGroup& symmetry);

// An earthwork with no effect, and a strip from each point to the next.
Earthwork OutlineOf(const std::vector<WorldPoint>& points, double radius, bool closed);

struct EdgePoint {
  Vec2 at;
  Vec2 outward;  // Of unit length.
};

// About `count` points that are spread along the outside of an outline, and at least one.
std::vector<EdgePoint> PointsOnEdge(const Earthwork& work, int count);

// Up to some hundred points that are spread over an outline, and at least one.
std::vector<Vec2> PointsWithin(const Earthwork& work);

}  // namespace terrace
