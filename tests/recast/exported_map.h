// A map as an outside program sees it: read from the OBJ and JSON that `terrace` writes.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <string>
#include <vector>

namespace terrace::recast {

using Point = std::array<float, 3>;

struct Footprint {
  Point center{};
  float radius = 0;
};

struct ExportedMap {
  struct Level {
    float height = 0;
    bool water = false;
  };
  struct Spawn {
    Point position{};
    int team = 0;
    float rival_distance = 0;
  };
  struct Resource {
    Footprint footprint;
    int owner = -1;
    float distance = 0;
    std::string type;
  };

  std::vector<float> triangles;  // Nine numbers each, ground and walls only.
  std::vector<Level> levels;
  std::vector<Footprint> obstacles;
  std::vector<Spawn> spawns;
  std::vector<Resource> resources;
  float agent_radius = 0;
  float agent_slope = 0;
  float agent_step = 0;
  float point_spacing = 0;

  // The index of the level whose floor is nearest to this height.
  size_t LevelAt(float height) const {
    const auto gap = [height](const Level& level) { return std::abs(level.height - height); };
    return std::ranges::min_element(levels, {}, gap) - levels.begin();
  }
};

// Runs `terrace generate` with these shell words. Gives nothing if it refuses the map.
std::optional<ExportedMap> ExportMap(const std::string& arguments);

}  // namespace terrace::recast
