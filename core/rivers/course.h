// Turns the nodes of rivers into winding courses, and gives each piece the level of its water.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/rivers/drainage.h"

namespace terrace {

// A straight piece of river, or one of the lobes of a lake.
struct WaterPiece {
  Capsule capsule;  // Its ends are lattice points, and the water runs from `a` to `b`.
  uint32_t node = 0;
  uint32_t next = kAbsent;  // The piece that it runs into. The lobes of a lake form a ring.
  int level = 0;
  bool lake = false;
};

// Water lies a level below the ground, and never above any water upstream. Where the land falls
// faster than a waterfall every few spacings, the river cuts a gorge above it.
std::vector<WaterPiece> LayCourses(const Plan& plan, const RiverRules& rules, WorldPoint origin,
                                   std::span<const RiverNode> nodes);

}  // namespace terrace
