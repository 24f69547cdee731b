#include "core/export/export.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "core/export/formats.h"

namespace terrace {
namespace {

absl::Status CheckRange(const char* name, double value, double min, double max) {
  if (value >= min && value <= max) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat("the picture's ", name, " is ", value, "; it must be ", min, " to ", max));
}

// What is wrong with a chunk that the writers could not read safely, or null.
const char* Fault(const Chunk& chunk, const MapInfo& info) {
  if (chunk.positions.size() % 3 != 0 || chunk.indices.size() != 3 * chunk.faces.size()) {
    return "its positions, indices and faces do not match";
  }
  if (chunk.faces.size() > kMaxChunkTriangles) return "it has too many faces";
  if (!chunk.faces.empty() && !chunk.colors.empty() &&
      chunk.colors.size() != chunk.indices.size()) {
    return "it does not have one colour per face";
  }
  if (!chunk.indices.empty() &&
      *std::max_element(chunk.indices.begin(), chunk.indices.end()) >= chunk.positions.size() / 3) {
    return "a face uses a vertex that it does not have";
  }
  for (const Placement& p : chunk.placements) {
    if (p.type >= info.object_types.size()) return "an object has an unknown type";
    if (!std::isfinite(p.x + p.y + p.z + p.yaw + p.scale + p.radius)) {
      return "an object has a value that is not a finite number";
    }
  }
  return nullptr;
}

absl::Status CheckScene(const Scene& scene) {
  if (!std::isnormal(scene.info.unit) || scene.info.unit < 0 ||
      !std::isfinite(scene.info.height_unit + scene.info.chunk_size + scene.info.model_scale)) {
    return absl::InvalidArgumentError("the scene's info has no valid units; copy it from the map");
  }
  const int lod = scene.chunks.empty() ? 0 : scene.chunks[0].lod;
  for (const std::vector<Chunk>* chunks : {&scene.chunks, &scene.margin}) {
    for (const Chunk& chunk : *chunks) {
      const bool fits = chunk.lod == lod && lod >= 0 && lod <= kMaxLod;
      if (const char* fault = fits ? Fault(chunk, scene.info) : "a file takes chunks of one lod") {
        return absl::InvalidArgumentError(absl::StrCat("chunk ", chunk.coord.x, ",", chunk.coord.z,
                                                       " cannot be exported: ", fault));
      }
    }
  }
  return absl::OkStatus();
}

// Far chunks are like the ordinary ones of a map with a wider spacing. Their skirts come last.
Scene AsOrdinaryChunks(Scene scene, bool skirts) {
  MapInfo& info = scene.info;
  const int lod = scene.chunks[0].lod;
  info.unit *= 1 << lod;
  info.chunk_size *= 1 << lod;
  info.overhang = 2 * kSpacingUnits * info.unit;
  info.bounds = AtLod(info.bounds, lod);
  const auto convert = [skirts](Chunk& chunk) {
    chunk.lod = 0;
    if (skirts) return;
    chunk.faces.erase(std::ranges::find(chunk.faces, FaceKind::kWall, &Face::Kind),
                      chunk.faces.end());
    chunk.indices.resize(3 * chunk.faces.size());
    chunk.colors.resize(std::min(chunk.colors.size(), chunk.indices.size()));
    const size_t used = chunk.indices.empty() ? 0 : std::ranges::max(chunk.indices) + 1;
    chunk.positions.resize(3 * used);
  };
  std::ranges::for_each(scene.chunks, convert);
  std::ranges::for_each(scene.margin, convert);
  return scene;
}

}  // namespace

absl::StatusOr<ExportFormat> FormatForPath(std::string_view path) {
  static constexpr std::pair<std::string_view, ExportFormat> kEndings[] = {
      {".minimap.png", ExportFormat::kMinimap},
      {".height.png", ExportFormat::kHeightmap},
      {".splat.png", ExportFormat::kSplatMap},
      {".r16", ExportFormat::kRawHeights},
      {".png", ExportFormat::kPicture},
      {".glb", ExportFormat::kGlb},
      {".obj", ExportFormat::kObj},
      {".json", ExportFormat::kJson}};
  const std::string name(path);
  const std::string lower = absl::AsciiStrToLower(name);
  for (const auto& [ending, format] : kEndings) {
    if (lower.ends_with(ending)) return format;
  }
  return absl::InvalidArgumentError(absl::StrCat(
      "cannot tell the format of \"", name,
      "\"; it must end in .glb, .obj, .json, .png, .minimap.png, .height.png, .r16 or .splat.png"));
}

