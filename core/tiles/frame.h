// Where a map's points are, in lattice units about the origin.
//
// A finite map is a rectangle of land with evenly spaced points along its border, and the paper's
// rings around that. Sampled points keep one spacing inside the border, so the spacing holds
// everywhere and the outline is an exact rectangle.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "core/math/point.h"
#include "core/settings.h"

namespace terrace {

// Ground points per square spacing in the tiles. A direct layout has about a tenth fewer.
inline constexpr double kPointDensity = 0.655;

// No triangle of a land's border, or of a direct layout, has a circumradius beyond this.
inline constexpr int32_t kLooseCircumradius = 5 * kSpacingUnits / 2;

// Away from its border, a direct layout's stay under this.
inline constexpr int32_t kDirectCircumradius = 3 * kSpacingUnits / 2;

struct Ring {
  Point half;   // Half of its size.
  int32_t gap;  // The most that its points are apart.
};

struct Frame {
  bool endless = false;
  bool direct = false;
  uint64_t seed = 0;
  ChunkRect bounds;
  // The farthest that a triangle's corner is from its circumcentre.
  int32_t overhang = 0;

  // The rest is for finite maps. The first ring is the border of the land.
  std::vector<Ring> rings;
  // Where sampled points lie.
  Box sampled;
  // The corner tiles give the triangles whose circumcentre is here, and the points whose Voronoi
  // region reaches here. Empty in a direct layout, and in a very narrow map.
  Box tiled;

  // A direct layout's points, sorted by tile square along x and then z, and where each square of
  // `bounds` starts among them.
  std::vector<Point> points;
  std::vector<uint32_t> square_starts;
};

// From a finite map's centre to the corner of its land.
Point LandHalf(const Settings& settings);

// Takes constant time. A direct layout still needs SampleDirectly.
Frame MakeFrame(uint64_t seed, const Settings& settings);

// Runs Bridson's sampler over the whole land. Once `cancelled` is true the frame is of no use.
void SampleDirectly(Frame& frame, const std::function<bool()>& cancelled);

// The longest edge that a stage has to count on for each hop that it walks. Edges along the land's
// border are longer than a tile's, but a grounded border is on the lowest level, so a walk that
// lowers a vertex may as well start there and takes at most three of them.
int32_t MaxEdge(const Frame& frame, bool grounded_border);

// The part of a halo that is there whatever the other stages reach: a chunk's corners stick out of
// its square, the outermost triangles of a halo lack neighbours, and there are those three edges.
int32_t TileFringe(const Frame& frame, int32_t max_edge);

// Appends the ring's points that are in `window`.
void CollectRing(const Ring& ring, const Box& window, std::vector<Point>& points);

// Appends the points in `window` that do not come from corner tiles.
void CollectLoosePoints(const Frame& frame, const Box& window, std::vector<Point>& points);

}  // namespace terrace
