#include "core/heights/height_field.h"

#include <algorithm>
#include <utility>

#include "core/base/buffer.h"
#include "core/heights/height_grid.h"
#include "core/heights/height_values.h"
#include "core/heights/noise_layers.h"

namespace terrace {
namespace {

// The range of the noise is found on a grid of this many probes a side, so planning takes the same
// short time for any map. The few points beyond that range are clamped.
constexpr int kProbes = 48;
// An endless world has no extremes. This share of it counts as lying beyond each end of the range.
constexpr double kEndlessTail = 0.004;

constexpr size_t kProbeCount = size_t{kProbes} * kProbes;

// A grid of probes that reaches `half` from the origin.
SiteList Probes(Vec2 half) {
  SiteList probes(kProbeCount);
  for (int row = 0; row < kProbes; ++row) {
    for (int column = 0; column < kProbes; ++column) {
      probes.Add({static_cast<int32_t>(half.x * ((2.0 * column + 1) / kProbes - 1)),
                  static_cast<int32_t>(half.z * ((2.0 * row + 1) / kProbes - 1))});
    }
  }
  return probes;
}

template <typename Noise>
std::vector<float> Probe(const Noise& noise, Vec2 half) {
  std::vector<float> values(kProbeCount + kMaxLanes);
  SampleNoise(noise, Probes(half).View(), values.data());
  values.resize(kProbeCount);
  return values;
}

float Quantile(std::vector<float>& values, double share) {
  const auto at = values.begin() + static_cast<ptrdiff_t>(share * (values.size() - 1));
  std::nth_element(values.begin(), at, values.end());
  return *at;
}

// Probes this far apart are independent. Past 2^23 positions wrap, which is as good a probe.
Vec2 WideProbe(const Settings& settings, double wavelength) {
  const double half =
      std::min(wavelength * kSpacingUnits / settings.point_spacing * kProbes, 0x1p26);
  return {half, half};
}

double WidestWave(const Settings& settings) {
  const NoiseSettings& noise = settings.noise;
  return std::max(noise.scale, noise.continent_weight > 0 ? noise.continent_scale : 0);
}

void FindNoiseRange(const Settings& settings, HeightField& field) {
  if (settings.endless) {
    std::vector<float> values = Probe(field.noise, WideProbe(settings, WidestWave(settings)));
    const float lowest = Quantile(values, kEndlessTail);
    SetNoiseRange(field, lowest, Quantile(values, 1 - kEndlessTail));
    return;
  }
  const std::vector<float> values = Probe(field.noise, ToVec2(field.half) * ProbedShare(settings));
  const auto [lowest, highest] = std::minmax_element(values.begin(), values.end());
  SetNoiseRange(field, *lowest, *highest);
}

void SetCurve(std::vector<CurvePoint> points, HeightField& field) {
  if (points.empty()) points = {{0, 0}, {1, 1}};
  field.curve_start = static_cast<float>(points[0].output);
  for (size_t i = 1; i < points.size(); ++i) {
    const double length = std::max(points[i].input - points[i - 1].input, 1e-6);
    field.curve.push_back({static_cast<float>(points[i - 1].input), static_cast<float>(length),
                           static_cast<float>((points[i].output - points[i - 1].output) / length)});
  }
}

// Players start at the origin of an endless world, so the noise is slid until dry land of middling
// height is there.
void PutLandAtOrigin(const Settings& settings, const Terraces& terraces, HeightField& field) {
  const double half = std::min(WideProbe(settings, WidestWave(settings)).x, 0x1p22);
  const SiteList probes = Probes({half, half});
  std::vector<float> noise(kProbeCount + kMaxLanes);
  std::vector<Sample> samples(kProbeCount + kMaxLanes);
  SampleNoise(field.noise, probes.View(), noise.data());
  ToHeights(field, probes.View(), noise.data(), samples.data());
  Classify(field, kProbeCount, nullptr, samples.data());
  std::vector<std::pair<Sample, size_t>> dry;
  for (size_t i = 0; i < kProbeCount; ++i) {
    if (!terraces.levels[LevelOf(samples[i])].water) dry.emplace_back(samples[i], i);
  }
  if (dry.empty()) return;
  const auto chosen = dry.begin() + std::ssize(dry) / 2;
  std::nth_element(dry.begin(), chosen, dry.end());
  MoveOrigin(probes.x[chosen->second], probes.z[chosen->second], field.noise);
}

void ShareOutThemes(const Settings& settings, HeightField& field) {
  double total = 0;
  for (const Theme& theme : settings.themes) total += theme.weight;
  std::vector<float> values;
  if (settings.themes.size() > 1 && settings.theme_map.mode == ThemeMode::kNoise) {
    values = Probe(field.theme_noise, WideProbe(settings, settings.theme_map.scale));
  }
  double share = 0;
  for (size_t i = 0; i + 1 < settings.themes.size(); ++i) {
    share += settings.themes[i].weight / total;
    field.theme_ends.push_back(values.empty() ? static_cast<float>(share)
                                              : Quantile(values, share));
  }
}

bool IsSmooth(const HeightNoise& noise) {
  for (const std::vector<NoiseLayer>* layers : {&noise.warps, &noise.layers, &noise.ridges}) {
    for (const NoiseLayer& layer : *layers) {
      const double step = Length(ToVec2({layer.cosine, layer.sine}));
      if (step * kLeastGridWavelength > (1 << layer.fraction_bits)) return false;
    }
  }
  return true;
}

}  // namespace

double ProbedShare(const Settings& settings) {
  const FalloffSettings& falloff = settings.falloff;
  if (falloff.shape == FalloffShape::kNone) return 1;
  return std::max(0.4, falloff.start) * (falloff.shape == FalloffShape::kRound ? 0.85 : 1);
}

void SetNoiseRange(HeightField& field, float lowest, float highest) {
  field.lowest = lowest;
  field.stretch = 1 / std::max(highest - lowest, 1e-6F);
}

HeightField MakeHeightField(uint64_t seed, const Settings& settings, const Frame& frame,
                            const Terraces& terraces) {
  HeightField field;
  field.noise = MakeHeightNoise(seed, settings);
  field.gridded = !frame.direct && IsSmooth(field.noise);
  field.theme_noise = MakeThemeNoise(seed, settings);
  if (!settings.endless) {
    field.half = field.falloff_half = frame.rings[0].half;
    field.falloff = settings.falloff.shape;
    field.falloff_end = static_cast<float>(settings.falloff.end);
    field.falloff_steepness =
        static_cast<float>(1 / std::max(settings.falloff.end - settings.falloff.start, 1e-6));
    field.grounded_border = field.falloff != FalloffShape::kNone || settings.rim.rings > 0;
  }
  for (size_t i = 0; i + 1 < terraces.levels.size(); ++i) {
    field.level_ends.push_back(terraces.levels[i].up_to);
  }
  field.image = PlaceImage(settings);
  if (field.image.Masks()) field.falloff = FalloffShape::kNone;
  FindNoiseRange(settings, field);
  SetCurve(settings.height_curve, field);
  if (settings.endless) PutLandAtOrigin(settings, terraces, field);
  ShareOutThemes(settings, field);
  return field;
}

}  // namespace terrace
