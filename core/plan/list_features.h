// Collects the sites, roads, rivers and lakes of an area from their planners.
#pragma once

#include <functional>
#include <optional>

#include "absl/status/statusor.h"
#include "core/features.h"
#include "core/sequence/plan.h"

namespace terrace {

// Checks an area in metres, and gives its part of the map.
absl::StatusOr<WorldBox> FeatureBox(const Frame& frame, double unit,
                                    const std::optional<GroundArea>& area);

absl::StatusOr<Features> ListFeatures(const Plan& plan, const WorldBox& box,
                                      const std::function<bool()>& cancelled);

}  // namespace terrace
