// Covers the ground around viewers with chunks that are coarser the farther out they lie.
//
// They are the leaves of a quadtree. A chunk is split if a viewer is within a distance that grows
// by the chunk's diagonal from each `lod` to the next. So neighbours differ by at most one `lod`,
// and no two overlap. Lengths count in ordinary chunks.
#pragma once

#include <cstddef>
#include <set>
#include <span>
#include <vector>

#include "core/chunk.h"

namespace terrace::server {

struct Lookout {
  double x = 0;
  double z = 0;
  double radius = 0;      // Within this it needs ordinary chunks.
  double far_radius = 0;  // 0 if it needs no others.
};

struct RingChunk {
  ChunkKey key;
  double distance = 0;  // Squared, from its square to the nearest viewer.
  bool wanted = false;  // Otherwise it is only kept.
};

class Rings {
 public:
  // The chunks within any far radius, or up to `slack` beyond. A chunk that was split by the last
  // call stays so until all viewers are `slack` farther off. Returns false if there are over
  // `most`.
  bool Lay(std::span<const Lookout> lookouts, const ChunkRect& bounds, double slack, size_t most,
           std::vector<RingChunk>& chunks);

  size_t Bytes() const { return split_.size() * 64; }

 private:
  std::set<ChunkKey> split_;
};

}  // namespace terrace::server
