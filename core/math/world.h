// Lattice positions anywhere in an endless world, which take more than 32 bits. Geometry is done in
// Points or Vec2s that count from a WorldPoint nearby, so it is as exact far out as at the origin.
#pragma once

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <cstdlib>

#include "core/math/point.h"

namespace terrace {

struct WorldPoint {
  int64_t x = 0;
  int64_t z = 0;

  WorldPoint operator+(Point step) const { return {x + step.x, z + step.z}; }
  // The two must be within 2^30 of each other.
  Point operator-(WorldPoint from) const {
    assert(std::abs(x - from.x) < 1 << 30 && std::abs(z - from.z) < 1 << 30);
    return {static_cast<int32_t>(x - from.x), static_cast<int32_t>(z - from.z)};
  }
  auto operator<=>(const WorldPoint&) const = default;
};

// Includes `min` and excludes `max`.
struct WorldBox {
  WorldPoint min;
  WorldPoint max;

  static WorldBox Of(WorldPoint origin, const Box& box) {
    return {origin + box.min, origin + box.max};
  }
  static WorldBox Of(const ChunkRect& chunks) {
    const auto corner = [](int64_t x, int64_t z) {
      return WorldPoint{x * kChunkUnits, z * kChunkUnits};
    };
    return {corner(chunks.min.x, chunks.min.z), corner(chunks.max.x + 1, chunks.max.z + 1)};
  }

  bool Meets(const WorldBox& other) const {
    return min.x < other.max.x && other.min.x < max.x && min.z < other.max.z && other.min.z < max.z;
  }
  WorldBox Clipped(const WorldBox& to) const {
    return {{std::max(min.x, to.min.x), std::max(min.z, to.min.z)},
            {std::min(max.x, to.max.x), std::min(max.z, to.max.z)}};
  }
  WorldBox Joined(const WorldBox& other) const {
    return {{std::min(min.x, other.min.x), std::min(min.z, other.min.z)},
            {std::max(max.x, other.max.x), std::max(max.z, other.max.z)}};
  }
  bool Empty() const { return min.x >= max.x || min.z >= max.z; }
  WorldBox Grown(int32_t by) const { return {min + Point{-by, -by}, max + Point{by, by}}; }
};

}  // namespace terrace
