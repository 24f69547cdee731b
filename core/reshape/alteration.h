// An edit as the stages take it: with its levels chosen, and its objects one by one. Lengths are
// lattice units.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>

#include "core/land/terraces.h"
#include "core/shapes/earthwork.h"

namespace terrace {

struct Alteration {
  // Its `bounds` hold the outline alone, and `clears_objects` stands for the scattered ones.
  Earthwork work;
  bool clears_placed = false;
  std::optional<uint64_t> removes;  // The id of a placement within the outline.

  int32_t edge = 0;    // The longest of the mesh near it.
  int32_t margin = 0;  // How far beyond its square a chunk depends on the levels of vertices.

  bool ChangesGround() const { return work.effect != GroundEffect::kNone; }
};

// The most hops from a pin to a vertex that it changes. One that is as many hops away as it is
// levels apart need not change. The smooth look also has heights within the levels.
inline int StepHops(Look look, const Terraces& terraces) {
  const int top = static_cast<int>(terraces.levels.size()) - 1;
  return std::max(look == Look::kSmooth ? top : top - 1, 0);
}

}  // namespace terrace
