// The ground that a style has to draw on, and the sizes that it draws with. Lengths are lattice
// units about the map's centre.
#pragma once

#include "core/heights/symmetry.h"
#include "core/match/seating.h"
#include "core/ramps/ramp_rules.h"

namespace terrace {

// A point spacing, which is the least size of anything that the mesh can show.
inline constexpr double kPace = kSpacingUnits;

struct Playfield {
  // `seating` is that of CountSeats.
  Playfield(const Settings& settings, const Seating& seating);

  // How far within the playfield's outline a place is.
  double Inset(Vec2 p) const;
  // And how far within the edge of the map.
  double Inland(Vec2 p) const {
    return std::min(map_half.x - std::abs(p.x), map_half.z - std::abs(p.z));
  }
  // The distance from the centre to the outline, along a unit vector.
  double Reach(Vec2 direction) const;
  double LeastReach() const { return std::min(half.x, half.z); }

  // The match's own symmetry, and that of the layout. Where the seed seats the players of a
  // symmetric match, the layout maps any side onto any other, which is what makes it fair.
  SymmetryGroup symmetry;
  SymmetryGroup layout;
  int sides = 0;  // A lone side is drawn with an empty one opposite.
  int side_size = 0;

  Vec2 map_half;
  Vec2 half;
  bool round = false;
  bool sea = false;  // Otherwise mountains lie beyond the outline.

  // Levels: the lowest that is dry, the one that most walking is on, and the highest that is dry.
  int shore = 0;
  int floor = 0;
  int top = 0;
  bool climbs = false;  // Whether the look has ramps.

  double openness = 0;
  double choke = 0;         // The least width of a route.
  double spawn_radius = 0;  // And that of an expansion.
  double yard = 0;          // The radius of the level ground around a spawn.
  double least_mate_gap = 0;
};

}  // namespace terrace
