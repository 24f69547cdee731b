// Recast's navmesh of an exported map, and Detour's paths on it.
#pragma once

#include <DetourNavMesh.h>
#include <DetourNavMeshQuery.h>

#include <memory>
#include <optional>
#include <vector>

#include "tests/recast/exported_map.h"

namespace terrace::recast {

// The side of Recast's cells, in metres.
inline constexpr float kCell = 0.2F;

// Water and footprints are blocked, and the recipe's agent climbs its own step, or if it has
// none 0.4 of the lowest wall.
class Navmesh {
 public:
  explicit Navmesh(const ExportedMap& map);

  // The length of a walk from `from` to a place on the goal's own floor that is within
  // `goal.radius` of its centre, if there is one.
  std::optional<float> Walk(const Point& from, const Footprint& goal) const;

  // Whether the agent can stand here.
  bool Covers(const Point& at) const;

  // For each place that it covers, the index of the first of them that the agent can walk to.
  std::vector<int> Groups(const std::vector<Point>& places) const;

 private:
  struct Place {
    dtPolyRef polygon = 0;
    Point point{};
  };

  std::vector<Place> PlacesNear(const Footprint& goal) const;

  float climb_ = 0;
  dtNavMesh mesh_;
  dtNavMeshQuery query_;
  dtQueryFilter filter_;
};

}  // namespace terrace::recast
