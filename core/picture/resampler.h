// Scales a picture down to the size that a recipe holds, as its pixels arrive.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/picture/height_file.h"

namespace terrace::picture {

// A box filter in integers, so every machine gets the same samples. Pixels and samples both span
// the same ground, with the outermost on its edges. An inner sample is the mean of the pixels'
// cells under its own cell. An edge sample averages only along its edge, so a slope keeps its ends,
// and tiles that share an edge still share it.
//
//   pixels    0 | 1 | 2 | 3 | 4 | 5 | 6
//   samples   0   |   1   |   2   |   3
class Resampler {
 public:
  // Refuses a size that is empty or beyond the limits in height_file.h.
  static absl::StatusOr<Resampler> For(PixelSize pixels);

  // Takes the pixels of `row` in the columns `first`, `first + step` and so on. Each pixel must
  // come once, in any order.
  void Add(int row, int first, int step, std::span<const uint16_t> values);

  PixelSize pixels() const { return pixels_; }
  PixelSize samples() const { return samples_; }

  // In the form of HeightImage.samples.
  std::string Finish() const;

 private:
  // What one pixel adds, along one axis, to `sample` and to the sample after it.
  struct Share {
    uint32_t sample;
    uint32_t weight;
    uint32_t next_weight;
  };

  explicit Resampler(PixelSize pixels);
  static std::vector<Share> Shares(int64_t pixels, int64_t samples);

  PixelSize pixels_;
  PixelSize samples_;
  std::vector<Share> column_shares_;
  std::vector<Share> row_shares_;
  // Each has a spare column or row, for the zero `next_weight` of the last pixel.
  std::vector<uint64_t> row_sums_;
  std::vector<uint64_t> sums_;
};

}  // namespace terrace::picture
