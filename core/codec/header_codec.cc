#include "core/codec/header_codec.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"

namespace terrace {
namespace {

// Far beyond any real map, and small enough that arithmetic on lengths stays finite.
constexpr double kMaxLength = 1e15;
constexpr double kMinUnit = 1e-15;

void EncodeSpawn(const Spawn& spawn, v1::Spawn& message) {
  message.set_player(spawn.player);
  message.set_team(spawn.team);
  *message.mutable_position() = ToWire(spawn.position);
  message.set_facing(spawn.facing);
  message.set_radius(spawn.radius);
  message.set_rival_distance(spawn.rival_distance);
  message.set_center_distance(spawn.center_distance);
  message.set_reachable_area(spawn.reachable_area);
  message.set_building_room(spawn.building_room);
  message.set_detour(spawn.detour);
  message.set_expansion_distance(spawn.expansion_distance);
  message.set_route_count(spawn.route_count);
  message.set_choke_width(spawn.choke_width);
  for (const ResourceAccess& access : spawn.resources) {
    v1::ResourceAccess& entry = *message.add_resources();
    entry.set_type(access.type);
    entry.set_count(access.count);
    entry.set_nearest_distance(access.nearest_distance);
    entry.set_mean_distance(access.mean_distance);
  }
}

void EncodeResource(const Resource& resource, v1::Resource& message) {
  message.set_id(resource.id);
  message.set_type(resource.type);
  *message.mutable_position() = ToWire(resource.position);
  message.set_radius(resource.radius);
  if (resource.owner) message.set_owner(*resource.owner);
  message.set_distance(resource.distance);
}

void EncodeSpread(const Spread& spread, v1::Spread& message) {
  message.set_measure(spread.measure);
  message.set_min(spread.min);
  message.set_max(spread.max);
  message.set_spread(spread.spread);
}

void EncodeStyle(const MatchReport& match, v1::MatchReport& message) {
  message.set_style(match.style);
  message.set_coloring(match.coloring);
  message.set_attempts(match.attempts);
  for (const Expansion& expansion : match.expansions) {
    v1::Expansion& entry = *message.add_expansions();
    entry.set_owner(expansion.owner);
    *entry.mutable_position() = ToWire(expansion.position);
    entry.set_radius(expansion.radius);
    entry.set_distance(expansion.distance);
    for (const Resource& each : expansion.resources) EncodeResource(each, *entry.add_resources());
  }
  for (const MatchRoute& route : match.routes) {
    v1::MatchRoute& entry = *message.add_routes();
    entry.set_from_player(route.from_player);
    entry.set_to_player(route.to_player);
    for (const Vector& point : route.points) *entry.add_points() = ToWire(point);
    entry.set_length(route.length);
    entry.set_width(route.width);
  }
  for (const Choke& choke : match.chokes) {
    v1::Choke& entry = *message.add_chokes();
    *entry.mutable_left() = ToWire(choke.left);
    *entry.mutable_right() = ToWire(choke.right);
    entry.set_width(choke.width);
  }
}

void EncodeMatch(const MatchReport& match, v1::MatchReport& message) {
  for (const Spawn& spawn : match.spawns) EncodeSpawn(spawn, *message.add_spawns());
  for (const Resource& each : match.resources) EncodeResource(each, *message.add_resources());
  for (const RampSite& ramp : match.ramps) {
    v1::RampSite& entry = *message.add_ramps();
    *entry.mutable_foot() = ToWire(ramp.foot);
    *entry.mutable_top() = ToWire(ramp.top);
    entry.set_width(ramp.width);
  }
  for (const Spread& each : match.spreads) EncodeSpread(each, *message.add_spreads());
  for (const Spread& each : match.terrain_spreads) {
    EncodeSpread(each, *message.add_terrain_spreads());
  }
  EncodeStyle(match, message);
}

// Copies the values of a header, and remembers the first that is out of range.
class HeaderReader {
 public:
  MapInfo Read(const v1::MapHeader& message) {
    MapInfo info = {.chunk_size = Number("chunk_size", message.chunk_size(), kMinUnit),
                    .unit = Number("unit", message.unit(), kMinUnit),
                    .height_unit = Number("height_unit", message.height_unit(), kMinUnit),
                    .overhang = Number("overhang", message.overhang(), 0),
                    .bounds = FromWire(message.bounds()),
                    .half_width = Number("half_width", message.half_width(), 0),
                    .half_depth = Number("half_depth", message.half_depth(), 0),
                    .themes = {message.themes().begin(), message.themes().end()},
                    .object_types = {message.object_types().begin(), message.object_types().end()}};
    for (const v1::Level& level : message.levels()) {
      info.levels.push_back({level.biome(), Number("levels", level.height()), level.water()});
    }
    info.warnings = {message.warnings().begin(), message.warnings().end()};
    if (message.has_match()) info.match = ReadMatch(message.match());
    if (message.recipe().has_model_scale()) {
      info.model_scale = Number("recipe.model_scale", message.recipe().model_scale(), kMinUnit);
    }
    if (message.recipe().has_generator_version()) {
      info.generator_version = message.recipe().generator_version();
      Require("recipe.generator_version", info.generator_version >= 1);
    }
    info.max_step = Number("recipe.agent.max_step", message.recipe().agent().max_step(), 0);

    constexpr ChunkRect kWorld = {{-kMaxChunkCoord, -kMaxChunkCoord},
                                  {kMaxChunkCoord, kMaxChunkCoord}};
    Require("bounds", kWorld.Contains(info.bounds.min) && kWorld.Contains(info.bounds.max) &&
                          info.bounds.Width() > 0 && info.bounds.Depth() > 0);
    // A vertex's 16 bits reach no farther than this.
    Require("overhang", info.overhang <= 2 * info.chunk_size);
    Require("levels", !info.levels.empty());
    Require("themes", !info.themes.empty());
    return info;
  }

