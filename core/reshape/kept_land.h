// The land of a match can only be made as a whole, since each of its ramps may depend on those
// before. So it is made once, and a block that is edited takes its part from there.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/land/land.h"

namespace terrace {

class KeptLand {
 public:
  // The land's block is the whole map, and it has passed every stage that runs per block.
  explicit KeptLand(const Land& whole);

  // Sets the samples, marks and ramps of a land that has its layout. It gets no objects.
  void Restore(Land& land) const;

  // About what it takes for a map of so many chunks.
  static size_t Bytes(int64_t chunks, bool marked);

 private:
  struct KeptSquare {
    std::vector<Sample> samples;
    std::vector<Mark> marks;
  };

  WorldPoint origin_;
  uint32_t columns_;
  std::vector<KeptSquare> squares_;
  std::vector<Ramp> road_ramps_;
  std::vector<RampCut> cuts_;  // Without those of roads.
};

}  // namespace terrace
