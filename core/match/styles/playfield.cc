#include "core/match/styles/playfield.h"

#include <algorithm>
#include <cmath>

#include "core/navigation/nav_mesh.h"
#include "core/shapes/shape_rules.h"

namespace terrace {
namespace {

SymmetryGroup LayoutGroup(const MatchSettings& match, int sides) {
  if (!match.spawns.empty() || match.symmetry == Symmetry::kNone) return SymmetryGroup(match);
  if (match.symmetry == Symmetry::kMirror) return {sides / 2, true};
  return {sides, false};
}

}  // namespace

Playfield::Playfield(const Settings& settings, const Seating& seating)
    : symmetry(settings.match),
      layout(LayoutGroup(settings.match, std::max(seating.sides, 2))),
      sides(std::max(seating.sides, 2)),
      side_size(seating.side_size),
      sea(settings.falloff.shape != FalloffShape::kNone || settings.rim.rings > 0),
      shore(seating.first_dry_level),
      floor(std::max(seating.lowest_level, 1)),
      top(seating.highest_level),
      climbs(settings.look == Look::kTerraced),
      openness(settings.match.openness),
      spawn_radius(seating.spawn_radius),
      yard(std::max(2.2 * spawn_radius, spawn_radius + 4 * kPace)),
      least_mate_gap(seating.mate_gap) {
  const MatchSettings& match = settings.match;
  const double units = kPace / settings.point_spacing;
  choke = std::max(match.choke_width * units,
                   2 * Clearance(settings.agent.radius * units) + 2.5 * kPace);
  map_half = half = Vec2{settings.width, settings.depth} * (units / 2);

  // An oblong has the symmetry of a half turn, a square that of a quarter, and a disc any.
  const int folds = match.spawns.empty() && !layout.mirror() ? sides : layout.folds();
  if (folds > 2) half.x = half.z = LeastReach();
  const FalloffSettings& falloff = settings.falloff;
  round = falloff.shape == FalloffShape::kRound || (folds > 2 && folds != 4);
  if (!sea) return;
  // The land falls at most one level along an edge, and is on level 0 at the border.
  const double share = falloff.shape == FalloffShape::kNone ? 1 : std::max(0.6, falloff.end);
  const double fall = (floor + 1) * kStepRun;
  half = {std::max(half.x * share - fall, kPace), std::max(half.z * share - fall, kPace)};
}

double Playfield::Inset(Vec2 p) const {
  if (round) {
    const double share = Length({p.x / half.x, p.z / half.z});
    return share < 0.01 ? LeastReach() : Length(p) / share * (1 - share);
  }
  // A coast has rounder corners than the map.
  const double corner = LeastReach() * (sea ? 0.5 : 0.15);
  const Vec2 beyond{std::abs(p.x) - half.x + corner, std::abs(p.z) - half.z + corner};
  return corner - Length({std::max(beyond.x, 0.0), std::max(beyond.z, 0.0)}) -
         std::min(std::max(beyond.x, beyond.z), 0.0);
}

double Playfield::Reach(Vec2 direction) const {
  double near = 0;
  double far = Length(half);
  for (int step = 0; step < 20; ++step) {
    const double middle = (near + far) / 2;
    (Inset(direction * middle) > 0 ? near : far) = middle;
  }
  return near;
}

}  // namespace terrace
