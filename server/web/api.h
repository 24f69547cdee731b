// The answers under /v1 that need no chunk. Safe to call from any thread.
#pragma once

#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace terrace::server {

inline constexpr size_t kMaxReachedChunks = 65'536;

// An HTTP request. Its body, if it has one, is a recipe, edits, both of those, or a picture.
struct WebRequest {
  std::string_view target;
  std::string_view body;
};

absl::StatusOr<std::string> PresetsJson();

// What `terrace recipe` prints.
absl::StatusOr<std::string> RecipeJson(const WebRequest& request);

// The chunks that the edits in the body reach, along x and then z, and the reach of each edit.
absl::StatusOr<std::string> ReachJson(const WebRequest& request);

// The picture in the body as Recipe.height_image has it, with the reader's notices.
absl::StatusOr<std::string> HeightImageJson(const WebRequest& request);

}  // namespace terrace::server
