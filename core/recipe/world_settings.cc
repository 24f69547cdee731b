#include "core/recipe/world_settings.h"

namespace terrace::recipe {
namespace {

SiteRule ToSiteRule(const v1::SiteRule& given) {
  SiteRule rule{.type = given.type(),
                .radius = given.radius(),
                .spacing = given.spacing(),
                .themes = {given.themes().begin(), given.themes().end()},
                .from = given.from(),
                .up_to = given.up_to(),
                .near_water = given.near_water(),
                .near_river = given.near_river(),
                .highest = given.highest()};
  for (const v1::SiteObject& object : given.objects()) {
    rule.objects.push_back({object.type(), object.variants(), object.count(), object.distance(),
                            object.scale(), object.radius()});
  }
  return rule;
}

}  // namespace

void SetWorldSettings(const v1::Recipe& recipe, Settings& settings) {
  if (const v1::Climate& given = recipe.climate(); recipe.has_climate()) {
    settings.climate = {given.scale(), given.blend(), given.height_chill(), given.river_moisture()};
  }
  for (int i = 0; i < recipe.themes_size(); ++i) {
    // These are sparse, so a complete recipe lacks those that are at their fallback.
    const v1::Theme& given = recipe.themes(i);
    ThemeClimate& climate = settings.themes[i].climate;
    if (given.has_temperature()) climate.temperature = given.temperature();
    if (given.has_moisture()) climate.moisture = given.moisture();
    if (given.has_relief()) climate.relief = given.relief();
    climate.mesas = given.mesas();
  }
  if (const v1::Rivers& given = recipe.rivers(); recipe.has_rivers()) {
    settings.rivers = {given.spacing(), given.width(), given.max_width(), given.meander(),
                       given.lake_radius()};
  }
  for (const v1::SiteRule& rule : recipe.sites()) settings.sites.push_back(ToSiteRule(rule));
  if (recipe.has_roads()) settings.roads = {recipe.roads().reach(), recipe.roads().width()};
}

}  // namespace terrace::recipe
