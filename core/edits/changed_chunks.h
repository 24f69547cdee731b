// Narrows down which chunks a change of edits has changed. An edit's stated reach allows for the
// deepest pit in the highest peak, but most edits move the ground only right around them.
#pragma once

#include <vector>

#include "core/edits/edit_set.h"
#include "core/sequence/sequence.h"

namespace terrace {

// As ChunkBuilder::FindChanged.
std::vector<ChunkCoord> FindChangedChunks(const Plan& plan, const EditSet& edits,
                                          const EditSet::Change& change, Sequence& sequence);

}  // namespace terrace
