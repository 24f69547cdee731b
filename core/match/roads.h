// What a match changes in the land so that everyone is connected. Lengths are lattice units about
// the map's centre.
#pragma once

#include <optional>
#include <vector>

#include "core/match/survey.h"

namespace terrace {

// A resource whose place the planner has chosen.
struct Prize {
  Vec2 at;
  const ContestedResource* rule = nullptr;
  // The centre of its expansion. With none, it is contested.
  std::optional<Vec2> expansion = {};
  // Whether the walk to it may branch off that to the prize before, which saves a long search.
  bool beside_previous = false;
};

struct RoadPlan {
  std::vector<Strip> strips;
  std::vector<PlannedRamp> ramps;  // Those of roads are needed.
  // Kept free of objects, resources included.
  std::vector<Capsule> lanes;
  std::vector<Prize> prizes;
  int spawn_level = 0;
};

// How much of the land gives way, from least to most.
enum class Relief {
  kNatural,    // The ground around a spawn is level as far as its nearest resources.
  kWideYards,  // And as far as the nearest of every type.
  kLevel,      // And to the middle of every band, and all roads are on that level.
};

// Lays a road from each player to its team-mates and to the rival across the border, and from each
// side to the centre. Roads are nearly straight, so equally far rivals are an equally long walk
// away. They cross water on causeways, climb by ramps, and meet only at their ends.
RoadPlan LayRoads(const Survey& survey, Relief relief);

// The level ground that a ramp needs to each side of its middle line.
double RampShoulder(const RampRules& rules);

// Adds a ramp, and the strips from `foot` to its centre and from there to `top`.
void AddRamp(const RampRules& rules, Vec2 foot, Vec2 top, int foot_level, RoadPlan& works);

}  // namespace terrace
