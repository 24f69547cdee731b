// Gives a plan its rivers, sites and roads.
#pragma once

#include "core/sequence/plan.h"
#include "core/settings.h"

namespace terrace {

// The plan has the recipe's own shapes, which they keep away from.
void AddWorldSources(const Settings& settings, Plan& plan);

}  // namespace terrace
