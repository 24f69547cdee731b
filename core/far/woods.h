// Trees as they look from far away: a colour, and the share of the ground that it hides.
#pragma once

#include <cstdint>
#include <vector>

#include "core/sequence/plan.h"

namespace terrace {

struct Canopy {
  PackedColor color = 0;
  uint32_t share = 0;  // In 256ths.
};

class Woods {
 public:
  void SetRules(const Plan& plan);

  // On average, over dry ground of this theme and height value.
  Canopy At(Sample sample) const { return canopies_[sample >> kBucketShift & kBucketMask]; }

 private:
  std::vector<Canopy> canopies_;
};

}  // namespace terrace
