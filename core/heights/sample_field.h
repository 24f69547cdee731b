// Evaluates the height field for a block, or at any places.
#pragma once

#include <cstdint>

#include "core/heights/height_field.h"
#include "core/heights/height_grid.h"
#include "core/land/land.h"

namespace terrace {

// Whether no height value in a box of the layout exceeds `limit`. False if that is costly to tell.
bool StaysBelow(const HeightField& field, const Layout& layout, const HeightGrid& grid,
                const Box& box, int32_t limit);

// Sets `land.samples`. Beyond `layout.needed` they may be wrong.
void SampleField(const HeightField& field, const HeightGrid& grid, Land& land);

// Samples the noise at each site, where a block may interpolate it. Themes are left out.
void SampleSites(const HeightField& field, const Sites& sites, Sample* samples);
// The same with themes. If the map has a climate it also sets `blends`, unless that is null.
void SampleSitesAndThemes(const HeightField& field, const Sites& sites, Sample* samples,
                          ThemeBlend* blends);

// Gives the land's samples their themes, if the map has a climate. Water nearby makes a place
// moister.
void ApplyClimate(const ClimateRules& rules, Land& land);

}  // namespace terrace
