#include "tests/recast/navmesh.h"

#include <DetourCommon.h>
#include <DetourNavMeshBuilder.h>
#include <Recast.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>
#include <unordered_map>

namespace terrace::recast {
namespace {

constexpr float kCellHeight = 0.05F;
constexpr int kAgentHeight = 36;  // In cells: 1.8 m.
// Small tiles keep polygons small, and so Detour's paths near the shortest.
constexpr int kTileCells = 64;
constexpr int kMaxPathPolygons = 4096;

void Require(bool ok, const char* step) {
  if (!ok) throw std::runtime_error(std::string(step) + " failed");
}

template <typename T>
auto Own(T* pointer, void (*release)(T*)) {
  return std::unique_ptr<T, void (*)(T*)>(pointer, release);
}

// The part of a map that touches one tile.
struct Tile {
  std::vector<float> triangles;
  std::vector<Footprint> obstacles;
};

void Rasterize(rcContext& context, const ExportedMap& map, const Tile& tile, const rcConfig& config,
               rcHeightfield& field) {
  const int count = static_cast<int>(tile.triangles.size() / 9);
  std::vector<int> indices(3 * count);
  std::iota(indices.begin(), indices.end(), 0);
  std::vector<unsigned char> areas(count, RC_NULL_AREA);
  const float* vertices = tile.triangles.data();
  rcMarkWalkableTriangles(&context, map.agent_slope, vertices, 3 * count, indices.data(), count,
                          areas.data());
  for (int i = 0; i < count; ++i) {
    const float* p = vertices + 9 * i;
    if (map.levels[map.LevelAt(std::min({p[1], p[4], p[7]}))].water) areas[i] = RC_NULL_AREA;
  }
  Require(rcCreateHeightfield(&context, field, config.width, config.height, config.bmin,
                              config.bmax, config.cs, config.ch) &&
              rcRasterizeTriangles(&context, vertices, areas.data(), count, field,
                                   config.walkableClimb),
          "rasterising");
}

// Gives Detour's data for a tile, or null if the agent can stand nowhere in it.
unsigned char* BuildTile(const ExportedMap& map, const Tile& tile, const rcConfig& config, int x,
                         int z, int& size) {
  rcContext context(false);
  const auto field = Own(rcAllocHeightfield(), rcFreeHeightField);
  Rasterize(context, map, tile, config, *field);
  const auto open = Own(rcAllocCompactHeightfield(), rcFreeCompactHeightfield);
  Require(rcBuildCompactHeightfield(&context, kAgentHeight, config.walkableClimb, *field, *open),
          "compacting");
  for (const Footprint& obstacle : tile.obstacles) {
    const Point base = {obstacle.center[0], config.bmin[1], obstacle.center[2]};
    rcMarkCylinderArea(&context, base.data(), obstacle.radius, config.bmax[1] - config.bmin[1],
                       RC_NULL_AREA, *open);
  }
  const auto contours = Own(rcAllocContourSet(), rcFreeContourSet);
  const auto polygons = Own(rcAllocPolyMesh(), rcFreePolyMesh);
  Require(rcErodeWalkableArea(&context, config.walkableRadius, *open) &&
              rcBuildDistanceField(&context, *open) &&
              rcBuildRegions(&context, *open, config.borderSize, 0, 400) &&
              rcBuildContours(&context, *open, /*maxError=*/1, /*maxEdgeLen=*/20, *contours) &&
              rcBuildPolyMesh(&context, *contours, DT_VERTS_PER_POLYGON, *polygons),
          "building polygons");
  if (polygons->npolys == 0) return nullptr;
  std::fill_n(polygons->flags, polygons->npolys, 1);
  const auto detail = Own(rcAllocPolyMeshDetail(), rcFreePolyMeshDetail);
  Require(rcBuildPolyMeshDetail(&context, *polygons, *open, 6 * kCell, 4 * kCellHeight, *detail),
          "building detail");

  dtNavMeshCreateParams params{};
  params.verts = polygons->verts;
  params.vertCount = polygons->nverts;
  params.polys = polygons->polys;
  params.polyFlags = polygons->flags;
  params.polyAreas = polygons->areas;
  params.polyCount = polygons->npolys;
  params.nvp = polygons->nvp;
  params.detailMeshes = detail->meshes;
  params.detailVerts = detail->verts;
  params.detailVertsCount = detail->nverts;
  params.detailTris = detail->tris;
  params.detailTriCount = detail->ntris;
  params.tileX = x;
  params.tileY = z;
  rcVcopy(params.bmin, polygons->bmin);
  rcVcopy(params.bmax, polygons->bmax);
  params.walkableHeight = kAgentHeight * kCellHeight;
  params.walkableRadius = map.agent_radius;
  params.walkableClimb = config.walkableClimb * kCellHeight;
  params.cs = kCell;
  params.ch = kCellHeight;
  unsigned char* data = nullptr;
  Require(dtCreateNavMeshData(&params, &data, &size), "packing a tile");
  return data;
}

}  // namespace

Navmesh::Navmesh(const ExportedMap& map) : climb_(0.6F) {
  for (size_t i = 1; i < map.levels.size(); ++i) {
    climb_ = std::min(climb_, 0.4F * (map.levels[i].height - map.levels[i - 1].height));
  }
  if (map.agent_step > 0) climb_ = map.agent_step;
  rcConfig config{};
  config.cs = kCell;
  config.ch = kCellHeight;
  config.walkableClimb = static_cast<int>(climb_ / kCellHeight);
  config.walkableRadius = static_cast<int>(std::ceil(map.agent_radius / kCell));
  config.borderSize = config.walkableRadius + 3;
  config.width = config.height = kTileCells + 2 * config.borderSize;
  const float side = kTileCells * kCell;
  const float border = config.borderSize * kCell;

  Point min;
  Point max;
  rcCalcBounds(map.triangles.data(), map.triangles.size() / 3, min.data(), max.data());
  const int across = static_cast<int>(std::max(max[0] - min[0], max[2] - min[2]) / side) + 1;
  std::vector<Tile> tiles(across * across);
  const auto each_tile = [&](const Point& low, const Point& high, const auto& use) {
    const auto index = [&](float offset) {
      return std::clamp(static_cast<int>(offset / side), 0, across - 1);
    };
    for (int z = index(low[2] - border - min[2]); z <= index(high[2] + border - min[2]); ++z) {
      for (int x = index(low[0] - border - min[0]); x <= index(high[0] + border - min[0]); ++x) {
        use(tiles[z * across + x]);
      }
    }
  };
  for (size_t i = 0; i < map.triangles.size(); i += 9) {
    const float* p = &map.triangles[i];
    Point low;
    Point high;
    rcCalcBounds(p, 3, low.data(), high.data());
    each_tile(low, high,
              [&](Tile& tile) { tile.triangles.insert(tile.triangles.end(), p, p + 9); });
  }
  for (const Footprint& obstacle : map.obstacles) {
    const auto [x, y, z] = obstacle.center;
    const float r = obstacle.radius;
    each_tile({x - r, y, z - r}, {x + r, y, z + r},
              [&](Tile& tile) { tile.obstacles.push_back(obstacle); });
  }

  dtNavMeshParams params{{min[0], min[1], min[2]}, side, side, across * across, 512};
  Require(dtStatusSucceed(mesh_.init(&params)), "making the navmesh");
  for (int i = 0; i < across * across; ++i) {
    const int x = i % across;
    const int z = i / across;
    dtVset(config.bmin, min[0] + x * side - border, min[1] - 1, min[2] + z * side - border);
    dtVset(config.bmax, min[0] + (x + 1) * side + border, max[1] + 1,
           min[2] + (z + 1) * side + border);
    int size = 0;
    unsigned char* data = BuildTile(map, tiles[i], config, x, z, size);
    Require(data == nullptr ||
                dtStatusSucceed(mesh_.addTile(data, size, DT_TILE_FREE_DATA, 0, nullptr)),
            "adding a tile");
  }
  Require(dtStatusSucceed(query_.init(&mesh_, 65535)), "making the query");
}

std::vector<Navmesh::Place> Navmesh::PlacesNear(const Footprint& goal) const {
  const Point extent = {goal.radius, climb_, goal.radius};
  std::array<dtPolyRef, 256> polygons{};
  int count = 0;
  query_.queryPolygons(goal.center.data(), extent.data(), &filter_, polygons.data(), &count,
                       polygons.size());
  std::vector<Place> places;
  for (int i = 0; i < count; ++i) {
    Place place{polygons[i]};
    query_.closestPointOnPoly(place.polygon, goal.center.data(), place.point.data(), nullptr);
    if (dtVdist2D(place.point.data(), goal.center.data()) <= goal.radius &&
        std::abs(place.point[1] - goal.center[1]) <= climb_) {
      places.push_back(place);
    }
  }
  return places;
}

bool Navmesh::Covers(const Point& at) const { return !PlacesNear({at, 0.01F}).empty(); }

std::vector<int> Navmesh::Groups(const std::vector<Point>& places) const {
  std::unordered_map<dtPolyRef, int> group_of;
  std::vector<int> groups;
  for (const Point& place : places) {
    const dtPolyRef start = PlacesNear({place, 0.01F}).at(0).polygon;
    const auto [entry, is_new] = group_of.emplace(start, groups.size());
    groups.push_back(entry->second);
    for (std::vector<dtPolyRef> open(is_new ? 1 : 0, start); !open.empty();) {
      const dtMeshTile* tile = nullptr;
      const dtPoly* polygon = nullptr;
      mesh_.getTileAndPolyByRefUnsafe(open.back(), &tile, &polygon);
      open.pop_back();
      for (unsigned link = polygon->firstLink; link != DT_NULL_LINK;
           link = tile->links[link].next) {
        const dtPolyRef next = tile->links[link].ref;
        if (group_of.emplace(next, groups.back()).second) open.push_back(next);
      }
    }
  }
  return groups;
}

std::optional<float> Navmesh::Walk(const Point& from, const Footprint& goal) const {
  const std::vector<Place> starts = PlacesNear({from, 0.01F});
  if (starts.empty()) return std::nullopt;
  const Place& start = starts.front();
  std::optional<float> shortest;
  std::vector<dtPolyRef> corridor(kMaxPathPolygons);
  std::vector<float> corners(3 * kMaxPathPolygons);
  for (const Place& end : PlacesNear(goal)) {
    int polygons = 0;
    const dtStatus status =
        query_.findPath(start.polygon, end.polygon, start.point.data(), end.point.data(), &filter_,
                        corridor.data(), &polygons, kMaxPathPolygons);
    Require(dtStatusSucceed(status) && !dtStatusDetail(status, DT_OUT_OF_NODES), "the search");
    if (corridor[polygons - 1] != end.polygon) continue;
    int count = 0;
    query_.findStraightPath(start.point.data(), end.point.data(), corridor.data(), polygons,
                            corners.data(), nullptr, nullptr, &count, kMaxPathPolygons);
    float length = dtVdist2D(end.point.data(), goal.center.data());
    for (int i = 1; i < count; ++i) length += dtVdist(&corners[3 * i - 3], &corners[3 * i]);
    shortest = std::min(shortest.value_or(length), length);
  }
  return shortest;
}

}  // namespace terrace::recast
