// Plans a match, which has to be built whole to be measured.
#pragma once

#include <functional>

#include "absl/status/status.h"
#include "core/sequence/plan.h"

namespace terrace {

// Sets `plan.chunks` and `plan.info.match`. Fails with FAILED_PRECONDITION, saying what to change,
// or with CANCELLED.
absl::Status PlanMatch(const Settings& settings, const std::function<bool()>& cancelled,
                       Plan& plan);

}  // namespace terrace
