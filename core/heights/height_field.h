// The height field: noise, normalised, bent by the height curve, lowered by falloff, and cut into
// levels and themes. It is a function of position alone.
#pragma once

#include <cstdint>
#include <vector>

#include "core/heights/climate.h"
#include "core/heights/height_image.h"
#include "core/heights/noise.h"
#include "core/land/terraces.h"
#include "core/tiles/frame.h"

namespace terrace {

struct CurveSegment {
  float from = 0;
  float length = 0;
  float slope = 0;
};

struct HeightField {
  HeightNoise noise;
  bool gridded = false;  // Whether points interpolate a HeightGrid.
  // Normalised noise is (noise - lowest) * stretch, kept within 0 to 1.
  float lowest = 0;
  float stretch = 0;
  float curve_start = 0;
  std::vector<CurveSegment> curve;

  FalloffShape falloff = FalloffShape::kNone;
  float falloff_end = 0;
  float falloff_steepness = 0;
  Point falloff_half;  // Where the falloff's distance is 1.
  // Half the size of a finite map's land.
  Point half;
  // Whether everything on and beyond the land's border has height value 0.
  bool grounded_border = false;

  PlacedImage image;

  // The last height value of each level but the top one.
  std::vector<int32_t> level_ends;

  ClimateRules climate;  // If it is on, it chooses the themes.
  ThemeNoise theme_noise;
  // The noise at which each theme but the last ends.
  std::vector<float> theme_ends;

  // In metres: level, dry ground runs straight from an endless world's origin to here. May be 0.
  Vec2 way_out;

  // A finite map's land, with its border.
  Box LandBox() const { return {Point{} - half, half + Point{1, 1}}; }
};

HeightField MakeHeightField(uint64_t seed, const Settings& settings, const Terraces& terraces);

// The share of a finite map's width within which its noise range is taken. A peak that falloff
// flattens would leave the map without its top band.
double ProbedShare(const Settings& settings);

// Makes `lowest` and `highest` the noise that becomes 0 and 1.
void SetNoiseRange(HeightField& field, float lowest, float highest);

}  // namespace terrace
