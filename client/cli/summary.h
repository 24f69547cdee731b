// What `terrace` prints on stdout, for people and for programs.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "client/cli/output_files.h"
#include "core/codec/chunk_codec.h"
#include "core/export/export.h"

namespace terrace::client {

struct ServerUse {
  uint64_t bytes = 0;
  uint64_t cached_chunks = 0;
  int retries = 0;
};

// A finished run of `terrace generate`.
struct Run {
  std::string seed_text;
  std::string preset;
  Scene scene;  // It has chunks only if there are files.
  ChunkRect chunks;
  int lod = 0;
  Totals totals;
  double seconds = 0;  // From the request to the last chunk.
  std::optional<ServerUse> server;
  std::vector<OutputFile> files;
};

std::string SummaryText(const Run& run);
std::string SummaryJson(const Run& run);

// Names and descriptions.
using PresetList = std::vector<std::pair<std::string, std::string>>;

std::string PresetsText(const PresetList& presets);
std::string PresetsJson(const PresetList& presets);

}  // namespace terrace::client
