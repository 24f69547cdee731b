#include <charconv>
#include <nlohmann/json.hpp>

#include "absl/strings/charconv.h"
#include "absl/strings/str_cat.h"
#include "core/export/formats.h"

namespace terrace::exports {
namespace {

using Json = nlohmann::ordered_json;

// The double that prints as briefly as the float does: 0.9, and not 0.8999999761581421.
double Brief(float value) {
  char digits[32];
  double brief = 0;
  absl::from_chars(digits, std::to_chars(digits, std::end(digits), value).ptr, brief);
  return brief;
}

Json ToJson(Vector v) { return {v.x, v.y, v.z}; }

Json ToJson(const LevelInfo& level) {
  return {{"biome", level.biome}, {"height", level.height}, {"water", level.water}};
}

Json ToJson(const ResourceAccess& access) {
  return {{"type", access.type},
          {"count", access.count},
          {"nearest_distance", access.nearest_distance},
          {"mean_distance", access.mean_distance}};
}

Json ToJson(const Spawn& spawn) {
  return {{"player", spawn.player},
          {"team", spawn.team},
          {"position", ToJson(spawn.position)},
          {"facing", spawn.facing},
          {"radius", spawn.radius}};
}

Json ToJson(const Resource& resource) {
  return {{"id", std::to_string(resource.id)},
          {"type", resource.type},
          {"position", ToJson(resource.position)},
          {"radius", resource.radius},
          {"owner", resource.owner ? Json(*resource.owner) : Json()},
          {"distance", resource.distance}};
}

Json ToJson(const RampSite& ramp) {
  return {{"foot", ToJson(ramp.foot)}, {"top", ToJson(ramp.top)}, {"width", ramp.width}};
}

Json ToJson(const Spread& spread) {
  return {{"measure", spread.measure},
          {"min", spread.min},
          {"max", spread.max},
          {"spread", spread.spread}};
}

template <typename T>
Json ToJson(const std::vector<T>& items);

Json ToJson(const Expansion& expansion) {
  return {{"owner", expansion.owner},
          {"position", ToJson(expansion.position)},
          {"radius", expansion.radius},
          {"distance", expansion.distance},
          {"resources", ToJson(expansion.resources)}};
}

Json ToJson(const MatchRoute& route) {
  return {{"from_player", route.from_player},
          {"to_player", route.to_player},
          {"length", route.length},
          {"width", route.width},
          {"points", ToJson(route.points)}};
}

Json ToJson(const Choke& choke) {
  return {{"left", ToJson(choke.left)}, {"right", ToJson(choke.right)}, {"width", choke.width}};
}

Json ToJson(const SiteFeature& site) {
  return {{"id", std::to_string(site.id)},
          {"type", site.type},
          {"position", ToJson(site.position)},
          {"radius", site.radius}};
}

Json ToJson(const RoadFeature& road) {
  return {{"from_site", std::to_string(road.from_site)},
          {"to_site", std::to_string(road.to_site)},
          {"width", road.width},
          {"points", ToJson(road.points)}};
}

Json ToJson(const RiverFeature& river) {
  return {{"width", river.width}, {"points", ToJson(river.points)}};
}

Json ToJson(const LakeFeature& lake) {
  return {{"position", ToJson(lake.position)}, {"radius", lake.radius}};
}

template <typename T>
Json ToJson(const std::vector<T>& items) {
  Json list = Json::array();
  for (const T& item : items) list.push_back(ToJson(item));
  return list;
}

Json Fairness(const MatchReport& match) {
  Json players = Json::array();
  for (const Spawn& spawn : match.spawns) {
    players.push_back({{"player", spawn.player},
                       {"team", spawn.team},
                       {"rival_distance", spawn.rival_distance},
                       {"center_distance", spawn.center_distance},
                       {"reachable_area", spawn.reachable_area},
                       {"resources", ToJson(spawn.resources)},
                       {"building_room", spawn.building_room},
                       {"detour", spawn.detour},
                       {"expansion_distance", spawn.expansion_distance},
                       {"route_count", spawn.route_count},
                       {"choke_width", spawn.choke_width}});
  }
  return {{"players", players},
          {"spreads", ToJson(match.spreads)},
          {"terrain_spreads", ToJson(match.terrain_spreads)}};
}

std::string Dump(const Json& json, int indent) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

}  // namespace

absl::StatusOr<std::string> WriteJson(const Scene& scene) {
  const MapInfo& info = scene.info;
  const Json recipe = Json::parse(scene.recipe_json, nullptr, false);
  if (!recipe.is_object()) {
    return absl::InvalidArgumentError("the scene's recipe_json is not a JSON object");
  }
  Json map = {{"map_id", scene.map_id},
              {"seed", std::to_string(scene.seed)},
              {"content_hash", absl::StrCat(absl::Hex(scene.content_hash, absl::kZeroPad16))},
              {"recipe", recipe},
              {"chunk_size", info.chunk_size},
              {"levels", ToJson(info.levels)},
              {"themes", info.themes},
              {"object_types", info.object_types},
              {"warnings", info.warnings},
              {"sites", ToJson(scene.features.sites)},
              {"roads", ToJson(scene.features.roads)},
              {"rivers", ToJson(scene.features.rivers)},
              {"lakes", ToJson(scene.features.lakes)},
              {"spawns", Json::array()}};
  if (info.match) {
    map["spawns"] = ToJson(info.match->spawns);
    map["resources"] = ToJson(info.match->resources);
    map["ramps"] = ToJson(info.match->ramps);
    map["fairness"] = Fairness(*info.match);
  }
  if (info.match && !info.match->style.empty()) {
    map["style"] = info.match->style;
    map["coloring"] = info.match->coloring;
    map["expansions"] = ToJson(info.match->expansions);
    map["routes"] = ToJson(info.match->routes);
    map["chokes"] = ToJson(info.match->chokes);
  }

  // Placements follow one to a line, and are never all held as a tree: there may be millions.
  std::string text = Dump(map, 2);
  text.resize(text.rfind('\n'));
  text += ",\n  \"placements\": [";
  const char* separator = "\n    ";
  for (const Chunk& chunk : scene.chunks) {
    const Vector origin = info.Origin(chunk.coord);
    for (const Placement& p : chunk.placements) {
      const Json placement = {{"id", std::to_string(p.id)},
                              {"type", info.object_types[p.type]},
                              {"position", {origin.x + p.x, p.y, origin.z + p.z}},
                              {"yaw", Brief(p.yaw)},
                              {"scale", Brief(p.scale)},
                              {"radius", Brief(p.radius)},
                              {"chunk", {chunk.coord.x, chunk.coord.z}}};
      absl::StrAppend(&text, separator, Dump(placement, -1));
      separator = ",\n    ";
    }
  }
  text += "\n  ]\n}\n";
  return text;
}

}  // namespace terrace::exports
