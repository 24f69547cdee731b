// A map's earthworks, and how the land beside one gives way. Lengths are lattice units.
//
//    level 5   ______________
//             |    outline   |___
//    level 4  |                  |___        the skirt: no ground is lower than this
//    level 3  |                      |___
//             |<-- berm -->|<-run->|
//
// Level repair only lowers, so ground that is raised needs a skirt to hold it up. A skirt falls one
// level over a run that is longer than any edge, so the repair finds nothing to do on it.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "core/heights/height_field.h"
#include "core/land/terraces.h"
#include "core/shapes/earthwork.h"

namespace terrace {

// The run of a skirt among corner tiles.
inline constexpr double kStepRun = 2.4 * kSpacingUnits;
// The least and the greatest `Earthwork::ease`.
inline constexpr double kLeastEase = 4.5 * kSpacingUnits;
inline constexpr double kMostEase = 64 * kSpacingUnits;
// Noise makes the land around a drawn shape give way up to 1 / kLeastSteepness times as far out.
inline constexpr double kLeastSteepness = 0.6;

// How far a river or a lake makes the land moister.
inline constexpr double kDampReach = 15 * kSpacingUnits;

struct ShapeRules {
  Look look = Look::kTerraced;
  Terraces terraces;
  uint64_t seed = 0;
  bool ragged = true;  // Whether skirts follow noise. A symmetric match's do not.
  // The longest edge of the mesh, away from a finite map's border, and the run of a drawn skirt.
  double edge = 0;
  double run = 0;
  // As in HeightField. No shape changes a grounded border, or what lies beyond it.
  Point half;
  bool grounded_border = false;

  std::vector<Earthwork> earthworks;  // Later ones win.

  void SetReach(Earthwork& work) const;
  void Add(Earthwork work) {
    SetReach(work);
    earthworks.push_back(std::move(work));
  }

  // Lists, in order, the earthworks that may change anything in `box`.
  void FindNear(const WorldBox& box, std::vector<const Earthwork*>& near) const;

  double EaseOf(const Earthwork& work) const;
  // How far from a strip's capsule the ground may change.
  double ReachOf(const Earthwork& work, const Strip& strip) const;

  // How much less that is for each level that the ground there has anyway.
  double SkirtPerLevel(const Earthwork& work) const {
    const bool skirted = work.effect == GroundEffect::kLevel && !work.footing;
    return skirted && look != Look::kSmooth ? run / kLeastSteepness : 0;
  }

  bool AnyDrawn() const { return std::ranges::any_of(earthworks, &Earthwork::drawn); }
  size_t Bytes() const { return EarthworkBytes(earthworks); }
};

ShapeRules MakeShapeRules(uint64_t seed, const Settings& settings, const Terraces& terraces,
                          const HeightField& field);

}  // namespace terrace
