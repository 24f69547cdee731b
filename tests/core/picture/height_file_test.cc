#include "core/picture/height_file.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "core/settings.h"

namespace terrace {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using Heights = std::function<int(int x, int y)>;

std::string Raw(PixelSize size, const Heights& height) {
  std::string bytes;
  for (int y = 0; y < size.rows; ++y) {
    for (int x = 0; x < size.columns; ++x) {
      const int value = height(x, y);
      bytes += static_cast<char>(value);
      bytes += static_cast<char>(value >> 8);
    }
  }
  return bytes;
}

v1::HeightImage Read(PixelSize size, const Heights& height) {
  return ParseHeightFile(Raw(size, height), "a", size).value().image;
}

int At(const v1::HeightImage& image, int x, int y) {
  const size_t at = 2 * (static_cast<size_t>(y) * image.columns() + x);
  return static_cast<uint8_t>(image.samples()[at]) | static_cast<uint8_t>(image.samples()[at + 1])
                                                         << 8;
}

int Noise(int x, int y) {
  const uint32_t mixed = (x * 0x9E3779B1u) ^ (y * 0x85EBCA6Bu);
  return static_cast<int>((mixed * mixed) >> 16);
}

// The box filter's weight for one pixel of one sample, from its definition and in floating point.
double Weight(int pixel, int64_t pixels, int sample, int samples) {
  if (sample == 0) return pixel == 0;
  if (sample == samples - 1) return pixel == pixels - 1;
  const double cell = static_cast<double>(pixels - 1) / (samples - 1);
  const double overlap =
      std::min(pixel + 0.5, (sample + 0.5) * cell) - std::max(pixel - 0.5, (sample - 0.5) * cell);
  return std::max(overlap, 0.0) / cell;
}

TEST(HeightFile, KeepsEverySampleOfAFileThatFits) {
  for (const PixelSize size : {PixelSize{1, 1}, {1, 9}, {2, 2}, {4097, 3}, {500, 300}}) {
    const std::string bytes = Raw(size, Noise);
    const HeightFile file = ParseHeightFile(bytes, "a", size).value();
    EXPECT_EQ((PixelSize{file.image.columns(), file.image.rows()}), size);
    EXPECT_TRUE(file.image.samples() == bytes);
    EXPECT_THAT(file.notices, IsEmpty());
  }
}

TEST(HeightFile, ScalesALargeFileDownWithANotice) {
  const HeightFile file = ParseHeightFile(Raw({513, 513}, Noise), "big.R16").value();
  EXPECT_THAT(file.notices, ElementsAre("big.R16 is scaled down from 513 by 513 to 387 by 387, "
                                        "to fit in a recipe"));
}

TEST(HeightFile, AveragesByArea) {
  for (const PixelSize size : {PixelSize{501, 300}, {1300, 700}, {9000, 1}, {2, 65'536}}) {
    const v1::HeightImage image = Read(size, Noise);
    ASSERT_LE(image.columns() * image.rows(), kMaxHeightImageSamples);
    ASSERT_LE(std::max(image.columns(), image.rows()), 4097);
    for (const int j : {0, 1, image.rows() / 3, image.rows() - 2, image.rows() - 1}) {
      for (const int i : {0, 1, image.columns() / 2, image.columns() - 2, image.columns() - 1}) {
        if (j < 0 || j >= image.rows()) continue;
        double mean = 0;
        for (int y = 0; y < size.rows; ++y) {
          const double weight = Weight(y, size.rows, j, image.rows());
          for (int x = 0; x < size.columns && weight > 0; ++x) {
            mean += weight * Weight(x, size.columns, i, image.columns()) * Noise(x, y);
          }
        }
        EXPECT_NEAR(At(image, i, j), mean, 0.501) << size.columns << ": " << i << ", " << j;
      }
    }
  }
}

TEST(HeightFile, KeepsWhiteWhite) {
  const v1::HeightImage image = Read({777, 401}, [](int, int) { return 65535; });
  EXPECT_EQ(image.samples().find_first_not_of('\xFF'), std::string::npos);
}

TEST(HeightFile, TilesThatShareAnEdgeStillShareIt) {
  const v1::HeightImage west = Read({513, 513}, Noise);
  const v1::HeightImage east = Read({513, 513}, [](int x, int y) { return Noise(x + 512, y); });
  for (int y = 0; y < west.rows(); ++y) ASSERT_EQ(At(west, west.columns() - 1, y), At(east, 0, y));
}

TEST(HeightFile, RefusesARawFileOfTheWrongLength) {
  const std::string bytes = Raw({6, 4}, Noise);
  EXPECT_TRUE(absl::IsFailedPrecondition(ParseHeightFile(bytes, "a.r16").status()));
  const auto refusal = [](const absl::StatusOr<HeightFile>& file) {
    EXPECT_TRUE(absl::IsInvalidArgument(file.status()));
    return std::string(file.status().message());
  };
  EXPECT_THAT(refusal(ParseHeightFile(bytes + "x", "a.r16")), HasSubstr("a.r16 has 49 bytes"));
  EXPECT_THAT(refusal(ParseHeightFile(bytes, "a", {{5, 4}})), HasSubstr("it must have 40"));
  EXPECT_THAT(refusal(ParseHeightFile(bytes, "a", {{INT64_MAX, 4}})), HasSubstr("1 to 65536"));
  EXPECT_THAT(refusal(ParseHeightFile(bytes, "a", {{-6, -4}})), HasSubstr("1 to 65536"));
}

TEST(HeightFile, RawHeightsMayStartLikeAnotherFormat) {
  EXPECT_TRUE(ParseHeightFile("\xFF\xD8\xFF\xE0JFIF", "a.r16").ok());
}

}  // namespace
}  // namespace terrace
