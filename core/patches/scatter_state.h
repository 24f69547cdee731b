// What patches and objects know of each vertex of a block, and the random numbers that they draw.
#pragma once

#include <cstdint>
#include <vector>

#include "core/base/buffer.h"
#include "core/math/hash.h"
#include "core/tiles/layout.h"

namespace terrace {

// Odds are fractions of this.
inline constexpr uint32_t kCertain = 1 << 24;

// Draws under kCertain from a vertex's random number: one for the rules that have no patches, and
// an independent one for each `purpose`.
constexpr uint32_t OpenDraw(uint32_t dice) { return dice >> 8; }
constexpr uint32_t DrawFor(uint32_t dice, uint32_t purpose) {
  return ((dice ^ dice >> 16 ^ purpose * kHashX) * kHashFirst) >> 8;
}

struct alignas(int32_t) Tally {
  uint16_t search = 0;  // The latest breadth-first search that met the vertex.
  uint16_t patch = 0;   // 1 + the index of the rule whose patch chose it, or 0.
};

struct ScatterState {
  std::vector<uint32_t> salts;  // Per square.
  Buffer<Tally> tallies;        // Per vertex, but not in idle squares.
  uint16_t search = 0;
  Buffer<uint32_t> queue;

  // The random number from which all choices about a vertex are drawn.
  uint32_t Dice(uint32_t vertex) const {
    return PointRandom(salts[SquareOf(vertex)], PointOf(vertex));
  }

  // Starts a breadth-first search, with only `vertex` met and in the queue.
  void StartSearch(uint32_t vertex, const Layout& layout) {
    if (++search == 0) {
      layout.ForEachVertex([this](uint32_t other) { tallies[other].search = 0; });
      search = 1;
    }
    tallies[vertex].search = search;
    queue[0] = vertex;
  }
};

}  // namespace terrace
