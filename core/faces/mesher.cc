#include "core/faces/mesher.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <cstring>
#include <optional>

#include "core/base/compiler.h"
#include "core/faces/finish.h"
#include "core/faces/surfaces.h"
#include "core/faces/tile_copy.h"
#include "core/levels/floors.h"

namespace terrace {
namespace {

void AddUnterracedGround(const SquareMesh& mesh, uint32_t dice) {
  const FaceRules& rules = mesh.rules;
  const Tile& tile = mesh.tile;
  for (uint32_t point = 0; point < tile.used_end; ++point) {
    const Point at = tile.At(point);
    mesh.SetPosition(mesh.offset.first_vertex + point, at,
                     rules.terraces.GroundAt(rules.look, mesh.samples[point], mesh.InWorld(at)));
  }
  const Palette& palette = rules.palette;
  const bool sloped = rules.look == Look::kSloped;
  for (uint32_t i = 0; i < tile.TriangleCount(); ++i) {
    const uint16_t* const corners = &tile.corners[3 * i];
    const std::array sample{mesh.samples[corners[0]], mesh.samples[corners[1]],
                            mesh.samples[corners[2]]};
    const Sample sum = sample[0] + sample[1] + sample[2];
    const Sample least = std::min({sample[0], sample[1], sample[2]});
    const Sample most = std::max({sample[0], sample[1], sample[2]});
    const Sample middle = sum - least - most;
    // A slope counts as the level that it leads up to, and water never climbs a shore.
    const Sample style = sloped || rules.terraces.levels[LevelOf(middle)].water ? most : middle;
    mesh.chunk.faces[mesh.first_face + i] = palette.Ground(LevelOf(style), ThemeOf(style));
    mesh.SetColor(mesh.first_face + i, mesh.Themed(corners[0], ThemeOf(style), [&](int theme) {
      return sloped && LevelOf(least) != LevelOf(most)
                 ? palette.walls[palette.StyleOf(LevelOf(style), theme)]
                 : palette.GroundColor(LevelOf(style), theme, HeightOf(sum), dice, i);
    }));
  }
}

void Resize(const MeshSize& size, Chunk& chunk) {
  chunk.positions.resize(3 * size.vertices);
  chunk.indices.resize(3 * size.faces);
  chunk.faces.resize(size.faces);
  chunk.colors.resize(3 * size.faces);
}

}  // namespace

void Mesher::AddTerracedGround(const SquareMesh& mesh, uint32_t dice) {
  const FaceRules& rules = mesh.rules;
  const Ground& ground = mesh.land.grounds[mesh.square];
  const size_t count = mesh.tile.TriangleCount();
  const Levels levels{LevelOf(ground.least), LevelOf(ground.most)};
  CopyPoints(mesh.tile, mesh.offset, mesh.samples, levels, rules.terraces.heights,
             mesh.chunk.positions.data());
  if (ground.least == ground.most) {
    floors_.Assign(count, ground.least + 2 * HeightOf(ground.least));
  } else if (ground.Uniform()) {
    floors_.Resize(count);
    SetUniformFloors(mesh.tile, mesh.samples, floors_.data());
  }
  shades_.Resize(count);
  PaintFloors(rules.palette, {(ground.Uniform() ? floors_ : ground.floors).data(), count}, levels,
              dice, &mesh.chunk.faces[mesh.first_face], shades_.data());
  // Each colour's fourth byte is written too, and then overwritten by the next.
  const PackedColor* const colors = rules.palette.shades.data();
  const uint16_t* const shades = shades_.data();
  uint8_t* const rgb = &mesh.chunk.colors[3 * mesh.first_face];
  if (mesh.land.blended) {
    const Face* const faces = &mesh.chunk.faces[mesh.first_face];
    const ThemeBlend* const blends = &mesh.land.blends[VertexOf(mesh.square)];
    const uint16_t* const corners = mesh.tile.corners.data();
    for (size_t i = 0; i < count; ++i) {
      const PackedColor* const in_first_theme = colors + shades[i] - faces[i].Theme() * kShades;
      const PackedColor color =
          blends[corners[3 * i]].Mix([&](int theme) { return in_first_theme[theme * kShades]; });
      std::memcpy(rgb + 3 * i, &color, sizeof color);
    }
    return;
  }
  TERRACE_UNROLL(8)
  for (size_t i = 0; i < count; ++i)
    std::memcpy(rgb + 3 * i, colors + shades[i], sizeof(PackedColor));
}

void Mesher::Build(const FaceRules& rules, const Land& land, uint32_t index, Chunk& chunk) {
  const Layout& layout = land.layout;
  const bool terraced = rules.look == Look::kTerraced;
  const std::array<uint32_t, 4> squares = layout.SquaresOf(index);
  chunk.coord = layout.ChunkAt(index);
  chunk.point_count = 0;
  MeshSize size;
  MeshSize most{kMaxLanes, kMaxLanes};
  for (const uint32_t square : squares) {
    const Tile& tile = layout.squares[square].tile;
    chunk.point_count += tile.own_count;
    size += {tile.used_end, tile.TriangleCount()};
    if (terraced) most += WallBuilder::MostAdded(land, square);
  }
  Resize(most += size, chunk);

  // The vector loops write past the end of each square, so all ground comes before any wall.
  std::array<std::optional<SquareMesh>, 4> meshes;
  MeshSize start;
  for (size_t i = 0; i < squares.size(); ++i) {
    const Square& square = layout.squares[squares[i]];
    if (square.tile.corners.empty()) continue;
    const SquareOffset offset{square.corner - layout.ChunkCorner(index),
                              layout.InWorld(square.corner), start.vertices};
    const SquareMesh& mesh = meshes[i].emplace(
        SquareMesh{rules, land, squares[i], square.tile, &land.samples[VertexOf(squares[i])],
                   land.MarksOf(squares[i]), offset, start.faces, chunk});
    const uint32_t dice = mesh.Salt();
    CopyIndices(square.tile, start.vertices, &chunk.indices[3 * start.faces]);
    if (terraced) {
      AddTerracedGround(mesh, dice);
    } else {
      AddUnterracedGround(mesh, dice);
    }
    if (mesh.marks != nullptr) FlattenPaving(mesh);
    start += {square.tile.used_end, square.tile.TriangleCount()};
  }
  for (const std::optional<SquareMesh>& mesh : meshes) {
    if (mesh && terraced) walls_.Add(*mesh, size);
    if (mesh && mesh->marks != nullptr) PaintSurfaces(*mesh);
  }
  assert(size.faces <= kMaxChunkTriangles);
  Resize(size, chunk);
  chunk.navigation.clear();
  MarkSteepFaces(rules, start.faces, chunk);
  AddPlacements(rules, land, index, chunk);
  FaceFinder faces(chunk, start.faces);
  for (const PlacedObject& object : land.placed) {
    AddPlacedObject(rules, {object.at - layout.ChunkCorner(index), object.placement}, faces, chunk);
  }
}

}  // namespace terrace
