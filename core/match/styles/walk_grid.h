// Distances and walks on a raster, which are far cheaper than on the navigation mesh.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/math/point.h"
#include "core/math/raster.h"

namespace terrace {

// Per node, the step in cells to about the nearest one whose toll is 0. The outermost nodes must
// be.
Raster<Point> StepsToBlocked(const Raster<uint8_t>& tolls);

// Sets the tolls of the outermost nodes to 0.
void Fence(Raster<uint8_t>& tolls);

// The cheapest walks from some sources, to the eight neighbours of each node. A step costs its
// length times the toll of the node that it enters, and a toll of 0 blocks.
class WalkGrid {
 public:
  static constexpr uint8_t kMostToll = 36;

  // The tolls are fenced. If there are `goals`, it stops once it has reached them all. `delays`
  // is empty, or has the cost that each source starts with.
  WalkGrid(const Raster<uint8_t>& tolls, std::span<const Vec2> sources,
           std::span<const Vec2> goals = {}, std::span<const uint32_t> delays = {});

  // The index of the source that is cheapest to come from, or -1.
  int SourceOf(int node) const { return visits_[node].source; }
  uint32_t CostOf(int node) const { return visits_[node].cost; }
  // The nodes from one that was reached back to its source.
  std::vector<Vec2> WayBack(int node) const;

 private:
  struct Visit {
    uint32_t cost = UINT32_MAX;
    int32_t source = -1;
    int32_t step = 0;  // From the node before.
  };

  RasterFrame frame_;
  std::vector<Visit> visits_;
};

}  // namespace terrace
