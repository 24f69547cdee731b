// The Delaunay triangles between two rows of points, in linear time.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/tiles/frame.h"
#include "core/tiles/loose_triangle.h"

namespace terrace {

// How far both rows must run past each end of the zone, if the outer one has gaps up to `gap`.
constexpr int32_t ZipMargin(int32_t gap) { return 2 * (gap + kLooseCircumradius); }

// Appends the triangles whose circumcentre is in `zone`, in order along the rows, which it sorts.
//
// The outer row is straight, and lies beyond the inner one in the direction of the unit step
// `outward`. Points that follow each other in a row must have a Delaunay edge. If the inner row is
// `ragged`, no circumradius may exceed kLooseCircumradius; otherwise it is straight too.
void Zip(std::span<Point> inner, std::span<Point> outer, Point outward, bool ragged,
         const Box& zone, std::vector<LooseTriangle>& triangles);

}  // namespace terrace
