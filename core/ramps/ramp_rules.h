// How large ramps are, and how many of them a recipe wants.
#pragma once

#include <cstdint>
#include <vector>

#include "core/land/land.h"
#include "core/land/terraces.h"
#include "core/settings.h"

namespace terrace {

// Lengths are lattice units.
struct RampRules {
  uint64_t seed = 0;
  double half_width = 0;
  double apron = 0;
  // By the level of the foot. 0 where no ramp may start.
  std::vector<double> half_lengths;
  // Height units per lattice unit.
  double max_gradient = 0;
  // The share of the steps that is tried as a site, and the least distance between
  // two ramps that start on one level of one chunk.
  double tried_share = 0;
  double separation = 0;
  // The room that objects of other chunks may take up inside a chunk's square.
  double margin = 0;
  // How far to each side of a chunk's border the ramps across it may reach. 0 if there are none.
  int32_t border_room = 0;
  bool by_place = false;  // As VersionSwitches::ramps_by_place.
  bool fades = false;     // As VersionSwitches::ramps_fade.

  Ramp At(Vec2 center, Vec2 uphill, int foot_level) const {
    return {center, uphill, half_lengths[foot_level], half_width, apron, foot_level};
  }
};

// In degrees: no face of a ramp is steeper.
double RampSlope(const Settings& settings);

// The metres that a ramp needs: across, for the slope that climbs `rise`, and for each apron.
double RampWidth(const Settings& settings);
double SlopeLength(const Settings& settings, double rise);
double ApronLength(const Settings& settings);

// `object_radius` is the largest of any scattered object, in metres.
RampRules MakeRampRules(uint64_t seed, const Settings& settings, const Terraces& terraces,
                        double object_radius);

// Whether a disc touches the ramp or its aprons.
bool Touches(const Ramp& ramp, Vec2 center, double radius);

}  // namespace terrace
