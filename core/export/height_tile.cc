#include <algorithm>
#include <cmath>

#include "core/base/refuse.h"
#include "core/export/formats.h"
#include "core/export/render/parallel.h"
#include "core/export/tile_sampler.h"

namespace terrace::exports {

absl::StatusOr<std::string> WriteHeightTile(const Scene& scene, const TileGrid& grid,
                                            ExportFormat format) {
  const TileSampler sampler(scene, grid);
  Grid<float> heights(grid.columns, grid.rows);
  ForEachBand(grid.columns, grid.rows, 32, [&](Band band) {
    for (int row = band.first_row; row < band.end_row; ++row) {
      for (int column = 0; column < grid.columns; ++column) {
        heights.Row(row)[column] = static_cast<float>(sampler.NearestTo(column, row).height);
      }
    }
  });
  const auto [least, most] = grid.heights;
  const auto [lowest, highest] = std::ranges::minmax(heights.cells);
  if (lowest < least || highest > most) {
    return Refuse(
        "the ground lies from %g to %g m, beyond the height range of %g to %g; widen that", lowest,
        highest, least, most);
  }
  Grid<uint16_t> image(grid.columns, grid.rows);
  for (size_t i = 0; i < image.cells.size(); ++i) {
    image.cells[i] = std::lround(UINT16_MAX * (heights.cells[i] - least) / (most - least));
  }
  if (format == ExportFormat::kRawHeights) {
    return std::string(reinterpret_cast<const char*>(image.cells.data()),
                       image.cells.size() * sizeof(uint16_t));
  }
  PngText text = sampler.Place();
  text.insert(text.end(),
              {{"pixel_size", ExactText((grid.area.max_x - grid.area.min_x) / (grid.columns - 1))},
               {"pixel_depth", ExactText((grid.area.max_z - grid.area.min_z) / (grid.rows - 1))},
               {"min_height", ExactText(least)},
               {"max_height", ExactText(most)}});
  return EncodePng(image, text);
}

}  // namespace terrace::exports
