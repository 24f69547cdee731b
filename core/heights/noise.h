// Layered Perlin noise, and the field that picks themes.
//
// A position becomes a cell of the noise lattice and a fraction in fixed point, exactly. So a value
// does not depend on the origin that its position is counted from, and is as fine at the edge of
// the world as at its centre. The rest is IEEE single precision, the same on every target.
#pragma once

#include <cassert>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/base/buffer.h"
#include "core/base/compiler.h"
#include "core/math/world.h"
#include "core/settings.h"

namespace terrace {

// Lattice positions, within 2^23 of their origin. The arrays, and those that results go to, have
// kMaxLanes spare entries.
struct Sites {
  int64_t origin_x = 0;
  int64_t origin_z = 0;
  const int32_t* x = nullptr;
  const int32_t* z = nullptr;
  size_t count = 0;
};

// Sites, and the memory that they refer to.
struct SiteList {
  explicit SiteList(size_t most) : x(most + kMaxLanes), z(most + kMaxLanes) {}

  void Add(Point p) {
    assert(count + kMaxLanes < x.size());
    x[count] = p.x;
    z[count++] = p.z;
  }
  Sites View(WorldPoint origin = {}) const {
    return {origin.x, origin.z, x.data(), z.data(), count};
  }

  std::vector<int32_t> x;
  std::vector<int32_t> z;
  size_t count = 0;
};

// One octave. Each is turned and shifted by its own amount, which hides the axes of its lattice.
struct NoiseLayer {
  // Cells per unit, times 2^fraction_bits. They are at most 2^7, so that a site's position within
  // its batch fits 32 bits.
  int32_t cosine = 0;
  int32_t sine = 0;
  int fraction_bits = 0;
  uint64_t shift_u = 0;
  uint64_t shift_v = 0;
  float amplitude = 0;
};

// From a map's lattice to the one that its noise is defined on, in fixed point.
struct NoiseScale {
  static constexpr int kBits = 48;

  int64_t factor = int64_t{1} << kBits;

  bool IsOne() const { return factor == int64_t{1} << kBits; }
  int64_t Of(int64_t units) const { return static_cast<int64_t>(Int128{units} * factor >> kBits); }
};

struct HeightNoise {
  NoiseScale scale;
  std::vector<NoiseLayer> warps;  // Their amplitudes are in lattice units.
  std::vector<NoiseLayer> layers;
  std::vector<NoiseLayer> ridges;
};

struct ThemeNoise {
  NoiseScale scale;
  ThemeMode mode = ThemeMode::kVoronoi;
  std::vector<NoiseLayer> warps;
  NoiseLayer regions;
};

// The most that one warp moves a site.
inline constexpr double kMostWarp = 1 << 21;

// Bell-shaped about 0.
void SampleNoise(const HeightNoise& noise, const Sites& sites, float* values);

// Bell-shaped about 0 in noise mode. In Voronoi mode, uniform in [0, 1) and constant over a region.
void SampleNoise(const ThemeNoise& noise, const Sites& sites, float* values);

// Two independent values from one lattice, as in noise mode, for little more than the price of one.
void SampleNoisePair(const ThemeNoise& noise, const Sites& sites, float* firsts, float* seconds);

}  // namespace terrace
