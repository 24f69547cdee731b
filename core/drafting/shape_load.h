// How much a recipe's shapes add to the work of a chunk. A server needs that before it has a plan.
#pragma once

#include <cstdint>
#include <map>

#include "core/chunk.h"
#include "core/settings.h"

namespace terrace {

class ShapeLoad {
 public:
  ShapeLoad() = default;
  // The settings must be buildable.
  explicit ShapeLoad(const Settings& settings);

  // An estimate, where a chunk with no shapes costs 1.
  int64_t ExtraCost(ChunkCoord at) const;

  // Likewise, for turning all the shapes into earthworks.
  int64_t DraftingCost() const { return drafting_cost_; }

  size_t Bytes() const { return 64 * cells_.size(); }

 private:
  // Strips by the cell of 2 by 2 chunks that they reach, and those too long to be filed.
  std::map<ChunkCoord, int64_t> cells_;
  int64_t everywhere_ = 0;
  int64_t drafting_cost_ = 0;
};

}  // namespace terrace
