// The limits that tie one setting to another.
#pragma once

#include <cstdint>

#include "absl/status/status.h"
#include "core/settings.h"

namespace terrace {

// As CheckBuildable.
absl::Status CheckLimits(const Settings& settings, bool navigation);

// About the number of ground points in a finite map.
int64_t EstimatePoints(const Settings& settings);

// Whether the map is finite, and small enough to be planned whole.
bool CanHaveNavigation(const Settings& settings);

}  // namespace terrace
