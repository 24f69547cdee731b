// The planner of edits: gives them their levels on one map.
#pragma once

#include <span>
#include <vector>

#include "core/edits/edit.h"
#include "core/reshape/alteration.h"
#include "core/sequence/plan.h"

namespace terrace {

// Appends the alterations of the edits that reach `block`. A shape that chooses its own level
// looks at the unedited land, so that no edit depends on one that lies farther off.
void PlanEdits(const Plan& plan, const ChunkRect& block, std::span<const EditPtr> edits,
               std::vector<Alteration>& alterations);

}  // namespace terrace
