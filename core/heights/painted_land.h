// Land that a planner has painted, in place of noise. Positions are lattice units about the centre.
#pragma once

#include <optional>

#include "core/heights/symmetry.h"
#include "core/land/terraces.h"
#include "core/math/raster.h"

namespace terrace {

struct PaintedLand {
  // The whole part is the level, and flat ground lies at a half above it.
  Raster<float> levels;
  // Where in its level's band dry ground lies, from 0 to 1. That picks its colour and its objects.
  Raster<float> shades;
  Terraces terraces;
  bool smooth = false;  // The smooth look shows heights within a level, so it has no shades.
  SymmetryGroup symmetry;
  std::optional<int> theme;  // Of all the land.

  // All images of a place read the same nodes, so they agree even if no grid has their symmetry.
  Sample At(Vec2 p, int own_theme) const {
    const Vec2 leading = symmetry.Of(symmetry.Leading(p), p);
    if (levels.Covers(leading)) p = leading;
    const double height = levels.Interpolate(p);
    const int level = static_cast<int>(height);
    const Terrace& band = terraces.levels[level];
    const double share = smooth || band.water ? height - level : shades.Interpolate(p);
    return MakeSample(level, theme.value_or(own_theme),
                      band.from + static_cast<int32_t>(share * (band.up_to - band.from)));
  }
};

}  // namespace terrace