std::optional<GroundArea> AreaOfFeatures(const Scene& scene, ExportFormat format) {
  if (scene.chunks.empty() || (format != ExportFormat::kJson && format != ExportFormat::kMinimap)) {
    return std::nullopt;
  }
  const MapInfo& info = scene.info;
  const double edge = kMaxChunkCoord * info.chunk_size;
  GroundArea area{edge, edge, -edge, -edge};
  for (const Chunk& chunk : scene.chunks) {
    const Vector least = info.OriginOf(chunk);
    const double size = info.UnitOf(chunk) * kChunkUnits;
    area = {std::min(area.min_x, least.x), std::min(area.min_z, least.z),
            std::max(area.max_x, least.x + size), std::max(area.max_z, least.z + size)};
  }
  const double half_width = info.Endless() ? edge : info.half_width;
  const double half_depth = info.Endless() ? edge : info.half_depth;
  area = {std::max(area.min_x, -half_width), std::max(area.min_z, -half_depth),
          std::min(area.max_x, half_width), std::min(area.max_z, half_depth)};
  if (area.min_x >= area.max_x || area.min_z >= area.max_z) return std::nullopt;
  const auto blocks = [&](double metres) { return metres / (4 * info.chunk_size) + 2; };
  if (scene.chunks[0].lod > 0 &&
      blocks(area.max_x - area.min_x) * blocks(area.max_z - area.min_z) > kMaxFeatureBlocks) {
    return std::nullopt;
  }
  return area;
}

absl::Status CheckPictureOptions(const PictureOptions& picture) {
  absl::Status status;
  if (picture.width != 0) status.Update(CheckRange("width", picture.width, 16, 8192));
  if (picture.height != 0) status.Update(CheckRange("height", picture.height, 16, 8192));
  status.Update(CheckRange("zoom", picture.zoom, 0.1, 1000));
  status.Update(CheckRange("centre x", picture.center_x, -100000, 100000));
  status.Update(CheckRange("centre z", picture.center_z, -100000, 100000));
  return status;
}

absl::StatusOr<std::string> Export(const Scene& scene, ExportFormat format,
                                   const PictureOptions& picture, const FileOptions& options) {
  if (absl::Status status = CheckPictureOptions(picture); !status.ok()) return status;
  if (absl::Status status = exports::CheckFileOptions(options); !status.ok()) return status;
  if (absl::Status status = CheckScene(scene); !status.ok()) return status;
  if (!scene.chunks.empty() && scene.chunks[0].lod > 0) {
    const bool mesh = format == ExportFormat::kGlb || format == ExportFormat::kObj;
    return Export(AsOrdinaryChunks(scene, /*skirts=*/mesh), format, picture, options);
  }
  if (const std::optional<TileGrid> grid = TileGridOf(scene, format, picture, options)) {
    return format == ExportFormat::kSplatMap ? exports::WriteSplatMap(scene, *grid, options)
                                             : exports::WriteHeightTile(scene, *grid, format);
  }
  switch (format) {
    case ExportFormat::kGlb:
      return exports::WriteGlb(scene, options);
    case ExportFormat::kObj:
      return exports::WriteObj(scene);
    case ExportFormat::kJson:
      return exports::WriteJson(scene);
    case ExportFormat::kPicture:
      return exports::WritePicture(scene, picture);
    case ExportFormat::kMinimap:
      return exports::WriteMinimap(scene, picture);
    case ExportFormat::kHeightmap:
      return exports::WriteHeightmap(scene, picture);
    case ExportFormat::kRawHeights:
    case ExportFormat::kSplatMap:
      return absl::InvalidArgumentError("a tile needs at least one chunk");
  }
  return absl::InvalidArgumentError("unknown export format");
}

}  // namespace terrace
