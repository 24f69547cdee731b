// Boxes in the world: the squares of a grid, and what meets them.
#pragma once

#include <algorithm>
#include <cstdint>

#include "core/math/box_index.h"
#include "core/math/world.h"
#include "core/shapes/earthwork.h"

namespace terrace {

// Sites, roads and rivers are looked up by districts, which are blocks of 4 by 4 chunks.
inline constexpr int64_t kDistrictSide = int64_t{4} * kChunkUnits;

// Calls `visit` with the index of each square, along x and then z. Square (0, 0) starts at the
// origin.
template <typename Visit>
void ForEachSquareIn(const WorldBox& box, int64_t side, Visit visit) {
  for (int64_t z = FloorDivide(box.min.z, side); z <= FloorDivide(box.max.z - 1, side); ++z) {
    for (int64_t x = FloorDivide(box.min.x, side); x <= FloorDivide(box.max.x - 1, side); ++x) {
      visit(WorldPoint{x, z});
    }
  }
}

inline WorldBox SquareAt(WorldPoint index, int64_t side) {
  return {{index.x * side, index.z * side}, {(index.x + 1) * side, (index.z + 1) * side}};
}

// Whether the box around any strip of an earthwork meets `box`.
inline bool OutlineMeets(const Earthwork& work, const WorldBox& box) {
  return std::ranges::any_of(work.strips, [&](const Strip& strip) {
    const auto& [a, b, radius] = strip.capsule;
    return WorldBox::Of(work.origin, BoxAround(a, b, radius)).Meets(box);
  });
}

inline WorldBox BoxAt(WorldPoint at, int32_t half) {
  return WorldBox{at, at + Point{1, 1}}.Grown(half);
}

}  // namespace terrace
