// `ramps.connect` for a map that can be planned whole. It builds the land, surveys the finished
// chunks, adds trails and fills pits, and builds again until the survey finds nothing.
#pragma once

#include <functional>

#include "absl/status/status.h"
#include "core/sequence/plan.h"
#include "core/settings.h"

namespace terrace {

// Appends to the plan's earthworks, and sets its chunks. Fails with CANCELLED, or with
// FAILED_PRECONDITION if some ground stays stranded.
absl::Status ConnectWholeMap(const Settings& settings, const std::function<bool()>& cancelled,
                             Plan& plan);

}  // namespace terrace
