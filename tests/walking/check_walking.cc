#include "tests/walking/check_walking.h"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "core/navigation/nav_mesh.h"
#include "tests/walking/floors.h"

namespace terrace {
namespace {

constexpr double kPromisedDisc = 5;
constexpr double kPromisedSpan = 256;
// In point spacings: how much wider than the agent a neck of land must be to join two islands, and
// how far from the edge of the chunks a way round may leave them.
constexpr double kNeckRoom = 0.6;
constexpr double kUnjudgedRim = 16;

// Dry faces of one level that share edges.
struct Shelf {
  std::vector<uint32_t> floors;
  Box box;
  bool has_exit = false;  // A ramp, a step, a drop or water.
};

std::vector<Shelf> ShelvesOf(std::span<const Floor> floors, int32_t max_step) {
  const std::vector<uint32_t> twins = TwinsOf(floors);
  const auto is_level = [&](uint32_t i) { return floors[i].face.Kind() == FaceKind::kGround; };
  std::vector<Shelf> shelves;
  std::vector<bool> seen(floors.size());
  for (uint32_t first = 0; first < floors.size(); ++first) {
    if (seen[first] || !is_level(first)) continue;
    seen[first] = true;
    Shelf shelf{{first}, {floors[first].at[0], floors[first].at[0]}};
    for (size_t next = 0; next < shelf.floors.size(); ++next) {
      const uint32_t own = shelf.floors[next];
      for (uint32_t k = 0; k < 3; ++k) {
        shelf.box = shelf.box.Joined({floors[own].at[k], floors[own].at[k]});
        const uint32_t twin = twins[3 * own + k];
        if (twin == kAbsent || !is_level(twin / 3)) {
          shelf.has_exit = true;
        } else if (floors[twin / 3].face.Level() != floors[own].face.Level()) {
          shelf.has_exit |= floors[twin / 3].y[(twin + 1) % 3] - floors[own].y[k] <= max_step;
        } else if (!seen[twin / 3]) {
          seen[twin / 3] = true;
          shelf.floors.push_back(twin / 3);
        }
      }
    }
    shelves.push_back(std::move(shelf));
  }
  return shelves;
}

// The newest navigation, whatever the map's version, since it agrees best with Recast.
MapInfo ForAgent(MapInfo info, double max_step) {
  info.generator_version = 2;
  info.max_step = max_step;
  return info;
}

uint32_t RegionAt(const NavMesh& mesh, Vec2 at) {
  const uint32_t face = mesh.Locate(at);
  return face == kAbsent ? 0 : mesh.RegionOf(face);
}

// A shelf that holds the disc.
struct RoomyShelf {
  const Shelf* shelf;
  Vec2 place;
  uint32_t island;
  std::map<uint32_t, Vec2> glades;  // By region: a disc that is clear of objects too.
  std::set<uint32_t> regions;
  double area = 0;
};

}  // namespace

WalkingReport CheckWalking(const Settings& settings, const MapInfo& info,
                           std::span<const Chunk> chunks) {
  const ChunkRect rect = RectAround(chunks);
  const double agent = settings.agent.radius;
  const double disc = std::max(kPromisedDisc, 2 * settings.point_spacing) / info.unit;
  const NavMesh land(ForAgent(info, 1e9), chunks, rect.min,
                     agent + kNeckRoom * settings.point_spacing);
  const NavMesh bare(ForAgent(info, info.max_step), chunks, rect.min, agent);
  NavMesh mesh = bare;
  mesh.AddObjects(chunks, info.unit);
  const std::vector<Floor> floors =
      FloorsOf(chunks, rect.min, [](Face face) { return !face.Water(); });
  const std::vector<Shelf> shelves = ShelvesOf(floors, MaxStep(info));

  const bool whole = rect == info.bounds;
  const Box judged = Box{{},
                         {static_cast<int32_t>(rect.Width() * kChunkUnits),
                          static_cast<int32_t>(rect.Depth() * kChunkUnits)}}
                         .Grown(whole ? kChunkUnits : -kUnjudgedRim * kSpacingUnits);
  const auto is_promised = [&](const Box& box) {
    const double span = std::max(box.max.x - box.min.x, box.max.z - box.min.z) * info.unit;
    return whole || (judged.Contains(box) && span <= kPromisedSpan);
  };
  const auto in_world = [&](Vec2 at) {
    const Vector origin = info.Origin(rect.min);
    return Vector{origin.x + at.x * info.unit, bare.HeightAt(at) * info.height_unit,
                  origin.z + at.z * info.unit};
  };

  WalkingReport report;
  std::vector<RoomyShelf> roomy;
  std::map<uint32_t, Box> boxes;  // By region.
  for (const Shelf& shelf : shelves) {
    if (!shelf.has_exit && is_promised(shelf.box)) {
      report.pits.push_back(in_world(floors[shelf.floors[0]].Middle()));
    }
    RoomyShelf found{&shelf, {}, 0};
    for (const uint32_t index : shelf.floors) {
      const Floor& floor = floors[index];
      const Vec2 at = floor.Middle();
      const uint32_t region = RegionAt(mesh, at);
      Box& box = boxes.try_emplace(region, Box{floor.at[0], floor.at[0]}).first->second;
      box = box.Joined({floor.at[0], floor.at[0]});
      found.regions.insert(region);
      found.area += static_cast<double>(Orient(floor.at[0], floor.at[1], floor.at[2])) / 2;
      if (!floor.face.Walkable() || found.glades.contains(region) || !bare.HasFloorFor(at, disc) ||
          RegionAt(land, at) == 0) {
        continue;
      }
      found.place = at;
      found.island = RegionAt(land, at);
      if (region != 0 && mesh.HasFloorFor(at, disc)) found.glades[region] = at;
    }
    if (found.island != 0) roomy.push_back(std::move(found));
  }

  // Regions are numbered by falling area.
  std::map<uint32_t, uint32_t> mains;
  for (const RoomyShelf& each : roomy) {
    uint32_t& main = mains.try_emplace(each.island, kAbsent).first->second;
    for (const auto& [region, at] : each.glades) main = std::min(main, region);
    main = std::min(main, RegionAt(mesh, each.place) == 0 ? kAbsent : RegionAt(mesh, each.place));
  }
  std::map<uint32_t, WalkingReport::Island> islands;
  for (const RoomyShelf& each : roomy) {
    const uint32_t main = mains[each.island];
    WalkingReport::Island& island = islands[each.island];
    const double area = each.area * info.unit * info.unit;
    const bool joined = each.regions.contains(main) || main == kAbsent;
    const bool promised = is_promised(each.shelf->box);
    if (joined || judged.Contains(each.shelf->box)) island.roomy_area += area;
    if (joined) island.joined_area += area;
    for (const auto& [region, at] : each.glades) {
      if (RegionAt(land, at) == each.island) island.glades.push_back(in_world(at));
    }
    const auto is_bounded = [&](uint32_t region) {
      return region == 0 || is_promised(boxes[region]);
    };
    if (!joined && promised && std::ranges::all_of(each.regions, is_bounded)) {
      report.stranded.push_back(in_world(each.place));
      continue;
    }
    for (const auto& [region, at] : each.glades) {
      if (region != main && RegionAt(land, at) == each.island && is_bounded(region)) {
        report.stranded.push_back(in_world(at));
      }
    }
  }
  for (auto& [number, island] : islands) report.islands.push_back(std::move(island));
  return report;
}

}  // namespace terrace
