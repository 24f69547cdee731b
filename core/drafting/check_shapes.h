#pragma once

#include "absl/status/status.h"
#include "core/settings.h"

namespace terrace {

// Fails with INVALID_ARGUMENT, naming the shape, if an outline crosses itself or is too large, a
// level does not exist, or effects contradict each other.
absl::Status CheckShapes(const Settings& settings);

// The length of all roads that follow the land, in point spacings.
double RoadLength(const Settings& settings);

}  // namespace terrace
