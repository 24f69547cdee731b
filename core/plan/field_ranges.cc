#include "core/plan/field_ranges.h"

#include <cstddef>

#include "core/base/refuse.h"
#include "core/land/terraces.h"
#include "core/version.h"

namespace terrace {
namespace {

constexpr double kLeastLength = 1e-3;
constexpr double kMostLength = 1e7;
constexpr double kMostCoordinate = 1e11;

// Remembers the first value that is out of its range.
class Ranges {
 public:
  void Check(const char* name, double value, double least, double most) {
    if (!status_.ok() || (value >= least && value <= most)) return;
    status_ = Refuse(
        "%s is %g; it must be %g to %g. ResolveMap gives settings with every field filled in", name,
        value, least, most);
  }
  void Length(const char* name, double value) { Check(name, value, kLeastLength, kMostLength); }
  void Distance(const char* name, double value) { Check(name, value, 0, kMostLength); }
  void Share(const char* name, double value) { Check(name, value, 0, 1); }
  void Count(const char* name, size_t count, double least, double most) {
    Check(name, static_cast<double>(count), least, most);
  }
  void Place(const char* name, double x, double z) {
    for (const double value : {x, z}) Check(name, value, -kMostCoordinate, kMostCoordinate);
  }

  const absl::Status& status() const { return status_; }

