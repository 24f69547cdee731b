#include "core/objects/rules.h"

#include <algorithm>
#include <functional>
#include <set>
#include <utility>

#include "core/math/hash.h"
#include "core/tiles/frame.h"
#include "core/version.h"

namespace terrace {
namespace {

uint32_t ToOdds(double chance) { return Round(std::min(chance, 1.0) * kCertain); }

// What tells a rule from the others of its theme. Changing its chance or size moves none of its
// objects.
uint32_t IdentityOf(const ObjectRule& object) {
  uint64_t hash =
      Hash(object.patch_frequency > 0 ? 1 : 0, ToHeight(object.from), ToHeight(object.up_to));
  for (const char letter : object.type) hash = Hash(hash, static_cast<uint8_t>(letter));
  return hash;
}

ScatterRule MakeRule(const Settings& settings, const Terraces& terraces, const ObjectRule& object,
                     int theme, std::vector<std::string>& types) {
  const double units = kSpacingUnits / settings.point_spacing;
  ScatterRule rule;
  rule.types = InternVariants(object.type, object.variants, types);
  // As with biomes, a bound belongs to the band below it.
  const int32_t from = object.from > 0 ? ToHeight(object.from) + 1 : 0;
  rule.band = {MakeSample(0, theme, from),
               static_cast<uint32_t>(std::max(0, ToHeight(object.up_to) + 1 - from))};
  for (size_t level = 0; level < terraces.levels.size(); ++level) {
    const bool suits = terraces.levels[level].water
                           ? object.on_water || !SwitchesOf(settings).dry_objects
                           : !object.on_water;
    if (!suits) rule.levels &= ~(1U << level);
  }
  const auto distance = [units](double metres) {
    return static_cast<uint16_t>(Round(metres * units));
  };
  rule.least = {distance(object.away_from_water), distance(object.away_from_wall)};
  if (object.near_water > 0) rule.most.water = distance(object.near_water);
  if (object.near_wall > 0) rule.most.wall = distance(object.near_wall);
  rule.priority = object.priority;
  rule.odds = ToOdds(object.chance * settings.object_density);
  rule.offset = std::min<double>(object.offset * units, kSpacingUnits);
  // The spare unit covers rounding the object to the lattice.
  rule.extent = object.radius * object.max_scale * units + rule.offset + 1;
  rule.radius = static_cast<float>(object.radius);
  rule.min_scale = static_cast<float>(object.min_scale);
  rule.max_scale = static_cast<float>(object.max_scale);
  return rule;
}

struct ThemeRule {
  ScatterRule rule;
  const ObjectRule* object;
};

// A theme's rules that can have objects, by rising priority.
std::vector<ThemeRule> RulesOf(const Settings& settings, const Terraces& terraces, int theme,
                               std::vector<std::string>& types) {
  const bool by_rule = SwitchesOf(settings).draws_by_rule;
  std::vector<ThemeRule> rules;
  std::multiset<uint32_t> identities;
  for (const ObjectRule& object : settings.themes[theme].objects) {
    ScatterRule rule = MakeRule(settings, terraces, object, theme, types);
    if (by_rule) {
      const uint32_t identity = IdentityOf(object);
      rule.purpose = Hash(identity, identities.count(identity));
      identities.insert(identity);
    }
    if (rule.odds > 0 && rule.band.count > 0) rules.push_back({std::move(rule), &object});
  }
  std::ranges::stable_sort(rules, {}, [](const ThemeRule& each) {
    return std::pair(each.rule.priority, each.rule.purpose);
  });
  return rules;
}

void AddOdds(int32_t& total, uint32_t odds) { total = std::min(total + odds, kCertain); }

int32_t FarthestAsked(const ObjectRule& object, double units) {
  const double metres = std::max(
      {object.near_water, object.away_from_water, object.near_wall, object.away_from_wall});
  return metres > 0 ? Round(metres * units) + 1 : 0;
}

}  // namespace

uint32_t InternType(const std::string& type, std::vector<std::string>& types) {
  const size_t index = std::find(types.begin(), types.end(), type) - types.begin();
  if (index == types.size()) types.push_back(type);
  return index;
}

ScatterRules MakeScatterRules(uint64_t seed, const Settings& settings, const Terraces& terraces,
                              std::vector<std::string>& types) {
  ScatterRules all;
  all.patches.seed = StreamSeed(seed, RandomStream::kDice);
  all.id_seed = StreamSeed(seed, RandomStream::kIds);
  all.draws_by_rule = all.patches.draws_by_rule = SwitchesOf(settings).draws_by_rule;
  const double units = kSpacingUnits / settings.point_spacing;
  const double hectares_per_point =
      settings.point_spacing * settings.point_spacing / kPointDensity / 1e4;
  all.open_rules.resize(settings.themes.size());
  all.bucket_odds.resize(settings.themes.size() << (kThemeShift - kBucketShift));
  for (int theme = 0; theme < static_cast<int>(settings.themes.size()); ++theme) {
    uint32_t center_odds = 0;
    for (ThemeRule& each : RulesOf(settings, terraces, theme, types)) {
      const ObjectRule& object = *each.object;
      ScatterRule& rule = each.rule;
      if (!all.draws_by_rule) rule.purpose = all.rules.size() + 1;
      if (object.patch_frequency > 0) {
        const uint32_t odds = std::max(1U, ToOdds(object.patch_frequency * hectares_per_point));
        all.patches.rules.push_back({static_cast<uint16_t>(all.rules.size()), rule.purpose,
                                     rule.band, rule.odds, odds, object.patch_reach});
        all.patches.max_reach = std::max(all.patches.max_reach, object.patch_reach);
        center_odds += odds;
      } else {
        all.open_rules[theme].push_back(all.rules.size());
        for (uint32_t bucket = rule.band.first >> kBucketShift;
             bucket <= (rule.band.first + rule.band.count - 1) >> kBucketShift; ++bucket) {
          AddOdds(all.bucket_odds[bucket], rule.odds);
        }
      }
      all.rules.push_back(rule);
      all.lowest_height = std::min(all.lowest_height, HeightOf(rule.band.first));
      all.max_priority = std::max(all.max_priority, rule.priority);
      all.max_distance = std::max(all.max_distance, FarthestAsked(object, units));
      all.max_extent = std::max(all.max_extent, rule.extent);
      all.max_radius = std::max(all.max_radius, object.radius * object.max_scale);
    }
    std::ranges::stable_sort(all.open_rules[theme], std::greater(),
                             [&all](uint16_t index) { return all.rules[index].priority; });
    all.patches.center_odds = std::max(all.patches.center_odds, center_odds);
  }
  all.units_per_metre = units;
  for (const Clearing& clearing : settings.clearings) {
    // Whole units stay exact when a block's origin is subtracted.
    const auto whole = [units](double metres) {
      return static_cast<double>(Round(metres * units));
    };
    all.clearings.push_back({{whole(clearing.x), whole(clearing.z)}, clearing.radius * units + 1});
  }
  return all;
}

std::vector<uint32_t> InternVariants(const std::string& type, int count,
                                     std::vector<std::string>& types) {
  std::vector<uint32_t> variants;
  for (int variant = 1; variant <= count; ++variant) {
    variants.push_back(
        InternType(variant > 1 ? type + "_" + std::to_string(variant) : type, types));
  }
  return variants;
}

uint64_t PlacementId(uint64_t id_seed, IdKind kind, int64_t x, int64_t z) {
  constexpr uint64_t kMask = (uint64_t{1} << 31) - 1;
  return Mix64(id_seed ^ (static_cast<uint64_t>(kind) << 62 | (x & kMask) << 31 | (z & kMask)));
}

}  // namespace terrace
