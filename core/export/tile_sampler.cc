#include "core/export/tile_sampler.h"

#include <algorithm>
#include <cmath>
#include <memory>

#include "core/export/formats.h"

namespace terrace {
namespace {

// Engines want a power of two, plus one.
constexpr int kDefaultTileSide = 1025;

bool IsTile(ExportFormat format, const FileOptions& options) {
  return format == ExportFormat::kRawHeights || format == ExportFormat::kSplatMap ||
         (format == ExportFormat::kHeightmap && (options.tile || options.height_range));
}

}  // namespace

ChunkRect exports::RectOf(const std::vector<Chunk>& chunks) {
  ChunkRect rect{chunks[0].coord, chunks[0].coord};
  for (const Chunk& chunk : chunks) {
    rect = {{std::min(rect.min.x, chunk.coord.x), std::min(rect.min.z, chunk.coord.z)},
            {std::max(rect.max.x, chunk.coord.x), std::max(rect.max.z, chunk.coord.z)}};
  }
  return rect;
}

std::optional<TileGrid> TileGridOf(const Scene& scene, ExportFormat format,
                                   const PictureOptions& picture, const FileOptions& options) {
  if (!IsTile(format, options) || scene.chunks.empty()) return std::nullopt;
  const MapInfo& info = scene.info;
  const ChunkRect rect = exports::RectOf(scene.chunks);
  const auto edge = [&](int32_t chunk, double half) {
    const double metres = std::ldexp(chunk * info.chunk_size, scene.chunks[0].lod);
    return info.Endless() ? metres : std::max(-half, std::min(metres, half));
  };
  const int given = std::max(picture.width, picture.height);
  const int side = given > 0 ? given : kDefaultTileSide;
  // By default a sample is a vertex's own y plus 32768, which holds any map and rounds nothing.
  return TileGrid{
      .columns = picture.width > 0 ? picture.width : side,
      .rows = picture.height > 0 ? picture.height : side,
      .area = {edge(rect.min.x, info.half_width), edge(rect.min.z, info.half_depth),
               edge(rect.max.x + 1, info.half_width), edge(rect.max.z + 1, info.half_depth)},
      .heights = options.height_range.value_or(
          HeightRange{INT16_MIN * info.height_unit, INT16_MAX * info.height_unit})};
}

std::optional<ChunkRect> MarginOf(const Scene& scene, ExportFormat format,
                                  const FileOptions& options) {
  if (!IsTile(format, options) || scene.chunks.empty()) return std::nullopt;
  const ChunkRect own = exports::RectOf(scene.chunks);
  const ChunkRect map = AtLod(scene.info.bounds, scene.chunks[0].lod);
  const ChunkRect grown{{std::max(own.min.x - 1, map.min.x), std::max(own.min.z - 1, map.min.z)},
                        {std::min(own.max.x + 1, map.max.x), std::min(own.max.z + 1, map.max.z)}};
  return grown != own ? std::optional(grown) : std::nullopt;
}

namespace exports {

TileSampler::TileSampler(const Scene& scene, const TileGrid& grid)
    : scene_(scene), grid_(grid), surface_(scene.info) {
  for (const std::vector<Chunk>* chunks : {&scene.margin, &scene.chunks}) {
    // These pointers own nothing.
    for (const Chunk& chunk : *chunks) surface_.Add({std::shared_ptr<void>(), &chunk});
  }
}

std::optional<SurfacePoint> TileSampler::At(int column, int row) const {
  const GroundArea& area = grid_.area;
  return surface_.At(std::lerp(area.min_x, area.max_x, column / (grid_.columns - 1.0)),
                     std::lerp(area.min_z, area.max_z, row / (grid_.rows - 1.0)));
}

SurfacePoint TileSampler::NearestTo(int column, int row) const {
  const int most = std::max(grid_.columns, grid_.rows) / 2;
  for (int inset = 0; inset < most; inset = 2 * inset + 1) {
    const auto inwards = [inset](int at, int count) {
      const int room = std::min(inset, (count - 1) / 2);
      return std::clamp(at, room, count - 1 - room);
    };
    if (const auto ground = At(inwards(column, grid_.columns), inwards(row, grid_.rows)))
      return *ground;
  }
  return {};
}

PngText TileSampler::Place() const {
  const GroundArea& area = grid_.area;
  return {{"map_id", scene_.map_id},
          {"min_x", ExactText(area.min_x)},
          {"min_z", ExactText(area.min_z)},
          {"max_x", ExactText(area.max_x)},
          {"max_z", ExactText(area.max_z)}};
}

}  // namespace exports
}  // namespace terrace
