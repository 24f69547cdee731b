// What the faces stage needs to know of a map.
#pragma once

#include <cstdint>

#include "core/faces/palette.h"
#include "core/land/terraces.h"
#include "core/settings.h"

namespace terrace {

struct FaceRules {
  Look look = Look::kTerraced;
  Terraces terraces;
  Palette palette;
  uint64_t color_seed = 0;
  double unit = 0;  // Metres per lattice unit.
  // The steepest walkable face and the steepest ramp, in height units per lattice unit.
  double walkable_gradient = 0;
  double ramp_gradient = 0;
};

}  // namespace terrace
