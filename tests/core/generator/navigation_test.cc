#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <map>
#include <string>

#include "core/check/check_match.h"
#include "core/navigation/navigator.h"
#include "tests/core/generator/maps.h"

namespace terrace {
namespace {

// A chunk of 2 m squares, one for each character. A digit is ground at that height in metres, '/' a
// ramp from 0 up to 1 along x, and 'T' the same ramp with a tree on it.
Chunk Draw(const std::vector<std::string>& rows) {
  Chunk chunk;
  for (int z = 0; z < static_cast<int>(rows.size()); ++z) {
    for (int x = 0; x < static_cast<int>(rows[z].size()); ++x) {
      const char mark = rows[z][x];
      const bool ramp = mark == '/' || mark == 'T';
      const auto first = static_cast<int>(chunk.positions.size() / 3);
      for (const auto& [dx, dz] :
           {std::pair(0, 0), std::pair(0, 1), std::pair(1, 1), std::pair(1, 0)}) {
        for (const int value : {256 * (x + dx), 100 * (ramp ? dx : mark - '0'), 256 * (z + dz)}) {
          chunk.positions.push_back(value);
        }
      }
      for (const int corner : {0, 1, 2, 0, 2, 3}) chunk.indices.push_back(first + corner);
      chunk.faces.resize(chunk.faces.size() + 2, {Face::kWalkable});
      if (mark == 'T')
        chunk.placements.push_back({1, 0, 2.0F * x + 1, 0, 2.0F * z + 1, 0, 1, 1.6F});
    }
  }
  return chunk;
}

Navigator NavigatorOf(const std::vector<std::string>& rows, double radius = 0.5,
                      double max_step = 0, int version = 1) {
  const MapInfo info{.chunk_size = 128,
                     .unit = 2.0 / 256,
                     .height_unit = 0.01,
                     .generator_version = version,
                     .max_step = max_step};
  return Navigator::Make(info, std::vector{Draw(rows)}, radius).value();
}

TEST(Navigator, ASharedCornerIsNoWay) {
  const std::vector<std::string> rows{"111000", "111000", "111000", "000111", "000111", "000111"};
  Navigator navigator = NavigatorOf(rows, 0);
  EXPECT_TRUE(navigator.FindPath({1, 0, 1}, {5, 0, 5}));
  EXPECT_FALSE(navigator.FindPath({3, 0, 3}, {9, 0, 9}));
  EXPECT_NE(navigator.RegionAt(3, 3), navigator.RegionAt(9, 9));
}

std::vector<std::string> RampWith(char middle) {
  return {"0000111", "0000111", "000/111", std::string("000") + middle + "111",
          "000/111", "0000111"};
}

TEST(Navigator, ARampIsAWayUnlessATreeBlocksIt) {
  const Route route = NavigatorOf(RampWith('/')).FindPath({1, 0, 1}, {13, 0, 1}).value_or(Route());
  ASSERT_GE(route.points.size(), 3);
  EXPECT_EQ(route.points.front(), (Vector{1, 0, 1}));
  EXPECT_EQ(route.points.back(), (Vector{13, 1, 1}));
  // It has to pass the ramp's near side, at z = 4.
  EXPECT_GT(route.length, 2 * std::hypot(6, 3.5));
  EXPECT_LT(route.length, 16);
  EXPECT_FALSE(NavigatorOf(RampWith('T')).FindPath({1, 0, 1}, {13, 0, 1}));
}

TEST(Navigator, AWideAgentDoesNotFitANarrowRamp) {
  const std::vector<std::string> rows{"0000011111", "0000011111", "0000/11111", "0000/11111",
                                      "0000011111"};
  EXPECT_TRUE(NavigatorOf(rows, 0.5).FindPath({4, 0, 5}, {15, 0, 5}));
  Navigator wide = NavigatorOf(rows, 2.1);
  EXPECT_TRUE(wide.FindPath({14, 0, 5}, {16, 0, 5}));
  EXPECT_FALSE(wide.FindPath({4, 0, 5}, {15, 0, 5}));
}

// The ramp is 4 m wide. Its middle line runs along edges, and the middles of the edges that cross
// that line are 1 m from a wall.
TEST(Navigator, Version2FindsAGapThatMissesTheMiddlesOfEdges) {
  const std::vector<std::string> rows{"0000011111", "0000011111", "0000/11111",
                                      "0000/11111", "0000011111", "0000011111"};
  const auto passes = [&](double radius, int version) {
    Navigator navigator = NavigatorOf(rows, radius, 0, version);
    const bool found = navigator.FindPath({4, 0, 3}, {15, 0, 3}).has_value();
    EXPECT_EQ(navigator.RegionAt(4.2, 5) == navigator.RegionAt(15, 5.2), found);
    return found;
  };
  EXPECT_FALSE(passes(1.5, 1));
  EXPECT_TRUE(passes(1.5, 2));
  EXPECT_FALSE(passes(2, 2));
}

TEST(Navigation, Version1WarnsOfAWideAgent) {
  Settings settings = PlainSettings();
  settings.width = settings.depth = 100;
  const auto warnings = [&](bool navigation) {
    return Describe(*MakePlan(1, settings, {.navigation = navigation}).value()).warnings;
  };
  EXPECT_THAT(warnings(true), testing::IsEmpty());
  settings.agent.radius = 1.5;
  EXPECT_THAT(warnings(true),
              testing::ElementsAre(testing::ContainsRegex("agent.radius.*generator_version 2")));
  EXPECT_THAT(warnings(false), testing::IsEmpty());
  settings.generator_version = 2;
  EXPECT_THAT(warnings(true), testing::IsEmpty());
}

TEST(Navigation, MatchesAreSoundForAgentsThatStepOrAreWide) {
  for (uint64_t seed = 0; seed < 8; ++seed) {
    SCOPED_TRACE(seed);
    Settings settings = PlainSettings();
    settings.generator_version = seed < 2 ? 1 : 2;
    settings.agent.radius = seed < 4 ? 0.5 : 2;
    settings.agent.max_step = seed % 2 == 0 ? settings.terrace_height : 0.7;
    settings.themes[0].objects = {Scattered("tree", 0.1, 0.7)};
    settings.match = {3, 0, Symmetry::kNone, 0, 8, {{"gold", 2, 14, 40, 1}}, {}};
    const BuiltMap map = Build(seed, settings);
    EXPECT_EQ(CheckMatch(settings, map.Info(), map.chunks), absl::OkStatus());
  }
}

TEST(Navigation, TheCheckerFaultsAWalkOverAWallThatIsTooHigh) {
  Settings settings = PlainSettings();
  settings.match = {5, 0, Symmetry::kNone, 0, 8, {{"gold", 2, 25, 40, 1}}, {}};
  int faulted = 0;
  for (uint64_t seed = 0; seed < 4; ++seed) {
    settings.agent.max_step = settings.terrace_height;
    const BuiltMap map = Build(seed, settings);
    EXPECT_EQ(CheckMatch(settings, map.Info(), map.chunks), absl::OkStatus());
    // The navigator still has the step of the map's info.
    settings.agent.max_step *= 0.9;
    faulted += CheckMatch(settings, map.Info(), map.chunks).ok() ? 0 : 1;
  }
  EXPECT_GT(faulted, 0);
}

TEST(Navigator, StepsUpAndDownWallsNoHigherThanMaxStep) {
  const std::vector<std::string> rows(3, "000111333");
  for (const int version : {1, 2}) {
    EXPECT_FALSE(NavigatorOf(rows, 0.5, 0.99, version).FindPath({3, 0, 3}, {9, 0, 3}));
    Navigator navigator = NavigatorOf(rows, 0.5, 1, version);
    EXPECT_EQ(navigator.FindPath({3, 0, 3}, {9, 0, 3}).value_or(Route()).points,
              (std::vector<Vector>{{3, 0, 3}, {9, 1, 3}}));
    EXPECT_TRUE(navigator.FindPath({9, 0, 3}, {3, 0, 3}));
    EXPECT_FALSE(navigator.FindPath({9, 0, 3}, {15, 0, 3}));
    EXPECT_FALSE(navigator.FindPath({15, 0, 3}, {9, 0, 3}));
    EXPECT_TRUE(NavigatorOf(rows, 0.5, INFINITY, version).FindPath({3, 0, 3}, {15, 0, 3}));
  }
}

TEST(Navigation, AStepJoinsTerracesButNeverWater) {
  Settings settings = PlainSettings();
  const auto main_share = [&](double max_step) {
    settings.agent.max_step = max_step;
    double dry = 0;
    double joined = 0;
    for (const Chunk& chunk : Build(4, settings, {}, kBlockSide, {.navigation = true}).chunks) {
      for (size_t i = 0; i < chunk.faces.size(); ++i) {
        EXPECT_TRUE(chunk.faces[i].Walkable() || chunk.navigation[i] == 0);
        dry += chunk.faces[i].Walkable() ? 1 : 0;
        joined += (chunk.navigation[i] & 0x1FFF) == 1 ? 1 : 0;
      }
    }
    return joined / dry;
  };
  const double without = main_share(0);
  EXPECT_LT(without, 0.5);
  EXPECT_EQ(main_share(0.99 * settings.terrace_height), without);
  EXPECT_GT(main_share(settings.terrace_height), 0.9);
}

TEST(Navigator, StopsShortOfAnObjectOnlyWhenAllowedTo) {
  Navigator navigator = NavigatorOf(RampWith('T'));
  EXPECT_FALSE(navigator.FindPath({1, 0, 7}, {7, 0, 7}));
  const Route route = Navigator(navigator).FindPath({1, 0, 7}, {7, 0, 7}, 4).value_or(Route());
  ASSERT_FALSE(route.points.empty());
  const double gap = std::hypot(route.points.back().x - 7, route.points.back().z - 7);
  EXPECT_GE(gap, 2.1);
  EXPECT_LE(gap, 4);
}

TEST(Navigator, RefusesWhatItCannotUse) {
  Navigator navigator = NavigatorOf(RampWith('/'));
  EXPECT_FALSE(navigator.FindPath({NAN, 0, 1}, {1, 0, 1}));
  EXPECT_FALSE(navigator.FindPath({1, 0, 1}, {1e30, 0, 1}, INFINITY));
  EXPECT_EQ(navigator.RegionAt(-5, 1), 0);

  const MapInfo info{.chunk_size = 128, .unit = 2.0 / 256};
  std::vector<Chunk> chunks{Draw({"0"}), Draw({"0"})};
  EXPECT_FALSE(Navigator::Make(info, chunks, -1).ok());
  chunks[1].coord = {100, 100};
  EXPECT_FALSE(Navigator::Make(info, chunks, 0.5).ok());
  EXPECT_FALSE(Navigator::Make(info, {}, 0.5).value().FindPath({}, {}));
}

TEST(Navigator, CrossesChunksAtTheEdgeOfTheWorld) {
  Settings settings = PlainSettings();
  settings.endless = true;
  SetBiomes(settings, 1);
  settings.biomes[0].water = false;
  settings.themes[0].objects = {Scattered("tree", 0.05, 0.5)};
  const ChunkCoord far{-kMaxChunkCoord, kMaxChunkCoord - 1};
  const BuiltMap map = Build(1, settings, ChunkRect{far, {far.x + 1, far.z + 1}});
  const Vector from = map.Info().Origin(far);
  const std::optional<Route> route =
      Navigator::Make(map.Info(), map.chunks, 0.5)
          ->FindPath({from.x + 20, 0, from.z + 20}, {from.x + 220, 0, from.z + 170}, 3);
  EXPECT_NEAR(route.value_or(Route()).length, 255, 8);
}

void ExpectLabelsToAgree(Settings settings) {
  settings.ramps.frequency = 1;
  settings.themes[0].objects = {Scattered("tree", 0.2, 0.8)};
  const BuiltMap map = Build(4, settings, {}, kBlockSide, {.navigation = true});
  const std::vector<Chunk> plain = Build(4, settings).chunks;
  std::vector<uint16_t> labels;
  for (size_t i = 0; i < plain.size(); ++i) {
    Chunk chunk = map.chunks[i];
    ASSERT_EQ(chunk.navigation.size(), chunk.faces.size());
    labels.insert(labels.end(), chunk.navigation.begin(), chunk.navigation.end());
    chunk.navigation.clear();
    EXPECT_TRUE(chunk == plain[i]);
  }

  const Navigator navigator = Navigator::Make(map.Info(), plain, settings.agent.radius).value();
  const std::vector<MapFace> faces = FacesOf(map);
  std::map<std::pair<Point, Point>, int> open_edges;
  for (size_t i = 0; i < faces.size(); ++i) {
    const int region = labels[i] & 0x1FFF;
    const auto& at = faces[i].at;
    ASSERT_TRUE(faces[i].face.Walkable() || labels[i] == 0);
    if (faces[i].face.Kind() == FaceKind::kWall) continue;
    const Vec2 center = ToVec2(at[0] + at[1] + at[2]) * (map.Info().unit / 3);
    ASSERT_EQ(navigator.RegionAt(center.x, center.z), region);
    for (int k = 0; k < 3; ++k) {
      if ((labels[i] >> (13 + k) & 1) != 0) open_edges[{at[k], at[(k + 1) % 3]}] = region;
    }
  }
  EXPECT_GT(open_edges.size(), 20000);
  for (const auto& [edge, region] : open_edges) {
    const auto twin = open_edges.find({edge.second, edge.first});
    ASSERT_TRUE(twin != open_edges.end() && twin->second == region);
  }
}

TEST(Navigation, LabelsLeaveTheChunksAsTheyWereAndAgreeAcrossEdges) {
  Settings settings = PlainSettings();
  ExpectLabelsToAgree(settings);
  settings.generator_version = 2;
  settings.agent.max_step = 0.5;
  ExpectLabelsToAgree(settings);
}

}  // namespace
}  // namespace terrace
