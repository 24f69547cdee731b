#include "core/heights/height_field.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/heights/height_grid.h"
#include "core/heights/noise_layers.h"
#include "core/heights/probes.h"
#include "core/heights/start.h"
#include "core/heights/themes.h"
#include "core/version.h"

namespace terrace {
namespace {

// An endless world has no extremes. This share of it counts as lying beyond each end of the range.
constexpr double kEndlessTail = 0.004;

void FindNoiseRange(const Settings& settings, HeightField& field) {
  if (settings.endless) {
    std::vector<float> values =
        NoiseAt(field.noise, Probes(WideProbe(settings, WidestWave(settings))));
    const float lowest = Quantile(values, kEndlessTail);
    SetNoiseRange(field, lowest, Quantile(values, 1 - kEndlessTail));
    return;
  }
  const std::vector<float> values =
      NoiseAt(field.noise, Probes(ToVec2(field.half) * ProbedShare(settings)));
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

bool IsSmooth(const HeightNoise& noise) {
  for (const std::vector<NoiseLayer>* layers : {&noise.warps, &noise.layers, &noise.ridges}) {
    for (const NoiseLayer& layer : *layers) {
      const double step = Length(ToVec2({layer.cosine, layer.sine})) *
                          std::ldexp(noise.scale.factor, -NoiseScale::kBits);
      if (step * kLeastGridWavelength > (1 << layer.fraction_bits)) return false;
    }
  }
  return true;
}

// What depends on the size of a lattice unit.
void SetLengths(const Settings& settings, HeightField& field) {
  if (!settings.endless) field.half = field.falloff_half = LandHalf(settings);
  field.image = PlaceImage(settings);
}

HeightField MakeOnLattice(uint64_t seed, const Settings& settings, const Terraces& terraces) {
  HeightField field;
  field.noise = MakeHeightNoise(seed, settings);
  SetLengths(settings, field);
  if (!settings.endless) {
    field.falloff = settings.falloff.shape;
    field.falloff_end = static_cast<float>(settings.falloff.end);
    field.falloff_steepness =
        static_cast<float>(1 / std::max(settings.falloff.end - settings.falloff.start, 1e-6));
    field.grounded_border = field.falloff != FalloffShape::kNone || settings.rim.rings > 0;
  }
  if (field.image.Masks()) field.falloff = FalloffShape::kNone;
  for (size_t i = 0; i + 1 < terraces.levels.size(); ++i) {
    field.level_ends.push_back(terraces.levels[i].up_to);
  }
  FindNoiseRange(settings, field);
  SetCurve(settings.height_curve, field);
  if (settings.endless) PutStartAtOrigin(settings, terraces, field);
  field.climate = MakeClimateRules(seed, settings, terraces);
  if (!field.climate.On()) ShareOutThemes(seed, settings, terraces, field);
  return field;
}

// The point spacing of the lattice that noise in metres is defined on. It is the default spacing,
// unless the noise is too fine for that.
double NoiseSpacing(const Settings& settings) {
  double spacing = 2;
  while (spacing > 1.0 / 32 && settings.noise.scale < 4 * spacing) spacing /= 2;
  return spacing;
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

HeightField MakeHeightField(uint64_t seed, const Settings& settings, const Terraces& terraces) {
  const bool in_metres = SwitchesOf(settings).land_in_metres;
  HeightField field;
  if (in_metres && settings.point_spacing != NoiseSpacing(settings)) {
    Settings on_noise_lattice = settings;
    on_noise_lattice.point_spacing = NoiseSpacing(settings);
    field = MakeOnLattice(seed, on_noise_lattice, terraces);
    const double factor = settings.point_spacing / on_noise_lattice.point_spacing;
    field.noise.scale = field.theme_noise.scale = {Round(std::ldexp(factor, NoiseScale::kBits))};
    field.climate.noise.scale = field.noise.scale;
    SetLengths(settings, field);
  } else {
    field = MakeOnLattice(seed, settings, terraces);
  }
  field.gridded = (in_metres || settings.layout != LayoutKind::kDirect) && IsSmooth(field.noise);
  return field;
}

}  // namespace terrace
