// The first pass over the points near an earthwork, with vectors: which of them it may change, and
// which strip is nearest to each. Lengths are lattice units.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>

#include "core/land/sample.h"
#include "core/math/capsule.h"
#include "core/tiles/tile.h"

namespace terrace {

// A capsule in single precision. It counts from its earthwork's origin, as the points will, so
// every block finds the same nearest strip.
struct QuickStrip {
  QuickStrip(const Capsule& capsule, uint32_t number)
      : x(static_cast<float>(capsule.a.x)),
        z(static_cast<float>(capsule.a.z)),
        along_x(static_cast<float>(capsule.b.x - capsule.a.x)),
        along_z(static_cast<float>(capsule.b.z - capsule.a.z)),
        per_squared_length(1 / std::max(along_x * along_x + along_z * along_z, 1e-6F)),
        radius(static_cast<float>(capsule.radius)),
        index(number) {}

  float x;
  float z;
  float along_x;
  float along_z;
  float per_squared_length;
  float radius;
  uint32_t index;
};

// A skirt changes nothing where the ground is high enough, and stays so. A point is picked within
// the greater of `near` and `far` less `per_level` for each level that it is sure to have.
struct PickRules {
  float near = 0;
  float far = 0;
  float per_level = 0;
  int most_sure_level = 0;
  float damp_reach = 0;
};

// `shift` leads from the points to the strips. Lists the picked points, and returns their count.
// Sets `nearest` for every point, and raises its `dampness` unless that is null. All arrays have
// kMaxLanes spare entries.
size_t PickNearStrips(std::span<const TilePoint> points, const Sample* samples, Point shift,
                      std::span<const QuickStrip> strips, const PickRules& rules, uint32_t* picked,
                      uint32_t* nearest, float* dampness);

}  // namespace terrace
