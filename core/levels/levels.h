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

// Sets the grounds of the block's squares in `scratch.changed` again. No triangle there may span
// more than one step.
void UpdateGrounds(Land& land, LevelScratch& scratch);

// Visits a vertex that is within a finite map's land, and each of its ghosts.
template <typename Visit>
void ForEachCopy(const Layout& layout, uint32_t vertex, Visit visit) {
  const Point at = layout.At(vertex);
  // It is within this of any square that has it.
  constexpr int32_t kReach = 2 * kLooseCircumradius;
  const uint32_t first = layout.SquareAt(at - Point{kReach, kReach});
  const uint32_t last = layout.SquareAt(at + Point{kReach, kReach});
  if (first == last) return visit(vertex);
  const uint32_t columns = (last - first) % layout.columns + 1;
  for (uint32_t row = first; row <= last; row += layout.columns) {
    for (uint32_t index = row; index < row + columns; ++index) {
      const Square& square = layout.squares[index];
      const uint32_t point = square.idle ? kAbsent : square.tile.Find(at - square.corner);
      if (point != kAbsent) visit(VertexOf(index, point));
    }
  }
}

// The most hops from a vertex that AssignLevels reads.
inline int RepairHops(Look look, const Terraces& terraces) {
  return std::max(look == Look::kSmooth ? 0 : static_cast<int>(terraces.levels.size()) - 2, 1);
}

}  // namespace terrace
