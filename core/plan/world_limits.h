// The limits of climate, rivers, sites and roads.
#pragma once

#include "absl/status/status.h"
#include "core/settings.h"

namespace terrace {

absl::Status CheckWorldLimits(const Settings& settings);

}  // namespace terrace
