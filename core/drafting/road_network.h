// Gives all roads of a map their levels at once, so that they meet each other and the levelled
// shapes that they touch, and leave room for a skirt to those that they pass.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "core/drafting/land_probe.h"
#include "core/drafting/road.h"

namespace terrace {

// A road that cannot be walked from end to end, or does not meet what it leads to.
struct RoadFault {
  size_t road = 0;
  std::optional<size_t> earthwork;  // The plan's that is in its way. Otherwise it is the land.
};

struct RoadNetwork {
  std::vector<Earthwork> earthworks;  // One per road.
  std::vector<RoadFault> faults;
};

// The plan has every earthwork but the roads. Where the levels of two cannot both be met, the later
// wins. Fails with CANCELLED, or with FAILED_PRECONDITION if the roads are too dense to plan.
absl::StatusOr<RoadNetwork> GradeRoads(const Plan& plan, const RoadRules& rules,
                                       std::span<Road> roads, LandProbe& probe,
                                       const std::function<bool()>& cancelled);

}  // namespace terrace
