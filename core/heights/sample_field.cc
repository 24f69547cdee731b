#include "core/heights/sample_field.h"

#include <algorithm>
#include <array>

#include "core/heights/height_values.h"

namespace terrace {
namespace {

// Sites pass through all steps in batches, which stay in the first-level cache.
constexpr size_t kBatch = 256;

// There are at most kBatch sites.
void SampleHeights(const HeightField& field, const Sites& sites, uint32_t* heights) {
  if (IsSunken(field, sites)) {
    std::fill_n(heights, sites.count + kMaxLanes, 0);
    return;
  }
  std::array<float, kBatch + kMaxLanes> noise;
  SampleNoise(field.noise, sites, noise.data());
  ToHeights(field, sites, noise.data(), heights);
}

// The points of a square, in the form that noise takes.
class SquareSites {
 public:
  SquareSites(const Layout& layout, const Square& square)
      : origin_x_(layout.origin_x + square.corner.x),
        origin_z_(layout.origin_z + square.corner.z),
        count_(square.tile.points.size()) {
    const TilePoint* const points = square.tile.points.data();
    for (size_t i = 0; i < count_; ++i) {
      x_[i] = points[i].x;
      z_[i] = points[i].z;
    }
    std::fill_n(&x_[count_], kMaxLanes, 0);
    std::fill_n(&z_[count_], kMaxLanes, 0);
  }

  Sites From(size_t first, size_t most = kMostTilePoints) const {
    return {origin_x_, origin_z_, &x_[first], &z_[first], std::min(most, count_ - first)};
  }

 private:
  int64_t origin_x_;
  int64_t origin_z_;
  size_t count_;
  std::array<int32_t, kMostTilePoints + kMaxLanes> x_;
  std::array<int32_t, kMostTilePoints + kMaxLanes> z_;
};

void SampleSquare(const HeightField& field, const HeightGrid& grid, const Layout& layout,
                  const Square& square, ClimateAt climate, Sample* samples) {
  const size_t count = square.tile.points.size();
  if (field.gridded) {
    const Box box = kTileBox.Moved(square.corner).Grown(2 * kLooseCircumradius);
    if (NodesStayBelow(grid, box, 0)) {
      std::fill_n(samples, count, 0);
    } else {
      Interpolate(grid, square.corner, square.tile.points, samples);
    }
  }
  std::array<float, kMostTilePoints + kMaxLanes> theme_noise;
  const bool painted = field.image.Reaches(WorldBox::Of(layout.Origin(), square.Extent()));
  if (!field.gridded || !square.whole || !field.theme_ends.empty() || painted ||
      field.climate.On()) {
    const SquareSites sites(layout, square);
    for (size_t first = 0; first < count && !field.gridded; first += kBatch) {
      SampleHeights(field, sites.From(first, kBatch), samples + first);
    }
    if (field.climate.On()) {
      SampleClimate(field.climate, sites.From(0), climate);
      ShapeByClimate(field.climate, count, climate, samples);
    }
    if (painted) PaintHeights(field.image, sites.From(0), samples);
    if (!square.whole) GroundBorder(field, sites.From(0), samples);
    if (!field.theme_ends.empty())
      SampleNoise(field.theme_noise, sites.From(0), theme_noise.data());
  }
  Classify(field, count, theme_noise.data(), samples);
}

ClimateAt ClimateOf(Land& land, uint32_t square) {
  return {&land.temperatures[VertexOf(square)], &land.moistures[VertexOf(square)]};
}

void SampleAt(const HeightField& field, const Sites& sites, bool with_themes, Sample* samples,
              ThemeBlend* blends) {
  std::vector<float> noise(sites.count + kMaxLanes);
  SampleNoise(field.noise, sites, noise.data());
  ToHeights(field, sites, noise.data(), samples);
  std::vector<float> moisture;
  const bool by_climate = field.climate.On() && (with_themes || field.climate.shapes_land);
  if (by_climate) {
    moisture.resize(noise.size());
    SampleClimate(field.climate, sites, {noise.data(), moisture.data()});
    ShapeByClimate(field.climate, sites.count, {noise.data(), moisture.data()}, samples);
  }
  PaintHeights(field.image, sites, samples);
  GroundBorder(field, sites, samples);
  const bool by_noise = with_themes && !field.theme_ends.empty();
  if (by_noise) SampleNoise(field.theme_noise, sites, noise.data());
  Classify(field, sites.count, by_noise ? noise.data() : nullptr, samples);
  if (with_themes && by_climate) {
    std::vector<ThemeBlend> unwanted(blends == nullptr ? noise.size() : 0);
    ChooseThemes(field.climate, sites, {noise.data(), moisture.data()}, nullptr, samples,
                 blends == nullptr ? unwanted.data() : blends);
  }
}

}  // namespace

bool StaysBelow(const HeightField& field, const Layout& layout, const HeightGrid& grid,
                const Box& box, int32_t limit) {
  if (limit < 0) return false;
  if (field.grounded_border && !box.Meets(layout.FromMap(field.LandBox()))) return true;
  return field.gridded && !field.image.Reaches(WorldBox::Of(layout.Origin(), box)) &&
         NodesStayBelow(grid, box, limit);
}

void SampleSites(const HeightField& field, const Sites& sites, Sample* samples) {
  SampleAt(field, sites, false, samples, nullptr);
}

void SampleSitesAndThemes(const HeightField& field, const Sites& sites, Sample* samples,
                          ThemeBlend* blends) {
  SampleAt(field, sites, true, samples, blends);
}

void SampleField(const HeightField& field, const HeightGrid& grid, Land& land) {
  const Layout& layout = land.layout;
  land.samples.Resize(layout.VertexEnd());
  if (field.climate.On()) {
    land.temperatures.Resize(layout.VertexEnd());
    land.moistures.Resize(layout.VertexEnd());
  }
  for (uint32_t index = 0; index < layout.squares.size(); ++index) {
    const Square& square = layout.squares[index];
    if (square.tile.points.empty()) continue;
    SampleSquare(field, grid, layout, square,
                 field.climate.On() ? ClimateOf(land, index) : ClimateAt{},
                 &land.samples[VertexOf(index)]);
  }
}

void ApplyClimate(const ClimateRules& rules, Land& land) {
  land.blended = rules.On();
  if (!rules.On()) return;
  const Layout& layout = land.layout;
  land.blends.Resize(layout.VertexEnd());
  for (uint32_t index = 0; index < layout.squares.size(); ++index) {
    const Square& square = layout.squares[index];
    if (square.tile.points.empty()) continue;
    ChooseThemes(rules, SquareSites(layout, square).From(0), ClimateOf(land, index),
                 land.dampnesses.empty() ? nullptr : &land.dampnesses[VertexOf(index)],
                 &land.samples[VertexOf(index)], &land.blends[VertexOf(index)]);
  }
}

}  // namespace terrace
