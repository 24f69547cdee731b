#include "core/heights/noise_layers.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/chunk.h"
#include "core/math/hash.h"
#include "core/math/plane.h"

namespace terrace {
namespace {

constexpr double kFinestWavelength = kSpacingUnits / 4.0;
constexpr double kWidestWavelength = 0x1p27;
// The root mean square of one octave of amplitude 1.
constexpr double kOctaveSize = 0.2;

NoiseLayer MakeLayer(Draws& draws, double wavelength, double amplitude) {
  const double units = std::clamp(wavelength, kFinestWavelength, kWidestWavelength);
  const int bits = std::min(6 + static_cast<int>(std::bit_width(static_cast<uint32_t>(units))), 29);
  const Vec2 step = Heading(draws.Between(0, 1)) * ((1 << bits) / units);
  return {static_cast<int32_t>(Round(step.z)),
          static_cast<int32_t>(Round(step.x)),
          bits,
          draws.Next(),
          draws.Next(),
          static_cast<float>(std::min(amplitude, kMostWarp))};
}

std::vector<NoiseLayer> MakeOctaves(Draws draws, double wavelength, double amplitude, int octaves,
                                    double persistence, double lacunarity) {
  std::vector<NoiseLayer> layers;
  for (int i = 0; i < octaves && amplitude > 0 && (i == 0 || wavelength >= kFinestWavelength);
       ++i) {
    layers.push_back(MakeLayer(draws, wavelength, amplitude));
    wavelength /= lacunarity;
    // Nothing below this shows in a height value, and subnormal numbers are slow.
    amplitude = amplitude * persistence < 1e-9 ? 0 : amplitude * persistence;
  }
  return layers;
}

}  // namespace

HeightNoise MakeHeightNoise(uint64_t seed, const Settings& settings) {
  const NoiseSettings& recipe = settings.noise;
  const double units = kSpacingUnits / settings.point_spacing;
  const auto draws = [seed](RandomStream stream) { return Draws(StreamSeed(seed, stream)); };

  HeightNoise noise;
  noise.warps = MakeOctaves(draws(RandomStream::kWarp), recipe.warp_scale * units,
                            recipe.warp_strength * units / (2 * kOctaveSize), 1, 0, 1);
  noise.layers = MakeOctaves(draws(RandomStream::kNoise), recipe.scale * units, 1, recipe.octaves,
                             recipe.persistence, recipe.lacunarity);
  for (const NoiseLayer& layer :
       MakeOctaves(draws(RandomStream::kContinents), recipe.continent_scale * units,
                   recipe.continent_weight, 1, 0, 1)) {
    noise.layers.push_back(layer);
  }
  noise.ridges = MakeOctaves(draws(RandomStream::kRidges), recipe.ridge_scale * units,
                             recipe.ridge_weight / 2, recipe.ridge_octaves, 0.45, 2.1);

  // Ridges fade in with the sum of the layers, so that sum gets the size of a single octave.
  double power = 0;
  for (const NoiseLayer& layer : noise.layers) power += double{layer.amplitude} * layer.amplitude;
  const auto size = static_cast<float>(std::sqrt(power));
  for (NoiseLayer& layer : noise.layers) layer.amplitude /= size;
  for (NoiseLayer& layer : noise.ridges) layer.amplitude /= size;
  return noise;
}

void MoveOrigin(int64_t x, int64_t z, HeightNoise& noise) {
  for (std::vector<NoiseLayer>* layers : {&noise.warps, &noise.layers, &noise.ridges}) {
    for (NoiseLayer& layer : *layers) {
      layer.shift_u += x * layer.cosine + z * layer.sine;
      layer.shift_v += z * layer.cosine - x * layer.sine;
    }
  }
}

ThemeNoise MakeThemeNoise(uint64_t seed, const ThemeMapSettings& recipe, double point_spacing) {
  const double width = recipe.scale * kSpacingUnits / point_spacing;
  Draws draws(StreamSeed(seed, RandomStream::kThemes));
  ThemeNoise noise;
  noise.mode = recipe.mode;
  // A wave of noise runs through every theme and back.
  noise.regions = MakeLayer(draws, recipe.mode == ThemeMode::kNoise ? 2.5 * width : width, 1);
  noise.warps =
      MakeOctaves(Draws(draws.Next()), width / 2, recipe.roughness * width / 2, 3, 0.3, 5);
  return noise;
}

}  // namespace terrace
