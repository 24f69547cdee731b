// Writes a run's files: all of them or none.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "client/flags/flags.h"
#include "core/export/export.h"

namespace terrace::client {

struct OutputFile {
  std::string name;            // As the user typed it.
  std::filesystem::path path;  // With symbolic links followed.
  ExportFormat format = ExportFormat::kGlb;
  std::string bytes;
  std::optional<TileGrid> tile;
};

// Fails with INVALID_ARGUMENT if a file has no known format, could not be written, is named twice,
// or is a file that `inputs` names. Leaves nothing on disk.
absl::StatusOr<std::vector<OutputFile>> CheckOutputs(const std::vector<std::string>& names,
                                                     const MapFlags& inputs);

// Writes each file beside its place, and only then renames them all. After a failure, or a signal
// that ends the program, every place is as it was or else all files are complete.
absl::Status WriteOutputs(const std::vector<OutputFile>& files);

}  // namespace terrace::client
