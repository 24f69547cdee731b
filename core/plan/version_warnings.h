// Tells a designer when a version 1 map has a fault that version 2 mends.
#pragma once

#include "core/sequence/plan.h"

namespace terrace {

// Appends to `plan.info.warnings`. The plan is otherwise finished.
void WarnOfOldVersion(const Settings& settings, bool navigation, Plan& plan);

}  // namespace terrace
