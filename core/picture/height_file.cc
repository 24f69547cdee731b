#include "core/picture/height_file.h"

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <system_error>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "core/picture/png_reader.h"

namespace terrace {
namespace picture {
namespace {

using namespace std::string_view_literals;

// Enough of a file's start to tell its format.
constexpr size_t kHeadBytes = 32;

struct Source {
  std::string name;
  ReadBytes read;
  std::optional<int64_t> length;  // A pipe has none.
};

template <typename... Words>
absl::Status Refuse(const Words&... words) {
  return absl::InvalidArgumentError(absl::StrCat(words...));
}

// What a file that is no PNG seems to be, or null.
const char* OtherFormat(std::string_view head) {
  static constexpr struct {
    size_t offset;
    std::string_view magic;
    const char* format;
  } kFormats[] = {{0, "\xFF\xD8\xFF", "a JPEG"},
                  {0, "GIF8", "a GIF"},
                  {0, "BM", "a BMP"},
                  {0, "II*\0"sv, "a TIFF"},
                  {0, "MM\0*"sv, "a TIFF"},
                  {8, "WEBP", "a WebP"},
                  {4, "ftyp", "an AVIF or HEIF"},
                  {0, "v/1\x01", "an OpenEXR"},
                  {0, "8BPS", "a Photoshop file"},
                  {0, "gimp xcf", "a GIMP file"},
                  {0, "PK\x03\x04", "a ZIP archive"},
                  {0, "\x1F\x8B", "a gzip archive"},
                  {0, "<", "a web page or SVG"},
                  {0, "version https://git-lfs", "a Git LFS pointer"}};
  for (const auto& [offset, magic, format] : kFormats) {
    if (head.substr(std::min(offset, head.size())).starts_with(magic)) return format;
  }
  return nullptr;
}

absl::Status RefuseFormat(std::string_view head) {
  if (const char* format = OtherFormat(head)) {
    return Refuse("is ", format, "; it must be a PNG, or raw 16-bit heights named .r16");
  }
  if (head.substr(0, kPngSignature.size()).find("PNG") != std::string_view::npos) {
    return Refuse("is a damaged PNG (its signature is cut off or changed, as by a copy in text ",
                  "mode); copy or save it again");
  }
  return Refuse("is not a PNG; it must be one, or raw 16-bit heights named .r16");
}

absl::StatusOr<PixelSize> SquareSize(std::optional<int64_t> length, std::string_view head) {
  if (!length) return absl::FailedPreconditionError("is raw and has no length; give its size");
  const int64_t side = std::llround(std::sqrt(static_cast<double>(*length) / 2));
  if (2 * side * side == *length) return PixelSize{side, side};
  // Raw heights can start with any bytes, so another format is only ever a guess.
  const char* format = OtherFormat(head);
  const std::string guess = format ? absl::StrCat(" (it starts like ", format, ")") : "";
  if (*length % 2 != 0) {
    return Refuse("has ", *length, " bytes", guess, "; raw heights take 2 each");
  }
  return absl::FailedPreconditionError(absl::StrCat(
      "has ", *length / 2, " 16-bit heights", guess,
      ", which make no square; if it is whole, give its size as columns by rows, like 1025x513"));
}

absl::StatusOr<GreyPicture> ReadRaw(const ReadBytes& read, std::optional<int64_t> length,
                                    PixelSize size) {
  absl::StatusOr<Resampler> resampler = Resampler::For(size);
  if (!resampler.ok()) return resampler.status();
  const int64_t expected = 2 * size.columns * size.rows;
  const auto wrong_length = [&](const absl::AlphaNum& found) {
    return Refuse("has ", found, " bytes; for ", size.columns, " by ", size.rows,
                  " 16-bit heights it must have ", expected);
  };
  if (length && *length != expected) return wrong_length(*length);
  std::vector<uint8_t> bytes(2 * size.columns);
  std::vector<uint16_t> values(size.columns);
  for (int y = 0; y < size.rows; ++y) {
    const size_t count = read(bytes.data(), bytes.size());
    if (count != bytes.size()) return wrong_length(y * bytes.size() + count);
    for (size_t x = 0; x < values.size(); ++x) values[x] = bytes[2 * x] | bytes[2 * x + 1] << 8;
    resampler->Add(y, 0, 1, values);
  }
  if (read(bytes.data(), 1) != 0) return wrong_length("too many");
  return GreyPicture{*std::move(resampler)};
}

// Moves bytes from the front of `rest`.
size_t Take(std::string_view& rest, void* into, size_t size) {
  const size_t count = rest.copy(static_cast<char*>(into), size);
  rest.remove_prefix(count);
  return count;
}

absl::StatusOr<GreyPicture> Decode(const Source& source, std::optional<PixelSize> raw_size) {
  std::string head(kHeadBytes, '\0');
  head.resize(source.read(head.data(), head.size()));
  if (head.empty()) return Refuse("is empty");
  // A pipe cannot be rewound, so the head is handed out again.
  std::string_view unread = head;
  const ReadBytes read = [&](void* into, size_t size) {
    const size_t count = Take(unread, into, size);
    return count + source.read(static_cast<char*>(into) + count, size - count);
  };
  if (head.starts_with(kPngSignature)) {
    if (raw_size) return Refuse("is a PNG, which has its own size; give one only for a raw file");
    return ReadPng(read);
  }
  if (raw_size) return ReadRaw(read, source.length, *raw_size);
  if (!absl::EndsWithIgnoreCase(source.name, ".r16") &&
      !absl::EndsWithIgnoreCase(source.name, ".raw")) {
    return RefuseFormat(head);
  }
  const absl::StatusOr<PixelSize> square = SquareSize(source.length, head);
  if (!square.ok()) return square.status();
  return ReadRaw(read, source.length, *square);
}

absl::StatusOr<HeightFile> Read(const Source& source, std::optional<PixelSize> raw_size) {
  const absl::StatusOr<GreyPicture> picture = Decode(source, raw_size);
  if (!picture.ok()) {
    return absl::Status(picture.status().code(),
                        absl::StrCat(source.name, " ", picture.status().message()));
  }
  const PixelSize pixels = picture->resampler.pixels();
  const PixelSize samples = picture->resampler.samples();
  HeightFile file;
  file.image.set_columns(samples.columns);
  file.image.set_rows(samples.rows);
  file.image.set_samples(picture->resampler.Finish());
  if (samples != pixels) {
    file.notices.push_back(absl::StrCat(source.name, " is scaled down from ", pixels.columns,
                                        " by ", pixels.rows, " to ", samples.columns, " by ",
                                        samples.rows, ", to fit in a recipe"));
  }
  if (picture->had_color) {
    file.notices.push_back(source.name + " has colours; their brightness is taken for height");
  }
  if (picture->had_transparency) {
    file.notices.push_back(source.name + " has transparency, which counts as black");
  }
  return file;
}

}  // namespace
}  // namespace picture

std::optional<PixelSize> ParsePixelSize(std::string_view text) {
  const size_t cross = text.find_first_of("xX");
  PixelSize size;
  if (cross != std::string_view::npos &&
      absl::SimpleAtoi(std::string(text.substr(0, cross)), &size.columns) &&
      absl::SimpleAtoi(std::string(text.substr(cross + 1)), &size.rows) &&
      std::min(size.columns, size.rows) >= 1) {
    return size;
  }
  return std::nullopt;
}

absl::StatusOr<HeightFile> ParseHeightFile(std::string_view bytes, std::string_view name,
                                           std::optional<PixelSize> raw_size) {
  const auto read = [&bytes](void* into, size_t size) { return picture::Take(bytes, into, size); };
  return picture::Read({std::string(name), read, std::ssize(bytes)}, raw_size);
}

absl::StatusOr<HeightFile> ReadHeightFile(const std::string& path,
                                          std::optional<PixelSize> raw_size) {
  const auto cannot_read = [&path](int error) {
    return picture::Refuse(
        path, ": cannot read the height image: ", std::generic_category().message(error));
  };
  const auto close = [](std::FILE* file) { std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rb"));
  if (!file) return cannot_read(errno);

  int read_error = 0;
  picture::Source source = {path, [&](void* into, size_t size) {
                              const size_t count = std::fread(into, 1, size, file.get());
                              if (read_error == 0 && std::ferror(file.get())) read_error = errno;
                              return count;
                            }};
  std::error_code no_length;
  const auto length = static_cast<int64_t>(std::filesystem::file_size(path, no_length));
  if (!no_length) source.length = length;
  absl::StatusOr<HeightFile> result = picture::Read(source, raw_size);
  if (read_error != 0) return cannot_read(read_error);
  return result;
}

}  // namespace terrace
