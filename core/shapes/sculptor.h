// The shapes stage: changes the samples of the land as earthworks say.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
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

  // Is told of the probes near each earthwork, once it has changed them.
  using Witness = std::function<void(const Earthwork&, std::span<const SiteCover>)>;

  // The same for probes, whose marks start empty.
  void ShapeProbes(const ShapeRules& rules, std::span<const Earthwork* const> works,
                   const Sites& probes, Sample* samples, Mark* marks, const Witness& witness = {});

 private:
  // The corners of a cell of noise, which many sites share.
  struct NoiseCell {
    uint64_t seed = 0;
    WorldPoint place{INT64_MAX, 0};
    std::array<double, 4> corners{};
  };
  static constexpr int kNoiseCells = 8;  // Along x and z.

  double NoiseAt(uint64_t seed, WorldPoint at);
  double SteepnessAt(const ShapeRules& rules, const ShapeSite& site);
  void SetBatches(const ShapeRules& rules, std::span<const Earthwork* const> works,
                  const Land& land);
  // Applies the earthwork whose covers `finder_` has.
  void Apply(const ShapeRules& rules, const Earthwork& work, uint32_t number, Sample* samples,
             Mark* marks);
  void MarkRamps(const ShapeRules& rules, const Earthwork& work, Land& land) const;

  WorldPoint origin_;
  std::vector<PointBatch> batches_;
  std::vector<int> sure_levels_;  // Per square.
  std::vector<TilePoint> probes_;
  std::vector<GroundLimits> limits_;  // Per cover.
  CoverFinder finder_;
  std::array<NoiseCell, kNoiseCells * kNoiseCells> noise_;
};

}  // namespace terrace
