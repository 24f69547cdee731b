// How far it is over land to one place, on a coarse grid. It tells a road's search which way leads
// round a bay, and spares it the places that the sea cuts off. Lengths are lattice units.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/regions/level_grid.h"

namespace terrace {

class Overland {
 public:
  // Ways keep within `room` of the line from `origin` to `goal`. They may cross a narrow strait.
  Overland(const Plan& plan, WorldPoint origin, Vec2 goal, double room);

  // Nothing if there is no way, or it is much longer than that from the origin.
  std::optional<double> DistanceFrom(Vec2 at) const;

 private:
  bool IsLineDry(const Plan& plan, WorldPoint origin) const;
  void Flood(const Plan& plan, WorldPoint origin, double room);
  size_t IndexOf(Point node) const {
    return static_cast<size_t>(node.z - nodes_.min.z) * (nodes_.max.x - nodes_.min.x) + node.x -
           nodes_.min.x;
  }

  const Vec2 goal_;
  LevelGrid land_;
  Box nodes_;
  std::vector<int32_t> costs_;  // Per node. Empty if the straight line is dry.
};

}  // namespace terrace
