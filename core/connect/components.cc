#include "core/connect/components.h"

namespace terrace {

Components::Components(const Bitmap& bitmap) : cells_(bitmap.cells()), runs_(bitmap.ClearRuns()) {
  const uint32_t count = runs_.size();
  for (uint32_t z = 0, run = 0; std::ssize(row_starts_) <= cells_.max.z - cells_.min.z; ++z) {
    while (run < count && runs_[run].z - cells_.min.z < static_cast<int32_t>(z)) ++run;
    row_starts_.push_back(run);
  }
  DisjointSets sets(count);
  for (size_t row = 1; row + 1 < row_starts_.size(); ++row) {
    uint32_t above = row_starts_[row - 1];
    for (uint32_t run = row_starts_[row]; above < row_starts_[row] && run < row_starts_[row + 1];) {
      if (runs_[above].first < runs_[run].end && runs_[run].first < runs_[above].end) {
        sets.Merge(run, above);
      }
      const uint32_t above_ends_first = runs_[above].end < runs_[run].end ? 1 : 0;
      above += above_ends_first;
      run += 1 - above_ends_first;
    }
  }
  labels_.assign(count, kAbsent);
  for (uint32_t i = 0; i < count; ++i) {
    const Run& run = runs_[i];
    const Box box{{run.first, run.z}, {run.end, run.z + 1}};
    uint32_t& label = labels_[sets.RootOf(i)];
    if (label == kAbsent) {
      label = components_.size();
      components_.push_back({0, box});
    }
    labels_[i] = label;
    Component& component = components_[label];
    component = {component.cells + run.end - run.first, component.box.Joined(box)};
  }
}

uint32_t Components::At(Point cell) const {
  if (!cells_.Contains(cell)) return kAbsent;
  const uint32_t* const start = &row_starts_[cell.z - cells_.min.z];
  const auto end = runs_.begin() + start[1];
  const auto run = std::partition_point(runs_.begin() + start[0], end,
                                        [&](const Run& each) { return each.end <= cell.x; });
  return run != end && run->first <= cell.x ? labels_[run - runs_.begin()] : kAbsent;
}

}  // namespace terrace
