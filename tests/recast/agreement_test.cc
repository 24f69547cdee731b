// Terrace's regions and paths beside Recast's, for agents of many sizes.

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <random>
#include <sstream>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/codec/header_codec.h"
#include "core/math/capsule.h"
#include "core/navigation/navigator.h"
#include "core/recipe/presets.h"
#include "core/recipe/recipe_json.h"
#include "core/terrace.h"
#include "tests/recast/navmesh.h"
#include "tests/walking/check_walking.h"

namespace terrace::recast {
namespace {

constexpr int kSpots = 100;

// A map with navigation, as Terrace and as Recast are given it.
struct Ground {
  Settings settings;
  MapInfo info;
  std::vector<Chunk> chunks;
  ExportedMap exported;
  Features features;
  // The middle of each walkable face, and its label's region.
  std::vector<std::pair<Point, int>> faces;
  // Objects, and the edges of all faces that the agent can neither walk on nor step over.
  std::vector<Capsule> hazards;
};

void AddFace(const Chunk& chunk, size_t index, Ground& ground) {
  const MapInfo& info = ground.info;
  const Vector origin = info.Origin(chunk.coord);
  const Face face = chunk.faces[index];
  std::array<Vec2, 3> at;
  std::array<float, 3> y{};
  for (size_t k = 0; k < 3; ++k) {
    const int16_t* position = &chunk.positions[3 * chunk.indices[3 * index + k]];
    at[k] = {origin.x + position[0] * info.unit, origin.z + position[2] * info.unit};
    y[k] = static_cast<float>(position[1] * info.height_unit);
  }
  // Recast keeps away from a hole as it does from water, and is quicker without the sea.
  for (size_t k = 0; k < 3 && !face.Water(); ++k) {
    std::vector<float>& triangles = ground.exported.triangles;
    triangles.insert(triangles.end(),
                     {static_cast<float>(at[k].x), y[k], static_cast<float>(at[k].z)});
  }
  if (face.Walkable()) {
    const Vec2 middle = (at[0] + at[1] + at[2]) * (1.0 / 3);
    ground.faces.emplace_back(
        Point{static_cast<float>(middle.x), (y[0] + y[1] + y[2]) / 3, static_cast<float>(middle.z)},
        chunk.navigation[index] & 0x1FFF);
  } else if (face.Kind() != FaceKind::kWall || info.max_step == 0 ||
             std::ranges::max(y) - std::ranges::min(y) > info.max_step) {
    for (size_t k = 0; k < 3; ++k) ground.hazards.push_back({at[k], at[(k + 1) % 3]});
  }
}

Ground MakeGround(int seed, const std::string& preset, const std::vector<std::string>& settings) {
  v1::Recipe recipe;
  for (const std::string& setting : settings) {
    EXPECT_EQ(ApplyAssignment(preset, setting, recipe).message(), "");
  }
  const Map map = PlanMap(std::to_string(seed), preset, recipe, {.navigation = true}).value();
  Ground ground{.settings = map.spec.settings, .info = map.Info()};
  ground.features = QueryFeatures(map).value();
  const AgentSettings& agent = map.spec.settings.agent;
  ground.exported.agent_radius = static_cast<float>(agent.radius);
  ground.exported.agent_slope = static_cast<float>(agent.max_slope);
  ground.exported.agent_step = static_cast<float>(agent.max_step);
  for (const LevelInfo& level : ground.info.levels) {
    ground.exported.levels.push_back({static_cast<float>(level.height), level.water});
  }
  EXPECT_TRUE(GenerateChunks(map, {.parts = {.navigation = true}}, [&](const Chunk& chunk) {
                ground.chunks.push_back(chunk);
                return true;
              }).ok());
  for (const Chunk& chunk : ground.chunks) {
    for (size_t face = 0; face < chunk.faces.size(); ++face) AddFace(chunk, face, ground);
    const Vector origin = ground.info.Origin(chunk.coord);
    for (const Placement& object : chunk.placements) {
      if (object.radius == 0) continue;
      const Vec2 at{origin.x + object.x, origin.z + object.z};
      ground.hazards.push_back({at, at, object.radius});
      ground.exported.obstacles.push_back(
          {{static_cast<float>(at.x), object.y, static_cast<float>(at.z)}, object.radius});
    }
  }
  return ground;
}

// The value that most of `groups` have, and how many do.
std::pair<int, int> Largest(const std::vector<int>& groups) {
  std::map<int, int> sizes;
  for (const int group : groups) ++sizes[group];
  return *std::ranges::max_element(sizes, {}, &std::pair<const int, int>::second);
}

void ExpectSafe(const Ground& ground, const Route& route) {
  const double radius = ground.exported.agent_radius;
  for (size_t i = 1; i < route.points.size(); ++i) {
    const Vec2 from{route.points[i - 1].x, route.points[i - 1].z};
    const Vec2 to{route.points[i].x, route.points[i].z};
    // An agent that starts closer to something than the margin allows first steps away from it.
    const double room = i == 1 ? 0.001 : radius;
    EXPECT_TRUE(std::ranges::none_of(
        ground.hazards, [&](const Capsule& hazard) { return hazard.Nears(from, to, room); }))
        << "from " << from.x << "," << from.z << " to " << to.x << "," << to.z;
  }
}

// Of kSpots places where Recast's agent can stand, the most that each side joins to each other.
struct Joined {
  int recast = 0;
  int terrace = 0;
};

// Also walks between some of the spots, and checks each leg.
Joined Compare(const Ground& ground) {
  const Navmesh navmesh(ground.exported);
  Navigator navigator =
      Navigator::Make(ground.info, ground.chunks, ground.exported.agent_radius).value();
  std::vector<Point> spots;
  std::vector<int> regions;
  std::mt19937 random(1);
  for (int tries = 0; spots.size() < kSpots && tries < 1000 * kSpots; ++tries) {
    const auto& [middle, region] = ground.faces[random() % ground.faces.size()];
    if (!navmesh.Covers(middle)) continue;
    EXPECT_EQ(navigator.RegionAt(middle[0], middle[2]), region);
    spots.push_back(middle);
    regions.push_back(region > 0 ? region : -tries - 1);
  }
  EXPECT_EQ(spots.size(), kSpots);

  const auto [main_region, joined] = Largest(regions);
  std::vector<Vector> stops;
  for (size_t i = 0; i < spots.size() && stops.size() < 6; ++i) {
    if (regions[i] != main_region) continue;
    // Recast's agent may stand closer to a wall than ours, so a stop may be a little way off.
    const Vector spot{spots[i][0], 0, spots[i][2]};
    const std::optional<Route> step = navigator.FindPath(spot, spot, 3);
    if (step) stops.push_back(step->points.back());
  }
  EXPECT_GE(stops.size(), 2);
  for (size_t i = 1; i < stops.size(); ++i) {
    const std::optional<Route> route = navigator.FindPath(stops[i - 1], stops[i]);
    EXPECT_TRUE(route) << "to " << stops[i].x << "," << stops[i].z;
    if (route) ExpectSafe(ground, *route);
  }
  return {Largest(navmesh.Groups(spots)).second, joined};
}

TEST(Agreement, AWideAgentOnAnIsland) {
  const Ground ground =
      MakeGround(1, "island", {"generator_version=2", "agent.radius=1.5", "object_density=0"});
  const Joined joined = Compare(ground);
  std::printf("Recast joins %d spots, and Terrace %d\n", joined.recast, joined.terrace);
  EXPECT_GT(joined.recast, 80);
  EXPECT_NEAR(joined.terrace, joined.recast, 5);
}

TEST(Agreement, AnAgentStepsUpThePapersTerraces) {
  for (const std::string version : {"generator_version=1", "generator_version=2"}) {
    SCOPED_TRACE(version);
    const Joined joined =
        Compare(MakeGround(1, "paper", {version, "agent.max_step=0.3", "agent.radius=0.3"}));
    EXPECT_GT(joined.terrace, 90);
    EXPECT_NEAR(joined.terrace, joined.recast, 5);
  }
}

TEST(Agreement, TheNarrowestAndWidestAgentsAmongTrees) {
  for (const std::string radius : {"agent.radius=0.3", "agent.radius=3"}) {
    SCOPED_TRACE(radius);
    const Joined joined =
        Compare(MakeGround(2, "island", {"generator_version=2", radius, "width=240", "depth=240"}));
    EXPECT_NEAR(joined.terrace, joined.recast, 5);
  }
}

// Of the clear discs on terraces, those that Recast does not join to most others of their island.
int StrandedForRecast(const Ground& ground) {
  const Navmesh navmesh(ground.exported);
  const WalkingReport report = CheckWalking(ground.settings, ground.info, ground.chunks);
  int stranded = 0;
  for (const WalkingReport::Island& island : report.islands) {
    std::vector<Point> spots;
    for (const Vector& at : island.glades) {
      spots.push_back(
          {static_cast<float>(at.x), static_cast<float>(at.y), static_cast<float>(at.z)});
      EXPECT_TRUE(navmesh.Covers(spots.back()));
    }
    if (!spots.empty()) stranded += std::ssize(spots) - Largest(navmesh.Groups(spots)).second;
  }
  return stranded;
}

// TERRACE_RECAST_SEEDS asks for so many seeds of every terraced preset instead.
TEST(Agreement, RecastWalksEverywhereOnAConnectedMap) {
  std::vector<std::string> settings{"generator_version=2", "endless=false", "match.players=0"};
  EXPECT_GT(StrandedForRecast(MakeGround(5, "canyon", settings)), 5);
  settings.emplace_back("ramps.connect=true");
  const char* const wanted = std::getenv("TERRACE_RECAST_SEEDS");
  std::vector<std::string> presets{"canyon"};
  if (wanted != nullptr)
    presets = {"alien", "arena", "canyon", "endless", "hell", "island", "paper"};
  for (const std::string& preset : presets) {
    for (int seed = 5; seed < 5 + (wanted != nullptr ? std::atoi(wanted) : 1); ++seed) {
      EXPECT_EQ(StrandedForRecast(MakeGround(seed, preset, settings)), 0) << preset << " " << seed;
    }
  }
}

// Each stretch of a road is about as long for Recast, so it takes no way round.
TEST(Agreement, RecastFollowsTheRoadsBetweenSites) {
  const char* const wanted = std::getenv("TERRACE_RECAST_SEEDS");
  size_t roads = 0;
  for (int seed = 1; seed <= (wanted != nullptr ? std::atoi(wanted) : 1); ++seed) {
    const Ground ground = MakeGround(
        seed, seed % 2 == 1 ? "riverland" : "frontier",
        {"endless=false", "width=560", "depth=560", "rivers.spacing=128", "sites.0.spacing=200",
         "sites.2.spacing=200", "sites.3.spacing=250", "roads.reach=400"});
    const Navmesh mesh(ground.exported);
    // Near a slope, Recast's heights are off by more than its searches allow for.
    const auto point = [&](const Vector& at) {
      Point place{static_cast<float>(at.x), 0, static_cast<float>(at.z)};
      for (const double error : {0.0, 0.2, -0.2, 0.4, -0.4}) {
        place[1] = static_cast<float>(at.y + error);
        if (mesh.Covers(place)) break;
      }
      return place;
    };
    for (const RoadFeature& road : ground.features.roads) {
      ++roads;
      const std::vector<Vector>& points = road.points;
      for (size_t i = 1; i < points.size(); ++i) {
        const Vector& from = points[i - 1];
        const Vector& to = points[i];
        EXPECT_LT(mesh.Walk(point(from), {point(to), 1}).value_or(INFINITY),
                  1.2 * std::hypot(to.x - from.x, to.y - from.y, to.z - from.z) + 2)
            << "seed " << seed << " at " << from.x << ", " << from.z;
      }
    }
  }
  EXPECT_GT(roads, 3);
  std::printf("%zu roads\n", roads);
}

TEST(Agreement, NoPresetHasAWarningWithNavigation) {
  for (const std::string& preset : PresetNames()) {
    v1::Recipe finite;
    finite.set_endless(false);
    EXPECT_THAT(PlanMap("1", preset, finite, {.navigation = true}).value().Info().warnings,
                testing::Not(testing::Contains(testing::HasSubstr("navigation"))))
        << preset;
  }
}

TEST(Agreement, AClientsHeaderHasWhatTheNavigatorNeeds) {
  v1::Recipe recipe;
  recipe.set_generator_version(2);
  recipe.mutable_agent()->set_max_step(0.3);
  const Map map = PlanMap("1", "paper", recipe).value();
  const MapInfo info = DecodeHeader(EncodeHeader(map.spec, map.Info())).value().info;
  EXPECT_EQ(info.generator_version, 2);
  EXPECT_EQ(info.max_step, 0.3);
}

// Prints a row for each radius. TERRACE_AGREEMENT is "COUNT FIRST_SEED PRESET [FIELD=VALUE...]".
TEST(Agreement, AWiderRun) {
  const char* const wanted = std::getenv("TERRACE_AGREEMENT");
  if (wanted == nullptr) GTEST_SKIP() << "set TERRACE_AGREEMENT, for example to '10 100 island'";
  std::istringstream words(wanted);
  int count = 0;
  int first = 0;
  std::string preset;
  ASSERT_TRUE(words >> count >> first >> preset && count > 0);
  std::vector<std::string> settings{"", "generator_version=2"};
  for (std::string word; words >> word;) settings.push_back(word);
  for (const double radius : {0.3, 0.5, 1.0, 1.5, 2.0, 3.0}) {
    settings[0] = absl::StrCat("agent.radius=", radius);
    std::string pairs;
    int close = 0;
    for (int seed = first; seed < first + count; ++seed) {
      SCOPED_TRACE(absl::StrCat(settings[0], ", seed ", seed));
      const Joined joined = Compare(MakeGround(seed, preset, settings));
      absl::StrAppend(&pairs, " ", joined.terrace, "/", joined.recast);
      close += std::abs(joined.terrace - joined.recast) <= 5 ? 1 : 0;
    }
    std::printf("%.1f m: %d of %d within 5. Terrace/Recast:%s\n", radius, close, count,
                pairs.c_str());
    std::fflush(stdout);
    EXPECT_GE(close, 0.75 * count) << settings[0];
  }
}

}  // namespace
}  // namespace terrace::recast
