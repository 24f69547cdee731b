// The styles: each is a few numbers, and a drawing made with the one pen.
#pragma once

#include <span>
#include <string_view>

#include "core/settings.h"

namespace terrace {

class Pen;

struct Band {
  double least = 0;
  double most = 0;

  bool Holds(double value) const { return value >= least && value <= most; }
};

struct StyleRules {
  MatchStyle style;
  std::string_view name;
  // False if something has no room.
  bool (*draw)(Pen& pen);

  double noise_scale;  // Multiplies the recipe's.
  // In spawn radii: from a spawn to the playfield's outline, and to a team-mate.
  double inset;
  double mate_gap;

  // What the planner aims for, for every player.
  Band detour;
  Band routes_of_two;  // With two sides.
  Band routes_of_more;
};

// The seven, in the order of MatchStyle.
std::span<const StyleRules> AllStyles();

}  // namespace terrace
