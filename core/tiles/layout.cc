#include "core/tiles/layout.h"

#include <cassert>
#include <deque>

#include "core/base/compiler.h"
#include "core/tiles/loose.h"
#include "core/tiles/tile_builder.h"

namespace terrace {
namespace {

constexpr Box kEverywhere = {{-(1 << 30), -(1 << 30)}, {1 << 30, 1 << 30}};

// The squares of all chunks.
Box MapBox(const Frame& frame, const Layout& layout) {
  if (frame.endless) return kEverywhere;
  const Point end{(frame.bounds.max.x + 1) * kChunkUnits, (frame.bounds.max.z + 1) * kChunkUnits};
  return layout.FromMap(Box{Point{} - end, end});
}

}  // namespace

uint32_t Layout::VertexAt(Point p) const {
  const uint32_t index = SquareAt(p);
  const Square& square = squares[index];
  const uint32_t point = square.idle ? kAbsent : square.tile.Find(p - square.corner);
  return point != kAbsent && square.tile.Owns(point) ? VertexOf(index, point) : kAbsent;
}

uint32_t Layout::Across(uint32_t from, uint32_t to) const {
  const uint32_t home = Home(from);
  const Square& square = squares[SquareOf(home)];
  const uint32_t next = home == from ? PointOf(to) : square.tile.Find(At(to) - square.corner);
  const std::span<const uint16_t> fan = square.tile.Fan(PointOf(home));
  // The loop has no early exit, which would be a mispredicted branch.
  uint32_t slot = 0;
  for (uint32_t row = 0; row < square.tile.row_length; row += Tile::kRow) {
    TERRACE_UNROLL(8)
    for (uint32_t i = 0; i < Tile::kRow; ++i) slot += fan.data()[row + i] == next ? row + i : 0;
  }
  if ((square.tile.links[PointOf(home)] & Tile::kOnOutline) != 0 && slot == 0) return kAbsent;
  return VertexOf(SquareOf(home), fan[(slot == 0 ? fan.size() : slot) - 1]);
}

void SetRegion(const Frame& frame, const ChunkRect& block, int32_t halo, Layout& layout) {
  layout.block = block;
  layout.origin_x = int64_t{block.min.x} * kChunkUnits;
  layout.origin_z = int64_t{block.min.z} * kChunkUnits;
  layout.sampled = frame.endless ? kEverywhere : layout.FromMap(frame.sampled);
  const Box map = MapBox(frame, layout);
  layout.needed = layout.BlockBox().Grown(halo).Clipped(map);
  layout.region =
      layout.BlockBox().Grown((halo + kTileUnits - 1) / kTileUnits * kTileUnits).Clipped(map);
  layout.columns = (layout.region.max.x - layout.region.min.x) / kTileUnits;
}

struct LayoutBuilder::Scratch {
  void ShareOut(const Frame& frame, const Box& wanted, const Layout& layout);
  void BuildTile(const Frame& frame, uint32_t index, BuiltTile& built, Layout& layout);

  std::vector<uint32_t> unbuilt;  // Squares.
  LooseTriangles loose;
  // Per square: the loose triangles whose circumcentre or corners it has, in the map's coordinates.
  std::vector<std::vector<const LooseTriangle*>> shares;
  TileBuilder builder;
  std::deque<BuiltTile> tiles;
};

void LayoutBuilder::Scratch::ShareOut(const Frame& frame, const Box& wanted, const Layout& layout) {
  if (shares.size() < layout.squares.size()) shares.resize(layout.squares.size());
  for (size_t square = 0; square < layout.squares.size(); ++square) shares[square].clear();
  const Point shift = layout.FromMap(Point{});
  for (const LooseTriangle& triangle : loose.Find(frame, wanted.Moved(Point{} - shift))) {
    shares[layout.SquareAt(triangle.center + shift)].push_back(&triangle);
    for (const Point corner : triangle.corners) {
      std::vector<const LooseTriangle*>& share = shares[layout.SquareAt(corner + shift)];
      if (share.empty() || share.back() != &triangle) share.push_back(&triangle);
    }
  }
}

void LayoutBuilder::Scratch::BuildTile(const Frame& frame, uint32_t index, BuiltTile& built,
                                       Layout& layout) {
  Square& square = layout.squares[index];
  const Point corner = layout.InWorld(square.corner);
  // The outline may run exactly along the far side of the last chunk.
  const Point room = MapBox(frame, layout).max - square.corner;
  const Box own{{},
                {room.x == kTileUnits ? kTileUnits + 1 : kTileUnits,
                 room.z == kTileUnits ? kTileUnits + 1 : kTileUnits}};
  builder.Start(own, !square.idle);
  const Box keep = frame.tiled.Moved(Point{} - corner);
  if (!keep.Empty() && keep.Meets(kTileBox.Grown(kTileCircumradius))) {
    builder.AddCropped(CornerTileAt(frame.seed, corner.x, corner.z), keep);
  }
  for (const LooseTriangle* triangle : shares[index]) {
    const auto& [a, b, c] = triangle->corners;
    const std::array at{a - corner, b - corner, c - corner};
    const bool owned = kTileBox.Contains(triangle->center - corner);
    // A square at the edge of the region was also given what lies beyond it.
    if (owned || own.Contains(at[0]) || own.Contains(at[1]) || own.Contains(at[2])) {
      builder.AddTriangle(at, owned);
    }
  }
  builder.Finish(built);
  assert(built.tile.points.size() <= kMostTilePoints);
  square.tile = built.tile;
}

LayoutBuilder::LayoutBuilder() : scratch_(std::make_unique<Scratch>()) {}
LayoutBuilder::~LayoutBuilder() = default;

void LayoutBuilder::Build(const Frame& frame, Layout& layout, const Idle& idle) {
  const Box uncropped =
      frame.endless ? kEverywhere : layout.FromMap(frame.tiled).Grown(-kTileCircumradius);
  std::vector<uint32_t>& unbuilt = scratch_->unbuilt;
  unbuilt.clear();
  Box wanted;
  layout.squares.clear();
  for (int32_t z = layout.region.min.z; z < layout.region.max.z; z += kTileUnits) {
    for (int32_t x = layout.region.min.x; x < layout.region.max.x; x += kTileUnits) {
      const Box box = kTileBox.Moved({x, z});
      Square& square = layout.squares.emplace_back();
      square.corner = box.min;
      square.whole = uncropped.Contains(box);
      // Ring points lie beyond the extent, but their height value is 0.
      // Of a square in the halo, only the part that is needed counts.
      const bool in_halo = !layout.BlockBox().Contains(box.min);
      const Box needed = layout.needed.Grown(kLooseCircumradius);
      square.idle = idle && idle(in_halo ? square.Extent().Clipped(needed) : square.Extent());
      if (square.idle && in_halo) continue;
      if (square.whole) {
        square.tile = CornerTileAt(frame.seed, layout.origin_x + x, layout.origin_z + z);
      } else {
        wanted = unbuilt.empty() ? box : wanted.Joined(box);
        unbuilt.push_back(layout.squares.size() - 1);
      }
    }
  }
  if (unbuilt.empty()) return;
  scratch_->ShareOut(frame, wanted.Grown(frame.overhang + 2), layout);
  if (scratch_->tiles.size() < unbuilt.size()) scratch_->tiles.resize(unbuilt.size());
  for (size_t i = 0; i < unbuilt.size(); ++i) {
    scratch_->BuildTile(frame, unbuilt[i], scratch_->tiles[i], layout);
  }
}

}  // namespace terrace
