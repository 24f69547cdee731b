// The sizes that `ramps.connect` works with. Lengths are lattice units.
#pragma once

#include <cstdint>

#include "core/drafting/road.h"
#include "core/sequence/plan.h"
#include "core/settings.h"

namespace terrace {

// How far beyond its edge a trail changes the land, unless it is on a high bank.
inline constexpr int32_t kUsualReach = 12 * kSpacingUnits;

struct ConnectRules {
  // A cell is clear if its middle is this far from walls and objects. The agent can then walk from
  // it to any clear cell beside it, with room to spare.
  double clearance = 0;
  // The same for shores alone, with none to spare. Land that is joined by such cells is one island.
  double shore_clearance = 0;
  int32_t max_step = 0;  // In height units.
  double disc = 0;       // Ground that holds a disc of this radius must be reached.
  int32_t span = 0;      // In a region, so must all such ground that is at most this long and wide.

  // A trail is a chain of straight legs, each of which may have one slope in its middle.
  RoadRules road;
  double half_width = 0;
  double verge = 0;
  double berm_share = 0;  // Of a road's.
  double leg = 0;
  bool yields = true;  // To rivers, sites and their roads.

  // The first trails touch as little land as they can. Those of later rounds, which may be in place
  // of one that failed, have room to spare. The last no longer yield.
  ConnectRules WidenedFor(int round) const;
};

ConnectRules MakeConnectRules(const Settings& settings, const Plan& plan);

}  // namespace terrace
