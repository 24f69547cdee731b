// The vertices that an outline takes: every corner of the faces that it touches. So a larger
// outline never takes fewer.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/shapes/earthwork.h"
#include "core/tiles/layout.h"

namespace terrace {

struct TakenVertex {
  uint32_t vertex = 0;  // At home.
  uint32_t strip = 0;   // The nearest.
  double gap = 0;       // To the outline, in lattice units; negative within it.
};

// Reuses its memory from one call to the next, which ends the life of what it returned.
class Footprint {
 public:
  // `work.bounds` holds the outline, and no face there has an edge longer than `edge`. Idle squares
  // are left out.
  std::span<const TakenVertex> Find(const Layout& layout, const Earthwork& work, int32_t edge);

 private:
  void AddSquare(const Layout& layout, uint32_t square, const Earthwork& work, int32_t edge);

  std::vector<TakenVertex> taken_;
  std::vector<uint32_t> strips_;  // Those near the square in hand.
};

}  // namespace terrace
