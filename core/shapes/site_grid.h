// Finds the sites near a place.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/base/buffer.h"
#include "core/math/point.h"

namespace terrace {

// A place that earthworks may change: a vertex of a layout, or a planner's probe.
struct ShapeSite {
  Point at;
  uint32_t vertex = 0;
  bool by_border = false;  // The edges there may be longer than `ShapeRules::edge`.
};

// It visits what a BoxIndex of the sites would, and is quicker to fill. Reuses its memory.
class SiteGrid {
 public:
  // Cells are 2^shift units wide.
  void Fill(std::span<const ShapeSite> sites, int shift);

  // Visits the index of each site in the cells that the box meets or touches.
  template <typename Visit>
  void ForEachNear(const Box& box, Visit visit) const {
    const Box within = box.Grown(1).Clipped(area_);
    if (within.Empty()) return;
    const Point first = CellOf(within.min);
    const Point last = CellOf(within.max - Point{1, 1});
    for (int32_t z = first.z; z <= last.z; ++z) {
      const uint32_t* row = &starts_[z * columns_];
      for (uint32_t i = row[first.x], end = row[last.x + 1]; i < end; ++i) visit(entries_[i]);
    }
  }

 private:
  Point CellOf(Point p) const {
    return {(p.x - area_.min.x) >> shift_, (p.z - area_.min.z) >> shift_};
  }

  int shift_ = 0;
  Box area_;
  uint32_t columns_ = 0;
  std::vector<uint32_t> starts_;
  Buffer<uint32_t> cells_;  // Per site.
  Buffer<uint32_t> entries_;
};

}  // namespace terrace
