#include "core/match/seating.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_format.h"
#include "core/heights/symmetry.h"
#include "core/land/terraces.h"
#include "core/tiles/corner_tiles.h"

namespace terrace {
namespace {

// Rivals are at least this many times as far apart as team-mates.
constexpr double kLeastRivalGap = 1.2;

absl::Status CheckSides(const MatchSettings& match) {
  if (match.teams > 0 && match.players % match.teams != 0) {
    return absl::InvalidArgumentError(absl::StrFormat(
        "match.teams is %d, but %d players do not make that many equal teams; it must divide "
        "match.players, or be 0 for a free-for-all",
        match.teams, match.players));
  }
  const int sides = SideCount(match);
  const char* const side_field = match.teams > 0 ? "teams" : "players";
  if (match.symmetry == Symmetry::kMirror && sides % 2 != 0) {
    return absl::InvalidArgumentError(absl::StrFormat(
        "match.symmetry is mirror, which conflicts with match.%s of %d; a mirror needs an even "
        "number. Use rotation or none",
        side_field, sides));
  }
  if (match.symmetry == Symmetry::kRotation && match.folds > 0 && sides % match.folds != 0) {
    return absl::InvalidArgumentError(absl::StrFormat(
        "match.folds is %d, which conflicts with match.%s of %d; it must divide that number, or be "
        "0 to equal it",
        match.folds, side_field, sides));
  }
  return absl::OkStatus();
}

absl::Status CheckBudgets(const MatchSettings& match) {
  for (size_t i = 0; i < match.resources.size(); ++i) {
    const ResourceBudget& budget = match.resources[i];
    if (budget.max_distance <= match.spawn_radius + budget.radius) {
      return absl::InvalidArgumentError(absl::StrFormat(
          "match.resources.%d.max_distance is %g; with match.spawn_radius %g and its radius of %g "
          "it must be above %g",
          i, budget.max_distance, match.spawn_radius, budget.radius,
          match.spawn_radius + budget.radius));
    }
  }
  return absl::OkStatus();
}

// Takes the longest run of dry levels. False if there is none.
bool FindDryLevels(const Settings& settings, Seating& seating) {
  int level = 0;
  int run = 0;
  int longest = 0;
  for (const Biome& biome : settings.biomes) {
    level += biome.levels;
    run = biome.water ? 0 : run + biome.levels;
    if (run <= longest) continue;
    longest = run;
    seating.first_dry_level = level - run;
    seating.highest_level = level - 1;
    // The first of many is a beach.
    seating.lowest_level = level - run + (run > 3 ? 1 : 0);
  }
  return longest > 0;
}

// Puts the spawns `across` from their sectors' borders. Returns whether they are in the room.
bool Arrange(double across, Seating& seating) {
  const Vec2 arm = Heading(0.5 / std::max(seating.sides, 2));
  seating.spawns.clear();
  bool inside = true;
  for (int side = 0; side < seating.sides; ++side) {
    for (int member = 0; member < seating.side_size; ++member) {
      const double place = member - (seating.side_size - 1) / 2.0;
      // The two nearest the tip of a narrow V must go farther out to be a gap apart.
      const double first = seating.side_size % 2 == 0 ? 0.5 : 1;
      const double along =
          place == 0 ? 0
                     : (std::max(first, 0.5 / arm.x) + std::abs(place) - first) * seating.mate_gap;
      const Vec2 local{std::copysign(arm.x * along, place), across / arm.x + arm.z * along};
      const Vec2 at = Turned(local, seating.Axis(side));
      seating.spawns.push_back(at);
      inside &= Length({at.x / seating.room.x, at.z / seating.room.z}) <= 1;
    }
  }
  return inside;
}

// Spreads the sides as far as a map of this half-size allows. False if that is too close.
bool FitWithin(const Settings& settings, Vec2 half, double margin, Seating& seating) {
  const FalloffSettings& falloff = settings.falloff;
  const double share = falloff.shape == FalloffShape::kNone
                           ? 0.9
                           : std::max(0.6, falloff.start + 0.3 * (falloff.end - falloff.start));
  // The land falls at most one level along an edge.
  const double shore = (seating.lowest_level + 2) * kLongestTileEdge;
  if (SymmetryGroup(settings.match).Count() > 2) half.x = half.z = std::min(half.x, half.z);
  seating.room = {std::min(half.x * share, half.x - shore) - margin,
                  std::min(half.z * share, half.z - shore) - margin};
  double near = kLeastRivalGap * seating.mate_gap / 2;
  if (std::min(seating.room.x, seating.room.z) < near || !Arrange(near, seating)) return false;
  double far = std::max(seating.room.x, seating.room.z);
  while (far - near > 1) {
    const double middle = (near + far) / 2;
    (Arrange(middle, seating) ? near : far) = middle;
  }
  Arrange(near, seating);
  const double border =
      std::min(half.x - seating.room.x, half.z - seating.room.z) - seating.spawn_radius;
  seating.highest_level = std::clamp(static_cast<int>(border / kLongestTileEdge) - 1,
                                     seating.lowest_level, seating.highest_level);
  return true;
}

// Leaves land behind the spawns if it can.
bool Fit(const Settings& settings, Vec2 half, Seating& seating) {
  return FitWithin(settings, half, 2.5 * seating.spawn_radius, seating) ||
         FitWithin(settings, half, seating.spawn_radius, seating);
}

}  // namespace

absl::StatusOr<Seating> CountSeats(const Settings& settings) {
  const MatchSettings& match = settings.match;
  absl::Status status = CheckSides(match);
  status.Update(CheckBudgets(match));
  if (!status.ok()) return status;

  const double units = kSpacingUnits / settings.point_spacing;
  Seating seating;
  seating.sides = SideCount(match);
  seating.side_size = match.players / seating.sides;
  seating.spawn_radius = match.spawn_radius * units;
  seating.mate_gap = 3 * seating.spawn_radius + 2 * kSpacingUnits;
  if (!FindDryLevels(settings, seating)) {
    return absl::InvalidArgumentError(
        absl::StrFormat("match.players is %d, but every biome is water; spawns need a biome with "
                        "water set to false",
                        match.players));
  }
  seating.centers.resize(seating.sides);
  return seating;
}

absl::StatusOr<Seating> SeatPlayers(const Settings& settings) {
  absl::StatusOr<Seating> counted = CountSeats(settings);
  if (!counted.ok()) return counted;
  Seating& seating = *counted;
  const MatchSettings& match = settings.match;
  const double units = kSpacingUnits / settings.point_spacing;
  if (Fit(settings, Vec2{settings.width, settings.depth} * (units / 2), seating)) {
    seating.flank = 0.8 * seating.room.z;
    for (int player = 0; player < match.players; ++player) {
      seating.facings.push_back(seating.Axis(player / seating.side_size) * -1);
    }
    return counted;
  }

  double side = std::ceil(std::min(settings.width, settings.depth));
  while (!Fit(settings, Vec2{side, side} * (units / 2), seating)) side = std::ceil(side * 1.02);
  return absl::InvalidArgumentError(absl::StrFormat(
      "match.players is %d, too many for a map of %g by %g with match.spawn_radius %g. Raise width "
      "and depth to at least %g, or lower match.players or match.spawn_radius",
      match.players, settings.width, settings.depth, match.spawn_radius, side));
}

}  // namespace terrace
