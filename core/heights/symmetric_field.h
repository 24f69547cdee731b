// A height field with the symmetry of a match. Positions are lattice units about the map's centre.
#pragma once

#include <optional>
#include <vector>

#include "core/heights/height_field.h"
#include "core/heights/painted_land.h"
#include "core/heights/symmetry.h"
#include "core/land/land.h"
#include "core/settings.h"

namespace terrace {

// A height field that is the same at all images of a position.
class SymmetricField {
 public:
  // The layout is of the whole map.
  SymmetricField(HeightField field, const Settings& settings, const Layout& layout);
  // Takes only the border, and perhaps the themes, from `field`.
  SymmetricField(HeightField field, PaintedLand painted, const Layout& layout);

  // Sets the samples of a land with that layout.
  void Apply(Land& land) const;

  // As the function SampleSitesAndThemes, for any places of the map.
  void SampleSites(const Sites& sites, Sample* samples) const;
  int LevelAt(Vec2 at) const;

  size_t Bytes() const;

 private:
  // The noise of heights and themes at the sites.
  void Mix(const Sites& sites, std::vector<float>& heights, std::vector<float>& themes) const;
  void SamplePainted(const PaintedLand& painted, const Sites& sites, Sample* samples) const;

  HeightField field_;
  SymmetryGroup symmetry_;
  std::optional<PaintedLand> painted_;
  std::vector<Sample> samples_;  // In the order of Layout::ForEachVertex.
};

}  // namespace terrace