 private:
  absl::Status status_;
};

void CheckLand(const Settings& settings, Ranges& r) {
  r.Check("generator_version", settings.generator_version, 1, kNewestVersion);
  r.Check("point_spacing", settings.point_spacing, 0.01, 500);
  r.Length("terrace_height", settings.terrace_height);
  for (const double rise : settings.level_rises) r.Check("level_rises", rise, 0.1, 10);
  r.Distance("height_jitter", settings.height_jitter);
  r.Share("color_jitter", settings.color_jitter);
  const NoiseSettings& noise = settings.noise;
  r.Length("noise.scale", noise.scale);
  r.Check("noise.octaves", noise.octaves, 1, 32);
  r.Share("noise.persistence", noise.persistence);
  r.Check("noise.lacunarity", noise.lacunarity, noise.octaves > 1 ? 1 : 0, 16);
  r.Check("noise.ridges.octaves", noise.ridge_octaves, 0, 32);
  for (const double value : {noise.warp_strength, noise.warp_scale, noise.ridge_weight,
                             noise.ridge_scale, noise.continent_weight, noise.continent_scale}) {
    r.Distance("a strength, weight or scale of noise", value);
  }
  for (const CurvePoint& point : settings.height_curve) {
    for (const double value : {point.input, point.output}) r.Share("height_curve", value);
  }
  r.Count("the number of biomes", settings.biomes.size(), 1, kMaxLevels);
  for (const Biome& biome : settings.biomes) {
    r.Share("a biome's up_to", biome.up_to);
    r.Check("a biome's levels", biome.levels, 1, kMaxLevels);
  }
  if (r.status().ok()) r.Check("the number of levels", LevelCount(settings), 1, kMaxLevels);
  if (settings.endless) return;
  r.Length("width", settings.width);
  r.Length("depth", settings.depth);
  r.Share("falloff.start", settings.falloff.start);
  r.Share("falloff.end", settings.falloff.end);
  r.Check("rim.rings", settings.rim.rings, 0, 10);
  r.Check("rim.growth", settings.rim.growth, settings.rim.rings > 0 ? 1.5 : 0, 16);
}

void CheckThemes(const Settings& settings, Ranges& r) {
  r.Count("the number of themes", settings.themes.size(), 1, kMaxThemes);
  r.Distance("theme_map.scale", settings.theme_map.scale);
  r.Share("theme_map.roughness", settings.theme_map.roughness);
  r.Distance("object_density", settings.object_density);
  const auto biomes = static_cast<double>(settings.biomes.size());
  for (const Theme& theme : settings.themes) {
    r.Check("a theme's weight", theme.weight, settings.themes.size() > 1 ? kLeastLength : 0,
            kMostLength);
    r.Count("the number of a theme's colors", theme.colors.size(), biomes, kMostLength);
    for (const BiomeColors& colors : theme.colors) {
      r.Count("the number of colours in a gradient", colors.gradient.size(), 1, 256);
    }
    r.Count("the number of a theme's objects", theme.objects.size(), 0, 1024);
    for (const ObjectRule& rule : theme.objects) {
      for (const double value : {rule.from, rule.up_to, rule.chance}) {
        r.Share("an object's from, up_to or chance", value);
      }
      for (const double value : {rule.offset, rule.radius, rule.min_scale, rule.max_scale}) {
        r.Distance("an object's offset, radius or scale", value);
      }
      r.Distance("an object's patch.frequency", rule.patch_frequency);
      r.Check("an object's patch.reach", rule.patch_reach, 0, 64);
      r.Check("an object's priority", rule.priority, 0, 7);
      for (const double value :
           {rule.near_water, rule.away_from_water, rule.near_wall, rule.away_from_wall}) {
        r.Distance("an object's distance to water or a wall", value);
      }
      r.Check("an object's variants", rule.variants, 1, 256);
    }
  }
  for (const Clearing& clearing : settings.clearings) {
    r.Place("a clearing's x or z", clearing.x, clearing.z);
    r.Distance("a clearing's radius", clearing.radius);
  }
}

void CheckPlay(const Settings& settings, Ranges& r) {
  const MatchSettings& match = settings.match;
  const bool ramps = settings.ramps.frequency > 0 || match.players > 0 || !settings.shapes.empty();
  r.Distance("ramps.frequency", settings.ramps.frequency);
  r.Distance("ramps.width", settings.ramps.width);
  r.Check("ramps.max_slope", settings.ramps.max_slope, ramps ? 1 : 0, 89);
  r.Distance("agent.radius", settings.agent.radius);
  r.Distance("agent.max_step", settings.agent.max_step);
  r.Check("agent.max_slope", settings.agent.max_slope, ramps ? 1 : 0, 89);
  r.Check("match.players", match.players, 0, 64);
  if (match.players == 0) return;
  r.Check("match.teams", match.teams, 0, 64);
  r.Check("match.folds", match.folds, 0, 64);
  r.Length("match.spawn_radius", match.spawn_radius);
  for (const ResourceBudget& budget : match.resources) {
    r.Check("a resource's count", budget.count, 0, 256);
    for (const double value : {budget.min_distance, budget.max_distance, budget.radius}) {
      r.Distance("a resource's distance or radius", value);
    }
  }
  for (const ContestedResource& site : match.contested) {
    r.Check("a contested resource's count", site.count, 0, 256);
    r.Distance("a contested resource's radius", site.radius);
  }
  r.Check("match.style", static_cast<int>(match.style), 0, static_cast<int>(MatchStyle::kIslands));
  r.Share("match.openness", match.openness);
  r.Length("match.choke_width", match.choke_width);
  r.Check("match.expansions", match.expansions, 0, 4);
  for (const ExpansionResource& each : match.expansion_resources) {
    r.Check("an expansion resource's count", each.count, 0, 256);
    r.Distance("an expansion resource's radius", each.radius);
  }
  for (const ShapePoint& at : match.spawns) r.Place("a spawn's x or z", at.x, at.z);
  for (const Coloring& coloring : match.colorings) {
    r.Check("a coloring's theme", coloring.theme, 0,
            static_cast<double>(settings.themes.size()) - 1);
  }
}

void CheckDrawn(const Settings& settings, Ranges& r) {
  for (const Shape& shape : settings.shapes) {
    r.Count("the number of a shape's points", shape.points.size(), 1,
            shape.outline == OutlineKind::kDisc ? 1 : 1024);
    for (const ShapePoint& point : shape.points) r.Place("a shape's x or z", point.x, point.z);
    r.Distance("a shape's radius", shape.radius);
    r.Distance("a shape's ease", shape.ease);
    r.Check("a shape's raise", shape.raise, -kMaxLevels, kMaxLevels);
    if (!shape.object) continue;
    r.Check("an object's yaw", shape.object->yaw, -360, 360);
    r.Check("an object's scale", shape.object->scale, 0, 100);
    r.Check("an object's radius", shape.object->radius, 0, 100);
  }
  const HeightImage& image = settings.height_image;
  if (image.samples.empty()) return;
  r.Length("width", settings.width);
  r.Length("depth", settings.depth);
  r.Share("height_image.weight", image.weight);
  r.Check("height_image.columns", image.columns, 1, kMaxHeightImageSamples);
  const double count = 1.0 * image.columns * image.rows;
  r.Count("the number of height_image.samples", image.samples.size(), count, count);
}

}  // namespace

absl::Status CheckFieldRanges(const Settings& settings) {
  Ranges ranges;
  CheckLand(settings, ranges);
  CheckThemes(settings, ranges);
  CheckPlay(settings, ranges);
  CheckDrawn(settings, ranges);
  return ranges.status();
}

}  // namespace terrace
