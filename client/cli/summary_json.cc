#include <nlohmann/json.hpp>

#include "absl/strings/str_format.h"
#include "client/cli/summary.h"

namespace terrace::client {
namespace {

using Json = nlohmann::ordered_json;

// A file's name need not be UTF-8.
std::string Dump(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace) + "\n";
}

Json SpreadsJson(const std::vector<Spread>& spreads) {
  Json list = Json::array();
  for (const Spread& spread : spreads) {
    list.push_back({{"measure", spread.measure},
                    {"min", spread.min},
                    {"max", spread.max},
                    {"spread", spread.spread}});
  }
  return list;
}

// In the shape that the JSON export has.
void AddMatch(const MatchReport& match, Json& json) {
  for (const Spawn& spawn : match.spawns) {
    json["spawns"].push_back({{"player", spawn.player},
                              {"team", spawn.team},
                              {"position", {spawn.position.x, spawn.position.y, spawn.position.z}},
                              {"facing", spawn.facing},
                              {"radius", spawn.radius}});
    Json resources = Json::array();
    for (const ResourceAccess& access : spawn.resources) {
      resources.push_back({{"type", access.type},
                           {"count", access.count},
                           {"nearest_distance", access.nearest_distance},
                           {"mean_distance", access.mean_distance}});
    }
    json["fairness"]["players"].push_back({{"player", spawn.player},
                                           {"team", spawn.team},
                                           {"rival_distance", spawn.rival_distance},
                                           {"center_distance", spawn.center_distance},
                                           {"reachable_area", spawn.reachable_area},
                                           {"resources", resources},
                                           {"building_room", spawn.building_room},
                                           {"detour", spawn.detour},
                                           {"expansion_distance", spawn.expansion_distance},
                                           {"route_count", spawn.route_count},
                                           {"choke_width", spawn.choke_width}});
  }
  json["fairness"]["spreads"] = SpreadsJson(match.spreads);
  json["fairness"]["terrain_spreads"] = SpreadsJson(match.terrain_spreads);
  if (match.style.empty()) return;
  json["style"] = match.style;
  json["coloring"] = match.coloring;
}

}  // namespace

std::string SummaryJson(const Run& run) {
  Json json = {{"map_id", run.scene.map_id},
               {"content_hash", absl::StrFormat("%016x", run.totals.content_hash)},
               {"seed", std::to_string(run.scene.seed)},
               {"preset", run.preset},
               {"points", run.totals.points},
               {"triangles", run.totals.triangles},
               {"chunks", run.totals.chunks},
               {"placements", run.totals.placements},
               {"seconds", run.seconds},
               {"warnings", run.scene.info.warnings},
               {"files", Json::array()}};
  for (const OutputFile& file : run.files) {
    json["files"].push_back(file.name);
    if (!file.tile) continue;
    const auto& [columns, rows, area, heights] = *file.tile;
    json["tile"] = {{"columns", columns},        {"rows", rows},
                    {"min_x", area.min_x},       {"min_z", area.min_z},
                    {"max_x", area.max_x},       {"max_z", area.max_z},
                    {"min_height", heights.min}, {"max_height", heights.max}};
  }
  if (run.server) {
    json["server"] = {{"bytes", run.server->bytes},
                      {"cached_chunks", run.server->cached_chunks},
                      {"retries", run.server->retries}};
  }
  if (run.scene.info.match) AddMatch(*run.scene.info.match, json);
  return Dump(json);
}

std::string PresetsJson(const PresetList& presets) {
  Json json = Json::array();
  for (const auto& [name, description] : presets) {
    json.push_back({{"name", name}, {"description", description}});
  }
  return Dump({{"presets", json}});
}

}  // namespace terrace::client
