// The levels of a map: which height values each covers, and how high its floor is.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "core/land/sample.h"
#include "core/math/hash.h"
#include "core/math/point.h"
#include "core/settings.h"

namespace terrace {

struct Terrace {
  int biome = 0;
  bool water = false;
  int32_t from = 0;  // Its height values, both included.
  int32_t up_to = 0;
  int32_t floor = 0;  // In height units, like `rise`.
  int32_t rise = 0;   // How far the smooth look climbs within it, ending at `floor`.
};

// The height of each level's floor at a vertex. Faces that meet there all get the same one.
struct FloorHeights {
  std::array<int32_t, kMaxLevels> lowest{};
  uint32_t spread = 1;
  uint32_t salt = 0;

  // `at` is in the world, wrapped to 32 bits.
  int32_t At(int level, Point at) const {
    const uint32_t hash = ((at.x * kHashX + salt + level) ^ at.z * kHashZ) * kHashFirst;
    return lowest[level] + static_cast<int32_t>((hash >> 16) * spread >> 16);
  }
};

struct Terraces {
  std::vector<Terrace> levels;
  double height_unit = 0;  // Metres; a power of two.
  int32_t jitter = 0;      // Height units. Under half of the least step between floors.
  FloorHeights heights;

  // The height of the ground at a vertex, which is `at` in the world. For the terraced look it is
  // that of the vertex's own level.
  int32_t GroundAt(Look look, Sample sample, Point at) const {
    const int32_t y = heights.At(LevelOf(sample), at);
    if (look != Look::kSmooth) return y;
    const Terrace& level = levels[LevelOf(sample)];
    return y - level.rise * (level.up_to - HeightOf(sample)) / (level.up_to - level.from + 1);
  }

  // The sample on `level`, with the nearest height value that the level covers.
  Sample OnLevel(int level, Sample sample, int32_t height) const {
    return MakeSample(level, ThemeOf(sample),
                      std::clamp(height, levels[level].from, levels[level].up_to));
  }
};

int LevelCount(const Settings& settings);

// The metres from the floor of `level` to that of the next.
double RiseAbove(const Settings& settings, int level);

Terraces MakeTerraces(const Settings& settings);

}  // namespace terrace
