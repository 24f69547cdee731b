#pragma once

#include "absl/status/status.h"
#include "core/settings.h"

namespace terrace {

// Takes constant time. Fails with INVALID_ARGUMENT if a recipe's style could be drawn for no seed.
absl::Status CheckStyle(const Settings& settings);

}  // namespace terrace
