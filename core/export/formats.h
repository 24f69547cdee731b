// One writer per format. Each takes a scene and options that Export has checked.
#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "core/export/export.h"

namespace terrace::exports {

absl::StatusOr<std::string> WriteGlb(const Scene& scene, const FileOptions& options);
std::string WriteObj(const Scene& scene);
absl::StatusOr<std::string> WriteJson(const Scene& scene);
absl::StatusOr<std::string> WritePicture(const Scene& scene, const PictureOptions& options);
absl::StatusOr<std::string> WriteMinimap(const Scene& scene, const PictureOptions& options);
absl::StatusOr<std::string> WriteHeightmap(const Scene& scene, const PictureOptions& options);
absl::StatusOr<std::string> WriteHeightTile(const Scene& scene, const TileGrid& grid,
                                            ExportFormat format);
absl::StatusOr<std::string> WriteSplatMap(const Scene& scene, const TileGrid& grid,
                                          const FileOptions& options);

absl::Status CheckFileOptions(const FileOptions& options);

// The least rectangle around some chunks, of which there must be one.
ChunkRect RectOf(const std::vector<Chunk>& chunks);

inline Vector WorldPosition(const MapInfo& info, ChunkCoord chunk, const Placement& placement) {
  const Vector origin = info.Origin(chunk);
  return {origin.x + placement.x, placement.y, origin.z + placement.z};
}

}  // namespace terrace::exports
