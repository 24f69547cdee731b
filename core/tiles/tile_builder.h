// Makes a Tile from triangles: for the corner tiles when the program is built, and at run time for
// the squares that a finite map's border crosses and for a direct layout.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "core/base/buffer.h"
#include "core/tiles/corner_tiles.h"
#include "core/tiles/tile.h"

namespace terrace {

// A tile, and the memory that it refers to.
struct BuiltTile {
  Tile tile;
  Buffer<TilePoint> points;
  Buffer<uint16_t> corners;
  Buffer<uint8_t> links;
  Buffer<uint16_t> fans;
  Buffer<Use> uses;
  Buffer<uint16_t> cells;
};

// Positions count from the tile's least corner. Reuses its memory from one tile to the next.
class TileBuilder {
 public:
  // The tile owns the points in `own`.
  void Start(const Box& own, bool linked);

  // Adds the triangles of `whole` whose circumcentre is in `keep`, and its points whose Voronoi
  // region meets that. If it is called, it must be first.
  void AddCropped(const CornerTile& whole, const Box& keep);

  // Takes every other triangle that the tile owns, or that has a corner in its square.
  void AddTriangle(const std::array<Point, 3>& corners, bool owned);

  void Finish(BuiltTile& built);

 private:
  // A triangle as seen from a corner that the tile owns.
  struct Wedge {
    uint16_t center;
    uint16_t from;
    uint16_t to;
  };

  uint16_t DraftOf(Point p);
  void AddWedges(const CornerTile& whole, const Box& keep);
  void Number(uint16_t draft, BuiltTile& built);
  void NumberUsedPoints(BuiltTile& built);
  void SortWedges(const Tile& tile);
  std::span<Wedge> WedgesOf(uint32_t point) {
    return {&sorted_[starts_[point]], &sorted_[starts_[point + 1]]};
  }
  uint32_t ChainWedges();
  uint32_t CountUses(const Tile& tile);
  void CopyFans(BuiltTile& built);
  void ListFans(BuiltTile& built);
  void ListUses(BuiltTile& built);
  void Link(BuiltTile& built);

  Box own_;
  bool linked_ = false;
  const CornerTile* whole_ = nullptr;

  // The draft numbers the points of `whole_`, and then the others as they come.
  Buffer<TilePoint> points_;
  Buffer<Cover> covers_;  // kOutside unless the tile owns the point.
  Buffer<uint16_t> corners_;
  Buffer<Wedge> wedges_;
  std::array<uint16_t, kCellCount> cells_{};  // As `Tile::cells`, for the others.
  std::vector<uint16_t> beyond_grid_;

  Buffer<uint16_t> numbers_;       // From the draft's to the tile's.
  std::vector<uint64_t> marks_;    // A bit per corner.
  Buffer<uint16_t> first_uses_;    // Per used point.
  Buffer<uint8_t> turns_;          // Per corner: how many earlier ones have its point.
  std::vector<uint16_t> centers_;  // The points that have wedges.
  Buffer<Wedge> sorted_;
  Buffer<uint16_t> starts_;  // Per point, in `sorted_`.
};

}  // namespace terrace
