// Edits as a file of JSON. Safe to call from any thread.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "core/edits/edit.h"
#include "terrace/v1/edit.pb.h"

namespace terrace {

inline constexpr int kEditFileVersion = 1;
inline constexpr size_t kMaxEditFileBytes = size_t{128} << 20;

// Reads JSON as tolerantly as ParseRecipe, and also a bare list of edits. It leaves checking the
// edits to ToEdit. Fails with INVALID_ARGUMENT, also for a newer version. Messages start with
// "<source>:line:column: ".
absl::StatusOr<v1::EditFile> ParseEdits(std::string_view bytes, std::string_view source = "edits");

// Fails as ParseEdits does, or with NOT_FOUND if there is no such file.
absl::StatusOr<v1::EditFile> ReadEditFile(const std::string& path);

// A recipe, a file of edits, or one object with the members of both.
struct RecipeAndEdits {
  v1::Recipe recipe;
  v1::EditFile edits;
};
// Fails as ParseRecipe and ParseEdits do.
absl::StatusOr<RecipeAndEdits> ParseRecipeAndEdits(std::string_view bytes,
                                                   std::string_view source = "recipe");

// Fails with INVALID_ARGUMENT if the file says that it is for another map.
absl::Status CheckEditFileMap(const v1::EditFile& file, std::string_view map_id);

// Strict JSON with an edit to a line, and ids in quotes where a double would round them. `map_id`
// may be empty.
std::string EditsToJson(std::string_view map_id, std::span<const EditPtr> edits);

// Writes EditsToJson beside the file, flushes it to the disk, and renames it. So whatever fails,
// the file is whole: the old one or the new. A symbolic link is followed, and permissions are kept.
absl::Status WriteEditFile(const std::string& path, std::string_view map_id,
                           std::span<const EditPtr> edits);

}  // namespace terrace
