// The connected components of a bitmap's clear cells. Cells that share a side are connected.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "core/connect/bitmap.h"
#include "core/math/disjoint_sets.h"

namespace terrace {

class Components {
 public:
  struct Component {
    int64_t cells = 0;
    Box box;
  };

  explicit Components(const Bitmap& bitmap);

  // The index of a cell's component, or kAbsent if it is blocked.
  uint32_t At(Point cell) const;

  // Calls `visit(component, the other's component, run)` for the cells that are clear in both.
  template <typename Visit>
  void ForEachOverlap(const Components& other, Visit visit) const {
    for (size_t i = 0, k = 0; i < runs_.size() && k < other.runs_.size();) {
      const Run& a = runs_[i];
      const Run& b = other.runs_[k];
      const Run both{a.z, std::max(a.first, b.first), std::min(a.end, b.end)};
      if (a.z == b.z && both.first < both.end) visit(labels_[i], other.labels_[k], both);
      const bool own_ends_first = a.z < b.z || (a.z == b.z && a.end < b.end);
      i += own_ends_first ? 1 : 0;
      k += own_ends_first ? 0 : 1;
    }
  }

  std::span<const Component> all() const { return components_; }
  std::span<const Run> runs() const { return runs_; }
  std::span<const uint32_t> labels() const { return labels_; }  // One per run.

 private:
  Box cells_;
  std::vector<Run> runs_;
  std::vector<uint32_t> row_starts_;
  std::vector<uint32_t> labels_;
  std::vector<Component> components_;
};

}  // namespace terrace
