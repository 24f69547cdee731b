// Guards the generator against Settings that a program has filled in by hand.
#pragma once

#include "absl/status/status.h"
#include "core/settings.h"

namespace terrace {

// Fails with INVALID_ARGUMENT if a field is missing, not a number, or far from anything that a
// recipe allows. Settings that come from a recipe have passed its narrower limits, and always pass.
absl::Status CheckFieldRanges(const Settings& settings);

}  // namespace terrace
