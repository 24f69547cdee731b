// What the routes under /v1 do, apart from HTTP. Safe to call from any thread.
#pragma once

#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "core/export/export.h"
#include "server/engine/map_reader.h"

namespace terrace::server {

// A file is put together in memory, so it holds less than a stream may.
inline constexpr int kMaxFileChunks = 256;
inline constexpr int kMaxFilePlacements = 200'000;
inline constexpr size_t kMaxReachedChunks = 65'536;

// An HTTP request. Its body, if it has one, is a recipe, edits, both of those, or a picture.
struct WebRequest {
  std::string_view target;
  std::string_view body;
};

absl::StatusOr<std::string> PresetsJson();

// What `terrace recipe` prints.
absl::StatusOr<std::string> RecipeJson(const WebRequest& request);

// The chunks that the edits in the body reach, along x and then z.
absl::StatusOr<std::string> ReachJson(const WebRequest& request);

// The picture in the body as Recipe.height_image has it, with the reader's notices.
absl::StatusOr<std::string> HeightImageJson(const WebRequest& request);

// Each gives a serialised GenerateMapRequest.
absl::StatusOr<std::string> StreamRequest(const WebRequest& request);
absl::StatusOr<std::string> FileRequest(const WebRequest& request);

// Reads a map to its end, and gives the file that `terrace generate` writes of it. If that shows
// sites, roads or rivers, they take a second call.
absl::StatusOr<std::string> ReadFile(Engine& engine, const Caller& caller,
                                     const WebRequest& request, MapReader& reader,
                                     ExportFormat format);

}  // namespace terrace::server
