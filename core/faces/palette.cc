#include "core/faces/palette.h"

#include <algorithm>

namespace terrace {
namespace {

void AppendShades(const std::vector<Color>& gradient, std::vector<PackedColor>& shades) {
  const size_t last = gradient.size() - 1;
  for (size_t shade = 0; shade < kShades; ++shade) {
    const size_t along = shade * last * 256 / (kShades - 1);
    const size_t stop = along / 256;
    shades.push_back(
        MixColors(Pack(gradient[stop]), Pack(gradient[std::min(stop + 1, last)]), along % 256));
  }
}

}  // namespace

PackedColor Palette::GroundColor(int level, int theme, int32_t heights, uint32_t dice,
                                 uint32_t face) const {
  const auto draw = static_cast<int32_t>(PointRandom(dice, face) >> 16);
  const int32_t shade = ((heights - starts[level]) * stretches[level] >> kStretchBits) +
                        (draw * jitter >> 16) - jitter / 2;
  return shades[StyleOf(level, theme) * kShades + std::clamp(shade, 0, kShades - 1)];
}

Palette MakePalette(const Settings& settings, const Terraces& terraces) {
  Palette palette;
  palette.theme_count = settings.themes.size();
  palette.jitter = Round(2 * settings.color_jitter * kShades);
  for (const Theme& theme : settings.themes) palette.paths.push_back(Pack(theme.ramp_color));
  int level = 0;
  for (size_t index = 0; index < settings.biomes.size(); ++index) {
    const Biome& biome = settings.biomes[index];
    if (biome.water && palette.sea_level < 0) palette.sea_level = level;
    const int32_t from = terraces.levels[level].from;
    const int32_t span = terraces.levels[level + biome.levels - 1].up_to - from + 1;
    // The limit keeps its product with any sum within 32 bits. It only affects a biome narrower
    // than 0.004, which then shows part of its gradient.
    const int32_t stretch =
        std::min((kShades << kStretchBits) / (3 * std::max(span, 1)), INT32_MAX / (3 * kTopHeight));
    for (const int end = level + biome.levels; level < end; ++level) {
      palette.starts[level] = 3 * from;
      palette.stretches[level] = stretch;
      palette.grounds[level] = palette.StyleOf(level, 0) * kShades << 16 | level |
                               (biome.water ? Face::kWater : Face::kWalkable);
      for (const Theme& theme : settings.themes) {
        palette.walls.push_back(Pack(theme.colors[index].wall));
        AppendShades(theme.colors[index].gradient, palette.shades);
      }
    }
  }
  return palette;
}

}  // namespace terrace
