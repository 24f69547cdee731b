#include "core/heights/symmetric_field.h"

#include <algorithm>
#include <array>
#include <cstdlib>

#include "core/base/bytes.h"
#include "core/heights/height_values.h"
#include "core/heights/probes.h"

namespace terrace {
namespace {

// The share of a sector over which its noise fades into that of the next.
constexpr double kSeam = 0.5;

// Only a circle looks the same after any turn.
void MakeFalloffSymmetric(const SymmetryGroup& symmetry, HeightField& field) {
  const int folds = symmetry.Count();
  if (folds <= 2 || field.falloff == FalloffShape::kNone) return;
  const int32_t least = std::min(field.half.x, field.half.z);
  field.falloff_half = {least, least};
  if (folds != 4) field.falloff = FalloffShape::kRound;
}

SiteList VerticesOf(const Layout& layout) {
  const Point shift = layout.FromMap(Point{});
  size_t count = 0;
  for (const Square& square : layout.squares) count += square.tile.points.size();
  SiteList sites(count);
  layout.ForEachVertex([&](uint32_t vertex) { sites.Add(layout.At(vertex) - shift); });
  return sites;
}

}  // namespace

// A mirror folds the plane. A rotation turns each position into the first sector, and towards its
// far side fades to the noise just before it, so that sectors meet without a step.
void SymmetricField::Mix(const Sites& sites, std::vector<float>& heights,
                         std::vector<float>& themes) const {
  const int folds = symmetry_.mirror() ? 1 : symmetry_.Count();
  SiteList own(sites.count);
  SiteList before(folds > 1 ? sites.count : 0);
  std::vector<std::pair<size_t, float>> fades;
  for (size_t i = 0; i < sites.count; ++i) {
    Point p =
        WorldPoint{sites.origin_x, sites.origin_z} + Point{sites.x[i], sites.z[i]} - WorldPoint();
    if (symmetry_.mirror()) p.x = std::abs(p.x);
    if (folds == 1 || p == Point{}) {
      own.Add(p);
      continue;
    }
    const double sectors = TurnsOf(ToVec2(p)) * folds;
    const int sector = std::min(static_cast<int>(sectors), folds - 1);
    own.Add(ToPoint(symmetry_.Of(sector == 0 ? 0 : folds - sector, ToVec2(p))));
    const double share = (sectors - sector - (1 - kSeam)) / kSeam;
    if (share <= 0) continue;
    before.Add(ToPoint(symmetry_.Of(folds - sector - 1, ToVec2(p))));
    fades.emplace_back(i, static_cast<float>(share * share * (3 - 2 * share)));
  }

  const bool themed = !field_.theme_ends.empty();
  heights = NoiseAt(field_.noise, own);
  const std::vector<float> heights_before = NoiseAt(field_.noise, before);
  std::vector<float> themes_before;
  if (themed) {
    themes = NoiseAt(field_.theme_noise, own);
    themes_before = NoiseAt(field_.theme_noise, before);
  }
  for (size_t k = 0; k < fades.size(); ++k) {
    const auto [i, share] = fades[k];
    const float change = heights_before[k] - heights[i];
    heights[i] += change * share;
    // Themes cannot be mixed. The higher ground wins, which makes their border irregular.
    if (themed && share > std::clamp(0.5F - change, 0.05F, 0.95F)) themes[i] = themes_before[k];
  }
  heights.resize(sites.count + kMaxLanes);
  if (themed) themes.resize(sites.count + kMaxLanes);
}

SymmetricField::SymmetricField(HeightField field, const Settings& settings, const Layout& layout)
    : field_(std::move(field)), symmetry_(settings.match) {
  MakeFalloffSymmetric(symmetry_, field_);
  const SiteList sites = VerticesOf(layout);
  std::vector<float> heights;
  std::vector<float> themes;
  Mix(sites.View(), heights, themes);

  // One sector has a narrower range than the plan's probes found.
  const Vec2 inner = ToVec2(field_.falloff_half) * ProbedShare(settings);
  float lowest = 1e9F;
  float highest = -1e9F;
  for (size_t i = 0; i < sites.count && symmetry_.Count() > 1; ++i) {
    if (std::abs(sites.x[i]) > inner.x || std::abs(sites.z[i]) > inner.z) continue;
    lowest = std::min(lowest, heights[i]);
    highest = std::max(highest, heights[i]);
  }
  if (lowest < highest) SetNoiseRange(field_, lowest, highest);

  samples_.resize(sites.count + kMaxLanes);
  ToSamples(field_, sites.View(), heights.data(), themes.data(), samples_.data());
}

SymmetricField::SymmetricField(HeightField field, PaintedLand painted, const Layout& layout)
    : field_(std::move(field)), symmetry_(painted.symmetry), painted_(std::move(painted)) {
  const SiteList sites = VerticesOf(layout);
  samples_.resize(sites.count + kMaxLanes);
  SampleSites(sites.View(), samples_.data());
}

void SymmetricField::SamplePainted(const PaintedLand& painted, const Sites& sites,
                                   Sample* samples) const {
  std::vector<float> heights;
  std::vector<float> themes;
  if (!painted.theme && !field_.theme_ends.empty()) Mix(sites, heights, themes);
  for (size_t i = 0; i < sites.count; ++i) {
    const Point p =
        WorldPoint{sites.origin_x, sites.origin_z} + Point{sites.x[i], sites.z[i]} - WorldPoint();
    const auto is_beyond = [&](float end) { return !themes.empty() && themes[i] > end; };
    samples[i] = painted.At(ToVec2(p), std::ranges::count_if(field_.theme_ends, is_beyond));
    const bool outside = std::abs(p.x) >= field_.half.x || std::abs(p.z) >= field_.half.z;
    if (outside && field_.grounded_border) samples[i] = MakeSample(0, ThemeOf(samples[i]), 0);
  }
}

void SymmetricField::Apply(Land& land) const {
  land.samples.Resize(land.layout.VertexEnd());
  const Sample* next = samples_.data();
  for (uint32_t square = 0; square < land.layout.squares.size(); ++square) {
    const size_t count = land.layout.squares[square].tile.points.size();
    std::copy_n(next, count, &land.samples[VertexOf(square)]);
    next += count;
  }
}

void SymmetricField::SampleSites(const Sites& sites, Sample* samples) const {
  if (painted_) return SamplePainted(*painted_, sites, samples);
  std::vector<float> heights;
  std::vector<float> themes;
  Mix(sites, heights, themes);
  ToSamples(field_, sites, heights.data(), themes.empty() ? nullptr : themes.data(), samples);
}

size_t SymmetricField::Bytes() const {
  return BytesOf(samples_, field_.image.picture.samples) +
         (painted_ ? BytesOf(painted_->levels.values, painted_->shades.values) : 0);
}

int SymmetricField::LevelAt(Vec2 at) const {
  SiteList site(1);
  site.Add(ToPoint(at));
  std::array<Sample, 1 + kMaxLanes> samples{};
  SampleSites(site.View(), samples.data());
  return LevelOf(samples[0]);
}

}  // namespace terrace
