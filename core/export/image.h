// Images and their encoding.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "core/settings.h"

namespace terrace::exports {

// Rows run from the top.
template <typename T>
struct Grid {
  Grid() = default;
  Grid(int columns, int rows, T fill = {})
      : width(columns), height(rows), cells(static_cast<size_t>(columns) * rows, fill) {}

  T* Row(int y) { return &cells[static_cast<size_t>(y) * width]; }
  const T* Row(int y) const { return &cells[static_cast<size_t>(y) * width]; }

  int width = 0;
  int height = 0;
  std::vector<T> cells;
};

// Keywords and values of tEXt chunks.
using PngText = std::vector<std::pair<std::string, std::string>>;

// 8-bit sRGB.
absl::StatusOr<std::string> EncodePng(const Grid<Color>& image, const PngText& text);

// 16-bit grey, as plain numbers without a colour space.
absl::StatusOr<std::string> EncodePng(const Grid<uint16_t>& image, const PngText& text);

// 8-bit red, green, blue and alpha, likewise.
using Channels = std::array<uint8_t, 4>;
absl::StatusOr<std::string> EncodePng(const Grid<Channels>& image, const PngText& text);

// The shortest plain decimal that reads back as the same number.
std::string ExactText(double value);

}  // namespace terrace::exports
