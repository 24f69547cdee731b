#include "tests/core/generator/shaped_maps.h"

#include <algorithm>
#include <array>
#include <utility>

#include "core/check/check_mesh.h"
#include "core/math/hash.h"

namespace terrace {
namespace {

// In point spacings from the middle. The chunks reach 128 each way.
constexpr double kRoom = 85;

class ShapeDrawer {
 public:
  ShapeDrawer(uint64_t seed, const Settings& settings, Vec2 middle)
      : draws_(seed), settings_(settings), middle_(middle) {}

  Shape Draw(bool road) {
    Shape shape = road                   ? Path()
                  : draws_.Below(3) == 0 ? Star()
                  : draws_.Below(4) == 0 ? Path()
                                         : Round();
    shape.surface = FaceSurface::kNatural;
    const int levels = settings_.biomes.size();
    const int dry = 1 + static_cast<int>(draws_.Below(levels - 1));
    switch (road ? 0 : 1 + draws_.Below(8)) {
      case 0:
        shape.surface = FaceSurface::kRoad;
        break;
      case 1:
        shape.level = draws_.Below(levels);
        break;
      case 2:
        shape.level = dry;
        [[fallthrough]];
      case 3:
        shape.surface = FaceSurface::kPad;
        shape.ramp = draws_.Below(3) == 0;
        break;
      case 4:
        shape.raise = static_cast<int>(draws_.Below(7)) - 3;
        break;
      case 5:
        shape.level = dry;
        [[fallthrough]];
      case 6:
        shape.water = true;
        break;
      case 7:
        shape.clear_objects = true;
        break;
      default:
        shape.object = {"keep", draws_.Between(-360, 360), 1,
                        draws_.Between(0, 4) * settings_.point_spacing};
    }
    if (draws_.Below(4) == 0) shape.ease = draws_.Between(0, 30) * settings_.point_spacing;
    return shape;
  }

 private:
  // Half of all shapes start on the border between two chunks.
  Vec2 Anywhere(double room) {
    return {draws_.Below(2) * draws_.Between(-room, room), draws_.Between(-room, room)};
  }
  ShapePoint ToMetres(Vec2 at) const {
    const Vec2 metres = (middle_ + at) * settings_.point_spacing;
    return {metres.x, metres.z};
  }

  Shape Round() {
    const ShapePoint center = ToMetres(Anywhere(kRoom - 15));
    return Disc(center.x, center.z, draws_.Between(0, 15) * settings_.point_spacing);
  }

  Shape Star() {
    const Vec2 center = Anywhere(kRoom - 20);
    const int count = 3 + static_cast<int>(draws_.Below(9));
    std::vector<ShapePoint> points;
    points.reserve(count);
    for (int i = 0; i < count; ++i) {
      points.push_back(
          ToMetres(center + Heading((i + draws_.Between(0, 0.4)) / count) * draws_.Between(1, 20)));
    }
    if (draws_.Below(2) == 0) std::reverse(points.begin(), points.end());
    return Polygon(points);
  }

  // A smooth curve of short legs, or long legs with any corners.
  Shape Path() {
    const bool curved = draws_.Below(2) == 0;
    Vec2 at = Anywhere(kRoom);
    double heading = draws_.Between(0, 1);
    double bend = 0;
    std::vector<ShapePoint> points{ToMetres(at)};
    for (uint32_t legs = curved ? 60 : 1 + draws_.Below(5); legs > 0; --legs) {
      bend = std::clamp(bend + draws_.Between(-0.01, 0.01), -0.035, 0.035);
      heading += curved ? bend : draws_.Between(-0.5, 0.5);
      at = at + Heading(heading) * (curved ? 3 : draws_.Between(5, 90));
      at = {std::clamp(at.x, -kRoom, kRoom), std::clamp(at.z, -kRoom, kRoom)};
      points.push_back(ToMetres(at));
    }
    return RoadAlong(points,
                     (draws_.Below(5) == 0 ? draws_.Between(0, 16) : 3) * settings_.point_spacing);
  }

  Draws draws_;
  const Settings& settings_;
  Vec2 middle_;
};

}  // namespace

std::string Faults(const BuiltMap& map, ShapeCounts& counts) {
  absl::Status status = CheckMesh(map.settings, map.Info(), map.chunks);
  if (status.ok()) status = CheckShapePromises(map.settings, map.Info(), map.chunks, counts);
  return std::string(status.message());
}

std::string Faults(const BuiltMap& map) {
  ShapeCounts counts;
  return Faults(map, counts);
}

Settings Plain(int level) {
  Settings settings = PlainSettings();
  settings.width = settings.depth = 400;
  SetBiomes(settings, 10);
  settings.height_curve = {{0, (level + 0.5) / 10}, {1, (level + 0.5) / 10}};
  settings.falloff.shape = FalloffShape::kNone;
  settings.rim.rings = 0;
  settings.height_jitter = 0.1;
  settings.themes[0].objects = {Scattered("tree", 0.1, 0.6), Scattered("grass", 0.1, 0)};
  for (ObjectRule& rule : settings.themes[0].objects) rule.from = 0.1;
  return settings;
}

Settings Arena(int players, Symmetry symmetry, Look look) {
  Settings settings = PlainSettings();
  settings.width = settings.depth = 360;
  settings.look = look;
  settings.height_curve = {{0, 0.25}, {1, 0.9}};
  settings.ramps.frequency = 1;
  settings.themes[0].objects = {Scattered("tree", 0.03, 0.6)};
  settings.match = {players, 0, symmetry, 0, 10, {{"gold", 2, 14, 30, 1}}, {{"gem", 1, 1}}};
  return settings;
}

Shape Disc(double x, double z, double radius) { return {.points = {{x, z}}, .radius = radius}; }

Shape Polygon(std::vector<ShapePoint> points) {
  return {.outline = OutlineKind::kPolygon, .points = std::move(points)};
}

Shape RoadAlong(std::vector<ShapePoint> points, double width) {
  return {.outline = OutlineKind::kPath,
          .points = std::move(points),
          .radius = width / 2,
          .surface = FaceSurface::kRoad};
}

ShapedMap RandomShapedMap(uint64_t seed) {
  constexpr int32_t kEdge = kMaxChunkCoord - 2;
  constexpr std::array<ChunkCoord, 4> kPlaces{
      {{0, 0}, {-50781, 3}, {kEdge, -kEdge}, {-kEdge, 1 << 20}}};
  const bool endless = seed % 2 == 0;
  const ChunkCoord at = kPlaces[endless ? seed / 2 % kPlaces.size() : 0];
  Draws draws(~seed);
  for (;;) {
    Settings settings = RandomSettings(draws.Next(), endless);
    settings.look = seed % 5 == 3 ? Look::kSloped : seed % 5 == 4 ? Look::kSmooth : Look::kTerraced;
    settings.width = settings.depth = 250 * settings.point_spacing;
    if (settings.biomes.size() < 3) continue;
    ShapeDrawer drawer(draws.Next(), settings, Vec2{64.0 * at.x, 64.0 * at.z});
    for (uint32_t count = 1 + draws.Below(6); count > 0; --count) {
      settings.shapes.push_back(drawer.Draw(draws.Below(5) < 2));
    }
    if (CheckBuildable(settings).ok())
      return {settings, {{at.x - 2, at.z - 2}, {at.x + 1, at.z + 1}}};
  }
}

}  // namespace terrace
