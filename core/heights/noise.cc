#include "core/heights/noise.h"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <span>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/heights/noise.cc"
#include <hwy/foreach_target.h>

#include "core/math/lanes.h"

HWY_BEFORE_NAMESPACE();
namespace terrace::HWY_NAMESPACE {
namespace {

// Sites pass through one octave after another in batches of this many, which stay in the cache.
constexpr size_t kBatch = 256;

// One axis of a layer's lattice, as a linear function of a site's x and z.
class Axis {
 public:
  Axis(int32_t per_x, int32_t per_z, uint64_t shift, int bits, const Sites& sites)
      : per_x_(per_x), per_z_(per_z), bits_(bits), scale_(1.0F / static_cast<float>(1 << bits)) {
    const uint64_t start =
        shift + static_cast<uint64_t>(sites.origin_x * per_x + sites.origin_z * per_z);
    cell_ = start >> bits;
    fraction_ = start & ((1 << bits) - 1);
  }

  // Returns the fraction.
  HWY_INLINE Floats Locate(Ints x, Ints z, Words& cell) const {
    const Words at = AsWords(x) * Word(per_x_) + AsWords(z) * Word(per_z_) + Word(fraction_);
    cell = AsWords(hn::ShiftRightSame(AsInts(at), bits_)) + Word(cell_);
    return ToFloats(AsInts(at & Word((1 << bits_) - 1))) * Float(scale_);
  }

 private:
  uint32_t per_x_;
  uint32_t per_z_;
  int bits_;
  float scale_;
  uint32_t cell_;
  uint32_t fraction_;
};

struct Octave {
  Octave(const NoiseLayer& layer, const Sites& sites)
      : u(layer.cosine, layer.sine, layer.shift_u, layer.fraction_bits, sites),
        v(-layer.sine, layer.cosine, layer.shift_v, layer.fraction_bits, sites) {}

  Axis u;
  Axis v;
};

HWY_INLINE Floats Fade(Floats t) {
  return t * t * t * (t * (t * Float(6) - Float(15)) + Float(10));
}

// A corner's gradient is two 6-bit fields of its hash, read as signed fractions.
template <int kSkippedBits>
HWY_INLINE Floats Slope(Words hash, Floats u, Floats v) {
  return ToFloats(AsInts(hn::ShiftLeft<kSkippedBits>(hash))) * u +
         ToFloats(AsInts(hn::ShiftLeft<kSkippedBits + 6>(hash))) * v;
}

// Perlin noise times 2^31. `second`, if wanted, gets an independent value from the same lattice.
HWY_INLINE Floats Perlin(const Octave& octave, Ints x, Ints z, Floats* second = nullptr) {
  Words cell_u;
  Words cell_v;
  const Floats u = octave.u.Locate(x, z, cell_u);
  const Floats v = octave.v.Locate(x, z, cell_v);
  const Words u0 = cell_u * Word(kHashX);
  const Words v0 = cell_v * Word(kHashZ);
  const Words u1 = u0 + Word(kHashX);
  const Words v1 = v0 + Word(kHashZ);
  const Words h00 = (u0 ^ v0) * Word(kHashFirst);
  const Words h10 = (u1 ^ v0) * Word(kHashFirst);
  const Words h01 = (u0 ^ v1) * Word(kHashFirst);
  const Words h11 = (u1 ^ v1) * Word(kHashFirst);
  const Floats far_u = u - Float(1);
  const Floats far_v = v - Float(1);
  const Floats fade_u = Fade(u);
  const Floats fade_v = Fade(v);
  if (second != nullptr) {
    *second = Blend(Blend(Slope<12>(h00, u, v), Slope<12>(h10, far_u, v), fade_u),
                    Blend(Slope<12>(h01, u, far_v), Slope<12>(h11, far_u, far_v), fade_u), fade_v);
  }
  return Blend(Blend(Slope<0>(h00, u, v), Slope<0>(h10, far_u, v), fade_u),
               Blend(Slope<0>(h01, u, far_v), Slope<0>(h11, far_u, far_v), fade_u), fade_v);
}

// A batch of sites, moved by warps.
class Warped {
 public:
  Warped(std::span<const NoiseLayer> warps, const Sites& sites, size_t first)
      : count_(std::min(kBatch, sites.count - first)), x_(sites.x + first), z_(sites.z + first) {
    for (const NoiseLayer& warp : warps) {
      const Octave octave(warp, sites);
      const Floats amplitude = Float(warp.amplitude * 0x1p-31F);
      for (size_t i = 0; i < count_; i += hn::Lanes(kInts)) {
        Floats along_z;
        const Floats along_x = Perlin(octave, X(i), Z(i), &along_z);
        hn::StoreU(X(i) + hn::ConvertTo(kInts, along_x * amplitude), kInts, &moved_x_[i]);
        hn::StoreU(Z(i) + hn::ConvertTo(kInts, along_z * amplitude), kInts, &moved_z_[i]);
      }
      x_ = moved_x_.data();
      z_ = moved_z_.data();
    }
  }

