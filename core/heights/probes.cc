#include "core/heights/probes.h"

#include <algorithm>

#include "core/heights/height_values.h"

namespace terrace {

SiteList Probes(Vec2 half) {
  SiteList probes(kProbeCount);
  for (int row = 0; row < kProbesAcross; ++row) {
    for (int column = 0; column < kProbesAcross; ++column) {
      probes.Add({static_cast<int32_t>(half.x * ((2.0 * column + 1) / kProbesAcross - 1)),
                  static_cast<int32_t>(half.z * ((2.0 * row + 1) / kProbesAcross - 1))});
    }
  }
  return probes;
}

float Quantile(std::vector<float>& values, double share) {
  const auto at = values.begin() + static_cast<ptrdiff_t>(share * (values.size() - 1));
  std::nth_element(values.begin(), at, values.end());
  return *at;
}

// Past 2^23 positions wrap, which is as good a probe.
Vec2 WideProbe(const Settings& settings, double wavelength) {
  const double half =
      std::min(wavelength * kSpacingUnits / settings.point_spacing * kProbesAcross, 0x1p26);
  return {half, half};
}

double WidestWave(const Settings& settings) {
  const NoiseSettings& noise = settings.noise;
  return std::max(noise.scale, noise.continent_weight > 0 ? noise.continent_scale : 0);
}

std::vector<Sample> BareLandAt(const HeightField& field, const SiteList& sites) {
  std::vector<float> noise(sites.count + kMaxLanes);
  std::vector<Sample> samples(sites.count + kMaxLanes);
  SampleNoise(field.noise, sites.View(), noise.data());
  ToHeights(field, sites.View(), noise.data(), samples.data());
  Classify(field, sites.count, nullptr, samples.data());
  samples.resize(sites.count);
  return samples;
}

}  // namespace terrace
