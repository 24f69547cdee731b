// Looking up the three corners of every triangle is the cost here, and plain loads do that faster
// than vector gathers. So a scalar loop only adds the corners up, and vectors do the rest.
#include "core/levels/floors.h"

#include <algorithm>
#include <array>
#include <bit>

#include "core/base/compiler.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/levels/floors.cc"
#include <hwy/foreach_target.h>

#include "core/math/lanes.h"

HWY_BEFORE_NAMESPACE();
namespace terrace::HWY_NAMESPACE {
namespace {

static_assert(std::endian::native == std::endian::little, "two words are added as one number");

// A style is a sample's level and theme as one number. The spread of three is the sum of their
// squared differences. Within one step it is at most 2 * 79^2, and beyond at least 1.5 * 113^2.
constexpr int32_t kSteepSpread = 1 << 14;
static_assert(kLevelShift - kThemeShift == 6 && kMaxThemes == 16);

// Times this and over 2^17, a 16-bit number is divided by 3.
constexpr uint32_t kThird = 0xAAAB;
constexpr size_t kBatch = 256;

}  // namespace

std::pair<Sample, Sample> SampleRange(std::span<const Sample> samples) {
  return RangeOf(samples.data(), samples.size());
}

size_t SetFloors(const Tile& tile, const Sample* samples, Mixed wanted, Sample* floors,
                 uint32_t* mixed) {
  // Each sample, and the square of its style. Their sums give the spread.
  std::array<uint32_t, 2 * (kMostTilePoints + kMaxLanes)> keys;
  for (size_t i = 0, count = tile.used_end; i < count; i += hn::Lanes(kWords)) {
    const Words sample = hn::LoadU(kWords, samples + i);
    const Words style = hn::ShiftRight<kThemeShift>(sample);
    hn::StoreInterleaved2(sample, style * style, kWords, &keys[2 * i]);
  }
  const auto key = [&keys](size_t point) HWY_ATTR {
    uint64_t both = 0;
    hwy::CopyBytes<sizeof both>(&keys[2 * point], &both);
    return both;
  };

  const Ints tolerated = Int(wanted == Mixed::kAny ? 0 : kSteepSpread);
  const size_t total = tile.TriangleCount();
  Picker picker(mixed);
  std::array<uint32_t, 2 * kBatch> sums{};
  for (size_t first = 0; first < total; first += kBatch) {
    const size_t count = std::min(kBatch, total - first);
    const uint16_t* const corners = &tile.corners[3 * first];
    TERRACE_UNROLL(8)
    for (size_t i = 0; i < count; ++i) {
      const uint64_t sum = key(corners[3 * i]) + key(corners[3 * i + 1]) + key(corners[3 * i + 2]);
      hwy::CopyBytes<sizeof sum>(&sum, &sums[2 * i]);
    }
    for (size_t i = 0; i < count; i += hn::Lanes(kWords)) {
      Words sum;
      Words squares;
      hn::LoadInterleaved2(kWords, &sums[2 * i], sum, squares);
      const Words styles = hn::ShiftRight<kThemeShift>(sum);
      picker.Add(AsInts(squares + squares + squares - styles * styles) > tolerated);
      const Words style = hn::ShiftRight<17>(styles * Word(kThird));
      hn::StoreU(sum - hn::ShiftLeft<kThemeShift + 1>(style), kWords, floors + first + i);
    }
  }
  return picker.Finish(total);
}

}  // namespace terrace::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace terrace {

HWY_EXPORT(SampleRange);
HWY_EXPORT(SetFloors);

std::pair<Sample, Sample> SampleRange(std::span<const Sample> samples) {
  return HWY_DYNAMIC_DISPATCH(SampleRange)(samples);
}

void SetUniformFloors(const Tile& tile, const Sample* samples, Sample* floors) {
  const size_t count = tile.TriangleCount();
  const Sample styles = 2 * (samples[0] - HeightOf(samples[0]));
  const uint16_t* const corners = tile.corners.data();
  TERRACE_UNROLL(8)
  for (size_t i = 0; i < count; ++i) {
    floors[i] = samples[corners[3 * i]] + samples[corners[3 * i + 1]] +
                samples[corners[3 * i + 2]] - styles;
  }
}

size_t SetFloors(const Tile& tile, const Sample* samples, Mixed wanted, Sample* floors,
                 uint32_t* mixed) {
  return HWY_DYNAMIC_DISPATCH(SetFloors)(tile, samples, wanted, floors, mixed);
}

}  // namespace terrace
#endif
