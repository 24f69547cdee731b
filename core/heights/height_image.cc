#include "core/heights/height_image.h"

#include <algorithm>
#include <cmath>

#include "core/land/sample.h"

namespace terrace {
namespace {

// In an endless world the fade is this share of the picture's shorter side.
constexpr double kFadeShare = 0.125;

// Bilinear, from 0 to kTopHeight. A place beyond the picture has the value at its edge.
double PictureAt(const PlacedImage& image, Vec2 at) {
  const HeightImage& picture = image.picture;
  const double x = std::clamp(at.x / image.half.x / 2 + 0.5, 0.0, 1.0) * (picture.columns - 1);
  const double z = std::clamp(at.z / image.half.z / 2 + 0.5, 0.0, 1.0) * (picture.rows - 1);
  const int column = static_cast<int>(x);
  const int row = static_cast<int>(z);
  const auto along_row = [&](int index) {
    const uint16_t* const samples = &picture.samples[index * picture.columns];
    const double west = samples[column];
    return west + (samples[std::min(column + 1, picture.columns - 1)] - west) * (x - column);
  };
  const double north = along_row(row);
  return north + (along_row(std::min(row + 1, picture.rows - 1)) - north) * (z - row);
}

}  // namespace

PlacedImage PlaceImage(const Settings& settings) {
  if (settings.height_image.samples.empty()) return {};
  PlacedImage image{
      .picture = settings.height_image,
      .half = Vec2{settings.width, settings.depth} * (kSpacingUnits / 2.0 / settings.point_spacing),
      .symmetry = SymmetryGroup(settings.match)};
  if (settings.endless) image.fade = 2 * kFadeShare * std::min(image.half.x, image.half.z);
  const WorldPoint corner{Round(image.half.x + image.fade) + 2,
                          Round(image.half.z + image.fade) + 2};
  image.reach = {{-corner.x, -corner.z}, corner};
  return image;
}

void PaintHeights(const PlacedImage& image, const Sites& sites, uint32_t* heights) {
  const HeightImageMode mode = image.picture.mode;
  for (size_t i = 0; i < sites.count && !image.picture.samples.empty(); ++i) {
    const Vec2 at{static_cast<double>(sites.origin_x + sites.x[i]),
                  static_cast<double>(sites.origin_z + sites.z[i])};
    double share = mode == HeightImageMode::kBlend ? image.picture.weight : 1;
    if (image.fade > 0) {
      const double beyond = std::max(std::abs(at.x) - image.half.x, std::abs(at.z) - image.half.z);
      share *= 1 - Smoothstep(beyond / image.fade);
    }
    double painted = 0;
    for (int k = 0; k < image.symmetry.Count(); ++k) {
      painted += PictureAt(image, image.symmetry.Of(k, at));
    }
    painted /= image.symmetry.Count();
    const double own = heights[i];
    if (mode == HeightImageMode::kMask) painted *= own / kTopHeight;
    heights[i] = Round(own + (painted - own) * share);
  }
}

}  // namespace terrace
