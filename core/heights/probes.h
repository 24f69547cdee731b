// A map's whole-map facts come from a fixed number of probes, so planning takes the same short time
// for any map.
#pragma once

#include <cstddef>
#include <vector>

#include "core/heights/height_field.h"

namespace terrace {

inline constexpr int kProbesAcross = 48;
inline constexpr size_t kProbeCount = size_t{kProbesAcross} * kProbesAcross;

// A grid of probes that reaches `half` from the origin.
SiteList Probes(Vec2 half);

// How far to probe an endless world for the probes to be independent.
Vec2 WideProbe(const Settings& settings, double wavelength);
double WidestWave(const Settings& settings);

template <typename Noise>
std::vector<float> NoiseAt(const Noise& noise, const SiteList& sites) {
  std::vector<float> values(sites.count + kMaxLanes);
  SampleNoise(noise, sites.View(), values.data());
  values.resize(sites.count);
  return values;
}

// The land at the sites, without the height image and with no theme.
std::vector<Sample> BareLandAt(const HeightField& field, const SiteList& sites);

// Reorders the values.
float Quantile(std::vector<float>& values, double share);

}  // namespace terrace
