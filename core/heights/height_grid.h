// Height values on a grid, for noise that is smooth enough to be interpolated. Noise is sampled at
// every other node in each direction, which is a tenth as often as there are points. Cubic curves
// give the nodes between, and points are interpolated linearly among the nodes.
#pragma once

#include <cstdint>
#include <span>

#include "core/base/buffer.h"
#include "core/tiles/tile.h"

namespace terrace {

// Nodes lie on the multiples of two point spacings, so they are the same for every block.
inline constexpr int kGridShift = 9;
// Noise with a shorter wave than this is sampled at every point.
inline constexpr double kLeastGridWavelength = 4 << kGridShift;

struct HeightGrid {
  Box box;  // In the layout's coordinates. Nodes are on its corners.
  int32_t columns = 0;
  // Row by row: a node's height value, and in the high half that of the next along x.
  Buffer<uint32_t> pairs;
  Buffer<float> noise;  // Scratch: every other row.
};

// A place outside the grid has the value at its edge.

// `corner` is that of the points' tile.
void Interpolate(const HeightGrid& grid, Point corner, std::span<const TilePoint> points,
                 uint32_t* heights);

// Whether no height value in the box exceeds `limit`.
bool NodesStayBelow(const HeightGrid& grid, const Box& box, int32_t limit);

}  // namespace terrace
