// Makes the collision part of a finished chunk, by merging the faces of its level floors.
//
// A vertex is loose if all faces around it are alike and flat, so that it is on no wall, ramp, edge
// of a surface or border of the chunk. Loose vertices are collapsed into a neighbour, the nearest
// first, unless that would leave a sliver. All others stay, so walls and ramps do, and chunks still
// weld.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/chunk.h"
#include "core/land/terraces.h"
#include "core/math/point.h"

namespace terrace {

// A merged face is at most this many times as long as it is wide.
inline constexpr int kMostFaceAspect = 10;

// Reuses its memory from one call to the next.
class FloorMerger {
 public:
  // Sets `chunk.collision`.
  void Merge(const Terraces& terraces, Chunk& chunk);

 private:
  static constexpr size_t kMostNeighbours = 12;
  using Ring = std::array<uint16_t, kMostNeighbours>;

  struct Vertex {
    Point at;
    int16_t y = 0;
    Face face;  // Of those around it, if it is loose.
    bool loose = false;
    uint8_t pass = 0;  // The last in which a neighbour was collapsed.
    uint8_t count = 0;
    Ring ring;  // Of a loose one: its neighbours, counter-clockwise.
  };

  void Weld(const Terraces& terraces, const Chunk& chunk);
  void FindRings(const Terraces& terraces, const Chunk& chunk);
  bool CanCollapse(const Vertex& vertex, uint32_t into) const;
  bool TryCollapse(uint16_t index, uint8_t pass);
  void Collapse(uint16_t index, uint32_t into, uint8_t pass);
  void AddFace(const std::array<uint16_t, 3>& corners, Face face);

  std::vector<Vertex> vertices_;
  std::vector<Ring> followers_;    // Per vertex: the next corner after each of its ring, at first.
  std::vector<uint16_t> welded_;   // Per vertex of the chunk: its index in `vertices_`.
  std::vector<uint16_t> table_;    // Of vertices, by a hash of their position.
  std::vector<uint16_t> loose_;    // Those that may yet go.
  std::vector<uint16_t> numbers_;  // Per vertex: its index in the part.
  CollisionPart* part_ = nullptr;
};

}  // namespace terrace
