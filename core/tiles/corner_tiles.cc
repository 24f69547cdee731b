#include "core/tiles/corner_tiles.h"

#include <algorithm>

namespace terrace {

void CornerTile::FindCovers(const Box& box, Cover* covers) const {
  // Narrow numbers and no branches, so that the compiler vectorises the loop.
  const auto narrow = [](int32_t at) {
    return static_cast<int16_t>(std::clamp(at, -kTileUnits, 2 * kTileUnits));
  };
  const TilePoint least{narrow(box.min.x), narrow(box.min.z)};
  const TilePoint end{narrow(box.max.x), narrow(box.max.z)};
  const auto [from_x, from_z, to_x, to_z] = region_bounds;
  for (size_t i = 0, count = points.size(); i < count; ++i) {
    const int meets = static_cast<int>(to_x[i] >= least.x) & static_cast<int>(from_x[i] < end.x) &
                      static_cast<int>(to_z[i] >= least.z) & static_cast<int>(from_z[i] < end.z);
    const int inside = static_cast<int>(from_x[i] >= least.x) & static_cast<int>(to_x[i] < end.x) &
                       static_cast<int>(from_z[i] >= least.z) & static_cast<int>(to_z[i] < end.z);
    covers[i] = static_cast<Cover>(meets + (meets & inside));
  }
}

}  // namespace terrace
