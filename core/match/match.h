// Plans a match, which has to be built whole to be measured.
#pragma once

#include <functional>

#include "absl/status/status.h"
#include "core/sequence/plan.h"

namespace terrace {

// Takes constant time. Fails with INVALID_ARGUMENT if the match's fields conflict, or no seed could
// give it room.
absl::Status CheckMatchSettings(const Settings& settings);

// Sets `plan.chunks` and `plan.info.match`, and leaves in the plan the field, shapes and ramps that
// built those chunks. Fails with FAILED_PRECONDITION, saying what to change,
// or with CANCELLED.
absl::Status PlanMatch(const Settings& settings, const std::function<bool()>& cancelled,
                       Plan& plan);

}  // namespace terrace
