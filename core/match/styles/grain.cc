#include "core/match/styles/grain.h"

#include <algorithm>
#include <cmath>

#include "core/heights/noise_layers.h"
#include "core/heights/probes.h"

namespace terrace {
namespace {

constexpr double kGrainCell = 1.5 * kPace;

NoiseSettings Waves(double scale, int octaves, double persistence) {
  return {.scale = scale, .octaves = octaves, .persistence = persistence, .lacunarity = 2};
}

// The sum of the noise at all images of a place is symmetric, and has no seams.
Raster<float> SymmetricNoise(uint64_t seed, const NoiseSettings& waves, double point_spacing,
                             const SymmetryGroup& symmetry, const RasterFrame& frame) {
  const HeightNoise noise = MakeHeightNoise(seed, {.point_spacing = point_spacing, .noise = waves});
  Raster<float> sum(frame, 0);
  for (int image = 0; image < symmetry.Count(); ++image) {
    SiteList sites(frame.Count());
    const Vec2 east = symmetry.Of(image, {1, 0});
    const Vec2 south = symmetry.Of(image, {0, 1});
    frame.ForEach([&](int, Vec2 p) { sites.Add(ToPoint(east * p.x + south * p.z)); });
    const std::vector<float> values = NoiseAt(noise, sites);
    for (size_t node = 0; node < values.size(); ++node) sum[node] += values[node];
  }
  double total = 0;
  double squares = 0;
  for (const double value : sum.values) {
    total += value;
    squares += value * value;
  }
  const auto count = static_cast<double>(frame.Count());
  const double mean = total / count;
  const double spread = std::sqrt(std::max(squares / count - mean * mean, 1e-12));
  for (float& value : sum.values) value = static_cast<float>((value - mean) / spread);
  return sum;
}

Raster<float> Refined(const Raster<float>& coarse, const RasterFrame& frame) {
  Raster<float> fine(frame, 0);
  frame.ForEach([&](int node, Vec2 p) { fine[node] = static_cast<float>(coarse.Interpolate(p)); });
  return fine;
}

}  // namespace

Grain::Grain(uint64_t seed, const Settings& settings, const Playfield& field, double scale) {
  const RasterFrame fine(field.map_half, kGrainCell);
  const RasterFrame coarse(field.map_half, 2 * kGrainCell);
  const double spacing = settings.point_spacing;
  NoiseSettings waves = settings.noise;
  // Shorter waves would make rubble, which has no ways through it.
  waves.scale = std::max(waves.scale * scale, 16 * spacing);
  const Raster<float> coarse_wild = SymmetricNoise(seed, waves, spacing, field.layout, coarse);
  wild = Refined(coarse_wild, fine);
  rag = SymmetricNoise(Hash(seed, 1), Waves(16 * spacing, 2, 0.55), spacing, field.symmetry, fine);
  swell = Refined(
      SymmetricNoise(Hash(seed, 2), Waves(36 * spacing, 2, 0.4), spacing, field.symmetry, coarse),
      fine);

  double change = 1e-9;
  coarse.ForEach([&](int node, Vec2 p) {
    if (node % 4 != 1 || field.Inset(p) < 0) return;
    sorted_wild_.push_back(coarse_wild[node]);
    change += std::abs(coarse_wild[node] - coarse_wild[node - 1]);
  });
  // The slope is half as steep again as its part along one axis.
  wild_run = coarse.cell * static_cast<double>(sorted_wild_.size()) / (1.5 * change);
  sorted_wild_.push_back(0);
  std::sort(sorted_wild_.begin(), sorted_wild_.end());
}

double Grain::WildQuantile(double share) const {
  constexpr double kBeyondAll = 100;
  if (share <= 0 || share >= 1) return share <= 0 ? -kBeyondAll : kBeyondAll;
  return sorted_wild_[static_cast<size_t>(share * static_cast<double>(sorted_wild_.size()))];
}

}  // namespace terrace
