#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "core/land/land.h"
#include "core/land/terraces.h"

namespace terrace {

struct LevelScratch {
  Ground halo;
  Buffer<uint32_t> mixed;
  std::vector<std::pair<uint32_t, int>> limits;  // A vertex, and the highest level for it.
  std::vector<uint32_t> lowered;
  std::vector<int32_t> means;
  std::vector<bool> changed;  // Per square.
};

// Lowers `land.samples` until no triangle spans more than one step, which is what keeps walls
// closed, and sets `land.grounds`. A lowered vertex takes the mean height value of its neighbours,
// kept within its new level. The smooth look has no steps, and is left as it is.
//
// A vertex ends on the least of band(u) + hops(u) over all vertices u, so the result does not
// depend on vertex order.
void AssignLevels(Look look, const Terraces& terraces, Land& land, LevelScratch& scratch);

// The most hops from a vertex that AssignLevels reads.
inline int RepairHops(Look look, const Terraces& terraces) {
  return std::max(look == Look::kSmooth ? 0 : static_cast<int>(terraces.levels.size()) - 2, 1);
}

}  // namespace terrace
