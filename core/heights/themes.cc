#include "core/heights/themes.h"

#include <algorithm>
#include <cmath>

#include "core/heights/noise_layers.h"
#include "core/heights/probes.h"
#include "core/heights/sample_field.h"
#include "core/version.h"

namespace terrace {
namespace {

// No theme gets a smaller share of the dry land than this.
constexpr double kLeastShare = 0.01;
constexpr int kMostShrinks = 40;

// The share of all weight that each theme but the last has, together with those before it.
std::vector<double> RunningShares(const Settings& settings) {
  double total = 0;
  for (const Theme& theme : settings.themes) total += theme.weight;
  std::vector<double> shares;
  double share = 0;
  for (size_t i = 0; i + 1 < settings.themes.size(); ++i) {
    shares.push_back(share += settings.themes[i].weight / total);
  }
  return shares;
}

// A symmetric match repeats the noise of its first sector, so the probes keep to where that is
// whole.
SiteList DryProbes(const Settings& settings, const Terraces& terraces, const HeightField& field) {
  const SymmetryGroup symmetry(settings.match);
  const SiteList all = Probes(ToVec2(field.half));
  std::vector<Sample> samples(kProbeCount + kMaxLanes);
  SampleSites(field, all.View(), samples.data());
  SiteList dry(kProbeCount);
  for (size_t i = 0; i < kProbeCount; ++i) {
    const Point at{all.x[i], all.z[i]};
    const bool unrepeated =
        symmetry.Count() == 1 ||
        (symmetry.mirror() ? at.x > 0 : TurnsOf(ToVec2(at)) * symmetry.Count() < 0.5);
    if (unrepeated && !terraces.levels[LevelOf(samples[i])].water) dry.Add(at);
  }
  return dry;
}

// Where in the sorted values one theme may end and the next begin: between two regions, and with
// enough land since the place before.
std::vector<size_t> Breaks(const std::vector<float>& sorted) {
  const auto least = static_cast<size_t>(kLeastShare * static_cast<double>(sorted.size())) + 1;
  std::vector<size_t> breaks;
  for (size_t i = least; i + least <= sorted.size(); ++i) {
    if (sorted[i] != sorted[i - 1] && (breaks.empty() || i - breaks.back() >= least))
      breaks.push_back(i);
  }
  return breaks;
}

// Shrinks the regions until the dry land has two for each theme. False if there is too little of
// it.
bool ShareOutDryLand(uint64_t seed, const Settings& settings, const Terraces& terraces,
                     HeightField& field) {
  const SiteList probes = DryProbes(settings, terraces, field);
  const std::vector<double> shares = RunningShares(settings);
  ThemeMapSettings map = settings.theme_map;
  map.scale = std::min(map.scale, std::max(settings.width, settings.depth));
  for (int shrinks = 0; shrinks < kMostShrinks && probes.count > shares.size();
       ++shrinks, map.scale *= 0.75) {
    const ThemeNoise noise = MakeThemeNoise(seed, map, settings.point_spacing);
    std::vector<float> values = NoiseAt(noise, probes);
    std::sort(values.begin(), values.end());
    const std::vector<size_t> breaks = Breaks(values);
    if (breaks.size() < std::min(2 * shares.size() + 1, probes.count - 1)) continue;
    auto next = breaks.begin();
    for (size_t i = 0; i < shares.size(); ++i) {
      const auto miss = [&](size_t at) {
        return std::abs(static_cast<double>(at) / static_cast<double>(values.size()) - shares[i]);
      };
      next = std::ranges::min_element(
          next, breaks.end() - static_cast<ptrdiff_t>(shares.size() - 1 - i), {}, miss);
      field.theme_ends.push_back(values[*next++ - 1]);
    }
    field.theme_noise = noise;
    return true;
  }
  return false;
}

}  // namespace

void ShareOutThemes(uint64_t seed, const Settings& settings, const Terraces& terraces,
                    HeightField& field) {
  if (settings.themes.size() == 1) return;
  const bool by_land = !settings.endless && SwitchesOf(settings).every_theme_appears;
  if (by_land && ShareOutDryLand(seed, settings, terraces, field)) return;
  field.theme_noise = MakeThemeNoise(seed, settings.theme_map, settings.point_spacing);
  std::vector<float> values;
  if (settings.theme_map.mode == ThemeMode::kNoise) {
    values = NoiseAt(field.theme_noise, Probes(WideProbe(settings, settings.theme_map.scale)));
  }
  for (const double share : RunningShares(settings)) {
    field.theme_ends.push_back(values.empty() ? static_cast<float>(share)
                                              : Quantile(values, share));
  }
}

int MissingTheme(const Settings& settings, const Terraces& terraces, const HeightField& field) {
  if (settings.endless || settings.themes.size() == 1 || field.climate.On()) return -1;
  std::vector<bool> seen(settings.themes.size());
  for (const float value : NoiseAt(field.theme_noise, DryProbes(settings, terraces, field))) {
    seen[std::ranges::count_if(field.theme_ends, [value](float end) { return value > end; })] =
        true;
  }
  const auto missing = std::find(seen.begin(), seen.end(), false);
  return missing == seen.end() ? -1 : static_cast<int>(missing - seen.begin());
}

}  // namespace terrace
