#include "core/drafting/shape_load.h"

#include <algorithm>

#include "core/drafting/check_shapes.h"
#include "core/drafting/outline.h"

namespace terrace {
namespace {

// This many strips near a chunk take about as long as the chunk itself.
constexpr int64_t kStripsPerChunk = 16;
constexpr int64_t kMostCells = 16;
constexpr double kProbesPerChunk = 2500;
constexpr double kProbesPerShape = 100;
constexpr double kProbesPerRamp = 5000;

int32_t CellOf(int64_t units) {
  return std::clamp<int64_t>(FloorDivide(units, 2 * kChunkUnits), -kMaxChunkCoord, kMaxChunkCoord);
}

}  // namespace

ShapeLoad::ShapeLoad(const Settings& settings) {
  for (const Shape& shape : settings.shapes) {
    const std::vector<WorldPoint> points = LatticePoints(shape, settings.point_spacing);
    const int64_t reach =
        Round(shape.radius * kSpacingUnits / settings.point_spacing) + kChunkUnits / 2;
    const size_t strips = shape.outline == OutlineKind::kPath
                              ? std::max<size_t>(points.size() - 1, 1)
                              : points.size();
    // Each side of a polygon is tested against the ground to its west.
    const int64_t west = std::ranges::min(points, {}, &WorldPoint::x).x;
    for (size_t i = 0; i < strips; ++i) {
      const WorldPoint a = points[i];
      const WorldPoint b = points[(i + 1) % points.size()];
      const int64_t from = shape.outline == OutlineKind::kPolygon ? west : std::min(a.x, b.x);
      const ChunkRect cells{
          {CellOf(from - reach), CellOf(std::min(a.z, b.z) - reach)},
          {CellOf(std::max(a.x, b.x) + reach), CellOf(std::max(a.z, b.z) + reach)}};
      if (cells.Count() > kMostCells) {
        ++everywhere_;
        continue;
      }
      for (int32_t z = cells.min.z; z <= cells.max.z; ++z) {
        for (int32_t x = cells.min.x; x <= cells.max.x; ++x) ++cells_[{x, z}];
      }
    }
  }
  // A shape that finds its own level probes the land, through every shape beneath it.
  const double chunk_size = settings.point_spacing * kChunkUnits / kSpacingUnits;
  double probes = RoadLength(settings);
  for (const Shape& shape : settings.shapes) {
    const auto chunk = [&](double metres) {
      return 2 * CellOf(Round(metres / chunk_size * kChunkUnits));
    };
    const double own = shape.ramp ? kProbesPerRamp : shape.level ? 0 : kProbesPerShape;
    probes += own * static_cast<double>(
                        1 + ExtraCost({chunk(shape.points[0].x), chunk(shape.points[0].z)}));
  }
  drafting_cost_ = Round(probes / kProbesPerChunk);
}

int64_t ShapeLoad::ExtraCost(ChunkCoord at) const {
  const auto cell = cells_.find({at.x >> 1, at.z >> 1});
  return (everywhere_ + (cell == cells_.end() ? 0 : cell->second)) / kStripsPerChunk;
}

}  // namespace terrace
