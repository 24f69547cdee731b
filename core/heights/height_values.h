// The vector loops from noise to samples. Every array has room for kMaxLanes more entries.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/heights/height_field.h"
#include "core/land/sample.h"

namespace terrace {

// Whether falloff takes all the sites to height value 0, whatever their noise.
bool IsSunken(const HeightField& field, Sites sites);

// Normalises noise, and applies the height curve and the falloff.
void ToHeights(const HeightField& field, Sites sites, const float* noise, uint32_t* heights);

// Sets the height values on and beyond a grounded border to 0.
void GroundBorder(const HeightField& field, Sites sites, uint32_t* heights);

// Turns height values into samples, in place. With no `theme_noise`, all get the first theme.
void Classify(const HeightField& field, size_t count, const float* theme_noise, Sample* samples);

// All of the above in turn, with the height image painted in.
void ToSamples(const HeightField& field, const Sites& sites, const float* noise,
               const float* theme_noise, Sample* samples);

}  // namespace terrace
