// Turns a recipe's noise settings into octaves.
#pragma once

#include <cstdint>

#include "core/heights/noise.h"
#include "core/settings.h"

namespace terrace {

HeightNoise MakeHeightNoise(uint64_t seed, const Settings& settings);
ThemeNoise MakeThemeNoise(uint64_t seed, const ThemeMapSettings& recipe, double point_spacing);

// Gives the origin the noise that (x, z) had.
void MoveOrigin(int64_t x, int64_t z, HeightNoise& noise);

}  // namespace terrace
