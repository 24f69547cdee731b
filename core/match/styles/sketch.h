// The drawing of a styled match, before it is land. Lengths are lattice units about the centre.
#pragma once

#include <vector>

#include "core/match/roads.h"

namespace terrace {

// How far noise typically moves an outline.
inline constexpr double kRag = 1.5 * kSpacingUnits;
inline constexpr double kUplandRag = 1.1 * kSpacingUnits;

struct ExpansionSite {
  int owner = 0;
  Vec2 at;
};

// Each layer of outlines wins over those before it, and all win over the wild land of the noise.
struct Sketch {
  // The share of the playfield that wild crags and ponds would cover.
  double crags = 0;
  double ponds = 0;
  // The share that is wooded, and how many levels crags typically rise.
  double woods = 0;
  double crag_rise = 0;

  std::vector<Capsule> ways;   // Level ground.
  std::vector<Capsule> lands;  // If there are any, all else is water.
  std::vector<Capsule> ridges;
  std::vector<Capsule> waters;
  std::vector<Capsule> passes;   // Level ground again: yards, crossings and causeways.
  std::vector<Capsule> uplands;  // A level higher, with level ground around.
  std::vector<Capsule> summits;  // And a level above those.

  std::vector<Capsule> trails;  // The middle lines of ways and passes, which look trodden.
  RoadPlan works;               // It has no strips.
  std::vector<ExpansionSite> expansions;
  bool wet_center = false;
};

}  // namespace terrace
