#include "tests/recast/exported_map.h"

#include <sys/wait.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <nlohmann/json.hpp>
#include <stdexcept>

namespace terrace::recast {
namespace {

std::vector<float> ReadTriangles(const std::string& path) {
  std::ifstream file(path);
  std::vector<float> vertices;
  std::vector<float> triangles;
  bool in_chunk = false;
  for (std::string line; std::getline(file, line);) {
    char* rest = line.data() + 1;
    if (line.starts_with("o ")) in_chunk = line.starts_with("o chunk_");
    for (int k = 0; k < 3 && line.starts_with("v "); ++k) {
      vertices.push_back(std::strtof(rest, &rest));
    }
    for (int k = 0; k < 3 && line.starts_with("f ") && in_chunk; ++k) {
      const float* vertex = &vertices.at(3 * (std::strtol(rest, &rest, 10) - 1));
      triangles.insert(triangles.end(), vertex, vertex + 3);
    }
  }
  return triangles;
}

void ReadFacts(const std::string& path, ExportedMap& map) {
  using Json = nlohmann::json;
  const Json json = Json::parse(std::ifstream(path));
  const Json& recipe = json.at("recipe");
  map.agent_radius = recipe.at("agent").at("radius");
  map.agent_slope = recipe.at("agent").at("max_slope");
  map.agent_step = recipe.at("agent").value("max_step", 0.0F);
  map.point_spacing = recipe.at("point_spacing");
  for (const Json& level : json.at("levels")) {
    map.levels.push_back({level.at("height"), level.at("water")});
  }
  for (const Json& object : json.at("placements")) {
    const Footprint footprint{object.at("position"), object.at("radius")};
    if (footprint.radius > 0) map.obstacles.push_back(footprint);
  }
  for (const Json& spawn : json.at("spawns")) {
    const Json& report = json.at("fairness").at("players").at(map.spawns.size());
    map.spawns.push_back({spawn.at("position"), spawn.at("team"), report.at("rival_distance")});
  }
  for (const Json& resource : json.value("resources", Json::array())) {
    const Json& owner = resource.at("owner");
    map.resources.push_back({{resource.at("position"), resource.at("radius")},
                             owner.is_null() ? -1 : owner.get<int>(),
                             resource.at("distance"),
                             resource.at("type")});
  }
  // Everyone must reach these too, but they are in no player's budget.
  for (const Json& expansion : json.value("expansions", Json::array())) {
    for (const Json& resource : expansion.at("resources")) {
      map.resources.push_back({{resource.at("position"), resource.at("radius")},
                               -1,
                               resource.at("distance"),
                               resource.at("type")});
    }
  }
}

}  // namespace

std::optional<ExportedMap> ExportMap(const std::string& arguments) {
  std::string folder = std::filesystem::temp_directory_path() / "terrace-XXXXXX";
  if (mkdtemp(folder.data()) == nullptr) throw std::runtime_error("cannot make " + folder);
  const std::string command = "cd '" + folder + "' && '" TERRACE_CLI "' generate " + arguments +
                              " --out map.obj --out map.json >/dev/null";
  const int status = std::system(command.c_str());
  std::optional<ExportedMap> map;
  if (status == 0) {
    map.emplace().triangles = ReadTriangles(folder + "/map.obj");
    ReadFacts(folder + "/map.json", *map);
  }
  std::filesystem::remove_all(folder);
  if (status != 0 && WEXITSTATUS(status) != 2) throw std::runtime_error(command + " failed");
  return map;
}

}  // namespace terrace::recast
