// The faces of some chunks that are not walls, and which of them share an edge.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "core/chunk.h"
#include "core/math/point.h"

namespace terrace {

// Its corners count from the least chunk.
struct Floor {
  std::array<Point, 3> at;
  std::array<int16_t, 3> y;
  Face face;

  Vec2 Middle() const { return ToVec2(at[0] + at[1] + at[2]) * (1.0 / 3); }
};

std::vector<Floor> FloorsOf(std::span<const Chunk> chunks, ChunkCoord origin, bool (*wanted)(Face));

// For each edge of the floors, the edge that runs the other way, or kAbsent.
std::vector<uint32_t> TwinsOf(std::span<const Floor> floors);

}  // namespace terrace
