// Settings and built maps for the generator's tests, which do not depend on the presets.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "core/generator.h"
#include "core/math/point.h"

namespace terrace {

// A 300 m island of six levels, with no objects, ramps or jitter.
Settings PlainSettings();

// Equal bands, of which the first is water.
void SetBiomes(Settings& settings, int count);
void SetThemes(Settings& settings, int count);
ObjectRule Scattered(const char* type, double chance, double radius);

// Buildable settings that draw on every feature but matches.
Settings RandomSettings(uint64_t seed, bool endless);

struct BuiltMap {
  Settings settings;
  std::shared_ptr<const Plan> plan;
  std::vector<Chunk> chunks;  // Sorted by coordinates.

  const MapInfo& Info() const { return Describe(*plan); }
};

// Builds `rect`, or the whole map, in blocks of `side` chunks. Throws if planning fails.
BuiltMap Build(uint64_t seed, const Settings& settings, std::optional<ChunkRect> rect = {},
               int side = kBlockSide, const PlanOptions& options = {});

// A face in the map's own units. Only for chunks near the origin.
struct MapFace {
  std::array<Point, 3> at;
  std::array<int, 3> y;
  Face face;
  Color color;
};
std::vector<MapFace> FacesOf(const BuiltMap& map);

// Every ground point, sorted.
std::vector<Point> PointsOf(const BuiltMap& map);

// Every object, with positions in world metres.
std::vector<Placement> PlacementsOf(const BuiltMap& map);

}  // namespace terrace
