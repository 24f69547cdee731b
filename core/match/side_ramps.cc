#include "core/match/side_ramps.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/math/hash.h"
#include "core/ramps/random_ramps.h"

namespace terrace {
namespace {

bool SuitsSideRamp(const Survey& survey, const RoadPlan& works, const Ramp& ramp, Vec2 reach) {
  const RampRules& rules = survey.plan.ramps;
  const Capsule shape{ramp.center - reach, ramp.center + reach, RampShoulder(rules)};
  const Vec2 half = ToVec2(survey.plan.field.half);
  const double extent = Length(reach) + shape.radius;
  if (std::abs(ramp.center.x) + extent > half.x || std::abs(ramp.center.z) + extent > half.z) {
    return false;
  }
  const auto crowds = [&](const PlannedRamp& other) {
    return other.ramp.foot_level == ramp.foot_level &&
           Length(other.ramp.center - ramp.center) < rules.separation;
  };
  const auto touches = [&](const Strip& strip) {
    const int steps = std::max(strip.level - ramp.foot_level - 1, ramp.foot_level - strip.level);
    return shape.Nears(strip.capsule.a, strip.capsule.b, strip.capsule.radius + steps * kStepRun);
  };
  if (std::any_of(works.ramps.begin(), works.ramps.end(), crowds) ||
      std::any_of(works.strips.begin(), works.strips.end(), touches)) {
    return false;
  }
  for (int image = 1; image < survey.symmetry.Count(); ++image) {
    if (shape.Nears(survey.symmetry.Of(image, shape.a), survey.symmetry.Of(image, shape.b),
                    shape.radius)) {
      return false;
    }
  }
  return survey.field.LevelAt(shape.a) == ramp.foot_level &&
         survey.field.LevelAt(shape.b) > ramp.foot_level;
}

}  // namespace

void AddSideRamps(const Survey& survey, const Land& land, RoadPlan& works) {
  const RampRules& rules = survey.plan.ramps;
  const SymmetryGroup& symmetry = survey.symmetry;
  std::vector<std::pair<uint32_t, Step>> steps;
  for (uint32_t square = 0; square < land.layout.squares.size(); ++square) {
    for (const Step step : land.grounds[square].steps) steps.emplace_back(square, step);
  }
  const uint32_t count = steps.size();
  const Vec2 shift = ToVec2(land.layout.FromMap(Point{}));
  Draws draws(rules.seed);
  // Roads rule out many sites, so there are more tries than on an open map.
  for (auto tries = static_cast<int>(2 * count * rules.tried_share / symmetry.Count()); tries > 0;
       --tries) {
    Ramp ramp;
    uint32_t near = 0;
    const auto [square, step] = steps[draws.Below(count)];
    if (!ProposeRamp(rules, land, square, step, ramp, near)) continue;
    ramp.center = ramp.center - shift;
    const Vec2 reach = ramp.uphill * (ramp.half_length + ramp.apron / 2);
    if (!SuitsSideRamp(survey, works, ramp, reach)) continue;
    for (int image = 0; image < symmetry.Count(); ++image) {
      AddRamp(rules, symmetry.Of(image, ramp.center - reach),
              symmetry.Of(image, ramp.center + reach), ramp.foot_level, works);
    }
  }
}

}  // namespace terrace
