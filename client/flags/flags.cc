#include "client/flags/flags.h"

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "client/client.h"
#include "client/rpc/settings.h"
#include "core/picture/height_file.h"
#include "core/recipe/recipe_json.h"

namespace terrace::client {
namespace {

bool ParseCoord(const std::string& text, ChunkCoord& at) {
  const std::vector<std::string> numbers = absl::StrSplit(text, ',');
  return numbers.size() == 2 && absl::SimpleAtoi(numbers[0], &at.x) &&
         absl::SimpleAtoi(numbers[1], &at.z);
}

absl::StatusOr<ChunkRect> ParseChunks(const std::string& text) {
  const std::vector<std::string> corners = absl::StrSplit(text, ':');
  ChunkRect rect;
  if (corners.size() <= 2 && ParseCoord(corners.front(), rect.min) &&
      ParseCoord(corners.back(), rect.max)) {
    return rect;
  }
  return absl::InvalidArgumentError(
      absl::StrCat("--chunks is \"", text, "\"; it must be X0,Z0:X1,Z1 in whole numbers within ±",
                   kMaxChunkCoord, ", such as --chunks=-2,-2:1,1"));
}

absl::StatusOr<Parts> ParseParts(const std::string& text) {
  Parts parts{false, false, false, false};
  for (const absl::string_view name : absl::StrSplit(text, ',')) {
    bool* part = name == "geometry"     ? &parts.geometry
                 : name == "colors"     ? &parts.colors
                 : name == "placements" ? &parts.placements
                 : name == "navigation" ? &parts.navigation
                 : name == "collision"  ? &parts.collision
                                        : nullptr;
    if (part == nullptr) {
      return absl::InvalidArgumentError(
          absl::StrCat("--parts has \"", name,
                       "\"; the parts are geometry, colors, placements, navigation and collision"));
    }
    *part = true;
  }
  return parts;
}

// The mode and weight that `recipe` has stay.
absl::Status AddHeightImage(const std::string& path, const std::optional<std::string>& size_text,
                            v1::Recipe& recipe) {
  const std::optional<PixelSize> size = ParsePixelSize(size_text.value_or(""));
  if (size_text && !size) {
    return absl::InvalidArgumentError(absl::StrCat(
        "--height-image-size is \"", *size_text, "\"; it must be columns by rows, like 1025x513"));
  }
  const absl::StatusOr<HeightFile> file = ReadHeightFile(path, size);
  if (absl::IsFailedPrecondition(file.status())) {
    return absl::InvalidArgumentError(
        absl::StrCat(file.status().message(), " (see --height-image-size)"));
  }
  if (!file.ok()) return file.status();
  for (const std::string& notice : file->notices) {
    std::fprintf(stderr, "note: %s\n", Printable(notice).c_str());
  }
  recipe.mutable_height_image()->MergeFrom(file->image);
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<MapRequest> MakeRequest(const MapFlags& flags) {
  MapRequest request;
  request.map.preset = flags.preset;
  request.encoding = flags.encoding == "compact" ? Encoding::kCompact : Encoding::kPlain;
  if (flags.recipe_file) {
    absl::StatusOr<v1::Recipe> recipe = ReadRecipeFile(*flags.recipe_file);
    if (!recipe.ok()) return recipe.status();
    request.map.recipe = *std::move(recipe);
  }
  if (flags.height_image) {
    absl::Status status =
        AddHeightImage(*flags.height_image, flags.height_image_size, request.map.recipe);
    if (!status.ok()) return status;
  }
  for (const std::string& assignment : flags.assignments) {
    absl::Status status = ApplyAssignment(flags.preset, assignment, request.map.recipe);
    if (!status.ok()) return status;
  }
  if (flags.chunks) {
    const absl::StatusOr<ChunkRect> chunks = ParseChunks(*flags.chunks);
    if (!chunks.ok()) return chunks.status();
    request.chunks = *chunks;
  }
  const absl::StatusOr<Parts> parts = ParseParts(flags.parts);
  if (!parts.ok()) return parts.status();
  request.parts = *parts;
  request.lod = flags.lod;
  return request;
}

void WarnOfExposedToken(const ClientOptions& options) {
  if (!options.token_file.empty() && !options.tls.InUse() &&
      !std::all_of(options.servers.begin(), options.servers.end(), IsLoopback)) {
    std::fputs("warning: without --tls, the token crosses the network unencrypted\n", stderr);
  }
}

absl::StatusOr<Client> Connect(const ClientOptions& options) {
  absl::StatusOr<Client> client = Client::Create(options);
  if (client.ok()) WarnOfExposedToken(options);
  return client;
}

std::string Printable(std::string_view text) {
  std::string printable;
  for (const char c : text) {
    if (absl::ascii_iscntrl(c)) {
      absl::StrAppend(&printable, "\\x", absl::Hex(c, absl::kZeroPad2));
    } else {
      printable += c;
    }
  }
  return printable;
}

int Conclude(std::string_view program, absl::Status status) {
  if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
    status.Update(absl::UnknownError(absl::StrCat("cannot write to stdout: ", strerror(errno))));
  }
  if (status.ok()) return 0;
  std::fprintf(stderr, "%s: %s%s\n", std::string(program).c_str(),
               Printable(std::string(status.message())).c_str(),
               absl::IsUnauthenticated(status) ? " (see --token-file)" : "");
  const bool bad_input = absl::IsInvalidArgument(status) || absl::IsFailedPrecondition(status) ||
                         absl::IsOutOfRange(status);
  return bad_input ? kExitUsage : kExitFailure;
}

}  // namespace terrace::client
