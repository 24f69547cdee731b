#include "core/faces/walls.h"

#include <algorithm>
#include <bit>
#include <cassert>
#include <span>
#include <utility>

#include "core/base/compiler.h"
#include "core/faces/surfaces.h"

namespace terrace {
namespace {

// Calls `visit` with each ramp that may touch the square's triangles.
template <typename Visit>
void ForEachCut(const Land& land, uint32_t square, Visit visit) {
  if (land.layout.squares[square].idle) return;
  const Box box = kTileBox.Moved(land.layout.squares[square].corner).Grown(kLooseCircumradius);
  for (const RampCut& cut : land.cuts) {
    if (cut.box.Meets(box)) visit(cut);
  }
}

}  // namespace

MeshSize WallBuilder::MostAdded(const Land& land, uint32_t square) {
  const uint32_t steps = land.grounds[square].steps.size();
  MeshSize most{2 * steps, 2 * steps};
  ForEachCut(land, square, [&](const RampCut& cut) {
    // A ramp adds a face to each wall that ends at a post, and a post has under 16 neighbours.
    const uint32_t posts = cut.posts.size();
    const uint32_t sides = cut.sides.size();
    most += {2 * posts, 16 * posts + 2 * sides};
  });
  return most;
}

inline void WallBuilder::Place(uint32_t vertex, uint32_t point, int level) const {
  const SquareMesh& mesh = *mesh_;
  const RampCut::Post* const post = posts_[point];
  const Point at = post != nullptr ? post->at - mesh.land.layout.squares[mesh.square].corner
                                   : mesh.tile.At(point);
  mesh.SetPosition(vertex, at,
                   post != nullptr && level == kOnRamp ? post->y : mesh.FloorAt(point, level, at));
}

inline uint16_t& WallBuilder::SlotAt(uint32_t point, int level) {
  return columns_[point][static_cast<int>(level != LevelOf(mesh_->samples[point])) +
                         static_cast<int>(level == kOnRamp)];
}

// The point was split. The vertex is added if it is new.
inline uint16_t WallBuilder::VertexAt(uint32_t point, int level) {
  uint16_t& vertex = SlotAt(point, level);
  if (vertex == kNone) {
    vertex = size_.vertices++;
    Place(vertex, point, level);
  }
  return vertex;
}

void WallBuilder::Pave(const RampCut& cut, const RampCut::Piece& piece) {
  const SquareMesh& mesh = *mesh_;
  const Point corner = mesh.land.layout.squares[mesh.square].corner;
  const uint32_t edge = mesh.tile.FindEdge(piece.from - corner, piece.to - corner);
  if (edge == kAbsent) return;
  const Palette& palette = mesh.rules.palette;
  const uint32_t index = mesh.first_face + edge / 3;
  Face& face = mesh.chunk.faces[index];
  mesh.SetColor(index,
                MixColors(palette.paths[face.Theme()], mesh.ColorOf(index), piece.ground_share));
  if (piece.slope)
    face = WithKind(palette.Ground(cut.ramp.foot_level, face.Theme()), FaceKind::kRamp);
}

// Finds the posts, pieces and sides that are this square's.
void WallBuilder::ApplyRamps() {
  const Land& land = mesh_->land;
  const Tile& tile = mesh_->tile;
  const Point corner = land.layout.squares[mesh_->square].corner;
  ForEachCut(land, mesh_->square, [&](const RampCut& cut) {
    for (const RampCut::Post& post : cut.posts) {
      const uint32_t point = tile.Find(post.point - corner);
      if (point >= tile.used_end) continue;
      if (std::exchange(posts_[point], &post) == nullptr) post_points_.push_back(point);
    }
    for (const RampCut::Piece& piece : cut.pieces) Pave(cut, piece);
    for (const RampCut::Side& side : cut.sides) {
      const uint32_t edge = tile.FindEdge(side.from - corner, side.to - corner);
      if (edge != kAbsent) sides_.push_back({edge, side.slope_is_lower, cut.ramp.foot_level});
    }
  });
}

// The point is the high corner of a step, so its faces are on its own level or the one below.
inline void WallBuilder::SplitPoint(uint32_t point) {
  const SquareMesh& mesh = *mesh_;
  const Face* const faces = &mesh.chunk.faces[mesh.first_face];
  uint16_t* const indices = &mesh.chunk.indices[3 * mesh.first_face];
  const std::span<const Use> uses = mesh.tile.Uses(point);
  const int level = LevelOf(mesh.samples[point]);
  assert(level > 0);
  const bool starts_low = faces[uses[0].Triangle()].Level() != level;
  const uint16_t own = mesh.offset.first_vertex + point;
  const uint16_t added = size_.vertices;
  const uint16_t high = starts_low ? added : own;
  const uint16_t low = starts_low ? own : added;
  uint32_t any_high = 0;
  for (size_t row = 0; row < uses.size(); row += Tile::kRow) {
    TERRACE_UNROLL(8)
    for (const Use use : uses.subspan(row).first<Tile::kRow>()) {
      const uint32_t is_high = faces[use.Triangle()].Level() + 1 - level;
      indices[use.Index()] = low + is_high * (high - low);
      any_high |= is_high;
    }
  }
  const Point at = mesh.tile.At(point);
  mesh.SetPosition(high, at, mesh.FloorAt(point, level, at));
  mesh.SetPosition(low, at, mesh.FloorAt(point, level - 1, at));
  columns_[point] = {any_high != 0 ? high : kNone, low, kNone};
  size_.vertices += any_high;
}

void WallBuilder::SplitPost(uint32_t point) {
  const SquareMesh& mesh = *mesh_;
  const auto level_of = [&](Use use) {
    const Face face = mesh.chunk.faces[mesh.first_face + use.Triangle()];
    return face.Kind() == FaceKind::kRamp ? posts_[point]->level : face.Level();
  };
  const std::span<const Use> uses = mesh.tile.Uses(point);
  columns_[point] = {kNone, kNone, kNone};
  Place(SlotAt(point, level_of(uses[0])) = mesh.offset.first_vertex + point, point,
        level_of(uses[0]));
  for (const Use use : uses) {
    mesh.chunk.indices[3 * mesh.first_face + use.Index()] = VertexAt(point, level_of(use));
  }
}

void WallBuilder::SplitPoints() {
  const Tile& tile = mesh_->tile;
  for (const Step step : mesh_->land.grounds[mesh_->square].steps) {
    for (uint32_t k = 0; k < 3; ++k) {
      const uint32_t point = tile.corners[3 * step.Triangle() + k];
      to_split_[point / 64] |= static_cast<uint64_t>(step.IsHigh(k)) << (point % 64);
      Prefetch(tile.Uses(point).data());
    }
  }
  for (const uint32_t point : post_points_) {
    to_split_[point / 64] &= ~(uint64_t{1} << (point % 64));
    SplitPost(point);
  }
  for (uint32_t word = 0; 64 * word < tile.used_end; ++word) {
    for (uint64_t bits = std::exchange(to_split_[word], 0); bits != 0; bits &= bits - 1) {
      const uint32_t point = 64 * word + std::countr_zero(bits);
      Prefetch(tile.fans + std::min(point, tile.own_end) * tile.row_length);
      SplitPoint(point);
    }
  }
}

// A wall has the theme of the point that its edge starts at.
inline void WallBuilder::AddFace(const std::array<uint16_t, 3>& vertices, int level,
                                 uint32_t point) {
  const SquareMesh& mesh = *mesh_;
  const int theme = ThemeOf(mesh.samples[point]);
  const uint32_t face = size_.faces++;
  std::copy(vertices.begin(), vertices.end(), &mesh.chunk.indices[3 * face]);
  mesh.chunk.faces[face] =
      WithKind({static_cast<uint16_t>(level | theme << Face::kThemeShift)}, FaceKind::kWall);
  const Palette& palette = mesh.rules.palette;
  mesh.SetColor(face, mesh.Themed(point, theme, [&](int each) {
    return palette.walls[palette.StyleOf(level, each)];
  }));
}

// Climbs the two ends in turn.
void WallBuilder::AddWall(const std::array<End, 2>& ends, int level) {
  const auto vertex = [&](int end, int at) {
    return VertexAt(ends[end].point, ends[end].levels[at]);
  };
  for (std::array<int, 2> at{}; at[0] < ends[0].top || at[1] < ends[1].top;) {
    const int end = at[0] < ends[0].top && (at[0] <= at[1] || at[1] == ends[1].top) ? 0 : 1;
    AddFace({vertex(1, at[1]), vertex(0, at[0]), vertex(end, ++at[end])}, level, ends[0].point);
  }
}

// Adds the wall on the step's high edge, if the ground across it is higher.
inline void WallBuilder::AddTerraceWall(Step step) {
  const SquareMesh& mesh = *mesh_;
  const uint32_t edge = 3 * step.Triangle() + step.From();
  const uint32_t from = mesh.tile.corners[edge];
  const uint32_t to = mesh.tile.corners[3 * step.Triangle() + step.To()];
  const int level = LevelOf(mesh.samples[from]);
  const uint32_t across =
      mesh.land.layout.Across(VertexOf(mesh.square, from), VertexOf(mesh.square, to));
  if (across == kAbsent || mesh.land.Level(across) < level) return;

  if (posts_[from] == nullptr && posts_[to] == nullptr) [[likely]] {
    const uint16_t from_high = VertexAt(from, level);
    const uint16_t to_high = VertexAt(to, level);
    AddFace({columns_[to][1], columns_[from][1], from_high}, level, from);
    AddFace({columns_[to][1], from_high, to_high}, level, from);
    if (mesh.marks != nullptr) PaintWaterfall(mesh, {from, to}, across, size_.faces - 2);
    return;
  }
  if (mesh.chunk.faces[mesh.first_face + step.Triangle()].Kind() == FaceKind::kRamp ||
      std::any_of(sides_.begin(), sides_.end(),
                  [&](const Side& side) { return side.edge == edge; })) {
    return;
  }
  const auto end = [&](uint32_t point) {
    const bool passed = posts_[point] != nullptr && posts_[point]->level == kOnRamp;
    return passed ? End{point, {level - 1, kOnRamp, level}, 2} : End{point, {level - 1, level}, 1};
  };
  AddWall({end(from), end(to)}, level);
}

void WallBuilder::AddSideWall(const Side& side) {
  const auto end = [&](uint32_t edge) {
    const uint32_t point = mesh_->tile.corners[edge];
    assert(posts_[point] != nullptr && posts_[point]->level >= 0);
    const int slope = posts_[point]->level;
    const int low = side.slope_is_lower ? slope : side.foot_level;
    const int high = side.slope_is_lower ? side.foot_level + 1 : slope;
    return End{point, {low, high}, low == high ? 0 : 1};
  };
  AddWall({end(side.edge), end(NextEdge(side.edge))}, side.foot_level + 1);
}

void WallBuilder::Add(const SquareMesh& mesh, MeshSize& size) {
  mesh_ = &mesh;
  size_ = size;
  post_points_.clear();
  sides_.clear();
  ApplyRamps();
  SplitPoints();

  const Buffer<Step>& steps = mesh.land.grounds[mesh.square].steps;
  wall_feet_.Resize(steps.size());
  Step* end = wall_feet_.data();
  for (const Step step : steps) {
    *end = step;
    end += step.HasHighEdge() ? 1 : 0;
  }
  for (const Step step : std::span(wall_feet_.data(), end)) AddTerraceWall(step);
  for (const Side& side : sides_) AddSideWall(side);
  for (const uint32_t point : post_points_) posts_[point] = nullptr;
  assert(size_.faces <= mesh.chunk.faces.size() &&
         3 * size_.vertices <= mesh.chunk.positions.size());
  size = size_;
}

}  // namespace terrace
