#pragma once

#include <cstdint>

#include "core/settings.h"

namespace terrace {

// An sRGB colour with red in the lowest byte.
using PackedColor = uint32_t;

inline PackedColor Pack(Color color) { return color.r | color.g << 8 | color.b << 16; }

// Goes `share` 256ths of the way from one colour to the other.
inline PackedColor MixColors(PackedColor from, PackedColor to, uint32_t share) {
  const auto mix = [&](uint32_t mask) {
    return ((from & mask) * (256 - share) + (to & mask) * share) >> 8 & mask;
  };
  return mix(0xFF00FF) | mix(0x00FF00);
}

}  // namespace terrace
