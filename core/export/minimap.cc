#include <cmath>
#include <numbers>
#include <numeric>

#include "core/export/formats.h"
#include "core/export/render/canvas.h"
#include "core/export/render/render.h"

namespace terrace::exports {
namespace {

constexpr int kDefaultMinimapSide = 1024;
constexpr Color kInk = Rgb(0x1C2330);
constexpr Color kWhite = Rgb(0xFFFFFF);
constexpr Color kRampMark = Rgb(0xFF8A1E);
constexpr Color kChokeMark = Rgb(0xF0263C);
constexpr Color kRiverMark = Rgb(0x2FA4DA);
constexpr Color kRoadMark = Rgb(0xFFF1CC);
constexpr Color kRoadEdge = Rgb(0x7A5230);

// The viewer gives teams the same colours.
constexpr uint32_t kTeamColors[] = {0xE03131, 0x1C64D9, 0x8E3FD1, 0xE8730C, 0x0B8F8F, 0xD6338C,
                                    0x2B8A3E, 0x495057, 0x8C5A2B, 0x0B3D91, 0x9A8700, 0x800F2F,
                                    0x5F3DC4, 0x1098D6, 0x5C7A0A, 0x111111};
// The first three belong to gold, crystal and ore. Other types take the rest in order of
// appearance.
constexpr uint32_t kResourceColors[] = {0xFFD21F, 0x5CE1FF, 0xC9CED6, 0xFF7AD9,
                                        0xB6F23C, 0xB18CFF, 0xFF6B57, 0x7DF5C4};

Color TeamColor(int team) { return Rgb(kTeamColors[team % std::size(kTeamColors)]); }

Shot Frame(const Stage& stage, const PictureOptions& options) {
  Shot shot = {.camera = View::Overhead(), .sun = Normalize({-0.5f, 1.1f, -0.6f})};
  const Box subject = stage.Subject(shot.camera);
  const float margin = stage.at_sea() ? 0.06f * std::max(subject.Size().x, subject.Size().y) : 0;
  const Vec3 size = subject.Size() + Vec3{1, 1, 0} * std::max(margin, stage.spacing() / 256);
  const int side = options.width + options.height == 0 ? kDefaultMinimapSide
                                                       : std::max(options.width, options.height);
  View& camera = shot.camera;
  camera.scale = std::min((options.width != 0 ? options.width : side) / size.x,
                          (options.height != 0 ? options.height : side) / size.y);
  shot.width = std::max<int>(1, std::lround(size.x * camera.scale));
  shot.height = std::max<int>(1, std::lround(size.y * camera.scale));
  camera.left = subject.Middle().x * camera.scale - (shot.width - 1) / 2.f;
  camera.top = subject.Middle().y * camera.scale - (shot.height - 1) / 2.f;
  return shot;
}

Vec3 OnImage(const Stage& stage, const View& camera, Vector world) {
  const Vec3 p = camera.Project(stage.Local(world));
  return {p.x, p.y, 0};
}

// From above a wall has no area, so it is drawn as a line.
void MarkWalls(const Stage& stage, const View& camera, Grid<Color>& image) {
  const float radius = std::min(0.14f * stage.spacing() * camera.scale, 1.5f);
  stage.DrawGround(camera, {image.width, 0, image.height}, [&](const Facet& facet) {
    if (facet.material != Material::kWall) return;
    const Color color = ToSrgb(ToLinear(facet.color) * 0.35f);
    const Vec3 apart = facet.b - facet.a;
    DrawStroke(image, facet.a, apart.x == 0 && apart.y == 0 ? facet.c : facet.b, radius, color,
               std::min(radius, 0.7f));
  });
}

// Routes are dotted, and thin enough for the land to show. `unit` is a pixel of the default size.
template <typename Project>
void MarkLayout(const MatchReport& match, const Project& at, float scale, float unit,
                Grid<Color>& image) {
  for (const MatchRoute& route : match.routes) {
    float next = 0;
    for (size_t i = 1; i < route.points.size(); ++i) {
      const Vec3 from = at(route.points[i - 1]);
      const Vec3 to = at(route.points[i]);
      const float length = std::sqrt(Dot(to - from, to - from));
      for (; next < length; next += 14 * unit) {
        const Vec3 dot = Mix(from, to, next / length);
        DrawStroke(image, dot, dot, 4 * unit, kInk, 0.7f);
        DrawStroke(image, dot, dot, 2.5f * unit, kWhite);
      }
      next -= length;
    }
  }
  for (const Choke& choke : match.chokes) {
    DrawStroke(image, at(choke.left), at(choke.right), 3.6f * unit, kWhite);
    DrawStroke(image, at(choke.left), at(choke.right), 2.2f * unit, kChokeMark);
  }
  for (const Expansion& expansion : match.expansions) {
    constexpr int kSides = 32;
    const Vec3 center = at(expansion.position);
    const Color color = TeamColor(match.spawns[expansion.owner].team);
    const auto corner = [&](int k) {
      const Vec3 out = Heading(2 * std::numbers::pi_v<float> * static_cast<float>(k) / kSides);
      return center + Vec3{out.x, out.z, 0} * static_cast<float>(expansion.radius * scale);
    };
    DrawStroke(image, center, center, expansion.radius * scale, color, 0.18f);
    for (int k = 0; k < kSides; ++k)
      DrawStroke(image, corner(k), corner(k + 1), 1.8f * unit, color);
  }
}

void MarkMatch(const MatchReport& match, const Stage& stage, const View& camera,
               Grid<Color>& image) {
  const float unit = std::max(std::max(image.width, image.height) / 1024.f, 0.4f);
  const auto at = [&](Vector world) { return OnImage(stage, camera, world); };
  MarkLayout(match, at, camera.scale, unit, image);
  for (const RampSite& ramp : match.ramps) {
    // A chevron that points uphill.
    const Vec3 up = Normalize(at(ramp.top) - at(ramp.foot)) * (3 * unit);
    const Vec3 middle = Mix(at(ramp.foot), at(ramp.top), 0.5f);
    for (const auto& [radius, color] : {std::pair{2.9f, kInk}, {1.6f, kRampMark}}) {
      for (const float side : {-1.7f, 1.7f}) {
        DrawStroke(image, middle + up, middle - up + Vec3{up.y, -up.x, 0} * side, radius * unit,
                   color);
      }
    }
  }
  std::vector<std::string> types = {"gold", "crystal", "ore"};
  const auto mark = [&](const Resource& resource, float size) {
    const size_t type = std::find(types.begin(), types.end(), resource.type) - types.begin();
    if (type == types.size()) types.push_back(resource.type);
    const Vec3 center = at(resource.position);
    if (!resource.owner) DrawDiamond(image, center, 13.5f * size, kWhite);
    DrawDiamond(image, center, 10 * size, kInk);
    DrawDiamond(image, center, 7 * size, Rgb(kResourceColors[type % std::size(kResourceColors)]));
  };
  for (const Resource& resource : match.resources) mark(resource, unit);
  for (const Expansion& expansion : match.expansions) {
    for (const Resource& resource : expansion.resources) mark(resource, 0.7f * unit);
  }
  for (const Spawn& spawn : match.spawns) {
    const Vec3 center = at(spawn.position);
    const Color color = TeamColor(spawn.team);
    const Vec3 facing = Heading(spawn.facing);
    const Vec3 nose = center + Vec3{facing.x, facing.z, 0} * (26 * unit);
    DrawStroke(image, center, center, spawn.radius * camera.scale, color, 0.3f);
    DrawStroke(image, center, nose, 3.5f * unit, kWhite);
    DrawStroke(image, center, center, 20 * unit, kWhite);
    DrawStroke(image, center, center, 17 * unit, color);
    DrawNumber(image, center, 16 * unit, spawn.player, kWhite);
  }
}

// Lines keep rivers and roads in sight where they would be thinner than a pixel. Each type of site
// has a colour, which follows from its name.
void MarkFeatures(const Features& features, const Stage& stage, const View& camera,
                  Grid<Color>& image) {
  const float unit = std::max(std::max(image.width, image.height) / 1024.f, 0.4f);
  const auto at = [&](Vector world) { return OnImage(stage, camera, world); };
  const auto line = [&](const std::vector<Vector>& points, float radius, Color color) {
    for (size_t i = 1; i < points.size(); ++i) {
      DrawStroke(image, at(points[i - 1]), at(points[i]), radius, color);
    }
  };
  for (const RiverFeature& river : features.rivers) {
    const auto radius = static_cast<float>(river.width / 2 * camera.scale);
    if (radius < 1.5f) line(river.points, 0.5f + radius * 2 / 3, kRiverMark);
  }
  for (const RoadFeature& road : features.roads) line(road.points, 1.7f * unit, kRoadEdge);
  for (const RoadFeature& road : features.roads) line(road.points, 0.9f * unit, kRoadMark);
  for (const SiteFeature& site : features.sites) {
    const size_t letters = std::accumulate(site.type.begin(), site.type.end(), size_t{0},
                                           [](size_t sum, unsigned char c) { return sum + c; });
    const Vec3 center = at(site.position);
    DrawDiamond(image, center, 8 * unit, kWhite);
    DrawDiamond(image, center, 5.5f * unit, Rgb(kTeamColors[letters % std::size(kTeamColors)]));
  }
}

}  // namespace

absl::StatusOr<std::string> WriteMinimap(const Scene& scene, const PictureOptions& options) {
  const Stage stage(scene);
  const Shot shot = Frame(stage, options);
  Grid<Color> image = Render(stage, shot);
  MarkWalls(stage, shot.camera, image);
  MarkFeatures(scene.features, stage, shot.camera, image);
  if (scene.info.match) MarkMatch(*scene.info.match, stage, shot.camera, image);
  const Vector first = stage.World(shot.camera.Unproject({}));
  return EncodePng(image, {{"map_id", scene.map_id},
                           {"min_x", ExactText(first.x)},
                           {"min_z", ExactText(first.z)},
                           {"pixel_size", ExactText(1.0 / shot.camera.scale)}});
}

}  // namespace terrace::exports
