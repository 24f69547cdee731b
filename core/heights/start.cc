#include "core/heights/start.h"

#include <algorithm>
#include <span>
#include <utility>

#include "core/heights/noise_layers.h"
#include "core/heights/probes.h"
#include "core/version.h"

namespace terrace {
namespace {

// From each of some places, rays go out in steps of a share of the noise's scale.
constexpr size_t kPlaces = 24;
constexpr int kRays = 8;
constexpr int kSteps = 12;
constexpr double kStepShare = 1.0 / 40;

struct Start {
  Point at;
  Vec2 way_out;
};

// The place with the most level ground all around it, and then the longest level ray.
Start MostOpen(const HeightField& field, std::span<const Point> places, double step) {
  SiteList sites(places.size() * kRays * (kSteps + 1));
  for (const Point place : places) {
    for (int ray = 0; ray < kRays; ++ray) {
      const Vec2 way = Heading(1.0 * ray / kRays) * step;
      for (int i = 0; i <= kSteps; ++i) sites.Add(place + ToPoint(way * i));
    }
  }
  const std::vector<Sample> samples = BareLandAt(field, sites);
  Start best;
  std::pair<int, int> best_score{-1, -1};
  const Sample* next = samples.data();
  for (const Point place : places) {
    std::pair<int, int> score{3, -1};
    Vec2 way_out;
    for (int ray = 0; ray < kRays; ++ray, next += kSteps + 1) {
      int level_steps = 0;
      while (level_steps < kSteps && LevelOf(next[level_steps + 1]) == LevelOf(next[0]))
        ++level_steps;
      score.first = std::min(score.first, level_steps);
      if (level_steps <= score.second) continue;
      score.second = level_steps;
      way_out = Heading(1.0 * ray / kRays) * (step * level_steps);
    }
    if (score <= best_score) continue;
    best_score = score;
    best = {place, way_out};
  }
  return best;
}

}  // namespace

void PutStartAtOrigin(const Settings& settings, const Terraces& terraces, HeightField& field) {
  const double half = std::min(WideProbe(settings, WidestWave(settings)).x, 0x1p22);
  const SiteList probes = Probes({half, half});
  const std::vector<Sample> samples = BareLandAt(field, probes);
  std::vector<std::pair<Sample, size_t>> dry;
  for (size_t i = 0; i < kProbeCount; ++i) {
    if (!terraces.levels[LevelOf(samples[i])].water) dry.emplace_back(samples[i], i);
  }
  if (dry.empty()) return;
  const auto median = dry.begin() + std::ssize(dry) / 2;
  std::nth_element(dry.begin(), median, dry.end());
  Start start{{probes.x[median->second], probes.z[median->second]}};
  if (SwitchesOf(settings).clear_start) {
    // From the lower quartile of the dry land to its median.
    std::sort(dry.begin(), dry.end());
    std::vector<Point> places(kPlaces);
    for (size_t i = 0; i < kPlaces; ++i) {
      const size_t probe = dry[dry.size() * (2 * kPlaces - i) / (4 * kPlaces)].second;
      places[i] = {probes.x[probe], probes.z[probe]};
    }
    const double units = kSpacingUnits / settings.point_spacing;
    start = MostOpen(field, places, std::min(kStepShare * settings.noise.scale * units, 0x1p17));
    field.way_out = start.way_out * (1 / units);
  }
  MoveOrigin(start.at.x, start.at.z, field.noise);
}

}  // namespace terrace
