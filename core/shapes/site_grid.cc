#include "core/shapes/site_grid.h"

#include <numeric>

namespace terrace {

void SiteGrid::Fill(std::span<const ShapeSite> sites, int shift) {
  shift_ = shift;
  area_ = {};
  if (sites.empty()) return;
  Box area{sites[0].at, sites[0].at};
  for (const ShapeSite& site : sites) area = area.Joined({site.at, site.at});
  area_ = {area.min, area.max + Point{1, 1}};
  const Point last = CellOf(area_.max);
  const uint32_t columns = columns_ = last.x + 1;
  starts_.assign(columns * (last.z + 1) + 1, 0);
  cells_.Resize(sites.size());
  entries_.Resize(sites.size());
  uint32_t* const starts = starts_.data();
  for (size_t i = 0; i < sites.size(); ++i) {
    const Point from = sites[i].at - area.min;
    ++starts[cells_[i] = (from.z >> shift) * columns + (from.x >> shift)];
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  for (uint32_t i = sites.size(); i-- > 0;) entries_[--starts[cells_[i]]] = i;
}

}  // namespace terrace
