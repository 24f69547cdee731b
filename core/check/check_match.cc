#include "core/check/check_match.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <map>
#include <numbers>
#include <optional>
#include <utility>
#include <vector>

#include "absl/strings/str_format.h"
#include "core/navigation/navigator.h"

namespace terrace {
namespace {

using Place = std::complex<double>;  // x and z, in metres.

Place PlaceOf(const Vector& v) { return {v.x, v.z}; }
double Side(Place from, Place to, Place p) { return ((p - from) * std::conj(to - from)).imag(); }

double Gap(Place p, Place from, Place to) {
  const double along = from == to ? 0 : std::clamp(((p - from) / (to - from)).real(), 0.0, 1.0);
  return std::abs(from + (to - from) * along - p);
}

// An edge of a face that cannot be walked on, or with equal ends an object.
struct Hazard {
  Place a;
  Place b;
  double radius = 0;
  bool is_step = false;  // It is part of a wall that the agent can step over.
};

// The height of every wall, which is that of its higher end. A wall is made of several faces.
class WallHeights {
 public:
  WallHeights(const MapInfo& info, std::span<const Chunk> chunks) {
    for (const Chunk& chunk : chunks) {
      for (size_t face = 0; face < chunk.faces.size(); ++face) {
        if (chunk.faces[face].Kind() != FaceKind::kWall) continue;
        const Ends ends = EndsOf(chunk, face);
        for (size_t k = 0; k < 3; ++k) {
          const double y = chunk.positions[3 * chunk.indices[3 * face + k] + 1] * info.height_unit;
          Span& span = spans_[ends][CornerOf(chunk, face, k) == ends.first ? 0 : 1];
          span = {std::min(span.foot, y), std::max(span.top, y)};
        }
      }
    }
  }

  double Of(const Chunk& chunk, size_t face) const {
    const auto& [first, second] = spans_.at(EndsOf(chunk, face));
    return std::max(first.top - first.foot, second.top - second.foot);
  }

 private:
  using Corner = std::pair<int64_t, int64_t>;  // x and z, in the map's units.
  using Ends = std::pair<Corner, Corner>;
  struct Span {
    double foot = HUGE_VAL;
    double top = -HUGE_VAL;
  };

  static Corner CornerOf(const Chunk& chunk, size_t face, size_t k) {
    const int16_t* position = &chunk.positions[3 * chunk.indices[3 * face + k]];
    return {int64_t{chunk.coord.x} * kChunkUnits + position[0],
            int64_t{chunk.coord.z} * kChunkUnits + position[2]};
  }
  static Ends EndsOf(const Chunk& chunk, size_t face) {
    return std::minmax(
        {CornerOf(chunk, face, 0), CornerOf(chunk, face, 1), CornerOf(chunk, face, 2)});
  }

  std::map<Ends, std::array<Span, 2>> spans_;
};

enum class Steps { kBlock, kPass };
enum class Objects { kBlock, kPass };

std::array<Place, 3> CornersOf(const MapInfo& info, const Chunk& chunk, size_t face) {
  std::array<Place, 3> at;
  for (size_t k = 0; k < 3; ++k) {
    const int16_t* position = &chunk.positions[3 * chunk.indices[3 * face + k]];
    at[k] = PlaceOf(info.Origin(chunk.coord)) + Place(position[0], position[2]) * info.unit;
  }
  return at;
}

class Ground {
 public:
  Ground(const MapInfo& info, std::span<const Chunk> chunks, double max_step) {
    std::optional<WallHeights> heights;
    if (max_step > 0) heights.emplace(info, chunks);
    for (const Chunk& chunk : chunks) {
      const Place origin = PlaceOf(info.Origin(chunk.coord));
      for (size_t face = 0; face < chunk.faces.size(); ++face) {
        if (chunk.faces[face].Walkable()) continue;
        const std::array<Place, 3> at = CornersOf(info, chunk, face);
        const bool is_step = heights && chunk.faces[face].Kind() == FaceKind::kWall &&
                             heights->Of(chunk, face) <= max_step + info.height_unit / 2;
        for (size_t k = 0; k < 3; ++k) Add({at[k], at[(k + 1) % 3], 0, is_step});
      }
      for (const Placement& object : chunk.placements) {
        const Place at = origin + Place(object.x, object.z);
        if (object.radius > 0) Add({at, at, object.radius});
        objects_[object.id] = at;
      }
    }
    std::sort(hazards_.begin(), hazards_.end(),
              [](const Hazard& a, const Hazard& b) { return a.a.real() < b.a.real(); });
  }

