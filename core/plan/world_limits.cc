#include "core/plan/world_limits.h"

#include <algorithm>
#include <string>

#include "core/base/refuse.h"

namespace terrace {
namespace {

// Remembers the first fault.
class WorldLimits {
 public:
  explicit WorldLimits(const Settings& settings) : settings_(settings) {}

  absl::Status Check() {
    const bool built = settings_.rivers.spacing != 0 || settings_.HasFeatures();
    if ((built || settings_.climate.scale != 0) && settings_.match.players > 0) {
      return Refuse(
          "match.players is %d, but a match has no climate, rivers or sites; turn those off",
          settings_.match.players);
    }
    if (built && settings_.look != Look::kTerraced) {
      return Refuse(
          "rivers and sites need the terraced look; set rivers.spacing to 0 and sites to []");
    }
    if (settings_.climate.scale != 0) CheckClimate();
    if (settings_.rivers.spacing != 0) CheckRivers();
    for (size_t i = 0; i < settings_.sites.size(); ++i) CheckSiteRule(i);
    if (settings_.roads.reach != 0 && !settings_.sites.empty()) CheckRoads();
    return status_;
  }

 private:
  void Within(const std::string& name, double value, double least, double most) {
    if (value >= least && value <= most) return;
    status_.Update(Refuse("%s is %g; it must be %g to %g", name, value, least, most));
  }

  void Spacings(const std::string& name, double value, double least, double most) {
    const double spacing = settings_.point_spacing;
    if (value >= least * spacing && value <= most * spacing) return;
    status_.Update(Refuse("%s is %g; with point_spacing %g it must be %g to %g", name, value,
                          spacing, least * spacing, most * spacing));
  }

  void CheckClimate() {
    const ClimateSettings& climate = settings_.climate;
    Spacings("climate.scale", climate.scale, 16, 1e7);
    Within("climate.blend", climate.blend, 0, 1e7);
    Within("climate.height_chill", climate.height_chill, 0, 2);
    Within("climate.river_moisture", climate.river_moisture, 0, 1);
    for (const Theme& theme : settings_.themes) {
      const auto& [temperature, moisture, relief, mesas] = theme.climate;
      for (const double share : {temperature, moisture, mesas}) {
        Within("a theme's temperature, moisture or mesas", share, 0, 1);
      }
      Within("a theme's relief", relief, 0.1, 4);
    }
  }

  void CheckRivers() {
    const RiverSettings& rivers = settings_.rivers;
    Spacings("rivers.spacing", rivers.spacing, 64, 1024);
    Within("rivers.width", rivers.width, 0.1, 1000);
    Within("rivers.max_width", rivers.max_width, 0.1, 1000);
    Within("rivers.meander", rivers.meander, 0, 1);
    Within("rivers.lake_radius", rivers.lake_radius, 1, 10000);
    // A river's banks are a dry level above its water.
    const auto dry = std::ranges::find(settings_.biomes, false, &Biome::water);
    const auto wet = std::ranges::find(dry, settings_.biomes.end(), true, &Biome::water);
    if (wet != settings_.biomes.end()) {
      status_.Update(
          Refuse("rivers need all biomes of water to be the lowest, but \"%s\" is above dry ground",
                 wet->name));
    }
  }

  void CheckSiteRule(size_t index) {
    const SiteRule& rule = settings_.sites[index];
    const std::string path = absl::StrFormat("sites.%d", index);
    if (std::ranges::count(settings_.sites, rule.type, &SiteRule::type) > 1) {
      status_.Update(
          Refuse("%s.type is \"%s\", and so is another rule's; they must differ", path, rule.type));
    }
    Spacings(path + ".radius", rule.radius, 2, 32);
    Spacings(path + ".spacing", rule.spacing, 48, 4096);
    Spacings(path + ".near_water", rule.near_water, 0, 256);
    Spacings(path + ".near_river", rule.near_river, 0, 256);
    Within(path + ".from", rule.from, 0, 1);
    Within(path + ".up_to", rule.up_to, rule.from, 1);
    for (const std::string& name : rule.themes) {
      if (std::ranges::count(settings_.themes, name, &Theme::name) > 0) continue;
      status_.Update(
          Refuse("%s.themes has \"%s\", which is not one of the recipe's themes", path, name));
    }
    for (size_t i = 0; i < rule.objects.size(); ++i) {
      const SiteObject& object = rule.objects[i];
      const std::string its_path = absl::StrFormat("%s.objects.%d", path, i);
      Within(its_path + ".variants", object.variants, 1, 9);
      Within(its_path + ".count", object.count, 1, 16);
      Within(its_path + ".scale", object.scale, 0.01, 100);
      const double room = rule.radius - 2 * settings_.agent.radius;
      Within(its_path + ".radius", object.radius, 0, room / object.scale);
      Within(its_path + ".distance", object.distance, 0,
             rule.radius - object.radius * object.scale);
    }
  }

  void CheckRoads() {
    const double least = std::ranges::min(settings_.sites, {}, &SiteRule::spacing).spacing;
    Spacings("roads.reach", settings_.roads.reach, 0, 2048);
    Spacings("roads.width", settings_.roads.width, 0, 8);
    if (settings_.roads.reach > 4 * least) {
      status_.Update(
          Refuse("roads.reach is %g; it must be at most %g, 4 times the least spacing of sites",
                 settings_.roads.reach, 4 * least));
    }
  }

  const Settings& settings_;
  absl::Status status_;
};

}  // namespace

absl::Status CheckWorldLimits(const Settings& settings) { return WorldLimits(settings).Check(); }

}  // namespace terrace
