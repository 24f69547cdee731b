// Where water runs, on a coarse lattice of nodes with six neighbours each.
//
// The sea is a sink that costs nothing, and the lowest node of each block is a possible lake that
// costs much. Dijkstra's algorithm runs outwards from the sinks up to a greatest cost, and a step
// costs more on high ground, on a ridge, and where the water would have to climb. Cost falls
// strictly downstream, so there are no loops, and no water runs over kLongestRiver nodes.
#pragma once

#include <cstdint>
#include <vector>

#include "core/rivers/river_rules.h"

namespace terrace {

// A node that a river runs through.
struct RiverNode {
  Point cell;  // From the first of the area.
  Point at;
  uint32_t down = kAbsent;     // The index of the next node. A sink has none.
  uint32_t main_up = kAbsent;  // That of the largest river which runs into it.
  double flow = 0;             // 1 is just enough for a river.
  bool sea = false;
};

// Drains an area of whole blocks, which starts at the node `first`. Gives the nodes of every river
// that runs through the cells `wanted`, and of all that it joins or is joined by. Those upstream
// come first. Places count from `origin`.
std::vector<RiverNode> Drain(const Plan& plan, const RiverRules& rules, WorldPoint first,
                             Point size, const Box& wanted, WorldPoint origin);

}  // namespace terrace
