// Poisson-disc sampling on the lattice, after Bridson. No two points are closer than
// kSpacingUnits, exactly.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "core/math/point.h"

namespace terrace {

// Bridson's sampler can leave a gap of any size. A last pass probes a grid and adds a point where
// none is within `clearance`, so no place is farther from one than clearance + step / sqrt(2).
struct GapLimit {
  int32_t step;
  int32_t clearance;  // From kSpacingUnits to twice that.
};

// Fills `area` with points that also keep their distance from `fixed`, and returns the new ones.
// It polls `cancelled`, if given, and returns what it has once that is true.
std::vector<Point> SamplePoissonDisc(const Box& area, std::span<const Point> fixed, GapLimit gaps,
                                     uint64_t seed, const std::function<bool()>& cancelled = {});

}  // namespace terrace
