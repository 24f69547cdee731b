// One square of a map's triangulation, as tables that the stages read in place.
//
// A tile owns the points in its half-open square, and the triangles whose circumcentre is in it.
// Other points that those triangles use, or that are neighbours of its own, are its ghosts. So a
// tile is complete by itself, and refers to no other.
#pragma once

#include <cassert>
#include <cstdint>
#include <span>

#include "core/chunk.h"
#include "core/math/point.h"

namespace terrace {

inline constexpr int32_t kTileUnits = kChunkUnits / 2;
inline constexpr Box kTileBox{{0, 0}, {kTileUnits, kTileUnits}};

// More than fit on a tile at one spacing apart.
inline constexpr uint32_t kMostTilePoints = 2048;

// From the least corner of the tile.
struct alignas(int32_t) TilePoint {
  int16_t x = 0;
  int16_t z = 0;
};

// A grid over a tile and five spacings around it, so fine that a cell holds at most one point.
inline constexpr uint32_t kCellsAcross = 64;
inline constexpr uint32_t kCellCount = kCellsAcross * kCellsAcross;

// kAbsent beyond the grid. Cells count in groups of 8 by 4, so that near ones share a cache line.
inline uint32_t CellOf(Point p) {
  const auto cell = [](int32_t at) { return static_cast<uint32_t>((3 * at >> 9) + 8); };
  const uint32_t x = cell(p.x);
  const uint32_t z = cell(p.z);
  return (x | z) < kCellsAcross ? (z / 4 * kCellsAcross + x) * 4 + z % 4 : kAbsent;
}

// A corner of one of a tile's triangles.
struct Use {
  uint16_t bits = 0;

  static Use Of(uint32_t triangle, uint32_t corner) {
    return {static_cast<uint16_t>(triangle << 2 | corner)};
  }
  uint32_t Triangle() const { return bits >> 2; }
  uint32_t Index() const { return bits - Triangle(); }  // Into `Tile::corners`.
};

// Vector loops may read kMaxLanes entries past the end of `points` and `corners`.
struct Tile {
  // Rows come in multiples of this, so that a loop over one has a fixed length.
  static constexpr uint32_t kRow = 8;
  // In `links`, above the number of neighbours.
  static constexpr uint8_t kOnOutline = 1 << 6;
  static constexpr uint8_t kByGhost = 1 << 7;

  // First those that its triangles use, in the order of their first use, which the compact encoding
  // rewards. Then, up to `own_end`, the rest of its own.
  std::span<const TilePoint> points;
  uint32_t used_end = 0;
  uint32_t own_end = 0;
  uint32_t own_count = 0;
  std::span<const uint16_t> corners;  // Three per triangle, counter-clockwise.

  // Only a linked tile has the rest.
  uint32_t row_length = 0;
  const uint8_t* links = nullptr;  // Per point. 0 for a ghost.
  // A row per own point: its neighbours counter-clockwise, padded with the point itself.
  const uint16_t* fans = nullptr;
  // A row per used point: its uses in order, padded with the first.
  const Use* uses = nullptr;
  const uint16_t* cells = nullptr;  // The point in each cell. Any number where there is none.

  uint32_t TriangleCount() const { return corners.size() / 3; }
  Point At(uint32_t point) const { return {points[point].x, points[point].z}; }
  bool Owns(uint32_t point) const { return links[point] != 0; }
  std::span<const uint16_t> Fan(uint32_t point) const {
    return {fans + point * row_length, links[point] & (kOnOutline - 1U)};
  }
  std::span<const Use> Uses(uint32_t point) const {
    assert(point < used_end);
    return {uses + point * row_length, row_length};
  }

  // The point at `p`, or kAbsent. It misses the ghosts that are beyond the grid.
  uint32_t Find(Point p) const {
    const uint32_t cell = CellOf(p);
    const uint32_t point = cell == kAbsent ? kAbsent : cells[cell];
    return point < points.size() && At(point) == p ? point : kAbsent;
  }

  // Where in `corners` an edge starts, or kAbsent if the triangle on its left is not this tile's.
  uint32_t FindEdge(Point from, Point to) const {
    const uint32_t first = Find(from);
    if (first >= used_end) return kAbsent;
    const uint32_t second = Find(to);
    for (const Use use : Uses(first)) {
      if (corners[NextEdge(use.Index())] == second) return use.Index();
    }
    return kAbsent;
  }
};

}  // namespace terrace
