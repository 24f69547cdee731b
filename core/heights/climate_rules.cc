#include <algorithm>
#include <cmath>

#include "core/heights/climate.h"
#include "core/heights/noise_layers.h"

namespace terrace {

ClimateRules MakeClimateRules(uint64_t seed, const Settings& settings, const Terraces& terraces) {
  const ClimateSettings& climate = settings.climate;
  ClimateRules rules;
  if (climate.scale == 0) return rules;
  const ThemeMapSettings map{ThemeMode::kNoise, climate.scale, 0.35};
  rules.noise = MakeThemeNoise(Hash(seed, 1), map, settings.point_spacing);
  // The finest warp would cost a quarter of the time, and the blend hides it.
  rules.noise.warps.resize(std::min<size_t>(rules.noise.warps.size(), 2));
  rules.salt = StreamSeed(seed, RandomStream::kThemes);
  const auto dry = std::ranges::find(terraces.levels, false, &Terrace::water);
  rules.shore = static_cast<float>(dry == terraces.levels.end() ? kTopHeight : dry->up_to);
  rules.height_chill =
      static_cast<float>(climate.height_chill) / std::max(kTopHeight - rules.shore, 1.0F);
  rules.river_moisture = static_cast<float>(climate.river_moisture);
  // Temperature and moisture typically change by 0.55 over the scale.
  rules.blend = static_cast<float>(std::max(0.55 * climate.blend / climate.scale, 1e-5));
  for (const Theme& theme : settings.themes) {
    const auto& [temperature, moisture, relief, mesas] = theme.climate;
    rules.homes.push_back({static_cast<float>(temperature), static_cast<float>(moisture),
                           static_cast<float>(1 / std::sqrt(theme.weight)),
                           static_cast<float>(relief), static_cast<float>(mesas)});
    rules.shapes_land |= relief != 1 || mesas != 0;
  }
  return rules;
}

}  // namespace terrace
