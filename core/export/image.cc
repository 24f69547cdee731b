#include "core/export/image.h"

#include <png.h>

#include <bit>
#include <charconv>

namespace terrace::exports {
namespace {

struct Pixels {
  const void* data;
  int width;
  int height;
  int color_type;
  size_t bytes;  // Of one.
};

// libpng reports errors by longjmp, so nothing in here may need a destructor.
bool Write(png_structp png, png_infop info, const Pixels& pixels,
           const std::vector<png_text>& text) {
  const bool gray16 = pixels.color_type == PNG_COLOR_TYPE_GRAY;
  if (setjmp(png_jmpbuf(png)) != 0) return false;
  png_set_IHDR(png, info, pixels.width, pixels.height, gray16 ? 16 : 8, pixels.color_type,
               PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
  if (pixels.color_type == PNG_COLOR_TYPE_RGB) png_set_sRGB(png, info, PNG_sRGB_INTENT_PERCEPTUAL);
  png_set_text(png, info, text.data(), text.size());
  // Several times faster than the defaults, for a file a little larger.
  png_set_filter(png, 0, PNG_FILTER_SUB);
  png_set_compression_level(png, 4);
  png_write_info(png, info);
  if (gray16 && std::endian::native == std::endian::little) png_set_swap(png);
  const size_t stride = static_cast<size_t>(pixels.width) * pixels.bytes;
  for (int y = 0; y < pixels.height; ++y) {
    png_write_row(png, static_cast<png_const_bytep>(pixels.data) + y * stride);
  }
  png_write_end(png, nullptr);
  return true;
}

absl::StatusOr<std::string> Encode(const Pixels& pixels, PngText text) {
  text.emplace_back("Software", "Terrace");
  std::vector<png_text> entries;
  for (auto& [key, value] : text) {
    entries.push_back(
        {.compression = PNG_TEXT_COMPRESSION_NONE, .key = key.data(), .text = value.data()});
  }
  std::string bytes;
  png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr, nullptr);
  png_infop info = png_create_info_struct(png);
  const auto append = [](png_structp from, png_bytep data, size_t size) {
    static_cast<std::string*>(png_get_io_ptr(from))->append(reinterpret_cast<char*>(data), size);
  };
  png_set_write_fn(png, &bytes, append, [](png_structp) {});
  const bool written = info != nullptr && Write(png, info, pixels, entries);
  png_destroy_write_struct(&png, &info);
  if (!written) return absl::InternalError("the PNG could not be encoded");
  return bytes;
}

}  // namespace

absl::StatusOr<std::string> EncodePng(const Grid<Color>& image, const PngText& text) {
  static_assert(sizeof(Color) == 3);
  return Encode({image.cells.data(), image.width, image.height, PNG_COLOR_TYPE_RGB, sizeof(Color)},
                text);
}

absl::StatusOr<std::string> EncodePng(const Grid<uint16_t>& image, const PngText& text) {
  return Encode(
      {image.cells.data(), image.width, image.height, PNG_COLOR_TYPE_GRAY, sizeof(uint16_t)}, text);
}

absl::StatusOr<std::string> EncodePng(const Grid<Channels>& image, const PngText& text) {
  return Encode(
      {image.cells.data(), image.width, image.height, PNG_COLOR_TYPE_RGB_ALPHA, sizeof(Channels)},
      text);
}

std::string ExactText(double value) {
  char digits[330];  // Room for any double.
  return {digits, std::to_chars(digits, std::end(digits), value, std::chars_format::fixed).ptr};
}

}  // namespace terrace::exports