  void Require(const char* field, bool valid) {
    if (!valid && bad_field_ == nullptr) bad_field_ = field;
  }

  const char* BadField() const { return bad_field_; }

 private:
  double Number(const char* field, double value, double least = -kMaxLength) {
    Require(field, value >= least && value <= kMaxLength);
    return value;
  }
  double Measure(double value) { return Number("match", value); }
  Vector Position(const v1::Vector& v) { return {Measure(v.x()), Measure(v.y()), Measure(v.z())}; }
  int Index(uint32_t value, int count) {
    Require("match", std::cmp_less(value, count));
    return static_cast<int>(value);
  }
  int Count(uint32_t value) { return Index(value, std::numeric_limits<int>::max()); }

  Spawn ReadSpawn(const v1::Spawn& message, int players) {
    Spawn spawn = {.player = Index(message.player(), players),
                   .team = Index(message.team(), players),
                   .position = Position(message.position()),
                   .facing = Measure(message.facing()),
                   .radius = Measure(message.radius()),
                   .rival_distance = Measure(message.rival_distance()),
                   .center_distance = Measure(message.center_distance()),
                   .reachable_area = Measure(message.reachable_area()),
                   .building_room = Measure(message.building_room()),
                   .detour = Measure(message.detour()),
                   .expansion_distance = Measure(message.expansion_distance()),
                   .route_count = Count(message.route_count()),
                   .choke_width = Measure(message.choke_width())};
    for (const v1::ResourceAccess& access : message.resources()) {
      spawn.resources.push_back({.type = access.type(),
                                 .count = Count(access.count()),
                                 .nearest_distance = Measure(access.nearest_distance()),
                                 .mean_distance = Measure(access.mean_distance())});
    }
    return spawn;
  }

  Resource ReadResource(const v1::Resource& message, int players) {
    Resource resource = {.id = message.id(),
                         .type = message.type(),
                         .position = Position(message.position()),
                         .radius = Measure(message.radius()),
                         .distance = Measure(message.distance())};
    if (message.has_owner()) resource.owner = Index(message.owner(), players);
    return resource;
  }

  Spread ReadSpread(const v1::Spread& message) {
    // A ratio, so it has no bound but that of being a number.
    Require("match", std::isfinite(message.spread()));
    return {message.measure(), Measure(message.min()), Measure(message.max()), message.spread()};
  }

  void ReadStyle(const v1::MatchReport& message, MatchReport& match) {
    const int players = message.spawns_size();
    match.style = message.style();
    match.coloring = message.coloring();
    match.attempts = Count(message.attempts());
    for (const v1::Expansion& entry : message.expansions()) {
      Expansion expansion = {.owner = Index(entry.owner(), players),
                             .position = Position(entry.position()),
                             .radius = Measure(entry.radius()),
                             .distance = Measure(entry.distance())};
      for (const v1::Resource& resource : entry.resources()) {
        expansion.resources.push_back(ReadResource(resource, players));
      }
      match.expansions.push_back(std::move(expansion));
    }
    for (const v1::MatchRoute& entry : message.routes()) {
      MatchRoute route = {.from_player = Index(entry.from_player(), players),
                          .to_player = Index(entry.to_player(), players),
                          .length = Measure(entry.length()),
                          .width = Measure(entry.width())};
      for (const v1::Vector& point : entry.points()) route.points.push_back(Position(point));
      match.routes.push_back(std::move(route));
    }
    for (const v1::Choke& choke : message.chokes()) {
      match.chokes.push_back(
          {Position(choke.left()), Position(choke.right()), Measure(choke.width())});
    }
  }

  MatchReport ReadMatch(const v1::MatchReport& message) {
    MatchReport match;
    const int players = message.spawns_size();
    for (const v1::Spawn& spawn : message.spawns())
      match.spawns.push_back(ReadSpawn(spawn, players));
    for (const v1::Resource& resource : message.resources()) {
      match.resources.push_back(ReadResource(resource, players));
    }
    for (const v1::RampSite& ramp : message.ramps()) {
      match.ramps.push_back({Position(ramp.foot()), Position(ramp.top()), Measure(ramp.width())});
    }
    for (const v1::Spread& spread : message.spreads()) match.spreads.push_back(ReadSpread(spread));
    for (const v1::Spread& spread : message.terrain_spreads()) {
      match.terrain_spreads.push_back(ReadSpread(spread));
    }
    ReadStyle(message, match);
    return match;
  }

