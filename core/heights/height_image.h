// A designer's picture, painted into the height values that the noise gave.
#pragma once

#include <cstdint>

#include "core/heights/noise.h"
#include "core/heights/symmetry.h"
#include "core/math/world.h"
#include "core/settings.h"

namespace terrace {

// Lengths are lattice units.
struct PlacedImage {
  HeightImage picture;
  Vec2 half;        // From the origin to the picture's edges.
  double fade = 0;  // How far beyond them it gives way to the noise of an endless world.
  WorldBox reach;   // Empty if there is no picture.
  // A symmetric match takes the mean over all images of a place.
  SymmetryGroup symmetry;

  bool Reaches(const WorldBox& box) const { return !picture.samples.empty() && reach.Meets(box); }
  bool Masks() const { return !picture.samples.empty() && picture.mode == HeightImageMode::kMask; }
};

PlacedImage PlaceImage(const Settings& settings);

// Changes the height values of the sites that the picture reaches.
void PaintHeights(const PlacedImage& image, const Sites& sites, uint32_t* heights);

}  // namespace terrace
