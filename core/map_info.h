// The facts that hold for a whole map, as plain data. Fields mean what their namesakes in
// proto/terrace/v1/header.proto do.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/chunk.h"

namespace terrace {

// A point or direction in the world, in metres.
struct Vector {
  double x = 0;
  double y = 0;
  double z = 0;

  bool operator==(const Vector&) const = default;
};

// A rectangle seen from above, in metres.
struct GroundArea {
  double min_x = 0;
  double min_z = 0;
  double max_x = 0;
  double max_z = 0;
};

struct LevelInfo {
  std::string biome;
  double height = 0;
  bool water = false;
};

struct ResourceAccess {
  std::string type;
  int count = 0;
  double nearest_distance = 0;
  double mean_distance = 0;
};

struct Spawn {
  int player = 0;
  int team = 0;
  Vector position;
  double facing = 0;
  double radius = 0;
  double rival_distance = 0;
  double center_distance = 0;
  double reachable_area = 0;
  std::vector<ResourceAccess> resources;
  double building_room = 0;
  double detour = 0;
  double expansion_distance = 0;
  int route_count = 0;
  double choke_width = 0;
};

struct Resource {
  uint64_t id = 0;
  std::string type;
  Vector position;
  double radius = 0;
  std::optional<int> owner;
  double distance = 0;
};

struct RampSite {
  Vector foot;
  Vector top;
  double width = 0;
};

struct Spread {
  std::string measure;
  double min = 0;
  double max = 0;
  double spread = 0;
};

struct Expansion {
  int owner = 0;
  Vector position;
  double radius = 0;
  double distance = 0;
  std::vector<Resource> resources;
};

struct MatchRoute {
  int from_player = 0;
  int to_player = 0;
  std::vector<Vector> points;
  double length = 0;
  double width = 0;
};

struct Choke {
  Vector left;
  Vector right;
  double width = 0;
};

struct MatchReport {
  std::vector<Spawn> spawns;
  std::vector<Resource> resources;
  std::vector<RampSite> ramps;
  std::vector<Spread> spreads;
  std::vector<Spread> terrain_spreads = {};
  std::string style = {};
  std::string coloring = {};
  std::vector<Expansion> expansions = {};
  std::vector<MatchRoute> routes = {};
  std::vector<Choke> chokes = {};
  int attempts = 0;
};

struct MapInfo {
  double chunk_size = 0;
  double unit = 0;
  double height_unit = 0;
  double overhang = 0;
  ChunkRect bounds;
  double half_width = 0;
  double half_depth = 0;
  std::vector<LevelInfo> levels;
  std::vector<std::string> themes;
  std::vector<std::string> object_types;
  std::optional<MatchReport> match;
  double model_scale = 1;  // From the recipe.
  std::vector<std::string> warnings;
  // From the recipe, for finding paths.
  int generator_version = 1;
  double max_step = 0;

  bool Endless() const { return half_width == 0; }

  // Where a chunk's local coordinates start.
  Vector Origin(ChunkCoord at) const { return {at.x * chunk_size, 0, at.z * chunk_size}; }
  Vector OriginOf(const Chunk& chunk) const { return Origin(chunk.Key().Covered().min); }
  // The metres in a step of a chunk's x and z.
  double UnitOf(const Chunk& chunk) const { return unit * (1 << chunk.lod); }
};

}  // namespace terrace
