// Chooses where the resources of a match go, by walking the finished terrain.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/match/roads.h"
#include "core/navigation/path_finder.h"

namespace terrace {

// Lengths are lattice units about the map's centre.
struct Deposit {
  std::string type;
  Vec2 at;
  double radius = 0;
  std::optional<int> owner;
  // From the owner's spawn, the nearest one or its expansion, to its centre. It avoids walls and
  // the other players' resources; scattered objects have to be cleared from it.
  Path trail;
};

// The prizes come first. `mesh` has no objects yet. Every player gets each resource within 4% of
// one walking distance, at the images of one place. Fails with FAILED_PRECONDITION if the land has
// no room for one.
absl::StatusOr<std::vector<Deposit>> PlaceResources(const Survey& survey, const RoadPlan& works,
                                                    const NavMesh& mesh, PathFinder& finder);

}  // namespace terrace
