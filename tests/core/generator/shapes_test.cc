#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <cstdlib>
#include <numbers>
#include <set>

#include "core/check/check_match.h"
#include "core/check/check_mesh.h"
#include "core/drafting/shape_load.h"
#include "core/navigation/navigator.h"
#include "tests/core/generator/maps.h"
#include "tests/core/generator/shaped_maps.h"

namespace terrace {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::StartsWith;

constexpr std::array kLooks{Look::kTerraced, Look::kSloped, Look::kSmooth};

Shape Pad(double x, double z, double radius, std::optional<int> level = {}) {
  Shape shape = Disc(x, z, radius);
  shape.surface = FaceSurface::kPad;
  shape.level = level;
  return shape;
}

std::string Refusal(const Shape& shape) {
  Settings settings = Plain(2);
  settings.shapes = {Pad(0, 0, 5), shape};
  const absl::Status status = CheckBuildable(settings);
  EXPECT_EQ(status.code(), absl::StatusCode::kInvalidArgument);
  return std::string(status.message());
}

// TERRACE_SHAPE_MAPS sets how many maps there are.
TEST(Shapes, RandomShapesKeepTheirPromisesAnywhereAndInAnyBlocks) {
  const char* const wanted = std::getenv("TERRACE_SHAPE_MAPS");
  const uint64_t maps = wanted != nullptr ? std::stoul(wanted) : 80;
  ShapeCounts counts;
  for (uint64_t seed = 0; seed < maps; ++seed) {
    SCOPED_TRACE(seed);
    const auto [settings, chunks] = RandomShapedMap(seed);
    const BuiltMap map = Build(seed, settings, chunks);
    EXPECT_EQ(Faults(map, counts), "");
    EXPECT_TRUE(Build(seed, settings, chunks, 1).chunks == map.chunks);
    EXPECT_TRUE(seed % 4 > 1 || Build(seed, settings, chunks, 3).chunks == map.chunks);
  }
  std::printf("%d levelled outlines; %d roads with %d climbs\n", counts.levelled, counts.roads,
              counts.climbs);
  EXPECT_GT(counts.levelled, 40);
  EXPECT_GT(counts.roads, 60);
  EXPECT_GT(counts.climbs, 60);
}

TEST(Shapes, TheCheckerNoticesAShapeThatIsNotInTheMap) {
  BuiltMap map = Build(1, Plain(2));
  map.settings.shapes = {Disc(0, 0, 10)};
  map.settings.shapes[0].level = 3;
  EXPECT_THAT(Faults(map), HasSubstr("shapes.0 is off its level"));
  map.settings.shapes = {RoadAlong({{0, 0}, {90, 0}})};
  EXPECT_THAT(Faults(map), HasSubstr("shapes.0 has an object"));
  for (Chunk& chunk : map.chunks) chunk.placements.clear();
  EXPECT_THAT(Faults(map), HasSubstr("shapes.0 lacks its surface"));
}

TEST(Shapes, TheLandEasesIntoAHighOrLowLevel) {
  for (const Look look : kLooks) {
    for (const int level : {0, 9}) {
      Settings settings = Plain(5);
      settings.look = look;
      settings.shapes = {Disc(0, 0, 20)};
      settings.shapes[0].level = level;
      const BuiltMap map = Build(1, settings);
      EXPECT_EQ(Faults(map), "");
      const GroundLookup ground(map);
      std::set<int> passed;
      for (int x = 0; x < 150; ++x) passed.insert(ground.Level(x, 0));
      EXPECT_EQ(passed.size(), std::abs(level - 5) + 1);
      EXPECT_EQ(ground.Level(90, 0), 5);
    }
  }
}

TEST(Shapes, EaseWidensTheSlope) {
  Settings settings = Plain(2);
  settings.shapes = {Pad(0, 0, 10, 5)};
  EXPECT_EQ(GroundLookup(Build(1, settings)).Level(45, 0), 2);
  settings.shapes[0].ease = 120;
  EXPECT_GT(GroundLookup(Build(1, settings)).Level(45, 0), 2);
}

TEST(Shapes, RaiseKeepsTheReliefWithinTheOutline) {
  Settings settings = PlainSettings();
  SetBiomes(settings, 12);
  settings.noise.scale = 400;
  settings.height_curve = {{0, 0.3}, {1, 0.7}};
  const GroundLookup before(Build(4, settings));
  for (const int raise : {-2, -1, 1, 3}) {
    settings.shapes = {Polygon({{-70, -60}, {60, -50}, {50, 70}, {-60, 50}})};
    settings.shapes[0].raise = raise;
    const GroundLookup after(Build(4, settings));
    std::set<int> levels;
    for (int x = -49; x < 50; x += 7) {
      for (int z = -49; z < 50; z += 7) {
        EXPECT_EQ(after.Level(x, z), before.Level(x, z) + raise) << x << ", " << z;
        levels.insert(after.Level(x, z));
      }
    }
    EXPECT_GT(levels.size(), 1);
  }
}

TEST(Shapes, ALakeLiesBelowItsBanks) {
  for (const Look look : kLooks) {
    for (const std::optional<int> level : {std::optional<int>(), std::optional(7)}) {
      Settings settings = Plain(4);
      settings.look = look;
      settings.shapes = {Disc(0, 0, 20)};
      settings.shapes[0].water = true;
      settings.shapes[0].level = level;
      const BuiltMap map = Build(1, settings);
      EXPECT_EQ(Faults(map), "");
      const GroundLookup ground(map);
      const SurfacePoint water = ground.At(0, 0);
      EXPECT_EQ(water.face.Surface(), FaceSurface::kLake);
      EXPECT_EQ(water.face.Level(), level.value_or(3));
      for (int i = 0; i < 32; ++i) {
        const Vec2 shore = Heading(i / 32.0) * 26;
        EXPECT_FALSE(ground.At(shore.x, shore.z).face.Water());
        EXPECT_GT(ground.At(shore.x, shore.z).height, water.height + 0.3);
      }
    }
  }
}

TEST(Shapes, LaterShapesWinAndEarlierNeighboursKeepTheirLevel) {
  Settings settings = Plain(2);
  settings.shapes = {Pad(0, 0, 40, 6), Pad(0, 0, 10, 4), Pad(100, 0, 20, 1)};
  settings.shapes[2].ease = 120;
  const GroundLookup ground(Build(1, settings));
  EXPECT_EQ(ground.Level(9, 0), 4);
  EXPECT_EQ(ground.Level(39, 0), 6);
  EXPECT_EQ(ground.Level(81, 0), 1);
}

TEST(Shapes, ARoadMeetsThePadsThatItJoinsInEitherOrder) {
  for (const Look look : kLooks) {
    for (const int place : {0, 2}) {
      Settings settings = Plain(2);
      settings.look = look;
      settings.shapes = {Pad(-120, 0, 15, 7), Pad(120, 40, 15, 1)};
      settings.shapes.insert(settings.shapes.begin() + place,
                             RoadAlong({{-120, 0}, {0, -20}, {120, 40}}));
      const BuiltMap map = Build(1, settings);
      ShapeCounts counts;
      EXPECT_EQ(Faults(map, counts), "");
      EXPECT_THAT(map.Info().warnings, IsEmpty());
      EXPECT_GE(counts.climbs, 6);
      const GroundLookup ground(map);
      EXPECT_EQ(ground.Level(-110, 0), 7);
      EXPECT_EQ(ground.Level(110, 35), 1);
    }
  }
}

TEST(Shapes, ARoadThatCannotClimbFarEnoughSaysSo) {
  Settings settings = Plain(2);
  settings.shapes = {Pad(-30, 0, 10, 9), Pad(40, 0, 10, 1), RoadAlong({{-30, 0}, {40, 0}})};
  EXPECT_THAT(Build(1, settings).Info().warnings,
              ElementsAre(StartsWith("shapes.0 and the road of shapes.2")));
}

TEST(Shapes, APadGetsARampFromTheLand) {
  for (const Look look : kLooks) {
    for (const Shape& outline :
         {Disc(10, -7, 12), Polygon({{0, -20}, {30, -20}, {30, 10}, {12, 0}, {0, 10}})}) {
      for (const bool ramp : {false, true}) {
        // Only walls are sure to stop the agent.
        if (!ramp && look != Look::kTerraced) continue;
        Settings settings = Plain(2);
        settings.look = look;
        settings.terrace_height = 5;
        settings.object_density = 0;
        settings.shapes = {outline};
        settings.shapes[0].level = 5;
        settings.shapes[0].surface = FaceSurface::kPad;
        settings.shapes[0].ramp = ramp;
        const BuiltMap map = Build(1, settings);
        EXPECT_EQ(Faults(map), "");
        EXPECT_THAT(map.Info().warnings, IsEmpty());
        Navigator navigator = Navigator::Make(map.Info(), map.chunks, 0.5).value();
        EXPECT_EQ(navigator.FindPath({10, 0, -7}, {-180, 0, -180}).has_value(), ramp);
      }
    }
  }
}

TEST(Shapes, AnObjectStandsOnceWhereItWasPut) {
  Settings settings = Plain(2);
  settings.shapes = {Pad(0, 0, 10, 4), RoadAlong({{-64, 50}, {0, 50}, {128, 128}}),
                     Disc(80, -80, 0), Disc(80, -80, 5)};
  settings.shapes[0].object = {"keep", 90, 2, 3};
  settings.shapes[1].object = {"lamp"};
  settings.shapes[2].object = {"doomed"};
  settings.shapes[3].clear_objects = true;
  const BuiltMap map = Build(1, settings);
  EXPECT_EQ(Faults(map), "");
  std::multiset<std::string> placed;
  for (const Placement& object : PlacementsOf(map)) {
    const std::string& type = map.Info().object_types[object.type];
    if (type != "tree" && type != "grass") placed.insert(type);
    if (type != "keep") continue;
    EXPECT_EQ(object,
              (Placement{object.id, object.type, 0, 8, 0, std::numbers::pi_v<float> / 2, 2, 6}));
  }
  EXPECT_THAT(placed, ElementsAre("keep", "lamp", "lamp", "lamp"));
}

TEST(Shapes, ChunksBeyondTheirReachKeepTheirBits) {
  Settings settings = RandomSettings(6, true);
  const ChunkRect far{{40, 40}, {42, 41}};
  const std::vector<Chunk> bare = Build(1, settings, far).chunks;
  const double spacing = settings.point_spacing;
  for (int i = 0; i < 1000; ++i) {
    const int row = i / 32;
    settings.shapes.push_back(Disc(i % 32 * 40 * spacing, row * 40 * spacing, 5 * spacing));
    settings.shapes.back().level = 0;
  }
  EXPECT_TRUE(Build(1, settings, far).chunks == bare);
  EXPECT_EQ(Faults(Build(1, settings, ChunkRect{{3, 3}, {4, 4}})), "");
}

TEST(Shapes, AddToTheCostOfTheChunksThatTheyReach) {
  Settings settings = Plain(2);
  settings.shapes.assign(1600, Pad(10, 10, 20));
  EXPECT_EQ(ShapeLoad(settings).ExtraCost({0, 0}), 100);
  EXPECT_EQ(ShapeLoad(settings).ExtraCost({5, 0}), 0);
  settings.shapes.assign(1600, Pad(10, 10, 5000));
  EXPECT_EQ(ShapeLoad(settings).ExtraCost({5, 0}), 100);
}

TEST(Shapes, MayBeAsLargeAsTheLimitsAllow) {
  Settings settings = Plain(2);
  settings.endless = true;
  settings.shapes = {Pad(0, 0, 32000), RoadAlong({{-32000, -32000}, {32000, 32000}}),
                     Pad(0, 300, 32000)};
  settings.shapes[0].raise = 1;
  const GroundLookup ground(Build(1, settings, ChunkRect{{0, 0}, {0, 0}}));
  EXPECT_EQ(ground.At(50, 50).face.Surface(), FaceSurface::kPad);
  EXPECT_EQ(ground.Level(50, 50), 3);
  EXPECT_GT(ShapeLoad(settings).DraftingCost(), 10);
}

TEST(Shapes, BadOnesAreRefusedByName) {
  const auto with = [](Shape shape, auto change) {
    change(shape);
    return Refusal(shape);
  };
  EXPECT_THAT(Refusal(Polygon({{0, 0}, {10, 10}, {10, 0}, {0, 10}})),
              StartsWith("shapes.1.polygon crosses itself: the side that starts at (0, 0) meets "
                         "the one that starts at (10, 0)"));
  EXPECT_THAT(Refusal(Polygon({{0, 0}, {10, 0}, {5, 0}, {5, 9}})),
              StartsWith("shapes.1.polygon crosses itself"));
  EXPECT_THAT(Refusal(Polygon({{0, 0}, {5, 5}, {9, 9}})),
              StartsWith("shapes.1.polygon has no area"));
  EXPECT_THAT(Refusal(Pad(0, 0, 5, 10)),
              AllOf(StartsWith("shapes.1.level is 10"), HasSubstr("0 to 9")));
  EXPECT_THAT(Refusal(Pad(0, 0, 5, 0)), StartsWith("shapes.1 would lie on a level of water"));
  EXPECT_THAT(Refusal(Pad(0, 0, 40000)), StartsWith("shapes.1 is 80000 across"));
  EXPECT_THAT(Refusal(RoadAlong({{0, 0}, {9, 9}}, 65)),
              StartsWith("shapes.1 needs a road that is 65 wide"));
  EXPECT_THAT(with(Pad(0, 0, 5, 3), [](Shape& s) { s.raise = 1; }),
              StartsWith("shapes.1 has both level and raise"));
  EXPECT_THAT(with(Pad(0, 0, 5), [](Shape& s) { s.water = true; }),
              StartsWith("shapes.1 has both water and surface"));
  EXPECT_THAT(with(Disc(0, 0, 5), [](Shape& s) { s.ramp = true; }),
              StartsWith("shapes.1.ramp needs"));

  // Many tools repeat a polygon's first point at its end.
  Settings settings = Plain(2);
  settings.shapes = {Polygon({{0, 0}, {9, 0}, {9, 0}, {0, 9}, {0, 0}})};
  EXPECT_TRUE(CheckBuildable(settings).ok());
}

TEST(Shapes, ThoseThatCannotDoWhatTheySayGetAWarning) {
  Settings settings = PlainSettings();
  settings.shapes = {Disc(0, 0, 5), Pad(1e9, 0, 5), Pad(140, 0, 8, 5)};
  EXPECT_THAT(Build(1, settings).Info().warnings,
              ElementsAre(StartsWith("shapes.0 does nothing"), StartsWith("shapes.1 lies outside"),
                          StartsWith("shapes.2 may lose its level")));
}

TEST(Shapes, AMatchKeepsItsPromisesOrNamesTheShape) {
  int kept = 0;
  int refused = 0;
  for (uint64_t seed = 0; seed < 36; ++seed) {
    SCOPED_TRACE(seed);
    Settings settings =
        Arena(seed % 2 == 0 ? 2 : 4, static_cast<Symmetry>(seed / 2 % 3), kLooks[seed / 6 % 3]);
    ShapedMap other = RandomShapedMap(2 * seed + 1);
    for (Shape& shape : other.settings.shapes) {
      const double scale = 1.2 / other.settings.point_spacing;
      for (ShapePoint& point : shape.points) point = {point.x * scale, point.z * scale};
      shape.radius *= scale;
      shape.ease = 0;
      if (shape.level) shape.level = 1 + *shape.level % 4;
      if (shape.object) shape.object->radius *= scale;
      if (settings.shapes.size() < 2) settings.shapes.push_back(shape);
    }
    const auto plan = MakePlan(seed, settings);
    if (!plan.ok()) {
      EXPECT_EQ(plan.status().code(), absl::StatusCode::kFailedPrecondition);
      EXPECT_THAT(std::string(plan.status().message()),
                  AllOf(StartsWith("shapes."), HasSubstr("breaks a promise")));
      ++refused;
      continue;
    }
    const BuiltMap map = Build(seed, settings);
    EXPECT_EQ(CheckMesh(settings, map.Info(), map.chunks).message(), "");
    EXPECT_EQ(CheckMatch(settings, map.Info(), map.chunks).message(), "");
    ++kept;
  }
  EXPECT_GT(kept, 10);
  EXPECT_GT(refused, 0);
}

TEST(Shapes, AMatchNamesTheShapeOnASpawn) {
  Settings settings = Arena(2, Symmetry::kNone, Look::kTerraced);
  const Vector spawn = Build(1, settings).Info().match->spawns[1].position;
  settings.shapes = {Disc(0, 60, 4), Disc(spawn.x, spawn.z, 4), Disc(0, -60, 4)};
  settings.shapes[0].clear_objects = settings.shapes[2].clear_objects = true;
  settings.shapes[1].object = {"flag"};
  EXPECT_THAT(std::string(MakePlan(1, settings).status().message()),
              StartsWith("shapes.1 breaks a promise"));
}

TEST(Shapes, ASymmetricMatchRepeatsThem) {
  Settings settings = Arena(4, Symmetry::kRotation, Look::kTerraced);
  settings.shapes = {Pad(38, 8, 4)};
  settings.shapes[0].object = {"statue"};
  const BuiltMap map = Build(2, settings);
  const GroundLookup ground(map);
  for (const Vec2 at : {Vec2{38, 8}, {-8, 38}, {-38, -8}, {8, -38}}) {
    EXPECT_EQ(ground.At(at.x, at.z).face.Surface(), FaceSurface::kPad);
    EXPECT_EQ(ground.At(at.x, at.z).height, ground.At(38, 8).height);
  }
  EXPECT_EQ(std::ranges::count_if(PlacementsOf(map),
                                  [&](const Placement& object) {
                                    return map.Info().object_types[object.type] == "statue";
                                  }),
            4);
}

}  // namespace
}  // namespace terrace