  size_t count() const { return count_; }
  HWY_INLINE Ints X(size_t i) const { return hn::LoadU(kInts, x_ + i); }
  HWY_INLINE Ints Z(size_t i) const { return hn::LoadU(kInts, z_ + i); }

 private:
  size_t count_;
  const int32_t* x_;
  const int32_t* z_;
  std::array<int32_t, kBatch> moved_x_;
  std::array<int32_t, kBatch> moved_z_;
};

// A hash of the nearest site, where each cell of the lattice has one site.
HWY_INLINE Floats Voronoi(const Octave& octave, Ints x, Ints z) {
  Words cell_u;
  Words cell_v;
  const Floats u = octave.u.Locate(x, z, cell_u);
  const Floats v = octave.v.Locate(x, z, cell_v);
  Floats least = Float(8);
  Words nearest = Word(0);
  for (int row = -1; row <= 1; ++row) {
    for (int column = -1; column <= 1; ++column) {
      const Words hash = Scramble(((cell_u + Word(column)) * Word(kHashX)) ^
                                  ((cell_v + Word(row)) * Word(kHashZ)));
      // Sites keep to the middle of their cells, so the nearest is always among these nine.
      const Floats jitter = Float(0.33F * 0x1p-31F);
      const Floats gap_u = ToFloats(AsInts(hash)) * jitter + Float(column + 0.5F) - u;
      const Floats gap_v =
          ToFloats(AsInts(hn::ShiftLeft<10>(hash))) * jitter + Float(row + 0.5F) - v;
      const Floats distance = gap_u * gap_u + gap_v * gap_v;
      nearest = hn::IfThenElse(hn::RebindMask(kWords, distance < least), hash, nearest);
      least = hn::Min(least, distance);
    }
  }
  return ToFloats(AsInts(hn::ShiftRight<8>(Scramble(nearest)))) * Float(0x1p-24F);
}

HWY_NOINLINE void AddLayer(const NoiseLayer& layer, const Sites& sites, const Warped& warped,
                           float* sums) {
  const Octave octave(layer, sites);
  const Floats amplitude = Float(layer.amplitude * 0x1p-31F);
  for (size_t i = 0; i < warped.count(); i += hn::Lanes(kFloats)) {
    const Floats wave = Perlin(octave, warped.X(i), warped.Z(i));
    hn::StoreU(hn::LoadU(kFloats, sums + i) + wave * amplitude, kFloats, sums + i);
  }
}

// Ridges rise only from high ground, which keeps coasts and plains clear of them.
HWY_NOINLINE void AddRidge(const NoiseLayer& layer, const Sites& sites, const Warped& warped,
                           const float* ground, float* sums) {
  const Octave octave(layer, sites);
  for (size_t i = 0; i < warped.count(); i += hn::Lanes(kFloats)) {
    const Floats highland = Saturate(hn::LoadU(kFloats, ground + i) * Float(4));
    if (hn::AllTrue(kFloats, highland == Float(0))) continue;
    const Floats wave = Perlin(octave, warped.X(i), warped.Z(i));
    const Floats crest = Saturate(Float(1) - hn::Abs(wave) * Float(0x1.4p-30F));
    hn::StoreU(hn::LoadU(kFloats, sums + i) + crest * crest * highland * Float(layer.amplitude),
               kFloats, sums + i);
  }
}

}  // namespace

void SampleHeightNoise(const HeightNoise& noise, const Sites& sites, float* values) {
  for (size_t first = 0; first < sites.count; first += kBatch) {
    const Warped warped(noise.warps, sites, first);
    std::array<float, kBatch> ground{};
    for (const NoiseLayer& layer : noise.layers) AddLayer(layer, sites, warped, ground.data());
    std::copy_n(ground.begin(), std::min(kBatch, warped.count() + kMaxLanes), values + first);
    for (const NoiseLayer& ridge : noise.ridges) {
      AddRidge(ridge, sites, warped, ground.data(), values + first);
    }
  }
}

void SampleThemeNoise(const ThemeNoise& noise, const Sites& sites, float* values) {
  const Octave regions(noise.regions, sites);
  for (size_t first = 0; first < sites.count; first += kBatch) {
    const Warped warped(noise.warps, sites, first);
    for (size_t i = 0; i < warped.count(); i += hn::Lanes(kFloats)) {
      hn::StoreU(noise.mode == ThemeMode::kVoronoi
                     ? Voronoi(regions, warped.X(i), warped.Z(i))
                     : Perlin(regions, warped.X(i), warped.Z(i)) * Float(0x1p-31F),
                 kFloats, values + first + i);
    }
  }
}

void SamplePairs(const ThemeNoise& noise, const Sites& sites, float* firsts, float* seconds) {
  const Octave regions(noise.regions, sites);
  for (size_t first = 0; first < sites.count; first += kBatch) {
    const Warped warped(noise.warps, sites, first);
    for (size_t i = 0; i < warped.count(); i += hn::Lanes(kFloats)) {
      Floats second;
      hn::StoreU(Perlin(regions, warped.X(i), warped.Z(i), &second) * Float(0x1p-31F), kFloats,
                 firsts + first + i);
      hn::StoreU(second * Float(0x1p-31F), kFloats, seconds + first + i);
    }
  }
}

}  // namespace terrace::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace terrace {