  bool IsFree(Place from, Place to, double radius, Steps steps,
              Objects objects = Objects::kBlock) const {
    const double reach = radius + widest_;
    const auto [west, east] = std::minmax({from.real(), to.real()});
    const auto [north, south] = std::minmax({from.imag(), to.imag()});
    auto hazard = std::partition_point(
        hazards_.begin(), hazards_.end(),
        [limit = west - reach](const Hazard& h) { return h.a.real() < limit; });
    for (; hazard != hazards_.end() && hazard->a.real() < east + reach; ++hazard) {
      const auto [a, b, size, is_step] = *hazard;
      if ((is_step && steps == Steps::kPass) || (size > 0 && objects == Objects::kPass)) continue;
      if (a.imag() < north - reach || a.imag() > south + reach ||
          std::pow(Side(from, to, a), 2) > reach * reach * std::norm(to - from)) {
        continue;
      }
      const bool crosses =
          Side(from, to, a) * Side(from, to, b) < 0 && Side(a, b, from) * Side(a, b, to) < 0;
      if (crosses || std::min({Gap(a, from, to), Gap(b, from, to), Gap(from, a, b),
                               Gap(to, a, b)}) < radius + size) {
        return false;
      }
    }
    return true;
  }

  const std::map<uint64_t, Place>& objects() const { return objects_; }

 private:
  void Add(const Hazard& hazard) {
    widest_ = std::max(widest_, std::sqrt(std::norm(hazard.b - hazard.a)) + hazard.radius);
    hazards_.push_back(hazard);
  }

