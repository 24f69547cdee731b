// The flat triangle mesh of a block of chunks and of the halo around it, as a grid of tiles.
//
// It is a piece of the one Delaunay triangulation of the whole map. A square has the same tile in
// whatever block it is laid out. Most squares only point to a corner tile, so laying out costs
// next to nothing, and a block's working memory is little more than one number per vertex.
#pragma once

#include <algorithm>
#include <array>
#include <cassert>
#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include "core/math/world.h"
#include "core/tiles/corner_tiles.h"
#include "core/tiles/frame.h"
#include "core/tiles/tile.h"

namespace terrace {

// A vertex is a point of the tile in some square. Arrays with an entry per vertex have gaps.
constexpr uint32_t VertexOf(uint32_t square, uint32_t point = 0) {
  return square * kMostTilePoints + point;
}
constexpr uint32_t SquareOf(uint32_t vertex) { return vertex / kMostTilePoints; }
constexpr uint32_t PointOf(uint32_t vertex) { return vertex % kMostTilePoints; }

struct Square {
  Tile tile;
  Point corner;
  // No stage walks from or to its vertices. In the halo its tile is then empty.
  bool idle = false;
  bool whole = false;  // Whether it has a corner tile as it stands.

  // Holds all of its points, ghosts included, but those of a finite map's rings.
  Box Extent() const {
    return kTileBox.Moved(corner).Grown(whole ? kLongestTileEdge : 2 * kLooseCircumradius);
  }
};

struct Layout {
  ChunkRect block;
  // Coordinates count lattice units from here, the least corner of the block.
  int64_t origin_x = 0;
  int64_t origin_z = 0;
  Box needed;   // The block and its halo, as far as the map goes.
  Box region;   // The squares that cover that.
  Box sampled;  // As in the frame. In an endless world, everywhere.

  uint32_t columns = 0;
  std::vector<Square> squares;  // Along x and then z.

  WorldPoint Origin() const { return {origin_x, origin_z}; }
  uint32_t VertexEnd() const { return VertexOf(squares.size()); }
  const Tile& TileOf(uint32_t vertex) const { return squares[SquareOf(vertex)].tile; }
  Point At(uint32_t vertex) const {
    assert(SquareOf(vertex) < squares.size() && PointOf(vertex) < TileOf(vertex).points.size());
    const Square& square = squares[SquareOf(vertex)];
    return square.corner + square.tile.At(PointOf(vertex));
  }
  // From the layout's coordinates to the world's, wrapped to 32 bits.
  Point InWorld(Point p) const {
    return {static_cast<int32_t>(origin_x + p.x), static_cast<int32_t>(origin_z + p.z)};
  }
  // Finite maps only: from the map's coordinates to the layout's.
  Point FromMap(Point p) const {
    return {static_cast<int32_t>(p.x - origin_x), static_cast<int32_t>(p.z - origin_z)};
  }
  Box FromMap(const Box& box) const { return box.Moved(FromMap(Point{})); }

  Box BlockBox() const {
    return {{},
            {static_cast<int32_t>(block.Width() * kChunkUnits),
             static_cast<int32_t>(block.Depth() * kChunkUnits)}};
  }
  // The least corner of the chunk with this index in the block.
  Point ChunkCorner(uint32_t chunk) const {
    return {static_cast<int32_t>(chunk % block.Width() * kChunkUnits),
            static_cast<int32_t>(chunk / block.Width() * kChunkUnits)};
  }
  ChunkCoord ChunkAt(uint32_t chunk) const {
    const Point corner = ChunkCorner(chunk);
    return {block.min.x + corner.x / kChunkUnits, block.min.z + corner.z / kChunkUnits};
  }
  std::array<uint32_t, 4> SquaresOf(uint32_t chunk) const {
    const uint32_t first = SquareAt(ChunkCorner(chunk));
    return {first, first + 1, first + columns + 1, first + columns};
  }

  // The square that holds `p`, or the nearest one.
  uint32_t SquareAt(Point p) const {
    const Point last = region.max - Point{1, 1};
    const Point at =
        Point{std::clamp(p.x, region.min.x, last.x), std::clamp(p.z, region.min.z, last.z)} -
        region.min;
    return static_cast<uint32_t>(at.z) / kTileUnits * columns +
           static_cast<uint32_t>(at.x) / kTileUnits;
  }

  // The same point in the square that owns it. kAbsent if that square is idle or beyond the region.
  uint32_t Home(uint32_t vertex) const {
    return TileOf(vertex).Owns(PointOf(vertex)) ? vertex : VertexAt(At(vertex));
  }
  // The home of the point at `p`, likewise.
  uint32_t VertexAt(Point p) const;

  // Visits the neighbours of a vertex that is at home, counter-clockwise. They may be ghosts.
  template <typename Visit>
  void ForEachNeighbor(uint32_t vertex, Visit visit) const {
    assert(TileOf(vertex).Owns(PointOf(vertex)));
    for (const uint32_t point : TileOf(vertex).Fan(PointOf(vertex))) {
      visit(VertexOf(SquareOf(vertex), point));
    }
  }

  // Visits ghosts too.
  template <typename Visit>
  void ForEachVertex(Visit visit) const {
    for (uint32_t square = 0; square < squares.size(); ++square) {
      const uint32_t end = VertexOf(square, squares[square].tile.points.size());
      for (uint32_t vertex = VertexOf(square); vertex < end; ++vertex) visit(vertex);
    }
  }

  // The far corner of the triangle to the right of an edge, or kAbsent on the outline.
  uint32_t Across(uint32_t from, uint32_t to) const;
};

// Sets all but `layout.squares`, for `block` and `halo` units around it.
void SetRegion(const Frame& frame, const ChunkRect& block, int32_t halo, Layout& layout);

// Reuses its memory from one call to the next, which ends the life of the tiles that it made.
class LayoutBuilder {
 public:
  LayoutBuilder();
  ~LayoutBuilder();

  // Says whether no stage will walk from any vertex in a box, as on open water.
  using Idle = std::function<bool(const Box&)>;

  // Sets `layout.squares`. With no `idle`, no square is.
  void Build(const Frame& frame, Layout& layout, const Idle& idle = {});

 private:
  struct Scratch;
  std::unique_ptr<Scratch> scratch_;
};

}  // namespace terrace
