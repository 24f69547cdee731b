// What is known of a vertex, packed into one word.
//
// The level is in the top field, so the least of a triangle's three samples has the triangle's
// level. The height value has two spare bits above it, so that a triangle's floor fits the same
// word: the least of its samples, with the sum of their height values.
#pragma once

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <span>
#include <utility>

#include "core/math/plane.h"

namespace terrace {

using Sample = uint32_t;

inline constexpr int kMaxLevels = 32;
inline constexpr int kMaxThemes = 16;
// A height value of 1.
inline constexpr int32_t kTopHeight = 65535;
inline constexpr int kThemeShift = 18;
inline constexpr int kLevelShift = 24;

constexpr int32_t HeightOf(Sample sample) { return sample & ((1 << kThemeShift) - 1); }
constexpr int ThemeOf(Sample sample) { return (sample >> kThemeShift) % kMaxThemes; }
constexpr int LevelOf(Sample sample) { return sample >> kLevelShift; }

constexpr Sample MakeSample(int level, int theme, int32_t height) {
  assert(level >= 0 && level < kMaxLevels && theme < kMaxThemes && height <= kTopHeight);
  return level << kLevelShift | theme << kThemeShift | height;
}

// A range of height values in one theme.
struct HeightBand {
  Sample first = 0;  // On level 0.
  uint32_t count = 0;

  bool Covers(Sample sample) const { return sample % (1 << kLevelShift) - first < count; }
  // Whether it covers any of a range that HeightRange gave.
  bool Meets(Sample least, Sample most) const { return first <= most && least < first + count; }
};

// The least and the greatest of some samples, with their levels left out.
inline std::pair<Sample, Sample> HeightRange(std::span<const Sample> samples) {
  // Signed numbers, for which every vector unit has a minimum.
  int32_t least = INT32_MAX;
  int32_t most = 0;
  for (const Sample sample : samples) {
    least = std::min<int32_t>(least, sample % (1 << kLevelShift));
    most = std::max<int32_t>(most, sample % (1 << kLevelShift));
  }
  return {least, most};
}

inline int32_t ToHeight(double height_value) { return Round(height_value * kTopHeight); }

}  // namespace terrace
