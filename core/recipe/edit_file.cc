#include "core/recipe/edit_file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <random>
#include <system_error>
#include <utility>

#include "core/recipe/edit_wire.h"
#include "core/recipe/printer.h"
#include "core/recipe/reader.h"
#include "core/recipe/recipe_json.h"
#include "core/recipe/refuse.h"
#include "core/recipe/wording.h"

namespace terrace {
namespace recipe {
namespace {

namespace fs = std::filesystem;

// A newer file may have fields that this release does not know, so its version is read first.
absl::Status CheckFileVersion(const JsonSource& source, const JsonValue& document, Reader& reader) {
  v1::EditFile file;
  const Field& field = *file.GetDescriptor()->FindFieldByNumber(v1::EditFile::kVersionFieldNumber);
  for (const JsonValue& entry : document.entries) {
    if (FoldName(entry.key) != "version") continue;
    if (absl::Status status = reader.ReadField(entry, "version", file, field); !status.ok()) {
      return status;
    }
    if (file.version() <= kEditFileVersion) continue;
    return source.Error(entry.offset,
                        absl::StrCat("version is ", file.version(), "; this release reads up to ",
                                     kEditFileVersion, ", so use a newer one"));
  }
  return absl::OkStatus();
}

absl::StatusOr<v1::EditFile> ReadEdits(const JsonSource& json, const JsonValue& document) {
  v1::EditFile file;
  v1::Recipe no_recipe;
  Reader reader(json, no_recipe);
  absl::Status status;
  if (document.kind == JsonValue::Kind::kArray) {
    status =
        reader.ReadField(document, "edits", file,
                         *file.GetDescriptor()->FindFieldByNumber(v1::EditFile::kEditsFieldNumber));
  } else if (status = CheckFileVersion(json, document, reader); status.ok()) {
    status = reader.ReadMessage(document, "", file);
  }
  if (!status.ok()) return status;
  return file;
}

// Moves the members of a file of edits to an object of their own, if `edits` is among them.
JsonValue TakeEdits(JsonValue& document) {
  JsonValue taken{.kind = JsonValue::Kind::kObject};
  const auto is_edits = [](const JsonValue& entry) { return FoldName(entry.key) == "edits"; };
  if (std::ranges::none_of(document.entries, is_edits)) return taken;
  for (JsonValue& entry : std::exchange(document.entries, {})) {
    const std::string name = FoldName(entry.key);
    const bool is_taken = name == "edits" || name == "version" || name == "mapid";
    (is_taken ? taken : document).entries.push_back(std::move(entry));
  }
  return taken;
}

// Sets errno and returns false on failure.
bool WriteAndFlush(int file, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(file, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) return false;
    if (written > 0) bytes.remove_prefix(written);
  }
  return fsync(file) == 0;
}

// Returns 0, or the number of the error.
int ReplaceFile(fs::path path, std::string_view bytes) {
  std::error_code ignored;
  for (int hops = 0; hops < 40 && fs::is_symlink(path, ignored); ++hops) {
    path = path.parent_path() / fs::read_symlink(path, ignored);
  }
  struct stat old {};
  const bool exists = stat(path.c_str(), &old) == 0;
  if (exists && !S_ISREG(old.st_mode)) return S_ISDIR(old.st_mode) ? EISDIR : EINVAL;

  const fs::path folder = path.has_parent_path() ? path.parent_path() : ".";
  std::random_device random;
  const fs::path temporary =
      folder / absl::StrCat(".terrace-", absl::Hex(random()), absl::Hex(random()), ".tmp");
  const int file = open(temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (file < 0) return errno;
  if (exists) fchmod(file, old.st_mode & 0777);
  int error = WriteAndFlush(file, bytes) ? 0 : errno;
  if (close(file) != 0 && error == 0) error = errno;
  if (error == 0 && rename(temporary.c_str(), path.c_str()) != 0) error = errno;
  if (error != 0) {
    unlink(temporary.c_str());
  } else if (const int entries = open(folder.c_str(), O_RDONLY | O_CLOEXEC); entries >= 0) {
    fsync(entries);
    close(entries);
  }
  return error;
}

}  // namespace
}  // namespace recipe

absl::StatusOr<v1::EditFile> ParseEdits(std::string_view bytes, std::string_view source) {
  if (bytes.size() > kMaxEditFileBytes) {
    return recipe::Refuse(std::string(source), ": it is too large; a file of edits is at most ",
                          kMaxEditFileBytes, " bytes");
  }
  const absl::StatusOr<std::string> text = recipe::ToUtf8(bytes, source);
  if (!text.ok()) return text.status();
  const recipe::JsonSource json{*text, source, "file of edits"};
  const absl::StatusOr<recipe::JsonValue> document = recipe::ParseJson(json);
  if (!document.ok()) return document.status();
  return recipe::ReadEdits(json, *document);
}

absl::StatusOr<RecipeAndEdits> ParseRecipeAndEdits(std::string_view bytes,
                                                   std::string_view source) {
  if (bytes.size() > kMaxRecipeBytes) return ParseRecipe(bytes, source).status();
  const absl::StatusOr<std::string> text = recipe::ToUtf8(bytes, source);
  if (!text.ok()) return text.status();
  const recipe::JsonSource json{*text, source};
  absl::StatusOr<recipe::JsonValue> document = recipe::ParseJson(json);
  if (!document.ok()) return document.status();

  const absl::StatusOr<v1::EditFile> edits = recipe::ReadEdits(json, recipe::TakeEdits(*document));
  if (!edits.ok()) return edits.status();
  absl::StatusOr<Preset> preset = recipe::ReadDocument(json, *document);
  if (!preset.ok()) return preset.status();
  return RecipeAndEdits{std::move(preset->recipe), *edits};
}

absl::StatusOr<v1::EditFile> ReadEditFile(const std::string& path) {
  const auto close = [](std::FILE* file) { std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rb"));
  std::string bytes;
  std::array<char, 1 << 16> piece;
  // Stopping past the limit shows that a file is too large, even if it never ends.
  while (file && bytes.size() <= kMaxEditFileBytes) {
    const size_t size = std::fread(piece.data(), 1, piece.size(), file.get());
    if (size == 0) break;
    bytes.append(piece.data(), size);
  }
  if (file && std::ferror(file.get()) == 0) return ParseEdits(bytes, path);
  const int error = errno;
  return absl::Status(
      error == ENOENT ? absl::StatusCode::kNotFound : absl::StatusCode::kInvalidArgument,
      absl::StrCat(path, ": cannot read the edits: ", std::generic_category().message(error)));
}

absl::Status CheckEditFileMap(const v1::EditFile& file, std::string_view map_id) {
  if (file.map_id().empty() || absl::EqualsIgnoreCase(file.map_id(), std::string(map_id))) {
    return absl::OkStatus();
  }
  return recipe::Refuse("the edits are for the map ", recipe::Quote(file.map_id()),
                        ", and this is ", std::string(map_id),
                        "; use their seed and recipe, or remove map_id from the file");
}

std::string EditsToJson(std::string_view map_id, std::span<const EditPtr> edits) {
  std::string json = absl::StrCat("{\n  \"version\": ", kEditFileVersion, ",\n");
  if (!map_id.empty()) {
    absl::StrAppend(&json, "  \"map_id\": ", recipe::PrintText(std::string(map_id)), ",\n");
  }
  json += "  \"edits\": [";
  const char* separator = "\n    ";
  for (const EditPtr& edit : edits) {
    absl::StrAppend(&json, separator, recipe::PrintLine(ToWire(*edit)));
    separator = ",\n    ";
  }
  return json + (edits.empty() ? "]\n}\n" : "\n  ]\n}\n");
}

absl::Status WriteEditFile(const std::string& path, std::string_view map_id,
                           std::span<const EditPtr> edits) {
  const std::string json = EditsToJson(map_id, edits);
  if (json.size() > kMaxEditFileBytes) {
    return recipe::Refuse(path, ": the edits take ", json.size(),
                          " bytes; a file of them is at most ", kMaxEditFileBytes);
  }
  const int error = recipe::ReplaceFile(path, json);
  if (error == 0) return absl::OkStatus();
  return absl::UnknownError(
      absl::StrCat(path, ": cannot save the edits: ", std::generic_category().message(error)));
}

}  // namespace terrace
