// Turns one chunk of the land into faces.
//
// A chunk's four squares number their points on their own, so a square's part starts as a copy of
// its tile's tables. The ground of all four comes first, and then their walls.
#pragma once

#include <cstdint>

#include "core/chunk.h"
#include "core/faces/face_rules.h"
#include "core/faces/walls.h"
#include "core/land/land.h"

namespace terrace {

// Reuses its memory from one call to the next.
class Mesher {
 public:
  // `index` counts the chunks of the land's block. The chunk gets no navigation.
  void Build(const FaceRules& rules, const Land& land, uint32_t index, Chunk& chunk);

 private:
  void AddTerracedGround(const SquareMesh& mesh, uint32_t dice);

  Buffer<Sample> floors_;
  Buffer<uint16_t> shades_;
  WallBuilder walls_;
};

}  // namespace terrace
