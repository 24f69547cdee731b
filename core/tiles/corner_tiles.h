// The corner tiles (after Lagae and Dutré): small squares of Poisson-disc points, triangulated when
// the program is built, that fit together into one Delaunay triangulation of the whole plane.
//
// Each corner of the tile grid gets one of three colours. The points near a corner depend on its
// colour, those along an edge on its two colours, and the interior on all four. No circumcircle
// through a tile's points reaches a neighbour's interior, so its triangles and the neighbours of
// its points are the same whatever the tiles around it are.
#pragma once

#include <array>
#include <cstdint>

#include "core/math/hash.h"
#include "core/tiles/tile.h"

namespace terrace {

inline constexpr int kCornerColors = 3;
inline constexpr int kTileCount = kCornerColors * kCornerColors * kCornerColors * kCornerColors;

// No circumradius of a corner tile's triangle reaches this: 1.1 spacings.
inline constexpr int32_t kTileCircumradius = 281;
inline constexpr int32_t kLongestTileEdge = 2 * kTileCircumradius;

// How the Voronoi region of a point lies to a box.
enum class Cover : uint8_t { kOutside, kAcross, kInside };

// It is linked, and its rows are Tile::kRow long.
struct CornerTile : Tile {
  // Per triangle: its circumcentre, rounded down.
  const TilePoint* centers = nullptr;
  // Per point: the least x, least z, greatest x and greatest z of the circumcentres around it. For
  // a ghost they are so far crossed that they meet no box.
  std::array<const int16_t*, 4> region_bounds{};

  // Writes one entry per point. It goes by the bounds of each region.
  void FindCovers(const Box& box, Cover* covers) const;
};

// Indexed by the colours of the corners (0, 0), (1, 0), (0, 1) and (1, 1), as digits from the
// least significant. Defined in a file that make_tiles.cc writes.
extern const std::array<CornerTile, kTileCount> kCornerTiles;

// The tile of the square whose least corner is at (x, z) in the world.
inline const CornerTile& CornerTileAt(uint64_t seed, int64_t x, int64_t z) {
  uint64_t index = 0;
  for (const Point corner : {Point{1, 1}, Point{0, 1}, Point{1, 0}, Point{0, 0}}) {
    index = index * kCornerColors +
            Hash(seed, x / kTileUnits + corner.x, z / kTileUnits + corner.z) % kCornerColors;
  }
  return kCornerTiles[index];
}

}  // namespace terrace
