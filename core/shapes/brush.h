// What one earthwork does to one vertex. It works in levels with a fraction, where 2.5 is the
// middle of level 2's band.
#pragma once

#include <algorithm>
#include <cstdint>

#include "core/shapes/cover.h"

namespace terrace {

// The levels between which an earthwork keeps the ground at one site.
struct GroundLimits {
  double steepness = 1;  // Distances to the outline count this much.
  double floor = 0;
  double ceiling = kMaxLevels;
};

class Brush {
 public:
  // `number` is greater for a later earthwork.
  Brush(const ShapeRules& rules, const Earthwork& work, uint32_t number);

  // Narrows the limits of a site that is `gap` from a strip.
  void Limit(const Strip& strip, double gap, GroundLimits& limits) const {
    gap *= limits.steepness;
    const double fall = std::max(gap - std::max(strip.berm, lead_), 0.0) * per_run_;
    const double floor = strip.level + hold_ - fall - (gap > strip.berm ? notch_ : 0);
    if (floor >= least_floor_) limits.floor = std::max(limits.floor, floor);
    if (cuts_slopes_) limits.ceiling = std::min(limits.ceiling, strip.level + most_ + fall);
  }

  void Apply(const SiteCover& cover, const GroundLimits& limits, Sample& sample, Mark& mark) const;

 private:
  bool Takes(const SiteCover& cover) const;
  void Level(const SiteCover& cover, Sample& sample, Mark& mark) const;
  void Ease(const SiteCover& cover, GroundLimits limits, Sample& sample, Mark& mark) const;
  void Raise(const SiteCover& cover, double steepness, Sample& sample, Mark& mark) const;

  const ShapeRules& rules_;
  const Earthwork& work_;
  uint32_t number_;
  double ease_;
  // The fractions between which levelled ground lies.
  double least_ = 0.25;
  double most_ = 0.75;
  // A skirt starts `hold_` above its strip's level. Past the berm it drops by `notch_` at once, and
  // past both the berm and `lead_` it falls by `per_run_`.
  double hold_ = 0.01;
  double least_floor_ = 0;  // Where it ends.
  double notch_ = 0;
  double lead_ = 0;
  double per_run_ = 1 / kStepRun;
  bool cuts_slopes_ = false;
};

}  // namespace terrace
