#include "tests/worlds/check_world.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "absl/strings/str_format.h"
#include "core/navigation/nav_mesh.h"
#include "tests/walking/floors.h"

namespace terrace {
namespace {

// How far inside the chunks a road or a site is judged.
constexpr int32_t kWorldRim = 16 * kSpacingUnits;

// In metres. The faces of a slope run a little beyond its ends.
constexpr double kSlopeError = 0.8;

class WorldChecker {
 public:
  WorldChecker(double agent_radius, const MapInfo& info, std::span<const Chunk> chunks,
               WorldReport& report)
      : agent_radius_(agent_radius),
        info_(info),
        chunks_(chunks),
        rect_(RectAround(chunks)),
        report_(report) {}

  // Water runs through the crossings that it touches.
  void CheckRivers() {
    std::vector<Floor> floors = FloorsOf(chunks_, rect_.min, [](Face) { return true; });
    const std::vector<uint32_t> twins = TwinsOf(floors);
    std::vector<bool> seen(floors.size());
    for (uint32_t first = 0; first < floors.size(); ++first) {
      const Face start = floors[first].face;
      if (seen[first] || !start.Water() || start.Surface() == FaceSurface::kNatural) continue;
      bool has_outlet = false;
      std::set<uint32_t> reach{first};
      for (std::vector<uint32_t> open{first}; !open.empty();) {
        const uint32_t own = open.back();
        open.pop_back();
        seen[own] = floors[own].face.Water();
        has_outlet |= floors[own].face.Surface() == FaceSurface::kLake;
        for (uint32_t edge = 3 * own; edge < 3 * own + 3; ++edge) {
          has_outlet |= twins[edge] == kAbsent;
          if (twins[edge] == kAbsent) continue;
          const Face other = floors[twins[edge] / 3].face;
          has_outlet |= other.Water() && other.Level() < start.Level();
          if (!other.Water() && other.Level() < start.Level() && floors[own].face.Water()) {
            Fault("ground lies below the water beside it", floors[own].Middle());
          }
          const bool goes_on = other.Water() ? other.Level() == start.Level()
                                             : other.Surface() == FaceSurface::kCrossing;
          if (goes_on && reach.insert(twins[edge] / 3).second) open.push_back(twins[edge] / 3);
        }
      }
      ++report_.reaches;
      if (!has_outlet) {
        Fault(absl::StrFormat("a reach of %d faces has no outlet", reach.size()),
              floors[first].Middle());
      }
    }
    for (const Chunk& chunk : chunks_) {
      report_.waterfall_faces += std::ranges::count_if(chunk.faces, [](Face face) {
        return face.Kind() == FaceKind::kWall && face.Surface() == FaceSurface::kRiver;
      });
    }
  }

  // Sites that the agent can walk between, with no regard to walls, are on one land mass.
  void CheckJoined(const Features& features) {
    std::map<uint64_t, uint64_t> groups;
    for (const SiteFeature& site : features.sites) groups[site.id] = site.id;
    for (const RoadFeature& road : features.roads) {
      const uint64_t gone = groups.at(road.from_site);
      const uint64_t kept = groups.at(road.to_site);
      for (auto& [id, group] : groups) group = group == gone ? kept : group;
    }
    MapInfo wall_less = info_;
    wall_less.generator_version = 2;
    wall_less.max_step = 1e9;
    const NavMesh land(wall_less, chunks_, rect_.min, agent_radius_);
    std::map<uint32_t, uint64_t> group_of_land;
    for (const SiteFeature& site : features.sites) {
      const uint32_t face = land.Locate(Local(site.position));
      if (face == kAbsent ||
          group_of_land.try_emplace(land.RegionOf(face), groups[site.id]).first->second !=
              groups[site.id]) {
        Fault("no road joins a site to the others of its land", Local(site.position));
      }
    }
  }

  void CheckSitesAndRoads(const Features& features) {
    NavMesh mesh(info_, chunks_, rect_.min, agent_radius_);
    for (const SiteFeature& site : features.sites) {
      const Vec2 at = Local(site.position);
      const double radius = site.radius / info_.unit;
      if (!IsJudged(at, radius)) continue;
      ++report_.sites;
      // A trail may cut into its edge.
      if (std::abs(mesh.HeightAt(at) * info_.height_unit - site.position.y) > 0.01 ||
          !mesh.HasFloorFor(at, radius / 2)) {
        Fault("a site is not level", at);
      }
    }
    mesh.AddObjects(chunks_, info_.unit);
    for (const RoadFeature& road : features.roads) {
      ++report_.roads;
      for (size_t i = 1; i < road.points.size(); ++i) {
        const Vec2 from = Local(road.points[i - 1]);
        const Vec2 to = Local(road.points[i]);
        if (!IsJudged(from, 0) || !IsJudged(to, 0)) continue;
        if (mesh.Locate(from) == kAbsent ||
            std::abs(mesh.HeightAt(from) * info_.height_unit - road.points[i - 1].y) >
                kSlopeError ||
            !mesh.Admits(from, to, agent_radius_ / info_.unit)) {
          Fault("a road is blocked", from);
          break;
        }
      }
    }
  }

 private:
  Vec2 Local(const Vector& at) const {
    const Vector origin = info_.Origin(rect_.min);
    return Vec2{at.x - origin.x, at.z - origin.z} * (1 / info_.unit);
  }

  bool IsJudged(Vec2 at, double radius) const {
    const Point size{static_cast<int32_t>(rect_.Width() * kChunkUnits),
                     static_cast<int32_t>(rect_.Depth() * kChunkUnits)};
    return Box{{}, size}.Grown(-kWorldRim - static_cast<int32_t>(radius)).Contains(ToPoint(at));
  }

  void Fault(const std::string& what, Vec2 at) {
    const Vector origin = info_.Origin(rect_.min);
    report_.faults.push_back(absl::StrFormat(
        "%s at (%.0f, %.0f)", what, origin.x + at.x * info_.unit, origin.z + at.z * info_.unit));
  }

  const double agent_radius_;
  const MapInfo& info_;
  const std::span<const Chunk> chunks_;
  const ChunkRect rect_;
  WorldReport& report_;
};

}  // namespace

WorldReport CheckWorld(const Settings& settings, const MapInfo& info, std::span<const Chunk> chunks,
                       const Features& features) {
  WorldReport report;
  WorldChecker checker(settings.agent.radius, info, chunks, report);
  checker.CheckRivers();
  checker.CheckSitesAndRoads(features);
  if (settings.roads.reach > 0 && RectAround(chunks) == info.bounds) checker.CheckJoined(features);
  return report;
}

GroundArea AreaOf(const MapInfo& info, const ChunkRect& chunks) {
  const Vector least = info.Origin(chunks.min);
  const Vector most = info.Origin({chunks.max.x + 1, chunks.max.z + 1});
  return {least.x, least.z, most.x, most.z};
}

}  // namespace terrace
