// The colour and the face bits of every level in every theme, as tables.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/chunk.h"
#include "core/land/color.h"
#include "core/land/sample.h"
#include "core/land/terraces.h"
#include "core/settings.h"

namespace terrace {

// The steps of a gradient.
inline constexpr int kShadeBits = 7;
inline constexpr int32_t kShades = 1 << kShadeBits;

inline constexpr int kStretchBits = 16;

struct Palette {
  uint32_t theme_count = 0;
  // Per level: three times the height value where its biome starts, and the shades for each step of
  // a sum of three height values, in fixed point.
  std::array<int32_t, kMaxLevels> starts{};
  std::array<int32_t, kMaxLevels> stretches{};
  // Per level, for the first theme: the bits of its ground, below the index of its first shade.
  std::array<uint32_t, kMaxLevels> grounds{};
  // Indexed by StyleOf. Each style has kShades shades.
  std::vector<PackedColor> walls;
  std::vector<PackedColor> shades;
  // Indexed by theme.
  std::vector<PackedColor> paths;
  // The number of shades over which colour jitter spreads a face.
  int32_t jitter = 0;

  int sea_level = -1;  // The lowest level of water, if there is one.

  uint32_t StyleOf(int level, int theme) const { return level * theme_count + theme; }

  Face Ground(int level, int theme) const {
    return {static_cast<uint16_t>(grounds[level] | theme << Face::kThemeShift)};
  }

  // `heights` is the sum of the face's three height values, and `face` its index in a square whose
  // hash is `dice`.
  PackedColor GroundColor(int level, int theme, int32_t heights, uint32_t dice,
                          uint32_t face) const;
};

inline Face WithKind(Face face, FaceKind kind) {
  return {static_cast<uint16_t>(face.bits | static_cast<int>(kind) << Face::kKindShift)};
}

Palette MakePalette(const Settings& settings, const Terraces& terraces);

}  // namespace terrace
