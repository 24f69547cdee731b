#include "core/ramps/ramp_rules.h"

#include <algorithm>
#include <cmath>

#include "core/version.h"

namespace terrace {
namespace {

// A triangle that straddles an end of the slope can be steeper than the slope itself.
constexpr double kSlopeAllowance = 1.25;
// The mean length of a wall's edge, in point spacings.
constexpr double kWallEdge = 1.27;
// Tries for each ramp wanted. Many sites are too cramped, or too near another ramp.
constexpr double kTriesPerRamp = 4;

// Two borders that meet must leave room between their ramps.
constexpr double kMostBorderRoom = 20 * kSpacingUnits;

// A match depends on its ramps, so in any version they fit its agent.
bool FitsAgent(const Settings& settings) {
  return settings.match.players > 0 || SwitchesOf(settings).ramps_fit_agent;
}

double RampGradient(const Settings& settings) { return Gradient(RampSlope(settings)); }

}  // namespace

double RampSlope(const Settings& settings) {
  const double slope = settings.ramps.max_slope;
  return FitsAgent(settings) ? std::min(slope, settings.agent.max_slope) : slope;
}

double RampWidth(const Settings& settings) {
  const double spacings = settings.match.players > 0 ? 2.5 : 2;
  const double agent = FitsAgent(settings) ? 2 * settings.agent.radius : 0;
  return std::max(settings.ramps.width, agent + spacings * settings.point_spacing);
}

double SlopeLength(const Settings& settings, double rise) {
  const double run = (rise + 2 * settings.height_jitter) / RampGradient(settings);
  return std::max(kSlopeAllowance * run, 2 * settings.point_spacing);
}

double ApronLength(const Settings& settings) {
  return 1.5 * settings.point_spacing + 2 * settings.agent.radius;
}

RampRules MakeRampRules(uint64_t seed, const Settings& settings, const Terraces& terraces,
                        double object_radius) {
  const double units = kSpacingUnits / settings.point_spacing;
  RampRules rules;
  rules.seed = StreamSeed(seed, RandomStream::kRamps);
  rules.half_width = RampWidth(settings) * units / 2;
  rules.apron = ApronLength(settings) * units;
  rules.half_lengths.resize(terraces.levels.size());
  for (size_t level = 0; level + 1 < terraces.levels.size(); ++level) {
    if (terraces.levels[level].water || terraces.levels[level + 1].water) continue;
    rules.half_lengths[level] = SlopeLength(settings, RiseAbove(settings, level)) * units / 2;
  }
  rules.max_gradient = RampGradient(settings) / units / terraces.height_unit;
  const VersionSwitches switches = SwitchesOf(settings);
  // With draws by rule, a new kind of object must not move the ramps either.
  rules.margin = (switches.draws_by_rule ? 0 : object_radius * units) + kLooseCircumradius;
  rules.by_place = switches.ramps_by_place;
  rules.fades = switches.ramps_fade;
  if (settings.look == Look::kTerraced && settings.ramps.frequency > 0) {
    const double wall_per_ramp = 100 / settings.ramps.frequency * units;
    rules.tried_share = std::min(1.0, kTriesPerRamp * kWallEdge * kSpacingUnits / wall_per_ramp);
    rules.separation = 0.4 * wall_per_ramp;
    const double room = std::ranges::max(rules.half_lengths) + rules.apron + 3 * kSpacingUnits;
    if (switches.ramps_cross_chunks) rules.border_room = Round(std::min(room, kMostBorderRoom));
  }
  return rules;
}

bool Touches(const Ramp& ramp, Vec2 center, double radius) {
  const Vec2 local = ramp.Local(center);
  const Vec2 gap{std::max(0.0, std::abs(local.x) - ramp.half_width),
                 std::max(0.0, std::abs(local.z) - ramp.half_length - ramp.apron)};
  return Dot(gap, gap) <= radius * radius;
}

}  // namespace terrace
