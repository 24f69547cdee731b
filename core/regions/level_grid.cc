#include "core/regions/level_grid.h"

#include <array>

#include "core/regions/bare_land.h"

namespace terrace {

const Sample* LevelGrid::TileAt(Point tile) {
  std::vector<Sample>& samples = tiles_[tile];
  if (!samples.empty()) return samples.data();
  std::array<Point, size_t{1} << 2 * kShift> places;
  for (int32_t i = 0; i < std::ssize(places); ++i) {
    places[i] = {(i & kMask) * pitch_, (i >> kShift) * pitch_};
  }
  const int32_t side = pitch_ << kShift;
  samples = SampleLand(plan_, origin_ + Point{tile.x * side, tile.z * side}, places);
  return samples.data();
}

}  // namespace terrace
