#include "core/heights/fill_grid.h"

#include <algorithm>
#include <array>

#include "core/heights/height_values.h"

namespace terrace {
namespace {

constexpr int32_t kStep = 1 << kGridShift;
constexpr int32_t kSampleStep = 2 * kStep;
// The grid is worked on in strips of this many nodes along x, which stay in the cache.
constexpr int32_t kStrip = 192;
// A cubic needs one more sample before the strip, and two after it.
constexpr int32_t kMostSamples = kStrip / 2 + 3;
constexpr int32_t kRowsAtOnce = 8;

// The Catmull-Rom curve through four even samples, half way between the middle two.
float Halfway(float a, float b, float c, float d) { return (b + c) * 0.5625F - (a + d) * 0.0625F; }

// Fills `rows` rows of kStrip floats with the noise at `width` nodes, from `first` on. The rows are
// kSampleStep apart.
void SampleRows(const HeightField& field, const Layout& layout, Point first, int32_t width,
                int32_t rows, float* noise) {
  const int32_t samples = (width + 1) / 2 + 3;
  std::array<int32_t, kMostSamples * kRowsAtOnce + kMaxLanes> x{};
  std::array<int32_t, kMostSamples * kRowsAtOnce + kMaxLanes> z{};
  std::array<float, kMostSamples * kRowsAtOnce + kMaxLanes> values;
  for (int32_t row = 0; row < kRowsAtOnce; ++row) {
    for (int32_t i = 0; i < samples; ++i) {
      x[row * samples + i] = (i - 1) * kSampleStep;
      z[row * samples + i] = row * kSampleStep;
    }
  }
  for (int32_t done = 0; done < rows; done += kRowsAtOnce) {
    const int32_t count = std::min(kRowsAtOnce, rows - done);
    SampleNoise(field.noise,
                {layout.origin_x + first.x, layout.origin_z + first.z + done * kSampleStep,
                 x.data(), z.data(), static_cast<size_t>(count * samples)},
                values.data());
    for (int32_t row = 0; row < count; ++row) {
      const float* const from = &values[row * samples];
      float* const to = noise + (done + row) * kStrip;
      for (int32_t i = 0; i < samples - 3; ++i) {
        to[2 * i] = from[i + 1];
        to[2 * i + 1] = Halfway(from[i], from[i + 1], from[i + 2], from[i + 3]);
      }
    }
  }
}

void FillStrip(const HeightField& field, const Layout& layout, int32_t column, int32_t rows,
               HeightGrid& grid) {
  const int32_t width = std::min(kStrip, grid.columns - column);
  const Point first = grid.box.min + Point{column * kStep, 0};
  const int32_t sampled_rows = rows / 2 + 3;
  grid.noise.Resize(sampled_rows * kStrip);
  SampleRows(field, layout, first - Point{0, kSampleStep}, width, sampled_rows, grid.noise.data());

  std::array<int32_t, kStrip + kMaxLanes> x{};
  const std::array<int32_t, kStrip + kMaxLanes> z{};
  for (int32_t i = 0; i < kStrip; ++i) x[i] = i * kStep;
  std::array<float, kStrip + kMaxLanes> between{};
  std::array<uint32_t, kStrip + kMaxLanes> heights;
  for (int32_t row = 0; row < rows; ++row) {
    const float* const near = &grid.noise[row / 2 * kStrip];
    for (int32_t i = 0; i < width && row % 2 != 0; ++i) {
      between[i] = Halfway(near[i], near[kStrip + i], near[2 * kStrip + i], near[3 * kStrip + i]);
    }
    ToHeights(field,
              {layout.origin_x + first.x, layout.origin_z + first.z + row * kStep, x.data(),
               z.data(), static_cast<size_t>(width)},
              row % 2 != 0 ? between.data() : near + kStrip, heights.data());
    std::copy_n(heights.begin(), width,
                &grid.pairs[static_cast<size_t>(row) * grid.columns + column]);
  }
}

}  // namespace

void FillGrid(const HeightField& field, const Layout& layout, HeightGrid& grid) {
  if (!field.gridded) return;
  Box box = layout.needed;
  if (field.half != Point{}) box = box.Clipped(layout.FromMap(field.LandBox()));
  if (box.Empty()) box = {{}, {1, 1}};
  grid.box = {{box.min.x & -kSampleStep, box.min.z & -kSampleStep},
              {-(-box.max.x & -kStep), -(-box.max.z & -kStep)}};
  grid.columns = (grid.box.max.x - grid.box.min.x) / kStep + 1;
  const int32_t rows = (grid.box.max.z - grid.box.min.z) / kStep + 1;
  const size_t count = static_cast<size_t>(grid.columns) * rows;

  // Falloff is least at the place nearest the map's centre.
  const Point center = layout.FromMap(Point{});
  const std::array<int32_t, kMaxLanes> x{std::clamp(center.x, grid.box.min.x, grid.box.max.x)};
  const std::array<int32_t, kMaxLanes> z{std::clamp(center.z, grid.box.min.z, grid.box.max.z)};
  if (IsSunken(field, {layout.origin_x, layout.origin_z, x.data(), z.data(), 1})) {
    grid.pairs.Zero(count);
    return;
  }
  grid.pairs.Resize(count);
  for (int32_t column = 0; column < grid.columns; column += kStrip) {
    FillStrip(field, layout, column, rows, grid);
  }
  uint32_t* const pairs = grid.pairs.data();
  for (size_t i = 0; i + 1 < count; ++i) pairs[i] |= pairs[i + 1] << 16;
}

}  // namespace terrace
