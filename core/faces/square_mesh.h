// One square's part of a chunk that is being built.
#pragma once

#include <cstdint>
#include <cstring>

#include "core/chunk.h"
#include "core/faces/face_rules.h"
#include "core/faces/tile_copy.h"
#include "core/land/land.h"

namespace terrace {

struct MeshSize {
  uint32_t vertices = 0;
  uint32_t faces = 0;

  MeshSize& operator+=(const MeshSize& more) {
    vertices += more.vertices;
    faces += more.faces;
    return *this;
  }
};

// Its vertices start as the tile's used points, and its faces are the tile's triangles. Positions
// are the tile's. Vertices and faces are counted from the chunk's first.
struct SquareMesh {
  const FaceRules& rules;
  const Land& land;
  uint32_t square;
  const Tile& tile;
  const Sample* samples;  // Per point.
  const Mark* marks;      // Per point, or null.
  SquareOffset offset;
  uint32_t first_face;
  Chunk& chunk;

  // For the random numbers of its faces.
  uint32_t Salt() const {
    const WorldPoint corner = land.layout.Origin() + land.layout.squares[square].corner;
    return Hash(rules.color_seed, corner.x, corner.z);
  }
  Point InWorld(Point at) const {
    return {static_cast<int32_t>(int64_t{offset.in_world.x} + at.x),
            static_cast<int32_t>(int64_t{offset.in_world.z} + at.z)};
  }
  // The height of a level's floor at a point, which is `at` in the tile.
  int32_t FloorAt(uint32_t point, int level, Point at) const {
    if (marks != nullptr && marks[point].Paved()) return rules.terraces.levels[level].floor;
    return rules.terraces.heights.At(level, InWorld(at));
  }
  void SetPosition(uint32_t vertex, Point at, int32_t y) const {
    int16_t* const position = &chunk.positions[3 * vertex];
    position[0] = offset.in_chunk.x + at.x;
    position[1] = y;
    position[2] = offset.in_chunk.z + at.z;
  }
  // A colour that depends on the theme, at a point. Without a climate it is that of `theme`.
  template <typename ColorOfTheme>
  PackedColor Themed(uint32_t point, int theme, ColorOfTheme color_of) const {
    return land.blended ? land.blends[VertexOf(square, point)].Mix(color_of) : color_of(theme);
  }
  PackedColor ColorOf(uint32_t face) const {
    PackedColor color = 0;
    std::memcpy(&color, &chunk.colors[3 * face], 3);
    return color;
  }
  void SetColor(uint32_t face, PackedColor color) const {
    std::memcpy(&chunk.colors[3 * face], &color, 3);
  }
};

}  // namespace terrace
