// The levels of the bare land on a square grid, probed a tile at a time as they are asked for.
#pragma once

#include <map>
#include <vector>

#include "core/sequence/plan.h"

namespace terrace {

class LevelGrid {
 public:
  // `pitch` is in lattice units.
  LevelGrid(const Plan& plan, WorldPoint origin, int32_t pitch)
      : plan_(plan), origin_(origin), pitch_(pitch), per_pitch_(1.0 / pitch) {}

  Point NodeNear(Vec2 at) const { return ToPoint(at * per_pitch_); }

  int At(Point node) {
    const Point tile{node.x >> kShift, node.z >> kShift};
    if (samples_ == nullptr || tile != tile_) samples_ = TileAt(tile_ = tile);
    return LevelOf(samples_[(node.z & kMask) << kShift | (node.x & kMask)]);
  }
  bool IsWaterAt(Point node) { return plan_.terraces.levels[At(node)].water; }

 private:
  static constexpr int kShift = 3;
  static constexpr int32_t kMask = (1 << kShift) - 1;

  const Sample* TileAt(Point tile);

  const Plan& plan_;
  const WorldPoint origin_;
  const int32_t pitch_;
  const double per_pitch_;
  std::map<Point, std::vector<Sample>> tiles_;
  // The latest that was asked for.
  Point tile_;
  const Sample* samples_ = nullptr;
};

}  // namespace terrace
