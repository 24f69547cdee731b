// Tells a planner what the land is like at any places, before there is a mesh.
#pragma once

#include <span>
#include <vector>

#include "core/sequence/plan.h"
#include "core/shapes/sculptor.h"

namespace terrace {

struct ProbedGround {
  int level = 0;  // Before level repair.
  bool water = false;
  bool lake = false;      // Or a river.
  bool levelled = false;  // By a drawn shape.
};

// Reuses its memory from one call to the next.
class LandProbe {
 public:
  explicit LandProbe(const Plan& plan) : plan_(plan) {}

  // The land with the earthworks that the plan has now. The places are within 2^23 of `origin`.
  std::vector<ProbedGround> At(WorldPoint origin, std::span<const Vec2> places);

 private:
  const Plan& plan_;
  std::vector<const Earthwork*> works_;
  Sculptor sculptor_;
};

}  // namespace terrace
