// Finds the items near a place, among many that lie still.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

#include "core/math/point.h"

namespace terrace {

// The lattice points within `radius` of the box from `a` to `b`, and a few more.
inline Box BoxAround(Vec2 a, Vec2 b, double radius) {
  const auto whole = [](double value) { return static_cast<int32_t>(value); };
  return {{whole(std::min(a.x, b.x) - radius) - 1, whole(std::min(a.z, b.z) - radius) - 1},
          {whole(std::max(a.x, b.x) + radius) + 2, whole(std::max(a.z, b.z) + radius) + 2}};
}

class BoxIndex {
 public:
  BoxIndex() = default;

  // Cells are 2^shift units wide. An item that reaches no more than `slack` from its middle is
  // filed once, and every search looks that much farther.
  BoxIndex(std::span<const Box> items, int shift, int32_t slack) : shift_(shift), slack_(slack) {
    if (items.empty()) return;
    area_ = items[0];
    for (const Box& box : items) area_ = area_.Joined(box);
    const Point last = CellOf(area_.max);
    columns_ = last.x + 1;
    starts_.assign(columns_ * (last.z + 1) + 1, 0);
    for (const Box& box : items) ForEachCell(box, [this](size_t cell) { ++starts_[cell]; });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    entries_.resize(starts_.back());
    for (uint32_t item = items.size(); item-- > 0;) {
      ForEachCell(items[item], [&](size_t cell) { entries_[--starts_[cell]] = item; });
    }
  }

  // Whether `holds` is true of the index of every item that meets `box`. It is also asked about
  // some other items, and about large ones more than once.
  template <typename Holds>
  bool AllNear(const Box& box, Holds holds) const {
    const Box within = box.Grown(slack_).Clipped(area_);
    if (within.Empty()) return true;
    const Point first = CellOf(within.min);
    const Point last = CellOf(within.max - Point{1, 1});
    for (int32_t z = first.z; z <= last.z; ++z) {
      const uint32_t* row = &starts_[z * columns_];
      for (uint32_t i = row[first.x], end = row[last.x + 1]; i < end; ++i) {
        if (!holds(entries_[i])) return false;
      }
    }
    return true;
  }

  template <typename Visit>
  void ForEachNear(const Box& box, Visit visit) const {
    AllNear(box, [&](uint32_t item) {
      visit(item);
      return true;
    });
  }

 private:
  Point CellOf(Point p) const {
    return {(p.x - area_.min.x) >> shift_, (p.z - area_.min.z) >> shift_};
  }

  template <typename Visit>
  void ForEachCell(const Box& box, Visit visit) const {
    const Point middle{(box.min.x + box.max.x) >> 1, (box.min.z + box.max.z) >> 1};
    const Box core = box.Grown(-slack_);
    const Point first = CellOf({std::min(core.min.x, middle.x), std::min(core.min.z, middle.z)});
    const Point last = CellOf({std::max(core.max.x, middle.x), std::max(core.max.z, middle.z)});
    for (int32_t z = first.z; z <= last.z; ++z) {
      for (int32_t x = first.x; x <= last.x; ++x) visit(z * columns_ + x);
    }
  }

  int shift_ = 0;
  int32_t slack_ = 0;
  Box area_;
  size_t columns_ = 0;
  std::vector<uint32_t> starts_;
  std::vector<uint32_t> entries_;
};

}  // namespace terrace
