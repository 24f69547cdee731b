// A resolved recipe as plain data, which is all that the generator knows of recipes. Fields have
// the meaning, units and limits of their namesakes in proto/terrace/v1/recipe.proto.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/chunk.h"
#include "core/world_settings.h"

namespace terrace {

// An sRGB colour.
struct Color {
  uint8_t r = 0;
  uint8_t g = 0;
  uint8_t b = 0;

  bool operator==(const Color&) const = default;
};

enum class LayoutKind { kTiles, kDirect };
enum class Look { kTerraced, kSloped, kSmooth };
enum class FalloffShape { kSquare, kRound, kNone };
enum class ThemeMode { kVoronoi, kNoise };
enum class Symmetry { kNone, kMirror, kRotation };
enum class MatchStyle { kNone, kAny, kOpen, kPlateau, kLanes, kRiver, kHill, kLake, kIslands };

struct NoiseSettings {
  double scale = 0;
  int octaves = 0;
  double persistence = 0;
  double lacunarity = 0;
  double warp_strength = 0;
  double warp_scale = 0;
  double ridge_weight = 0;
  double ridge_scale = 0;
  int ridge_octaves = 0;
  double continent_weight = 0;
  double continent_scale = 0;
};

struct CurvePoint {
  double input = 0;
  double output = 0;
};

struct FalloffSettings {
  FalloffShape shape = FalloffShape::kSquare;
  double start = 0;
  double end = 0;
};

struct RimSettings {
  int rings = 0;
  double growth = 0;
};

struct Biome {
  std::string name;
  double up_to = 0;
  int levels = 0;
  bool water = false;
};

struct BiomeColors {
  std::vector<Color> gradient;  // Never empty.
  Color wall;
};

struct ObjectRule {
  std::string type;
  double from = 0;
  double up_to = 0;
  double chance = 0;  // Before `object_density`.
  double offset = 0;
  double radius = 0;
  double min_scale = 0;
  double max_scale = 0;
  double patch_frequency = 0;
  int patch_reach = 0;
  int variants = 1;
  int priority = 0;
  bool on_water = false;
  double near_water = 0;
  double away_from_water = 0;
  double near_wall = 0;
  double away_from_wall = 0;
};

struct Clearing {
  double x = 0;
  double z = 0;
  double radius = 0;
};

// A theme with all that it inherits from the recipe filled in.
struct Theme {
  std::string name;
  double weight = 0;
  std::vector<BiomeColors> colors;  // One per biome.
  std::vector<ObjectRule> objects;
  Color ramp_color;
  ThemeClimate climate;
};

struct ThemeMapSettings {
  ThemeMode mode = ThemeMode::kVoronoi;
  double scale = 0;
  double roughness = 0;
};

struct RampSettings {
  double frequency = 0;
  double width = 0;
  double max_slope = 0;
  bool connect = false;
};

struct AgentSettings {
  double radius = 0;
  double max_slope = 0;
  double max_step = 0;
};

struct ResourceBudget {
  std::string type;
  int count = 0;
  double min_distance = 0;
  double max_distance = 0;
  double radius = 0;
};

struct ContestedResource {
  std::string type;
  int count = 0;
  double radius = 0;
};

using ExpansionResource = ContestedResource;

struct ShapePoint {
  double x = 0;
  double z = 0;

  bool operator==(const ShapePoint&) const = default;
};

struct Coloring {
  int theme = 0;  // Indexes `Settings::themes`.
  MatchStyle style = MatchStyle::kAny;
};

struct MatchSettings {
  int players = 0;
  int teams = 0;
  Symmetry symmetry = Symmetry::kNone;
  int folds = 0;
  double spawn_radius = 0;
  std::vector<ResourceBudget> resources;
  std::vector<ContestedResource> contested;
  MatchStyle style = MatchStyle::kNone;
  double openness = 0.5;
  double choke_width = 8;
  int expansions = 2;
  std::vector<ExpansionResource> expansion_resources = {};
  std::vector<ShapePoint> spawns = {};
  std::vector<Coloring> colorings = {};
};

struct ShapeObject {
  std::string type;
  double yaw = 0;
  double scale = 1;
  double radius = 0;
};

enum class OutlineKind { kDisc, kPolygon, kPath };

struct Shape {
  OutlineKind outline = OutlineKind::kDisc;
  std::vector<ShapePoint> points;  // A disc has one: its centre.
  double radius = 0;               // Of a disc, or half the width of a path.
  std::optional<int> level;
  int raise = 0;
  bool water = false;
  FaceSurface surface = FaceSurface::kNatural;
  bool clear_objects = false;
  bool ramp = false;
  std::optional<Color> color;
  double ease = 0;
  std::optional<ShapeObject> object;
};

enum class HeightImageMode { kReplace, kBlend, kMask };

inline constexpr int kMaxHeightImageSamples = 150'000;

struct HeightImage {
  int columns = 0;
  int rows = 0;
  std::vector<uint16_t> samples;  // Empty if there is no picture.
  HeightImageMode mode = HeightImageMode::kReplace;
  double weight = 0.5;
};

struct Settings {
  bool endless = false;
  double width = 0;
  double depth = 0;
  double point_spacing = 0;
  LayoutKind layout = LayoutKind::kTiles;
  Look look = Look::kTerraced;
  double terrace_height = 0;
  std::vector<double> level_rises;
  double height_jitter = 0;
  double color_jitter = 0;
  NoiseSettings noise;
  std::vector<CurvePoint> height_curve;
  FalloffSettings falloff;
  RimSettings rim;
  std::vector<Biome> biomes;  // Never empty.
  double object_density = 0;
  double model_scale = 1;
  std::vector<Clearing> clearings;
  std::vector<Theme> themes;  // Never empty.
  ThemeMapSettings theme_map;
  RampSettings ramps;
  AgentSettings agent;
  MatchSettings match;
  std::vector<Shape> shapes;
  HeightImage height_image;
  int generator_version = 1;
  ClimateSettings climate;
  RiverSettings rivers;
  std::vector<SiteRule> sites;
  RoadSettings roads;

  bool HasFeatures() const { return rivers.spacing > 0 || !sites.empty(); }
  bool HasBridges() const { return rivers.spacing > 0 && !sites.empty() && roads.reach > 0; }
};

}  // namespace terrace
