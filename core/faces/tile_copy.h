// The vector loops over a square's points and triangles. Every array that they write has room for
// kMaxLanes more points or triangles.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "core/faces/palette.h"
#include "core/land/terraces.h"
#include "core/tiles/tile.h"

namespace terrace {

// The range of a square's levels.
struct Levels {
  int least = 0;
  int most = 0;
};

// Where a square's part of a chunk goes.
struct SquareOffset {
  Point in_chunk;  // Its least corner.
  Point in_world;  // The same, wrapped to 32 bits.
  uint32_t first_vertex = 0;
};

// Writes the positions of the tile's used points, each on its own level.
void CopyPoints(const Tile& tile, const SquareOffset& offset, const Sample* samples,
                const Levels& levels, const FloorHeights& heights, int16_t* positions);

void CopyIndices(const Tile& tile, uint32_t first_vertex, uint16_t* indices);

// Gives each floor its face, and the index of its colour in `palette.shades`.
void PaintFloors(const Palette& palette, std::span<const Sample> floors, const Levels& levels,
                 uint32_t dice, Face* faces, uint16_t* shades);

}  // namespace terrace
