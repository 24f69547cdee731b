// Any bytes are a height image that a recipe can hold, or get a refusal that is safe to log.
#include <zlib.h>

#include <iterator>
#include <string>

#include "core/picture/height_file.h"
#include "core/settings.h"
#include "tests/fuzz/fuzz.h"

namespace terrace::fuzz {
namespace {

std::string BigEndian(uint32_t value) {
  return {static_cast<char>(value >> 24), static_cast<char>(value >> 16),
          static_cast<char>(value >> 8), static_cast<char>(value)};
}

std::string PngChunk(const std::string& type, const std::string& data) {
  const std::string checked = type + data;
  return BigEndian(data.size()) + checked +
         BigEndian(crc32(0, reinterpret_cast<const Bytef*>(checked.data()), checked.size()));
}

std::string Deflate(const std::string& bytes) {
  uLongf size = compressBound(bytes.size());
  std::string packed(size, '\0');
  compress2(reinterpret_cast<Bytef*>(packed.data()), &size,
            reinterpret_cast<const Bytef*>(bytes.data()), bytes.size(), Z_BEST_SPEED);
  packed.resize(size);
  return packed;
}

std::string TakeBytes(Input& input, int count) {
  std::string bytes(count, '\0');
  for (char& byte : bytes) byte = input.Take<char>();
  return bytes;
}

// One side may be long enough to be scaled down.
PixelSize TakeSize(Input& input) {
  const int64_t longer = input.Below(16) == 15 ? 4090 + input.Below(256) : 1 + input.Below(40);
  const int64_t shorter = 1 + input.Below(10);
  return input.Below(2) == 0 ? PixelSize{longer, shorter} : PixelSize{shorter, longer};
}

// Checksums keep mutated files from reaching the pixels, so this makes a PNG whose checksums and
// length are right, and whose header, palette and filters may be anything.
std::string MakePng(Input& input) {
  const PixelSize size = TakeSize(input);
  const int depth = 1 << input.Below(5);
  const int type = input.Below(7);
  const bool interlaced = input.Below(2) == 1;
  std::string png = "\x89PNG\r\n\x1A\n";
  png += PngChunk("IHDR", BigEndian(size.columns) + BigEndian(size.rows) +
                              std::string{static_cast<char>(depth), static_cast<char>(type), 0, 0,
                                          static_cast<char>(interlaced)});
  for (int count = input.Below(4); count > 0; --count) {
    static constexpr const char* kTypes[] = {"PLTE", "tRNS", "gAMA", "sBIT", "iCCP", "IDAT"};
    const char* name = kTypes[input.Below(std::size(kTypes))];
    png += PngChunk(name, TakeBytes(input, input.Below(64)));
  }

  // First row, row step, first column and column step of Adam7's passes, and of a plain picture.
  static constexpr int kPasses[8][4] = {{0, 8, 0, 8}, {0, 8, 4, 8}, {4, 8, 0, 4}, {0, 4, 2, 4},
                                        {2, 4, 0, 2}, {0, 2, 1, 2}, {1, 2, 0, 1}, {0, 1, 0, 1}};
  static constexpr int kChannels[] = {1, 1, 3, 1, 2, 1, 4};
  size_t length = 0;
  for (int pass = interlaced ? 0 : 7; pass < (interlaced ? 7 : 8); ++pass) {
    const auto [first_row, row_step, first_column, column_step] = kPasses[pass];
    const int64_t columns = (size.columns - first_column + column_step - 1) / column_step;
    const int64_t rows = (size.rows - first_row + row_step - 1) / row_step;
    if (columns > 0) length += rows * (1 + (columns * kChannels[type] * depth + 7) / 8);
  }
  std::string pixels(input.Rest());
  pixels.resize(length);
  return png + PngChunk("IDAT", Deflate(pixels)) + PngChunk("IEND", "");
}

void Check(const absl::StatusOr<HeightFile>& file) {
  if (!file.ok()) {
    Require(absl::IsInvalidArgument(file.status()) || absl::IsFailedPrecondition(file.status()),
            "a bad file is the caller's fault");
    const auto message = file.status().message();
    Require(std::all_of(message.begin(), message.end(), [](char c) { return c >= 32 && c < 127; }),
            "a refusal is one line of ASCII");
    return;
  }
  const PixelSize size = {file->image.columns(), file->image.rows()};
  Require(std::min(size.columns, size.rows) >= 1 && std::max(size.columns, size.rows) <= 4097 &&
              size.columns * size.rows <= kMaxHeightImageSamples,
          "the image fits in a recipe");
  const absl::StatusOr<HeightFile> again = ParseHeightFile(file->image.samples(), "raw", size);
  Require(file->image.samples().starts_with("\x89PNG") ||
              (again.ok() && again->image.samples() == file->image.samples()),
          "its samples read back as a raw file");
}

}  // namespace
}  // namespace terrace::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using terrace::ParseHeightFile;
  namespace fuzz = terrace::fuzz;
  fuzz::Input input(data, size);
  const int kind = input.Below(5);
  if (kind < 2) {
    fuzz::Check(ParseHeightFile(input.Rest(), kind == 0 ? "a.png" : "a.r16"));
  } else if (kind == 2) {
    const terrace::PixelSize raw_size = {input.Take<int32_t>(), input.Take<int8_t>()};
    fuzz::Check(ParseHeightFile(input.Rest(), "a", raw_size));
  } else {
    // Kind 4 changes one byte of the file.
    const size_t place = input.Take<uint16_t>();
    const char change = kind == 4 ? input.Take<char>() : '\0';
    std::string png = fuzz::MakePng(input);
    png[place % png.size()] ^= change;
    fuzz::Check(ParseHeightFile(png, "a.png"));
  }
  return 0;
}
