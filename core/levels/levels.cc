#include "core/levels/levels.h"

#include <algorithm>
#include <cassert>
#include <span>
#include <tuple>

#include "core/levels/floors.h"

namespace terrace {
namespace {

// Sets the floors and steps of triangles whose corners differ in level or theme, and notes the
// corners of those that span more than one step.
void AddSteps(const Tile& tile, uint32_t square, const Sample* samples,
              std::span<const uint32_t> triangles, Ground& ground, LevelScratch& scratch) {
  ground.steps.Resize(triangles.size());
  Step* end = ground.steps.data();
  Sample* const floors = ground.floors.data();
  for (const uint32_t triangle : triangles) {
    const uint16_t* const corners = &tile.corners[3 * triangle];
    const Sample a = samples[corners[0]];
    const Sample b = samples[corners[1]];
    const Sample c = samples[corners[2]];
    const Sample least = std::min(std::min(a, b), c);
    const int level = LevelOf(least);
    floors[triangle] = least - HeightOf(least) + HeightOf(a + b + c);
    if (LevelOf(std::max(std::max(a, b), c)) > level + 1) [[unlikely]] {
      for (uint32_t k = 0; k < 3; ++k) {
        scratch.limits.emplace_back(VertexOf(square, corners[k]), level + 1);
      }
      continue;
    }
    const int high = LevelOf(a) + 2 * LevelOf(b) + 4 * LevelOf(c) - 7 * level;
    *end = Step::Of(triangle, high);
    end += high != 0 ? 1 : 0;
  }
  ground.steps.Resize(end - ground.steps.data());
}

// The halo is only looked at for triangles that span more than one step.
void SetGround(uint32_t square, Land& land, LevelScratch& scratch) {
  const Layout& layout = land.layout;
  const Tile& tile = layout.squares[square].tile;
  const bool in_block = layout.BlockBox().Contains(layout.squares[square].corner);
  Ground& ground = in_block ? land.grounds[square] : scratch.halo;
  ground.steps.Clear();
  if (tile.corners.empty()) return;
  const Sample* const samples = &land.samples[VertexOf(square)];
  std::tie(ground.least, ground.most) = SampleRange({samples, tile.used_end});
  if (ground.Uniform() || (!in_block && LevelOf(ground.most) <= LevelOf(ground.least) + 1)) return;

  ground.floors.Resize(tile.TriangleCount());
  scratch.mixed.Resize(tile.TriangleCount());
  const size_t count = SetFloors(tile, samples, in_block ? Mixed::kAny : Mixed::kSteep,
                                 ground.floors.data(), scratch.mixed.data());
  AddSteps(tile, square, samples, {scratch.mixed.data(), count}, ground, scratch);
}

// Changes only the levels of vertices at home, and lists them.
void LimitSteps(Land& land, LevelScratch& scratch) {
  scratch.lowered.clear();
  // The list grows as it is read.
  for (size_t next = 0; next < scratch.limits.size(); ++next) {
    const auto [any, level] = scratch.limits[next];
    if (land.Level(any) <= level) continue;
    const uint32_t vertex = land.layout.Home(any);
    if (vertex == kAbsent || land.Level(vertex) <= level) continue;
    land.samples[vertex] -= (land.Level(vertex) - level) << kLevelShift;
    scratch.lowered.push_back(vertex);
    const int above = level + 1;
    land.layout.ForEachNeighbor(vertex, [&](uint32_t neighbor) {
      if (land.Level(neighbor) > above) scratch.limits.emplace_back(neighbor, above);
    });
  }
}

void AverageHeights(const Terraces& terraces, Land& land, LevelScratch& scratch) {
  scratch.means.clear();
  for (const uint32_t vertex : scratch.lowered) {
    int32_t sum = 0;
    int32_t count = 0;
    land.layout.ForEachNeighbor(vertex, [&](uint32_t neighbor) {
      sum += HeightOf(land.samples[neighbor]);
      ++count;
    });
    scratch.means.push_back(sum / count);
  }
  for (size_t i = 0; i < scratch.lowered.size(); ++i) {
    Sample& sample = land.samples[scratch.lowered[i]];
    sample = terraces.OnLevel(LevelOf(sample), sample, scratch.means[i]);
  }
}

// Notes the squares that have a lowered vertex, and copies it to its ghosts.
void UpdateGhosts(Land& land, LevelScratch& scratch) {
  const Layout& layout = land.layout;
  scratch.changed.assign(layout.squares.size(), false);
  for (const uint32_t vertex : scratch.lowered) {
    ForEachCopy(layout, vertex, [&](uint32_t copy) {
      land.samples[copy] = land.samples[vertex];
      scratch.changed[SquareOf(copy)] = true;
    });
  }
}

}  // namespace

void AssignLevels(Look look, const Terraces& terraces, Land& land, LevelScratch& scratch) {
  if (look == Look::kSmooth) return;
  const Layout& layout = land.layout;
  if (land.grounds.size() < layout.squares.size()) land.grounds.resize(layout.squares.size());
  scratch.limits.clear();
  for (uint32_t square = 0; square < layout.squares.size(); ++square) {
    SetGround(square, land, scratch);
  }
  if (scratch.limits.empty()) return;

  LimitSteps(land, scratch);
  AverageHeights(terraces, land, scratch);
  UpdateGhosts(land, scratch);
  UpdateGrounds(land, scratch);
}

void UpdateGrounds(Land& land, LevelScratch& scratch) {
  const Layout& layout = land.layout;
  scratch.limits.clear();
  for (uint32_t square = 0; square < layout.squares.size(); ++square) {
    if (scratch.changed[square] && layout.BlockBox().Contains(layout.squares[square].corner)) {
      SetGround(square, land, scratch);
    }
  }
  assert(scratch.limits.empty() && "no triangle of the block spans two steps after the repair");
}

}  // namespace terrace
