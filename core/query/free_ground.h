// Tells where a player may be put: on the main land, with a free disc around. Lengths are metres.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "core/math/box_index.h"
#include "core/navigation/navigator.h"
#include "core/query/places.h"
#include "core/query/surface.h"

namespace terrace {

class FreeGround {
 public:
  // The chunks must be sorted, not be empty, and outlive it. Unless they have navigation, the main
  // land is the agent's connected ground that covers most of `area`.
  static absl::StatusOr<FreeGround> Make(const MapInfo& info, std::span<const Chunk> chunks,
                                         double agent_radius, const GroundArea& area);

  std::optional<Place> PlaceAt(Vec2 at, double room) const;

 private:
  struct Disc {
    Vec2 center;
    double radius = 0;
  };

  FreeGround(const MapInfo& info, std::span<const Chunk> chunks);

  Box BoxOf(const Disc& disc) const;
  bool MeetsObject(const Disc& disc) const;

  Surface surface_;
  std::optional<Navigator> navigator_;  // For chunks without navigation.
  int main_region_ = 1;

  std::vector<Disc> objects_;
  BoxIndex object_index_;  // In lattice units from `origin_`.
  Vec2 origin_;
  double unit_;
};

}  // namespace terrace
