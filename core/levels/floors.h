// From the samples of a tile's points to the floors of its triangles. Every array has room for
// kMaxLanes more entries.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "core/land/sample.h"
#include "core/tiles/tile.h"

namespace terrace {

// The least and the greatest of one or more samples.
std::pair<Sample, Sample> SampleRange(std::span<const Sample> samples);

// For a tile whose used points all have one level and theme.
void SetUniformFloors(const Tile& tile, const Sample* samples, Sample* floors);

// Of the triangles whose corners differ in level or theme: all, or those that span several steps.
enum class Mixed { kAny, kSteep };

// Sets the floors of the triangles whose corners have one level and theme. Of the rest it lists the
// `wanted` in order, and returns how many that is.
size_t SetFloors(const Tile& tile, const Sample* samples, Mixed wanted, Sample* floors,
                 uint32_t* mixed);

}  // namespace terrace
