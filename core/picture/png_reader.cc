#include "core/picture/png_reader.h"

#include <png.h>

#include <algorithm>
#include <array>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"

namespace terrace::picture {
namespace {

constexpr uint32_t kFull = 65535;
// Turns 8 bits into 16, and 255 into kFull.
constexpr uint32_t kWiden = 257;

struct Pixel {
  uint32_t red, green, blue, alpha;
};

// Rec. 709 luma of the stored values, over black. The weights sum to 2^15, so grey keeps its value.
uint16_t ToGrey(const Pixel& pixel, GreyPicture& picture) {
  picture.had_color |= pixel.alpha != 0 && (pixel.red != pixel.green || pixel.red != pixel.blue);
  picture.had_transparency |= pixel.alpha != kFull;
  const uint32_t luma = (6966 * pixel.red + 23436 * pixel.green + 2366 * pixel.blue + 16384) >> 15;
  return (luma * pixel.alpha + kFull / 2) / kFull;
}

// Rows and columns from a first one on, at a step: all of a picture, or one pass of Adam7.
struct Pass {
  int first_row, row_step, first_column, column_step;
};

std::vector<Pass> Passes(bool interlaced) {
  if (!interlaced) return {{0, 1, 0, 1}};
  std::vector<Pass> passes(PNG_INTERLACE_ADAM7_PASSES);
  for (int i = 0; i < PNG_INTERLACE_ADAM7_PASSES; ++i) {
    passes[i] = {PNG_PASS_START_ROW(i), PNG_PASS_ROW_OFFSET(i), PNG_PASS_START_COL(i),
                 PNG_PASS_COL_OFFSET(i)};
  }
  return passes;
}

class Decoder {
 public:
  explicit Decoder(const ReadBytes& read)
      : read_(read),
        png_(png_create_read_struct(PNG_LIBPNG_VER_STRING, this, OnError,
                                    [](png_structp, png_const_charp) {})),
        info_(png_create_info_struct(png_)) {}
  Decoder(const Decoder&) = delete;
  ~Decoder() { png_destroy_read_struct(&png_, &info_, nullptr); }

  absl::StatusOr<GreyPicture> Decode() {
    if (info_ == nullptr) return absl::InternalError("cannot be read, as libpng did not start");
    if (!Try([this] { ReadHeader(); })) return Failure();
    absl::StatusOr<Resampler> resampler =
        Resampler::For({png_get_image_width(png_, info_), png_get_image_height(png_, info_)});
    if (!resampler.ok()) return resampler.status();
    GreyPicture picture = {*std::move(resampler)};
    if (!Try([this] { ChooseRowFormat(); })) return Failure();

    const PixelSize size = picture.resampler.pixels();
    std::vector<png_byte> row(png_get_rowbytes(png_, info_));
    std::vector<uint16_t> greys;
    for (const Pass& pass : Passes(png_get_interlace_type(png_, info_) != PNG_INTERLACE_NONE)) {
      greys.resize((size.columns - pass.first_column + pass.column_step - 1) / pass.column_step);
      for (int y = pass.first_row; y < size.rows && !greys.empty(); y += pass.row_step) {
        if (!Try([&] { png_read_row(png_, row.data(), nullptr); })) return Failure();
        if (!Convert(row.data(), greys, picture)) return Failure();
        picture.resampler.Add(y, pass.first_column, pass.column_step, greys);
      }
    }
    if (!Try([this] { png_read_end(png_, nullptr); })) return Failure();
    return picture;
  }

 private:
  // libpng reports errors by longjmp, so nothing in `calls` may need a destructor.
  template <typename Calls>
  bool Try(const Calls& calls) {
    if (setjmp(png_jmpbuf(png_)) != 0) return false;
    calls();
    return true;
  }

  static void OnError(png_structp png, png_const_charp message) {
    static_cast<Decoder*>(png_get_error_ptr(png))->error_ = message;
    png_longjmp(png, 1);
  }

  static void OnRead(png_structp png, png_bytep into, size_t size) {
    Decoder& self = *static_cast<Decoder*>(png_get_io_ptr(png));
    self.cut_off_ = self.read_(into, size) != size;
    if (self.cut_off_) png_longjmp(png, 1);
  }

  absl::Status Failure() const {
    return absl::InvalidArgumentError(
        cut_off_ ? "is a PNG that is cut off before its end; copy or save it again"
                 : absl::StrCat("is a damaged PNG (", error_, "); copy or save it again"));
  }

  void ReadHeader() {
    png_set_read_fn(png_, this, OnRead);
    png_set_crc_action(png_, PNG_CRC_ERROR_QUIT, PNG_CRC_ERROR_QUIT);
    // Gamma, colour profiles and text are skipped, neither inflated nor kept, so any length will
    // do.
    png_set_keep_unknown_chunks(png_, PNG_HANDLE_CHUNK_NEVER, nullptr, -1);
    png_set_chunk_malloc_max(png_, PNG_UINT_31_MAX);
    // Resampler::For has the limits, and a message that names them.
    png_set_user_limits(png_, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_read_info(png_, info_);
  }

  // Rows come as a palette index in each byte, or else as big-endian 16-bit channels.
  void ChooseRowFormat() {
    // Otherwise a wrong checksum of the pixels would only be a warning.
    png_set_benign_errors(png_, 0);
    if (png_get_color_type(png_, info_) == PNG_COLOR_TYPE_PALETTE) {
      // libpng's own look-up takes an index beyond the palette for black.
      png_colorp colors = nullptr;
      png_bytep alphas = nullptr;
      int alpha_count = 0;
      png_get_PLTE(png_, info_, &colors, &palette_size_);
      png_get_tRNS(png_, info_, &alphas, &alpha_count, nullptr);
      for (int i = 0; i < palette_size_; ++i) {
        palette_[i] = {colors[i].red * kWiden, colors[i].green * kWiden, colors[i].blue * kWiden,
                       i < alpha_count ? alphas[i] * kWiden : kFull};
      }
      png_set_packing(png_);
    } else {
      png_set_expand_16(png_);
    }
    png_read_update_info(png_, info_);
  }

  bool Convert(const png_byte* row, std::vector<uint16_t>& greys, GreyPicture& picture) {
    const int type = png_get_color_type(png_, info_);
    if (type == PNG_COLOR_TYPE_PALETTE) {
      if (*std::max_element(row, row + greys.size()) >= palette_size_) {
        error_ = "a pixel's colour is not in the palette";
        return false;
      }
      for (uint16_t& grey : greys) grey = ToGrey(palette_[*row++], picture);
      return true;
    }
    const auto next = [&row]() -> uint32_t {
      row += 2;
      return row[-2] << 8 | row[-1];
    };
    for (uint16_t& grey : greys) {
      Pixel pixel;
      pixel.red = pixel.green = pixel.blue = next();
      if ((type & PNG_COLOR_MASK_COLOR) != 0) {
        pixel.green = next();
        pixel.blue = next();
      }
      pixel.alpha = (type & PNG_COLOR_MASK_ALPHA) != 0 ? next() : kFull;
      grey = ToGrey(pixel, picture);
    }
    return true;
  }

  const ReadBytes& read_;
  std::string error_;
  bool cut_off_ = false;
  std::array<Pixel, PNG_MAX_PALETTE_LENGTH> palette_ = {};
  int palette_size_ = 0;
  png_structp png_;
  png_infop info_;
};

}  // namespace

absl::StatusOr<GreyPicture> ReadPng(const ReadBytes& read) { return Decoder(read).Decode(); }

}  // namespace terrace::picture
