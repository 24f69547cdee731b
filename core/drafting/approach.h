// Finds where the road for a shape's `ramp` goes.
#pragma once

#include <optional>
#include <vector>

#include "core/drafting/land_probe.h"
#include "core/drafting/road.h"

namespace terrace {

// A straight road from just inside a pad to open, dry land.
struct Approach {
  std::vector<WorldPoint> line;
  int end_level = 0;
};

// Prefers a short road that leads down, over dry land, to a wide terrace. The plan has the pad.
std::optional<Approach> FindApproach(const Plan& plan, const RoadRules& rules, const Earthwork& pad,
                                     double half_width, LandProbe& probe);

}  // namespace terrace
