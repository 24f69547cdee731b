// The skirt of a far chunk, which closes the gap to a neighbour of another `lod`.
//
// Both have ragged borders, so the gap is open from above as well as from the side. An apron runs
// from the chunk's border to a ring of posts outside its square, just under the ground there, and a
// curtain hangs from that ring:
//
//    this chunk ______         ______ the neighbour
//                     `--..__ apron
//                            |
//                            | curtain
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "core/math/point.h"

namespace terrace {

inline constexpr uint32_t kSkirtPosts = 48;

// Counter-clockwise, from the chunk's corner.
Point SkirtPost(uint32_t index);

// The index of the post that is nearest to a place on the chunk's border.
uint32_t PostNear(Point at);

// Reuses its memory from one call to the next.
class BorderFinder {
 public:
  // The edges of a chunk's triangles that no other of them has, each as its two vertices.
  std::span<const std::array<uint16_t, 2>> Find(std::span<const Point> points,
                                                std::span<const uint16_t> corners);

 private:
  std::vector<uint8_t> near_;  // Per point: whether it is close enough to the border.
  std::vector<uint64_t> table_;
  std::vector<std::array<uint16_t, 2>> edges_;
};

}  // namespace terrace
