// Parts a square's ground where its height changes, and closes the gaps with walls.
//
// Every triangle lies flat on its level, unless it is part of a ramp. A wall stands on each edge
// whose two triangles differ in height, faces the lower one and belongs to its chunk. This covers
// the paper's "invalid wall", and leaves no wall on the outline. Where a ramp passes a point, every
// wall there is split at its height, so the mesh has no T-junction.
//
// A point's own vertex takes the height of the first face that uses it, so vertices stay in the
// order of their first use. Its other heights get new vertices.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/faces/square_mesh.h"

namespace terrace {

// Reuses its memory from one call to the next.
class WallBuilder {
 public:
  // No less than Add will append for the square.
  static MeshSize MostAdded(const Land& land, uint32_t square);

  // The chunk's arrays are filled up to `size`, which grows.
  void Add(const SquareMesh& mesh, MeshSize& size);

 private:
  static constexpr uint16_t kNone = UINT16_MAX;

  // The vertices on one point: at the point's own level, at the one other level that its triangles
  // can have, and part of the way up a ramp.
  using Column = std::array<uint16_t, 3>;

  // The levels at one end of a wall, from the bottom up.
  struct End {
    uint32_t point;
    std::array<int, 3> levels;
    int top;  // The index of the last.
  };

  struct Side {
    uint32_t edge;  // Where it starts in the tile's corners.
    bool slope_is_lower;
    int foot_level;
  };

  void Place(uint32_t vertex, uint32_t point, int level) const;
  uint16_t& SlotAt(uint32_t point, int level);
  uint16_t VertexAt(uint32_t point, int level);

  void ApplyRamps();
  void Pave(const RampCut& cut, const RampCut::Piece& piece);
  void SplitPoint(uint32_t point);
  void SplitPost(uint32_t point);
  void SplitPoints();
  void AddFace(const std::array<uint16_t, 3>& vertices, int level, uint32_t point);
  void AddWall(const std::array<End, 2>& ends, int level);
  void AddTerraceWall(Step step);
  void AddSideWall(const Side& side);

  const SquareMesh* mesh_ = nullptr;
  MeshSize size_;
  std::array<Column, kMostTilePoints> columns_{};  // Only of the points that were split.
  // All null, and all 0, between calls.
  std::array<const RampCut::Post*, kMostTilePoints> posts_{};
  std::array<uint64_t, kMostTilePoints / 64> to_split_{};
  std::vector<uint32_t> post_points_;
  std::vector<Side> sides_;
  Buffer<Step> wall_feet_;
};

}  // namespace terrace
