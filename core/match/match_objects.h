// The objects of a match: which of the scattered ones stay, and its resources.
#pragma once

#include <span>
#include <vector>

#include "core/match/resources.h"

namespace terrace {

// The objects that shapes place, which resources and their trails have to keep clear of.
std::vector<Capsule> PlacedObstacles(const Survey& survey);

// Where no scattered object may stand. Lengths are lattice units about the map's centre.
class KeptClear {
 public:
  // Lanes and the ground around resources are bare. Nothing blocks their trails, or `open`.
  KeptClear(const RoadPlan& works, std::span<const Deposit> deposits, double clearance,
            std::vector<Capsule> open = {});

  bool Admits(Vec2 at, double radius) const {
    return bare_.Admit(at, at, radius + 1) && (radius == 0 || open_.Admit(at, at, radius));
  }

 private:
  Obstacles bare_;
  Obstacles open_;
};

void ClearObjects(const Survey& survey, const KeptClear& kept, std::vector<Chunk>& chunks);

// Replaces the scattered objects that block by those of one sector and their images. An object
// stays only if every image of it has room. `mesh` has no scattered objects yet.
void RepeatBlockingObjects(const Survey& survey, const KeptClear& kept, const NavMesh& mesh,
                           std::vector<Chunk>& chunks);

// Puts a resource into its chunk, and describes it. `index` counts all those of the map.
Resource AddResource(const Plan& plan, const NavMesh& mesh, const Deposit& deposit, size_t index,
                     std::vector<Chunk>& chunks);

// The place on the ground, in metres.
Vector OnGround(const MapInfo& info, const NavMesh& mesh, Vec2 at);

}  // namespace terrace
