// The shapes stage: changes the samples of the land as earthworks say.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/land/land.h"
#include "core/shapes/brush.h"
#include "core/shapes/cover.h"

namespace terrace {

// Reuses its memory from one call to the next.
class Sculptor {
 public:
  // Changes `land.samples`, and sets the land's marks and road ramps.
  void ShapeLand(const ShapeRules& rules, std::span<const Earthwork* const> works, Land& land);

  // The same for a planner's probes, whose marks start empty.
  void ShapeProbes(const ShapeRules& rules, std::span<const Earthwork* const> works,
                   const Sites& probes, Sample* samples, Mark* marks);

 private:
  void AddSite(const ShapeRules& rules, Point at, uint32_t vertex);
  double SteepnessAt(const ShapeRules& rules, uint32_t site) const;
  std::span<const SiteCover> Apply(const ShapeRules& rules, const Earthwork& work, uint32_t number,
                                   Sample* samples, Mark* marks);
  void MarkRamps(const ShapeRules& rules, const Earthwork& work, std::span<const SiteCover> covers,
                 Land& land) const;

  WorldPoint origin_;
  std::vector<ShapeSite> sites_;
  std::vector<double> steepnesses_;   // Per site; 0 until it is needed.
  std::vector<GroundLimits> limits_;  // Per cover.
  CoverFinder finder_;
};

}  // namespace terrace
