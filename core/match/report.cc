#include "core/match/report.h"

#include <algorithm>
#include <map>
#include <numbers>
#include <utility>

#include "absl/strings/str_format.h"

namespace terrace {
namespace {

constexpr uint32_t kRegionMask = (1 << 13) - 1;

struct RivalWalk {
  double length = 0;
  double straight = 0;
  int rival = -1;
};

// The lengths of the walks that were found, by the players at their start and end.
using FoundWalks = std::map<std::pair<size_t, size_t>, double>;

// Tries rivals from the nearest outwards, until a straight line is longer than the best walk.
RivalWalk WalkToRival(const Seating& seating, size_t player, PathFinder& finder,
                      FoundWalks& found) {
  const Vec2 from = seating.spawns[player];
  std::vector<std::pair<double, size_t>> rivals;
  for (size_t other = 0; other < seating.spawns.size(); ++other) {
    if (other / seating.side_size == player / seating.side_size) continue;
    rivals.emplace_back(Length(seating.spawns[other] - from), other);
  }
  if (rivals.empty()) return {};
  std::sort(rivals.begin(), rivals.end());
  RivalWalk best{.length = PathLimits().length};
  for (const auto& [straight, other] : rivals) {
    if (straight + 1 >= best.length) break;
    const auto back = found.find({other, player});
    const std::optional<Path> path =
        back != found.end() ? Path{.length = back->second}
                            : finder.Find(from, seating.spawns[other], {.length = best.length});
    if (!path) continue;
    found[{player, other}] = path->length;
    if (path->length < best.length) best = {path->length, straight, static_cast<int>(other)};
  }
  return best;
}

// In square lattice units: the faces around a spawn that are at its height, and in its region.
double BuildingRoom(const Survey& survey, std::span<const Chunk> chunks, Vec2 spawn, double height,
                    uint32_t region) {
  const double radius = kRoomRadii * survey.seating.spawn_radius;
  const double tolerance = 2 * survey.plan.terraces.jitter + 2;
  int64_t doubled = 0;
  for (const Chunk& chunk : chunks) {
    const Vec2 at = spawn - ToVec2({chunk.coord.x * kChunkUnits, chunk.coord.z * kChunkUnits});
    const Box near = BoxAround(at, at, radius + 2 * kLooseCircumradius);
    if (!near.Meets({{}, {kChunkUnits, kChunkUnits}})) continue;
    for (size_t face = 0; face < chunk.faces.size(); ++face) {
      const auto position = [&](int k) {
        return &chunk.positions[3 * chunk.indices[3 * face + k]];
      };
      const auto corner = [&](int k) { return Point{position(k)[0], position(k)[2]}; };
      const auto is_level = [&](int k) { return std::abs(position(k)[1] - height) <= tolerance; };
      if (!near.Contains(corner(0)) || (chunk.navigation[face] & kRegionMask) != region) continue;
      const Vec2 gap = ToVec2(corner(0) + corner(1) + corner(2)) * (1.0 / 3) - at;
      if (Dot(gap, gap) < radius * radius && is_level(0) && is_level(1) && is_level(2)) {
        doubled += Orient(corner(0), corner(1), corner(2));
      }
    }
  }
  return static_cast<double>(doubled) / 2;
}

std::vector<ResourceAccess> AccessOf(int player, const std::vector<Resource>& resources) {
  std::vector<ResourceAccess> all;
  for (const Resource& resource : resources) {
    if (resource.owner != player) continue;
    auto access = std::find_if(all.begin(), all.end(),
                               [&](const ResourceAccess& a) { return a.type == resource.type; });
    if (access == all.end()) access = all.insert(access, {resource.type, 0, resource.distance, 0});
    ++access->count;
    access->nearest_distance = std::min(access->nearest_distance, resource.distance);
    access->mean_distance += resource.distance;
  }
  for (ResourceAccess& access : all) access.mean_distance /= access.count;
  return all;
}

void AddSpreads(MatchReport& report) {
  const auto add = [&](std::string measure, const std::function<double(const Spawn&)>& of) {
    report.spreads.push_back(SpreadOf(report, std::move(measure), of));
  };
  report.terrain_spreads = {SpreadOf(report, "building_room", &Spawn::building_room),
                            SpreadOf(report, "detour", &Spawn::detour)};
  add("rival_distance", [](const Spawn& spawn) { return spawn.rival_distance; });
  add("center_distance", [](const Spawn& spawn) { return spawn.center_distance; });
  add("reachable_area", [](const Spawn& spawn) { return spawn.reachable_area; });
  for (size_t i = 0; i < report.spawns[0].resources.size(); ++i) {
    const std::string& type = report.spawns[0].resources[i].type;
    add(type + ".count", [i](const Spawn& spawn) { return spawn.resources[i].count; });
    add(type + ".nearest_distance",
        [i](const Spawn& spawn) { return spawn.resources[i].nearest_distance; });
    add(type + ".mean_distance",
        [i](const Spawn& spawn) { return spawn.resources[i].mean_distance; });
  }
}

}  // namespace

absl::Status Disconnected(const Settings& settings) {
  return absl::FailedPreconditionError(absl::StrFormat(
      "the match cannot be connected for agent.radius %g and agent.max_slope %g. Lower "
      "agent.radius or height_jitter, or raise agent.max_slope, width and depth",
      settings.agent.radius, settings.agent.max_slope));
}

Spread SpreadOf(const MatchReport& report, std::string measure,
                const std::function<double(const Spawn&)>& of) {
  Spread spread{std::move(measure), 1e300, 0};
  for (const Spawn& spawn : report.spawns) {
    spread.min = std::min(spread.min, of(spawn));
    spread.max = std::max(spread.max, of(spawn));
  }
  // A player with none of something counts as having half of the most.
  const double least = spread.min > 0 ? spread.min : spread.max / 2;
  spread.spread = spread.max > spread.min ? (spread.max - least) / least : 0;
  return spread;
}

absl::Status CheckSpawnGround(const Survey& survey, int level, const Land& land) {
  if (survey.settings.shapes.empty()) return absl::OkStatus();
  const Layout& layout = land.layout;
  const auto is_near_spawn = [&](Point at, double margin) {
    const Vec2 place = ToVec2(at - layout.FromMap(Point{}));
    return std::ranges::any_of(survey.seating.spawns, [&](Vec2 spawn) {
      return Length(place - spawn) < survey.seating.spawn_radius + margin;
    });
  };
  const Terrace& terrace = survey.plan.terraces.levels[level];
  bool spoilt = std::ranges::any_of(land.placed, [&](const PlacedObject& object) {
    return is_near_spawn(object.at, survey.Units(object.placement.radius) + 1);
  });
  layout.ForEachVertex([&](uint32_t vertex) {
    // In the smooth look, a match's ground lies in the middle of its level's band.
    const bool tilted =
        survey.plan.look == Look::kSmooth &&
        std::abs(2 * HeightOf(land.samples[vertex]) - terrace.from - terrace.up_to) > 2;
    const bool sloping = land.marked[SquareOf(vertex)] && land.marks[vertex].ramp >= 0;
    spoilt |= (land.Level(vertex) != level || tilted || sloping) &&
              is_near_spawn(layout.At(vertex), kSpacingUnits);
  });
  if (!spoilt) return absl::OkStatus();
  return absl::FailedPreconditionError("a spawn lacks its level and empty ground");
}

absl::Status CheckSpawns(const Survey& survey, const NavMesh& mesh, PathFinder& finder) {
  const uint32_t region = finder.RegionAt(survey.seating.centers[0]);
  for (const Vec2 spawn : survey.seating.spawns) {
    if (region == 0 || finder.RegionAt(spawn) != region ||
        !mesh.HasFloorFor(spawn, std::max(survey.seating.spawn_radius, mesh.clearance()))) {
      return Disconnected(survey.settings);
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<std::vector<int>> MeasureMatch(const Survey& survey, const NavMesh& mesh,
                                              std::span<const Chunk> chunks, PathFinder& finder,
                                              MatchReport& report) {
  if (absl::Status status = CheckSpawns(survey, mesh, finder); !status.ok()) return status;
  const Seating& seating = survey.seating;
  const MapInfo& info = survey.plan.info;
  const uint32_t region = finder.RegionAt(survey.seating.centers[0]);
  for (const Resource& resource : report.resources) {
    const Vec2 at{survey.Units(resource.position.x), survey.Units(resource.position.z)};
    const double reach = survey.Units(resource.radius + survey.settings.agent.radius);
    if (!finder.Reaches(region, at, reach + kSpacingUnits)) return Disconnected(survey.settings);
  }

  std::vector<int> nearest_rivals;
  FoundWalks found;
  for (int player = 0; player < static_cast<int>(seating.spawns.size()); ++player) {
    const Vec2 at = seating.spawns[player];
    const int side = player / seating.side_size;
    const std::optional<Path> to_center = finder.Find(at, seating.centers[side]);
    if (!to_center) return Disconnected(survey.settings);
    // Released reports have each walk measured in its own direction.
    if (survey.settings.match.style == MatchStyle::kNone) found.clear();
    const RivalWalk to_rival = WalkToRival(seating, player, finder, found);
    nearest_rivals.push_back(to_rival.rival);
    report.spawns.push_back({
        .player = player,
        .team = side,
        .position = {at.x * info.unit, mesh.HeightAt(at) * info.height_unit, at.z * info.unit},
        .facing = TurnsOf(seating.facings[player]) * 2 * std::numbers::pi,
        .radius = survey.settings.match.spawn_radius,
        .rival_distance = to_rival.length * info.unit,
        .center_distance = to_center->length * info.unit,
        .reachable_area = mesh.AreaOf(finder.RegionAt(at)) * info.unit * info.unit,
        .resources = AccessOf(player, report.resources),
        .building_room =
            BuildingRoom(survey, chunks, at, mesh.HeightAt(at), region) * info.unit * info.unit,
        .detour = to_rival.straight > 0 ? to_rival.length / to_rival.straight : 0,
    });
  }
  AddSpreads(report);

  const Spread& rivals = report.spreads[0];
  if (survey.settings.match.symmetry != Symmetry::kNone && rivals.spread > kMostSpread) {
    return absl::FailedPreconditionError(absl::StrFormat(
        "the walk to the nearest rival is %.0f to %.0f m, which is unfair. Raise width and depth, "
        "or lower agent.radius or the radii of match.contested",
        rivals.min, rivals.max));
  }
  return nearest_rivals;
}

}  // namespace terrace
