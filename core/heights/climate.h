// Temperature and moisture, and what follows from them: which theme a place has, and its relief.
//
// Both run from 0 to 1. Each theme is at home at one pair of them, and the nearest theme wins. One
// that is nearly as near has a share of the colour and the objects.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/heights/noise.h"
#include "core/land/land.h"
#include "core/land/terraces.h"
#include "core/settings.h"

namespace terrace {

struct ClimateRules {
  struct Home {
    float temperature = 0;
    float moisture = 0;
    // Distances to it count this much, so a heavier theme has more of the land.
    float nearness = 1;
    float relief = 1;
    float mesas = 0;
  };

  std::vector<Home> homes;  // One per theme. Empty if the map has no climate.
  ThemeNoise noise;         // Gives both.
  uint32_t salt = 0;
  float shore = 0;         // The height value above which themes shape the land and it gets colder.
  float height_chill = 0;  // Per unit of height value.
  float river_moisture = 0;
  float blend = 0;  // How much farther than the nearest a theme may be, and still have a share.
  bool shapes_land = false;

  bool On() const { return !homes.empty(); }
};

ClimateRules MakeClimateRules(uint64_t seed, const Settings& settings, const Terraces& terraces);

// The climate at sea level. The arrays have kMaxLanes spare entries, here and below.
void SampleClimate(const ClimateRules& rules, const Sites& sites, ClimateAt climate);

// Changes height values as the themes of each place would have them. Water and shore stay as they
// are.
void ShapeByClimate(const ClimateRules& rules, size_t count, ClimateAt climate, uint32_t* heights);

// Adds a theme to samples that have none, and sets their blends. `dampness` may be null.
void ChooseThemes(const ClimateRules& rules, const Sites& sites, ClimateAt climate,
                  const float* dampness, Sample* samples, ThemeBlend* blends);

}  // namespace terrace
