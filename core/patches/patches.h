// Patches of objects, such as forests, grown along the graph from random centres.
#pragma once

#include <cstdint>
#include <vector>

#include "core/land/land.h"
#include "core/patches/scatter_state.h"

namespace terrace {

struct PatchRule {
  uint16_t index = 0;    // Of its object rule.
  uint32_t purpose = 0;  // For DrawFor.
  HeightBand band;
  uint32_t odds = 0;         // That a vertex of a patch is a candidate.
  uint32_t center_odds = 0;  // That a vertex of the band is a centre.
  int reach = 0;             // In hops.
};

struct PatchRules {
  uint64_t seed = 0;
  std::vector<PatchRule> rules;
  // The most that one theme's `center_odds` add up to. Beyond kCertain, all are cut in proportion.
  uint32_t center_odds = 0;
  int max_reach = 0;
  bool draws_by_rule = false;  // As in VersionSwitches. Then `center_odds` is not used.
};

// Starts `state` for the block, and marks the vertices that patches choose in it and for `margin`
// around it. Patches follow no edge longer than `max_edge`.
void GrowPatches(const PatchRules& rules, int32_t max_edge, int32_t margin, const Land& land,
                 ScatterState& state);

}  // namespace terrace
