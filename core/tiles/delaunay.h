// Delaunay triangulation by Bowyer-Watson, in O(n log n) expected time.
//
// The result is exact and unique: it covers the convex hull, has no triangle of zero area, and does
// not depend on the order of the points. Of equal points one is used. Collinear points, or fewer
// than three, give no triangles. The paper's super-triangle is a single point at infinity here,
// because any finite one can cut into the hull.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/base/buffer.h"
#include "core/math/point.h"

namespace terrace {

// Reuses its memory from one call to the next.
class Triangulator {
 public:
  // Returns three indices into `points` per counter-clockwise triangle, valid until the next call.
  std::span<const uint32_t> Triangulate(std::span<const Point> points);

 private:
  struct Shore {
    uint32_t from;
    uint32_t outside;  // The edge of the triangle that stays.
  };

  void SortForInsertion(std::span<const Point> points);
  bool Start();
  uint32_t Locate(Point p) const;
  bool Conflicts(uint32_t edge, Point p) const;
  void Insert(uint32_t vertex);

  std::vector<uint64_t> order_;  // A sort key above the index into the caller's points.
  std::vector<Point> points_;    // In order of insertion.
  Buffer<uint32_t> corners_;
  Buffer<uint32_t> twins_;
  Buffer<uint32_t> pending_;
  Buffer<uint32_t> cavity_;
  Buffer<Shore> shore_;
  uint32_t edges_ = 0;   // How many of `corners_` and `twins_` are in use.
  uint32_t latest_ = 0;  // The first edge of a finite triangle near the last point.
};

}  // namespace terrace
