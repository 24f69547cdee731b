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
};

enum class ExportFormat { kGlb, kObj, kJson, kPicture, kMinimap, kHeightmap };

// Picks by extension, in any case: .glb, .obj, .json, .png, .minimap.png or .height.png. Anything
// else is INVALID_ARGUMENT.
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

// Returns the bytes of the file. Safe to call from any thread; pictures use threads of their own.
absl::StatusOr<std::string> Export(const Scene& scene, ExportFormat format,
                                   const PictureOptions& picture = {});

}  // namespace terrace
