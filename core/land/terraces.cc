#include "core/land/terraces.h"

namespace terrace {
namespace {

// Leaves room in an int16 for jitter above the top floor.
constexpr double kMostHeightUnits = 22000;

}  // namespace

int LevelCount(const Settings& settings) {
  int count = 0;
  for (const Biome& biome : settings.biomes) count += biome.levels;
  return count;
}

double RiseAbove(const Settings& settings, int level) {
  const bool listed = level < static_cast<int>(settings.level_rises.size());
  return settings.terrace_height * (listed ? settings.level_rises[level] : 1);
}

Terraces MakeTerraces(const Settings& settings) {
  const int count = LevelCount(settings);
  double total = settings.height_jitter;
  for (int level = 0; level == 0 || level + 1 < count; ++level) total += RiseAbove(settings, level);
  Terraces terraces;
  terraces.height_unit = 0x1p-24;
  while (total / terraces.height_unit > kMostHeightUnits) terraces.height_unit *= 2;
  terraces.jitter = static_cast<int32_t>(settings.height_jitter / terraces.height_unit);

  double biome_from = 0;
  int32_t from = 0;
  int32_t floor = 0;
  for (size_t index = 0; index < settings.biomes.size(); ++index) {
    const Biome& biome = settings.biomes[index];
    for (int step = 1; step <= biome.levels; ++step) {
      const int level = terraces.levels.size();
      // However narrow a band is, it and those above it keep at least one height value each.
      const int32_t up_to =
          std::clamp(ToHeight(biome_from + (biome.up_to - biome_from) * step / biome.levels), from,
                     kTopHeight - (count - 1 - level));
      const bool flat = level == 0 || (biome.water && settings.look == Look::kSmooth);
      const int32_t rise = flat ? 0 : Round(RiseAbove(settings, level - 1) / terraces.height_unit);
      floor += rise;
      if (!flat) terraces.jitter = std::min(terraces.jitter, (rise - 2) / 2);
      terraces.levels.push_back({static_cast<int>(index), biome.water, from, up_to, floor, rise});
      from = up_to + 1;
    }
    biome_from = biome.up_to;
  }
  terraces.heights.spread = 2 * terraces.jitter + 1;
  for (int level = 0; level < count; ++level) {
    terraces.heights.lowest[level] = terraces.levels[level].floor - terraces.jitter;
  }
  return terraces;
}

}  // namespace terrace
