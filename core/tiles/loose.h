// The triangles that come from no corner tile: those of a finite map's rim, and all of a direct
// layout. Positions are about the map's centre.
//
// Along a side of the map they lie between rows of points: the ragged edge of the tiles, the
// border, and each ring. Zipping two rows together takes linear time. Only the map's four corners,
// narrow maps and a direct layout need the general triangulator.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "core/tiles/corner_tiles.h"
#include "core/tiles/delaunay.h"
#include "core/tiles/frame.h"
#include "core/tiles/loose_triangle.h"

namespace terrace {

// Reuses its memory from one call to the next.
class LooseTriangles {
 public:
  // Those whose circumcentre is in `wanted`, valid until the next call. Each has the same first
  // corner, and any two have the same order, whatever is wanted.
  std::span<const LooseTriangle> Find(const Frame& frame, const Box& wanted);

 private:
  void CollectTileEdge(const Frame& frame, const Box& window, std::vector<Point>& points);
  void Triangulate(const Frame& frame, const Box& zone);
  void ZipSide(const Frame& frame, Point outward, const Box& zone);

  Triangulator triangulator_;
  std::array<Cover, kMostTilePoints> covers_{};
  std::vector<Point> inner_;
  std::vector<Point> outer_;
  std::vector<LooseTriangle> triangles_;
};

}  // namespace terrace
