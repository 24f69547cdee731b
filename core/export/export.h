// Writes maps as files that other programs open.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "core/chunk.h"
#include "core/features.h"
#include "core/map_info.h"

namespace terrace {

// A map, or some chunks of one, with geometry, colours and placements.
struct Scene {
  std::string map_id;
  uint64_t seed = 0;
  uint64_t content_hash = 0;
  std::string recipe_json;  // The resolved recipe.
  MapInfo info;
  std::vector<Chunk> chunks;
  Features features;  // For the formats that show them.
  // For tiles: the chunks around `chunks`, whose faces reach across the border. See MarginOf.
  std::vector<Chunk> margin;
};

enum class ExportFormat {
  kGlb,
  kObj,
  kJson,
  kPicture,
  kMinimap,
  kHeightmap,
  kRawHeights,
  kSplatMap
};

// Picks by extension, in any case: .glb, .obj, .json, .png, .minimap.png, .height.png, .r16 or
// .splat.png. Anything else is INVALID_ARGUMENT.
absl::StatusOr<ExportFormat> FormatForPath(std::string_view path);

// The area whose features a file of these chunks shows. Nothing if it would show none, or if far
// chunks cover more than one query may.
std::optional<GroundArea> AreaOfFeatures(const Scene& scene, ExportFormat format);

// A minimap or heightmap keeps the map's proportions and fits within the size; it ignores the rest.
struct PictureOptions {
  int width = 0;    // Pixels, 16 to 8192. 0 follows from the height, or is the format's default.
  int height = 0;   // Likewise.
  double zoom = 1;  // 0.1 to 1000. 1 frames all the land; 2 shows half as much across.
  double center_x = 0;  // Metres from the middle of the land to the point looked at.
  double center_z = 0;
};

// Fails with INVALID_ARGUMENT, naming the option and its limits.
absl::Status CheckPictureOptions(const PictureOptions& picture);

// In metres.
struct HeightRange {
  double min = 0;
  double max = 0;
};

// What the other formats may be asked for. Each ignores what is not its own.
struct FileOptions {
  // Makes a PNG heightmap a tile, as raw heights and splat maps always are. A tile has exactly the
  // size asked for, and the same samples along its edges as its neighbours.
  bool tile = false;
  // The heights of 0 and 65535, for a tile. Ground beyond them is INVALID_ARGUMENT.
  std::optional<HeightRange> height_range;
  // One to four layers of a splat map. Each lists what belongs to it.
  std::vector<std::vector<std::string>> splat_layers = {
      {"rest"}, {"cliff"}, {"road", "crossing", "pad", "ramp"}, {"water"}};

  // For GLB.
  bool instancing = false;
  bool water_mesh = false;
  bool uvs = false;
  Vector origin;          // Subtracted from every position.
  bool centered = false;  // The origin is the corner of the middle chunk instead.
};

// Sets an option from the text that the command line and the web port take. `name` is "tile",
// "height_range", "splat", "glb" or "origin". Fails with INVALID_ARGUMENT.
absl::Status SetFileOption(std::string_view name, const std::string& text, FileOptions& options);

// Where the samples of a tile lie. The first and last lie on the edges of the area.
struct TileGrid {
  int columns = 0;
  int rows = 0;
  GroundArea area;
  HeightRange heights;
};

// Nothing if the file is no tile, or the scene has no chunk.
std::optional<TileGrid> TileGridOf(const Scene& scene, ExportFormat format,
                                   const PictureOptions& picture, const FileOptions& options);

// For a tile, the scene's chunks and one more all round, as far as the map goes. Put those that are
// not the scene's own in `Scene::margin`. Nothing if there are none, or the file needs none.
std::optional<ChunkRect> MarginOf(const Scene& scene, ExportFormat format,
                                  const FileOptions& options);

// Returns the bytes of the file. Safe to call from any thread; pictures use threads of their own.
absl::StatusOr<std::string> Export(const Scene& scene, ExportFormat format,
                                   const PictureOptions& picture = {},
                                   const FileOptions& options = {});

}  // namespace terrace
