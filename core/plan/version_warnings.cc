#include "core/plan/version_warnings.h"

#include <algorithm>
#include <optional>
#include <string>

#include "absl/strings/str_format.h"
#include "core/heights/themes.h"
#include "core/version.h"

namespace terrace {
namespace {

// A recipe with any other has changed that of its preset.
bool IsPresetSpacing(double spacing) { return spacing == 2 || spacing == 0.75; }

// Whether gates in the middles of edges miss gaps that count. Ramps, and the ledges that lead to
// them, are lost first.
bool IsAgentWide(const Settings& settings) {
  const bool has_ramps = settings.ramps.frequency > 0 || settings.match.players > 0;
  return settings.agent.radius > (has_ramps ? 0.4 : 0.7) * settings.point_spacing;
}

// A type whose rule reaches into a biome of water without asking for it.
std::optional<std::string> TypeOnWater(const Settings& settings) {
  double from = 0;
  for (const Biome& biome : settings.biomes) {
    for (const Theme& theme : settings.themes) {
      for (const ObjectRule& rule : theme.objects) {
        const bool appears = rule.chance * settings.object_density > 0 && !rule.on_water;
        if (biome.water && appears && rule.from < biome.up_to && rule.up_to > from)
          return rule.type;
      }
    }
    from = biome.up_to;
  }
  return std::nullopt;
}

}  // namespace

void WarnOfOldVersion(const Settings& settings, bool navigation, Plan& plan) {
  const VersionSwitches switches = SwitchesOf(settings);
  const auto warn = [&plan](const std::string& fault, const char* cure) {
    plan.info.warnings.push_back(absl::StrFormat("%s; with generator_version 2, %s", fault, cure));
  };
  if (!switches.land_in_metres && !IsPresetSpacing(settings.point_spacing)) {
    warn("point_spacing changes the land itself", "it changes only the facets");
  }
  if (const auto type = switches.dry_objects ? std::nullopt : TypeOnWater(settings)) {
    warn(absl::StrFormat("objects: %s may stand on water", *type), "objects keep to dry ground");
  }
  if (plan.ramps.tried_share > 0 && RampSlope(settings) > settings.agent.max_slope) {
    warn("ramps.max_slope is above agent.max_slope, so the agent cannot climb most ramps",
         "ramps fit the agent");
  } else if (plan.ramps.tried_share > 0 &&
             RampWidth(settings) < 2 * settings.agent.radius + settings.point_spacing) {
    warn("ramps.width leaves too little room for agent.radius", "ramps fit the agent");
  }
  if (navigation && !GatesSlide(settings.generator_version) && IsAgentWide(settings)) {
    warn("agent.radius is so large that navigation misses gaps that the agent fits through",
         "it finds them");
  }
  // A match with a colouring has one theme on purpose.
  const bool one_theme = plan.info.match && !plan.info.match->coloring.empty();
  if (const int theme = switches.every_theme_appears || one_theme
                            ? -1
                            : MissingTheme(settings, plan.terraces, plan.field);
      theme >= 0) {
    warn(absl::StrFormat("themes: %s has none of the land", settings.themes[theme].name),
         "every theme appears");
  }
}

}  // namespace terrace
