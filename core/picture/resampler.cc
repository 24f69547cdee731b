#include "core/picture/resampler.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "core/settings.h"

namespace terrace::picture {
namespace {

// The limit of HeightImage.columns and rows.
constexpr int64_t kMaxSamplesPerSide = 4097;

// The largest size that a recipe holds, with the proportions of `pixels`.
PixelSize Fit(PixelSize pixels) {
  const int64_t longer = std::max(pixels.columns, pixels.rows);
  if (longer == 1) return pixels;
  for (int64_t side = std::min(longer, kMaxSamplesPerSide);; --side) {
    const auto scale = [&](int64_t count) {
      const int64_t steps = ((count - 1) * (side - 1) + (longer - 1) / 2) / (longer - 1);
      return std::max(steps + 1, std::min<int64_t>(count, 2));
    };
    const PixelSize size = {scale(pixels.columns), scale(pixels.rows)};
    if (size.columns * size.rows <= kMaxHeightImageSamples) return size;
  }
}

// The width of a sample's cell, in units that make every cell's borders whole numbers. It is also
// the sum of a sample's weights along that axis.
int64_t CellWidth(int64_t pixels) { return std::max<int64_t>(2 * (pixels - 1), 1); }

}  // namespace

absl::StatusOr<Resampler> Resampler::For(PixelSize pixels) {
  if (std::min(pixels.columns, pixels.rows) < 1 ||
      std::max(pixels.columns, pixels.rows) > kMaxHeightFileSide ||
      pixels.columns * pixels.rows > kMaxHeightFilePixels) {
    return absl::InvalidArgumentError(
        absl::StrCat("is ", pixels.columns, " by ", pixels.rows, " pixels; it must have 1 to ",
                     kMaxHeightFileSide, " a side and at most ", kMaxHeightFilePixels, " in all"));
  }
  return Resampler(pixels);
}

Resampler::Resampler(PixelSize pixels)
    : pixels_(pixels),
      samples_(Fit(pixels)),
      column_shares_(Shares(pixels.columns, samples_.columns)),
      row_shares_(Shares(pixels.rows, samples_.rows)),
      row_sums_(samples_.columns + 1),
      sums_(samples_.columns * (samples_.rows + 1)) {}

std::vector<Resampler::Share> Resampler::Shares(int64_t pixels, int64_t samples) {
  const int64_t sample_width = CellWidth(pixels);
  const int64_t pixel_width = CellWidth(samples);
  std::vector<Share> shares(pixels);
  for (int64_t pixel = 1; pixel < pixels - 1; ++pixel) {
    // Measured from the start of sample 0's cell, which lies half outside the picture.
    const int64_t start = pixel * pixel_width - pixel_width / 2 + sample_width / 2;
    const int64_t sample = start / sample_width;
    const int64_t weight = std::min(pixel_width, (sample + 1) * sample_width - start);
    const auto if_inner = [&](int64_t index, int64_t value) {
      return static_cast<uint32_t>(index > 0 && index < samples - 1 ? value : 0);
    };
    shares[pixel] = {static_cast<uint32_t>(sample), if_inner(sample, weight),
                     if_inner(sample + 1, pixel_width - weight)};
  }
  shares.front() = {0, static_cast<uint32_t>(sample_width), 0};
  shares.back() = {static_cast<uint32_t>(samples - 1), static_cast<uint32_t>(sample_width), 0};
  return shares;
}

void Resampler::Add(int row, int first, int step, std::span<const uint16_t> values) {
  std::fill(row_sums_.begin(), row_sums_.end(), 0);
  for (size_t i = 0; i < values.size(); ++i) {
    const Share share = column_shares_[first + i * step];
    row_sums_[share.sample] += uint64_t{values[i]} * share.weight;
    row_sums_[share.sample + 1] += uint64_t{values[i]} * share.next_weight;
  }
  const Share share = row_shares_[row];
  const int64_t columns = samples_.columns;
  for (int64_t x = 0; x < columns; ++x) {
    sums_[share.sample * columns + x] += row_sums_[x] * share.weight;
    sums_[(share.sample + 1) * columns + x] += row_sums_[x] * share.next_weight;
  }
}

std::string Resampler::Finish() const {
  const uint64_t total = CellWidth(pixels_.columns) * CellWidth(pixels_.rows);
  std::string bytes;
  for (int64_t i = 0; i < samples_.columns * samples_.rows; ++i) {
    const uint64_t mean = (sums_[i] + total / 2) / total;
    bytes += static_cast<char>(mean & 0xFF);
    bytes += static_cast<char>(mean >> 8);
  }
  return bytes;
}

}  // namespace terrace::picture
