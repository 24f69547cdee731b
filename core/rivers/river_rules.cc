#include "core/rivers/river_rules.h"

#include <algorithm>

namespace terrace {

RiverRules MakeRiverRules(const Settings& settings, const Plan& plan) {
  const RiverSettings& rivers = settings.rivers;
  const double unit = plan.info.unit;
  RiverRules rules{
      .seed = Hash(StreamSeed(plan.seed, RandomStream::kShapes), 1),
      .pitch = static_cast<int32_t>(Round(rivers.spacing / unit / 6)),
      .least_radius = rivers.width / unit / 2,
      .most_radius =
          std::min(std::max(rivers.width, rivers.max_width), rivers.spacing / 12) / unit / 2,
      .lake_radius = std::min(rivers.lake_radius, rivers.spacing / 6) / unit,
      .road = MakeRoadRules(plan)};
  rules.meander = 0.42 * rivers.meander * rules.pitch;
  const std::vector<Terrace>& levels = plan.terraces.levels;
  while (rules.sea_level + 1 < std::ssize(levels) && levels[rules.sea_level + 1].water) {
    ++rules.sea_level;
  }
  if (settings.endless) {
    const double site = settings.sites.empty() ? 0 : settings.sites[0].radius / unit;
    rules.start_room = site + 8 * rules.road.step;
  }
  return rules;
}

}  // namespace terrace
