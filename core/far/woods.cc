#include "core/far/woods.h"

#include <algorithm>
#include <array>
#include <numbers>
#include <string_view>

namespace terrace {
namespace {

// The built-in models that are large enough to matter. Each colour is that of the crown with its
// shadow, and each radius is in metres at scale 1.
struct Crown {
  std::string_view kind;
  Color color;
  double radius;
};
constexpr std::array<Crown, 10> kCrowns{{{"basalt", {52, 46, 52}, 1.3},
                                         {"birch", {122, 160, 62}, 1.7},
                                         {"cherry", {214, 158, 178}, 2.3},
                                         {"crystal", {140, 130, 200}, 0.9},
                                         {"maple", {196, 108, 44}, 2.3},
                                         {"mushroom", {176, 104, 140}, 2.2},
                                         {"oak", {66, 122, 46}, 2.4},
                                         {"palm", {76, 140, 52}, 1.8},
                                         {"pine", {40, 98, 62}, 1.9},
                                         {"snow_pine", {150, 180, 180}, 1.7}}};

// A patch has about this many points for each square of its reach in hops, less the trees that lose
// to their neighbours.
constexpr double kPatchPoints = 2.2;
constexpr double kMostTreesPerPoint = 0.25;

// Crowns overlap, so the ground that they hide grows more slowly than their area.
struct Foliage {
  double area = 0;
  std::array<double, 3> color{};
};

}  // namespace

void Woods::SetRules(const Plan& plan) {
  const ScatterRules& scatter = plan.scatter;
  std::vector<double> trees_per_point;
  trees_per_point.reserve(scatter.rules.size());
  for (const ScatterRule& rule : scatter.rules) {
    trees_per_point.push_back(std::min(1.0 * rule.odds / kCertain, kMostTreesPerPoint));
  }
  for (const PatchRule& patch : scatter.patches.rules) {
    const double covered = kPatchPoints * patch.reach * patch.reach * patch.center_odds / kCertain;
    trees_per_point[patch.index] *= covered / (1 + covered);
  }

  const double spacing = plan.info.unit * kSpacingUnits;
  std::vector<Foliage> foliage(plan.info.themes.size() << (kThemeShift - kBucketShift));
  for (size_t i = 0; i < scatter.rules.size(); ++i) {
    const ScatterRule& rule = scatter.rules[i];
    const auto* const crown =
        std::ranges::find(kCrowns, plan.info.object_types[rule.types[0]], &Crown::kind);
    if (crown == kCrowns.end()) continue;
    const double radius =
        crown->radius * plan.info.model_scale * (rule.min_scale + rule.max_scale) / 2 / spacing;
    const double area = trees_per_point[i] * kPointDensity * std::numbers::pi * radius * radius;
    for (uint32_t bucket = rule.band.first >> kBucketShift;
         bucket <= (rule.band.first + rule.band.count - 1) >> kBucketShift; ++bucket) {
      auto& [total, color] = foliage[bucket];
      total += area;
      color = {color[0] + area * crown->color.r, color[1] + area * crown->color.g,
               color[2] + area * crown->color.b};
    }
  }
  canopies_.assign(foliage.size(), {});
  for (size_t bucket = 0; bucket < foliage.size(); ++bucket) {
    const auto& [area, color] = foliage[bucket];
    if (area == 0) continue;
    const auto mean = [total = area](double sum) { return static_cast<uint8_t>(sum / total); };
    canopies_[bucket] = {Pack({mean(color[0]), mean(color[1]), mean(color[2])}),
                         static_cast<uint32_t>(256 * area / (0.7 + area))};
  }
}

}  // namespace terrace
