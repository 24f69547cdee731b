// The planner of a recipe's own shapes: turns what a designer drew into earthworks.
#pragma once

#include <functional>
#include <span>

#include "absl/status/status.h"
#include "core/sequence/plan.h"

namespace terrace {

// Appends to the plan's earthworks, object types and warnings. `shapes` are the first of those of
// the settings. In a symmetric match each gets its images. Fails as GradeRoads does.
absl::Status DraftShapes(const Settings& settings, std::span<const Shape> shapes,
                         const std::function<bool()>& cancelled, Plan& plan);

}  // namespace terrace