  const char* bad_field_ = nullptr;
};

}  // namespace

v1::MapHeader EncodeHeader(const MapSpec& spec, const MapInfo& info) {
  v1::MapHeader message;
  message.set_map_id(spec.map_id);
  message.set_seed(absl::StrCat(spec.seed));
  *message.mutable_recipe() = spec.recipe;
  message.set_chunk_size(info.chunk_size);
  message.set_unit(info.unit);
  message.set_height_unit(info.height_unit);
  message.set_overhang(info.overhang);
  *message.mutable_bounds() = ToWire(info.bounds);
  message.set_half_width(info.half_width);
  message.set_half_depth(info.half_depth);
  for (const LevelInfo& level : info.levels) {
    v1::Level& entry = *message.add_levels();
    entry.set_biome(level.biome);
    entry.set_height(level.height);
    entry.set_water(level.water);
  }
  for (const std::string& theme : info.themes) message.add_themes(theme);
  for (const std::string& type : info.object_types) message.add_object_types(type);
  message.mutable_warnings()->Add(info.warnings.begin(), info.warnings.end());
  if (info.match) EncodeMatch(*info.match, *message.mutable_match());
  return message;
}

absl::StatusOr<DecodedHeader> DecodeHeader(const v1::MapHeader& message) {
  HeaderReader reader;
  DecodedHeader header = {.map_id = message.map_id(), .info = reader.Read(message)};
  reader.Require("map_id",
                 header.map_id.size() == 32 &&
                     std::all_of(header.map_id.begin(), header.map_id.end(), absl::ascii_isxdigit));
  reader.Require("seed", absl::SimpleAtoi(message.seed(), &header.seed));
  if (reader.BadField() == nullptr) return header;
  return absl::DataLossError(absl::StrCat("the map's header is damaged: ", reader.BadField(),
                                          " is missing or out of range"));
}

v1::MapSummary ToWire(const Totals& totals) {
  v1::MapSummary message;
  message.set_content_hash(totals.content_hash);
  message.set_chunks(totals.chunks);
  message.set_points(totals.points);
  message.set_triangles(totals.triangles);
  message.set_placements(totals.placements);
  return message;
}

Totals FromWire(const v1::MapSummary& message) {
  return {.content_hash = message.content_hash(),
          .chunks = message.chunks(),
          .points = message.points(),
          .triangles = message.triangles(),
          .placements = message.placements()};
}

v1::ChunkCoord ToWire(ChunkCoord at) {
  v1::ChunkCoord message;
  message.set_x(at.x);
  message.set_z(at.z);
  return message;
}

ChunkCoord FromWire(const v1::ChunkCoord& message) { return {message.x(), message.z()}; }

v1::ChunkRect ToWire(const ChunkRect& chunks) {
  v1::ChunkRect message;
  *message.mutable_min() = ToWire(chunks.min);
  *message.mutable_max() = ToWire(chunks.max);
  return message;
}

ChunkRect FromWire(const v1::ChunkRect& message) {
  return {FromWire(message.min()), FromWire(message.max())};
}

v1::Vector ToWire(const Vector& vector) {
  v1::Vector message;
  message.set_x(vector.x);
  message.set_y(vector.y);
  message.set_z(vector.z);
  return message;
}

Vector FromWire(const v1::Vector& message) { return {message.x(), message.y(), message.z()}; }

v1::Parts ToWire(Parts parts) {
  v1::Parts message;
  message.set_geometry(parts.geometry);
  message.set_colors(parts.colors);
  message.set_placements(parts.placements);
  message.set_navigation(parts.navigation);
  // A server of release 1 refuses a part that it does not know, even one that is not wanted.
  if (parts.collision) message.set_collision(true);
  return message;
}

Parts FromWire(const v1::Parts& message) {
  Parts parts;
  if (message.has_geometry()) parts.geometry = message.geometry();
  if (message.has_colors()) parts.colors = message.colors();
  if (message.has_placements()) parts.placements = message.placements();
  if (message.has_navigation()) parts.navigation = message.navigation();
  parts.collision = message.collision();
  return parts;
}

v1::Encoding ToWire(Encoding encoding) {
  return encoding == Encoding::kCompact ? v1::ENCODING_COMPACT : v1::ENCODING_PLAIN;
}

absl::StatusOr<Encoding> FromWire(v1::Encoding encoding) {
  if (encoding == v1::ENCODING_COMPACT) return Encoding::kCompact;
  if (encoding == v1::ENCODING_PLAIN || encoding == v1::ENCODING_UNSPECIFIED) {
    return Encoding::kPlain;
  }
  return absl::InvalidArgumentError(
      absl::StrCat("encoding is ", static_cast<int>(encoding),
                   "; it must be ENCODING_PLAIN or ENCODING_COMPACT"));
}

}  // namespace terrace
