// Puts a map's plan together: the rules of every stage, and then the work of the planners.
#pragma once

#include <cstdint>
#include <functional>

#include "absl/status/status.h"
#include "core/sequence/plan.h"

namespace terrace {

// The settings are within their limits, and the plan is new. Fails as MakePlan does.
absl::Status FillPlan(uint64_t seed, const Settings& settings, bool navigation,
                      const std::function<bool()>& cancelled, Plan& plan);

}  // namespace terrace
