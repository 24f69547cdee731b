// Reads a PNG or a raw 16-bit heightmap for Recipe.height_image. Safe to call from any thread.
//
//   const absl::StatusOr<HeightFile> file = ReadHeightFile("island.png");
//   if (file.ok()) overrides.mutable_height_image()->MergeFrom(file->image);
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "terrace/v1/recipe.pb.h"

namespace terrace {

// The largest file that is read. Memory does not grow with a file's size, but time does.
inline constexpr int kMaxHeightFileSide = 65'536;
inline constexpr int64_t kMaxHeightFilePixels = int64_t{16'385} * 16'385;

struct PixelSize {
  int64_t columns = 0;
  int64_t rows = 0;

  bool operator==(const PixelSize&) const = default;
};

// From text such as "1025x513". Both sides are at least 1.
std::optional<PixelSize> ParsePixelSize(std::string_view text);

struct HeightFile {
  v1::HeightImage image;  // Its mode and weight are unset.
  // What a user should hear: that the picture was scaled down, or has colour or transparency.
  std::vector<std::string> notices;
};

// A PNG is known by its content. Anything else must be raw: little-endian uint16, row by row from
// the north-west, with a `name` that ends in .r16 or .raw or with a `raw_size`. Colour counts by
// its luma and transparency as black, and a picture too large for a recipe is scaled down.
//
// Messages and notices start with `name`. A raw file that is not square and has no `raw_size` is
// FAILED_PRECONDITION, and every other failure INVALID_ARGUMENT.
absl::StatusOr<HeightFile> ParseHeightFile(std::string_view bytes, std::string_view name,
                                           std::optional<PixelSize> raw_size = std::nullopt);

// The same for a file or pipe, which is read a row at a time.
absl::StatusOr<HeightFile> ReadHeightFile(const std::string& path,
                                          std::optional<PixelSize> raw_size = std::nullopt);

}  // namespace terrace