  std::vector<Hazard> hazards_;
  std::map<uint64_t, Place> objects_;
  double widest_ = 0;
};

template <typename... Arguments>
absl::Status Fault(const absl::FormatSpec<Arguments...>& format, const Arguments&... arguments) {
  return absl::InternalError(absl::StrFormat(format, arguments...));
}

absl::Status CheckStarts(const Settings& settings, const MatchReport& report,
                         const Ground& ground) {
  for (const Spawn& spawn : report.spawns) {
    const Place at = PlaceOf(spawn.position);
    const bool littered =
        std::any_of(ground.objects().begin(), ground.objects().end(), [&](const auto& object) {
          return std::norm(object.second - at) < spawn.radius * spawn.radius;
        });
    if (littered || !ground.IsFree(at, at, settings.match.spawn_radius, Steps::kBlock) ||
        std::abs(spawn.position.y - report.spawns[0].position.y) >
            2.01 * settings.height_jitter + 1e-3 * settings.terrace_height) {
      return Fault("spawn %d is not on dry, level and empty ground", spawn.player);
    }
  }
  return absl::OkStatus();
}

absl::Status CheckWalks(const Settings& settings, const MapInfo& info,
                        std::span<const Chunk> chunks, const Ground& ground) {
  absl::StatusOr<Navigator> navigator = Navigator::Make(info, chunks, settings.agent.radius);
  if (!navigator.ok()) return navigator.status();
  const auto connects = [&](const Vector& from, const Vector& to, double reach) {
    const std::optional<Route> route = navigator->FindPath(from, to, reach);
    if (!route || std::abs(PlaceOf(route->points.front()) - PlaceOf(from)) > info.unit ||
        std::abs(PlaceOf(route->points.back()) - PlaceOf(to)) > reach + info.unit) {
      return false;
    }
    return std::adjacent_find(
               route->points.begin(), route->points.end(), [&](const Vector& a, const Vector& b) {
                 return !ground.IsFree(PlaceOf(a), PlaceOf(b), settings.agent.radius, Steps::kPass);
               }) == route->points.end();
  };
  const std::vector<Spawn>& spawns = info.match->spawns;
  for (const Spawn& spawn : spawns) {
    if (!connects(spawns[0].position, spawn.position, 0)) {
      return Fault("spawn %d is cut off", spawn.player);
    }
  }
  std::vector<Resource> resources = info.match->resources;
  for (const Expansion& expansion : info.match->expansions) {
    if (!connects(spawns[expansion.owner].position, expansion.position, 0)) {
      return Fault("an expansion of player %d is cut off", expansion.owner);
    }
    resources.insert(resources.end(), expansion.resources.begin(), expansion.resources.end());
  }
  for (const Resource& resource : resources) {
    const double reach = resource.radius + settings.agent.radius + settings.point_spacing;
    if (!connects(spawns[resource.owner.value_or(0)].position, resource.position, reach)) {
      return Fault("the %s at %g, %g is cut off", resource.type, resource.position.x,
                   resource.position.z);
    }
  }
  return absl::OkStatus();
}

bool IsEven(const std::vector<double>& distances) {
  const auto [least, most] = std::minmax_element(distances.begin(), distances.end());
  return *most <= 1.1 * *least;
}

absl::Status CheckFairness(const MatchSettings& match, const MatchReport& report,
                           const Ground& ground) {
  std::vector<std::vector<const Resource*>> owned(report.spawns.size());
  for (const Resource& resource : report.resources) {
    const auto object = ground.objects().find(resource.id);
    if (object == ground.objects().end() ||
        std::abs(object->second - PlaceOf(resource.position)) > 1e-3 * match.spawn_radius) {
      return Fault("a %s of the report is not in the chunks", resource.type);
    }
    if (resource.owner) owned[*resource.owner].push_back(&resource);
  }
  size_t index = 0;
  for (const ResourceBudget& budget : match.resources) {
    for (int i = 0; i < budget.count; ++i, ++index) {
      std::vector<double> walks;
      for (const Spawn& spawn : report.spawns) {
        if (index >= owned[spawn.player].size()) return Fault("player %d is short", spawn.player);
        const Resource& resource = *owned[spawn.player][index];
        const double straight = std::abs(PlaceOf(resource.position) - PlaceOf(spawn.position));
        if (resource.type != budget.type || resource.distance > budget.max_distance + 1e-6 ||
            resource.distance + 1e-6 < std::max(budget.min_distance, straight)) {
          return Fault("player %d has %s at %g", spawn.player, resource.type, resource.distance);
        }
        walks.push_back(resource.distance);
      }
      if (!IsEven(walks)) return Fault("the walks to %s differ", budget.type);
    }
  }
  std::vector<double> to_rivals;
  for (const Spawn& spawn : report.spawns) {
    if (owned[spawn.player].size() > index) return Fault("player %d has too much", spawn.player);
    to_rivals.push_back(spawn.rival_distance);
  }
  if (match.symmetry != Symmetry::kNone && !IsEven(to_rivals)) {
    return Fault("the walks to the nearest rival differ");
  }
  return absl::OkStatus();
}

absl::Status CheckExpansions(const MatchSettings& match, const MatchReport& report,
                             const Ground& ground) {
  size_t stock = 0;
  for (const ExpansionResource& rule : match.expansion_resources) stock += rule.count;
  std::vector<std::vector<double>> walks(report.spawns.size());
  for (const Expansion& expansion : report.expansions) {
    const Place at = PlaceOf(expansion.position);
    const auto is_within = [&](const auto& object) {
      return std::norm(object.second - at) < expansion.radius * expansion.radius;
    };
    const auto is_there = [&](const Resource& resource) {
      const auto object = ground.objects().find(resource.id);
      return object != ground.objects().end() && is_within(*object);
    };
    // A resource of no size stands on the very edge.
    const auto inside = static_cast<size_t>(std::ranges::count_if(ground.objects(), is_within));
    if (expansion.resources.size() != stock || inside > stock ||
        inside != static_cast<size_t>(std::ranges::count_if(expansion.resources, is_there)) ||
        !ground.IsFree(at, at, expansion.radius, Steps::kBlock, Objects::kPass)) {
      return Fault("the expansion at %g, %g is not level, with its resources alone", at.real(),
                   at.imag());
    }
    if (expansion.distance + 1e-6 <
        std::abs(at - PlaceOf(report.spawns[expansion.owner].position))) {
      return Fault("the walk to an expansion is shorter than the straight line");
    }
    walks[expansion.owner].push_back(expansion.distance);
  }
  std::vector<double> firsts;
  for (const std::vector<double>& own : walks) {
    if (static_cast<int>(own.size()) != match.expansions)
      return Fault("a player has %d expansions", own.size());
    firsts.push_back(own.empty() ? 0 : own[0]);
  }
  return IsEven(firsts) ? absl::OkStatus() : Fault("the walks to the first expansion differ");
}

absl::Status CheckRoutes(const Settings& settings, const MapInfo& info, const MatchReport& report,
                         const Ground& ground) {
  for (const MatchRoute& route : report.routes) {
    const auto is_spawn = [&](const Vector& point, int player) {
      return point == report.spawns[player].position;
    };
    const auto is_barred = [&](const Vector& a, const Vector& b) {
      return !ground.IsFree(PlaceOf(a), PlaceOf(b), settings.agent.radius, Steps::kPass);
    };
    if (route.points.size() < 2 || !is_spawn(route.points.front(), route.from_player) ||
        !is_spawn(route.points.back(), route.to_player) ||
        std::ranges::adjacent_find(route.points, is_barred) != route.points.end()) {
      return Fault("a route from %d to %d cannot be walked", route.from_player, route.to_player);
    }
    if (route.width < settings.match.choke_width) return Fault("a route is %g wide", route.width);
  }
  for (const Choke& choke : report.chokes) {
    const auto is_loose = [&](Place end) {
      return ground.IsFree(end, end, 2 * info.unit, Steps::kPass, Objects::kPass) &&
             std::abs(end.real()) < info.half_width - info.unit &&
             std::abs(end.imag()) < info.half_depth - info.unit;
    };
    if (is_loose(PlaceOf(choke.left)) || is_loose(PlaceOf(choke.right))) {
      return Fault("the choke at %g, %g does not run from wall to wall", choke.left.x,
                   choke.left.z);
    }
  }
  for (const Spawn& spawn : report.spawns) {
    if (spawn.rival_distance > 0 && spawn.route_count == 0)
      return Fault("player %d has no route", spawn.player);
  }
  return absl::OkStatus();
}

// The report leaves out level ground that is out of reach, so it may count less than there is.
absl::Status CheckRoom(const Settings& settings, const MapInfo& info, const MatchReport& report,
                       std::span<const Chunk> chunks) {
  std::vector<double> level(report.spawns.size());
  for (const Chunk& chunk : chunks) {
    for (size_t face = 0; face < chunk.faces.size(); ++face) {
      const std::array<Place, 3> at = CornersOf(info, chunk, face);
      const double y = chunk.positions[3 * chunk.indices[3 * face] + 1] * info.height_unit;
      for (const Spawn& spawn : report.spawns) {
        if (std::norm((at[0] + at[1] + at[2]) / 3.0 - PlaceOf(spawn.position)) <
                16 * spawn.radius * spawn.radius &&
            std::abs(y - spawn.position.y) <= 2 * settings.height_jitter + 3 * info.height_unit) {
          level[spawn.player] += std::abs(Side(at[0], at[1], at[2])) / 2;
        }
      }
    }
  }
  std::vector<double> rooms;
  for (const Spawn& spawn : report.spawns) {
    rooms.push_back(spawn.building_room);
    if (spawn.building_room > 1.01 * level[spawn.player]) {
      return Fault("player %d has %g of level ground, not %g", spawn.player, level[spawn.player],
                   spawn.building_room);
    }
  }
  return report.style.empty() || IsEven(rooms) ? absl::OkStatus()
                                               : Fault("the building room differs");
}

absl::Status CheckObjectSymmetry(const MatchSettings& match, const MapInfo& info,
                                 std::span<const Chunk> chunks) {
  if (match.symmetry == Symmetry::kNone) return absl::OkStatus();
  const int folds = match.folds > 0 ? match.folds : match.teams > 0 ? match.teams : match.players;
  std::multimap<float, Place> by_radius;
  for (const Chunk& chunk : chunks) {
    for (const Placement& object : chunk.placements) {
      const Place at = PlaceOf(info.Origin(chunk.coord)) + Place(object.x, object.z);
      if (object.radius > 0) by_radius.emplace(object.radius, at);
    }
  }
  for (const auto& [radius, at] : by_radius) {
    const Place image = match.symmetry == Symmetry::kMirror
                            ? -std::conj(at)
                            : at * std::polar(1.0, 2 * std::numbers::pi / folds);
    const auto [first, end] = by_radius.equal_range(radius);
    if (std::none_of(first, end, [&](const auto& other) {
          return std::abs(other.second - image) < 2 * info.unit;
        })) {
      return Fault("the object at %g, %g has no image", at.real(), at.imag());
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status CheckMatch(const Settings& settings, const MapInfo& info,
                        std::span<const Chunk> chunks) {
  if (!info.match || static_cast<int>(info.match->spawns.size()) != settings.match.players) {
    return Fault("there are not %d spawns", settings.match.players);
  }
  const Ground ground(info, chunks, settings.agent.max_step);
  absl::Status status = CheckStarts(settings, *info.match, ground);
  status.Update(CheckWalks(settings, info, chunks, ground));
  status.Update(CheckFairness(settings.match, *info.match, ground));
  status.Update(CheckRoom(settings, info, *info.match, chunks));
  if (settings.match.style == MatchStyle::kNone) return status;
  status.Update(CheckExpansions(settings.match, *info.match, ground));
  status.Update(CheckRoutes(settings, info, *info.match, ground));
  status.Update(CheckObjectSymmetry(settings.match, info, chunks));
  return status;
}

}  // namespace terrace
