// Where the spawns of a match are. With no style it follows from the recipe alone.
//
// Each side has a sector of the map. Its players stand along a V whose arms keep one distance from
// the sector's borders, so every player has a rival equally far away, straight across a border. A
// side of one player is the tip of its V, and the Vs of two sides are parallel lines.
#pragma once

#include <vector>

#include "absl/status/statusor.h"
#include "core/math/plane.h"
#include "core/settings.h"

namespace terrace {

// Lengths are lattice units about the map's centre.
struct Seating {
  int sides = 0;
  int side_size = 0;
  std::vector<Vec2> spawns;  // Side by side, each counter-clockwise.
  double spawn_radius = 0;
  double mate_gap = 0;
  // The half-axes of the ellipse that holds the spawns.
  Vec2 room;
  int first_dry_level = 0;  // Of the longest run of them.
  // The levels that roads may be on: all dry, and low enough to fall to the map's border.
  int lowest_level = 0;
  int highest_level = 0;
  // How far from the centre the contested sites of two sides are.
  double flank = 0;
  std::vector<Vec2> facings;  // Per player.
  // Per side: where its walk to the centre ends. That is the origin, unless a style floods it.
  std::vector<Vec2> centers;

  // Unit vectors from the centre: through the middle of a side's sector, and along its clockwise
  // (-1) or counter-clockwise (1) border.
  Vec2 Axis(int side) const { return Border(side, 0); }
  Vec2 Border(int side, int hand) const {
    return Heading((side + 0.5 + 0.5 * hand) / std::max(sides, 2));
  }
};

// What any match needs of its recipe: all of a seating but its places. Fails with INVALID_ARGUMENT.
absl::StatusOr<Seating> CountSeats(const Settings& settings);

// Takes constant time. Fails with INVALID_ARGUMENT if the match's fields conflict, or no seed could
// give it room.
absl::StatusOr<Seating> SeatPlayers(const Settings& settings);

}  // namespace terrace
