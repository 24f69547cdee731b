// Finds the routes and chokes of finished terrain. It knows nothing of the sketch.
//
// Walks spread from all spawns at once. Where those of two sides meet there is a front, which
// cliffs and water cut into stretches. Each stretch is one separate route, and the cheapest walk
// through it is that route's line. Lengths are lattice units.
#pragma once

#include <vector>

#include "core/match/styles/playfield.h"
#include "core/match/styles/seats.h"
#include "core/navigation/path_finder.h"

namespace terrace {

struct FoundRoute {
  int from = 0;
  int to = 0;
  Path path;
  double width = 0;
  // The narrowest line across it on each side's half, if that is narrower than the widest measured.
  std::vector<Capsule> chokes;
};

struct FoundRoutes {
  std::vector<FoundRoute> routes;
  // Per side, the place nearest to the centre that it is the first to reach.
  std::vector<Vec2> nearest_to_center;
};

// `players` leaves out an empty side. Routes keep clear of `objects`, which part none of them.
FoundRoutes FindRoutes(const Playfield& field, const Seats& seats, int players, bool wet_center,
                       const NavMesh& mesh, const Obstacles& objects);

}  // namespace terrace