HWY_EXPORT(SampleHeightNoise);
HWY_EXPORT(SampleThemeNoise);
HWY_EXPORT(SamplePairs);

namespace {

// Calls `sample` with runs of the sites on the noise's own lattice, each near an origin of its own.
template <typename Sample>
void OnNoiseLattice(NoiseScale scale, const Sites& sites, float* values, Sample sample) {
  if (scale.IsOne()) return sample(sites, values);
  constexpr size_t kRun = 256;
  constexpr int64_t kNear = 1 << 22;
  std::array<int32_t, kRun + kMaxLanes> x{};
  std::array<int32_t, kRun + kMaxLanes> z{};
  for (size_t first = 0; first < sites.count;) {
    Sites run{scale.Of(sites.origin_x + sites.x[first]), scale.Of(sites.origin_z + sites.z[first]),
              x.data(), z.data()};
    for (; run.count < std::min(kRun, sites.count - first); ++run.count) {
      const int64_t east = scale.Of(sites.origin_x + sites.x[first + run.count]) - run.origin_x;
      const int64_t south = scale.Of(sites.origin_z + sites.z[first + run.count]) - run.origin_z;
      if (std::max(std::abs(east), std::abs(south)) > kNear) break;
      x[run.count] = static_cast<int32_t>(east);
      z[run.count] = static_cast<int32_t>(south);
    }
    sample(run, values + first);
    first += run.count;
  }
}

}  // namespace

void SampleNoise(const HeightNoise& noise, const Sites& sites, float* values) {
  OnNoiseLattice(noise.scale, sites, values, [&noise](const Sites& run, float* results) {
    HWY_DYNAMIC_DISPATCH(SampleHeightNoise)(noise, run, results);
  });
}

void SampleNoise(const ThemeNoise& noise, const Sites& sites, float* values) {
  OnNoiseLattice(noise.scale, sites, values, [&noise](const Sites& run, float* results) {
    HWY_DYNAMIC_DISPATCH(SampleThemeNoise)(noise, run, results);
  });
}

void SampleNoisePair(const ThemeNoise& noise, const Sites& sites, float* firsts, float* seconds) {
  OnNoiseLattice(noise.scale, sites, firsts, [&](const Sites& run, float* results) {
    HWY_DYNAMIC_DISPATCH(SamplePairs)(noise, run, results, seconds + (results - firsts));
  });
}

}  // namespace terrace
#endif
