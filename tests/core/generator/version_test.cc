// Generator version 2, on top of the presets.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <cstdlib>
#include <map>
#include <string>

#include "core/check/check_match.h"
#include "core/math/hash.h"
#include "core/navigation/navigator.h"
#include "core/recipe/presets.h"
#include "core/recipe/recipe_json.h"
#include "core/recipe/resolve.h"
#include "tests/core/generator/shaped_maps.h"

namespace terrace {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

constexpr ChunkRect kAroundOrigin{{-1, -1}, {0, 0}};

Settings Recipe(int version, const std::string& preset,
                std::initializer_list<std::string> assignments = {}) {
  v1::Recipe overrides;
  overrides.set_generator_version(version);
  for (const std::string& assignment : assignments) {
    EXPECT_EQ(ApplyAssignment(preset, assignment, overrides).message(), "");
  }
  return ResolveMap("1", preset, overrides).value().settings;
}

std::map<uint64_t, std::string> TypesById(const BuiltMap& map) {
  std::map<uint64_t, std::string> types;
  for (const Placement& object : PlacementsOf(map))
    types[object.id] = map.Info().object_types[object.type];
  return types;
}

int CountOf(const BuiltMap& map, const std::string& type) {
  return std::ranges::count_if(TypesById(map),
                               [&](const auto& each) { return each.second == type; });
}

// The share of a grid of places where two maps have the same level and theme.
double Agreement(const BuiltMap& one, const BuiltMap& other, Vec2 center, double half) {
  const GroundLookup first(one);
  const GroundLookup second(other);
  int same = 0;
  for (int row = 0; row < 30; ++row) {
    for (int column = 0; column < 30; ++column) {
      const Vec2 at = center + Vec2{column / 14.5 - 1, row / 14.5 - 1} * half;
      const Face a = first.At(at.x, at.z).face;
      const Face b = second.At(at.x, at.z).face;
      same += a.Level() == b.Level() && a.Theme() == b.Theme() ? 1 : 0;
    }
  }
  return same / 900.0;
}

// The share of the faces that the agent can stand on which are in the largest region.
double ConnectedShare(uint64_t seed, const Settings& settings) {
  double standing = 0;
  double joined = 0;
  for (const Chunk& chunk : Build(seed, settings, {}, kBlockSide, {.navigation = true}).chunks) {
    for (const uint16_t bits : chunk.navigation) {
      standing += (bits & 8191) != 0 ? 1 : 0;
      joined += (bits & 8191) == 1 ? 1 : 0;
    }
  }
  return joined / standing;
}

TEST(Version2, EveryPresetIsSoundAndHasNoWarningInEitherVersion) {
  for (const std::string& preset : PresetNames()) {
    SCOPED_TRACE(preset);
    const Settings settings = Recipe(2, preset);
    const BuiltMap map =
        Build(7, settings, settings.endless ? std::optional(kAroundOrigin) : std::nullopt);
    EXPECT_EQ(Faults(map), "");
    EXPECT_TRUE(!map.Info().match || CheckMatch(settings, map.Info(), map.chunks).ok());
    EXPECT_THAT(map.Info().warnings, IsEmpty());
    EXPECT_THAT(Describe(*MakePlan(7, Recipe(1, preset)).value()).warnings, IsEmpty());
  }
}

TEST(Version2, AVersion1RecipeWithAnotherSpacingHasAWarning) {
  const auto warnings = [](int version) {
    return Describe(*MakePlan(1, Recipe(version, "endless", {"point_spacing=2.0001"})).value())
        .warnings;
  };
  EXPECT_THAT(warnings(1),
              ElementsAre(AllOf(HasSubstr("point_spacing"), HasSubstr("generator_version 2"))));
  EXPECT_THAT(warnings(2), IsEmpty());
}

TEST(Version2, RandomMapsAreSoundAndTheSameInAnyBlocks) {
  const char* const wanted = std::getenv("TERRACE_SHAPE_MAPS");
  int crossing = 0;
  for (uint64_t seed = 0; seed < (wanted != nullptr ? std::stoul(wanted) : 40); ++seed) {
    SCOPED_TRACE(seed);
    auto [settings, chunks] = RandomShapedMap(seed + 5000);
    settings.generator_version = 2;
    if (seed % 3 != 0) settings.shapes.clear();
    Draws draws(seed);
    for (Theme& theme : settings.themes) {
      for (ObjectRule& rule : theme.objects) {
        rule.priority = draws.Below(2) * draws.Below(8);
        rule.on_water = draws.Below(8) == 0;
        (draws.Below(2) == 0 ? rule.near_water : rule.away_from_wall) =
            seed % 4 == 1 ? draws.Between(0, 16) * settings.point_spacing : 0;
      }
    }
    if (!CheckBuildable(settings).ok()) continue;
    const BuiltMap map = Build(seed, settings, chunks);
    EXPECT_EQ(Faults(map), "");
    EXPECT_TRUE(Build(seed, settings, chunks, 1).chunks == map.chunks);
    for (const Chunk& chunk : map.chunks) {
      for (size_t i = 0; i < chunk.indices.size(); ++i) {
        const bool beyond = chunk.positions[3 * chunk.indices[i]] < 0 ||
                            chunk.positions[3 * chunk.indices[i] + 2] < 0;
        const Face face = chunk.faces[i / 3];
        crossing +=
            beyond && face.Kind() == FaceKind::kRamp && face.Surface() == FaceSurface::kNatural ? 1
                                                                                                : 0;
      }
    }
  }
  EXPECT_GT(crossing, 200);
}

TEST(Version2, TheLandDoesNotDependOnThePointSpacing) {
  const auto around = [](int version, double spacing, Vec2 center) {
    Settings settings = Recipe(version, "endless");
    settings.point_spacing = spacing;
    const auto chunk = [&](double metres) {
      return static_cast<int32_t>(std::floor(metres / (64 * spacing)));
    };
    return Build(1, settings,
                 ChunkRect{{chunk(center.x - 160), chunk(center.z - 160)},
                           {chunk(center.x + 160), chunk(center.z + 160)}});
  };
  for (const Vec2 center : {Vec2{}, Vec2{-3e8, 2e8}}) {
    for (const double spacing : {2.0001, 1.1, 3.0}) {
      EXPECT_GT(Agreement(around(2, 2, center), around(2, spacing, center), center, 150), 0.88)
          << spacing;
    }
  }
  EXPECT_LT(Agreement(around(1, 2, {}), around(1, 2.0001, {}), {}, 150), 0.5);
}

TEST(Version2, AFiniteMapKeepsItsLandInAnyLayoutAndSpacing) {
  const BuiltMap map = Build(1, Recipe(2, "island"));
  for (const char* change : {"layout=direct", "point_spacing=1.3"}) {
    EXPECT_GT(Agreement(map, Build(1, Recipe(2, "island", {change})), {}, 200), 0.85) << change;
  }
}

TEST(Version2, OnlyARuleThatAsksForWaterHasObjectsOnIt) {
  const auto afloat = [](const BuiltMap& map) {
    const GroundLookup ground(map);
    return std::ranges::count_if(
        PlacementsOf(map), [&](const Placement& p) { return ground.At(p.x, p.z).face.Water(); });
  };
  const BuiltMap old = Build(1, Recipe(1, "island", {"biomes.water.up_to=0.27"}));
  EXPECT_EQ(afloat(old), 12);
  EXPECT_THAT(old.Info().warnings,
              ElementsAre(AllOf(HasSubstr("palm"), HasSubstr("generator_version 2"))));
  EXPECT_EQ(afloat(Build(1, Recipe(2, "island", {"biomes.water.up_to=0.27"}))), 0);
  for (const int version : {1, 2}) {
    const BuiltMap lilies =
        Build(1, Recipe(version, "island", {"objects=[{type:lily,chance:0.01,on_water:true}]"}));
    EXPECT_GT(afloat(lilies), 50);
    EXPECT_EQ(afloat(lilies), std::ssize(PlacementsOf(lilies)));
  }
}

TEST(Version2, ANewRuleMovesOnlyTheObjectsThatItDisplaces) {
  Settings settings = Recipe(2, "island");
  const std::map<uint64_t, std::string> before = TypesById(Build(1, settings));
  std::vector<ObjectRule>& rules = settings.themes[0].objects;
  std::reverse(rules.begin(), rules.end());
  EXPECT_EQ(TypesById(Build(1, settings)), before);

  rules.insert(rules.begin(), Scattered("shrine", 0.003, 0.8));
  const BuiltMap map = Build(1, settings);
  const std::map<uint64_t, std::string> after = TypesById(map);
  const int gone = std::ranges::count_if(before, [&](const auto& each) {
    return !after.contains(each.first) || after.at(each.first) != each.second;
  });
  EXPECT_GT(CountOf(map, "shrine"), 3);
  EXPECT_LE(gone, CountOf(map, "shrine"));
}

TEST(Version2, APriorityLetsARareRuleWin) {
  for (const int version : {1, 2}) {
    Settings settings = Plain(2);
    settings.generator_version = version;
    settings.width = settings.depth = 800;
    settings.themes[0].objects = {Scattered("ruin", 0.001, 4)};
    const int alone = CountOf(Build(1, settings), "ruin");
    settings.themes[0].objects.insert(settings.themes[0].objects.begin(),
                                      Scattered("pine", 0.5, 0.5));
    EXPECT_LT(CountOf(Build(1, settings), "ruin"), alone / 3);
    settings.themes[0].objects[1].priority = 1;
    EXPECT_GT(alone, 60);
    EXPECT_NEAR(CountOf(Build(1, settings), "ruin"), alone, 2);
  }
}

TEST(Version2, RulesKeepNearOrAwayFromWaterAndWalls) {
  Settings settings = Plain(2);
  settings.generator_version = 2;
  settings.shapes = {Disc(-100, 0, 30), Disc(100, 0, 30)};
  settings.shapes[0].water = true;
  settings.shapes[1].level = 3;
  std::vector<ObjectRule>& rules = settings.themes[0].objects;
  rules = {Scattered("reed", 0.3, 0), Scattered("moss", 0.3, 0), Scattered("oak", 0.05, 0)};
  rules[0].near_water = 10;
  rules[1].near_wall = 8;
  rules[1].away_from_water = 25;
  rules[2].away_from_wall = 20;
  const BuiltMap map = Build(1, settings);
  std::map<std::string, int> counts;
  for (const Placement& object : PlacementsOf(map)) {
    const std::string& type = map.Info().object_types[object.type];
    // Both walls stand up to 5 m outside their outlines.
    const double shore = std::hypot(object.x + 100, object.z) - 32.5;
    const double cliff = std::abs(std::hypot(object.x - 100, object.z) - 32.5);
    EXPECT_TRUE(type == "reed"   ? shore < 10
                : type == "moss" ? cliff < 12
                                 : std::min(shore, cliff) > 13)
        << type << " at " << object.x << ", " << object.z;
    ++counts[type];
  }
  for (const char* type : {"reed", "moss", "oak"}) EXPECT_GT(counts[type], 20) << type;
}

TEST(Version2, EveryThemeAppearsOnAFiniteMap) {
  const auto shares = [](const BuiltMap& map) {
    std::vector<double> faces(map.Info().themes.size());
    double total = 0;
    for (const Chunk& chunk : map.chunks) {
      for (const Face face : chunk.faces) {
        faces[face.Theme()] += face.Walkable() ? 1 : 0;
        total += face.Walkable() ? 1 : 0;
      }
    }
    return std::ranges::min(faces) / total;
  };
  const std::string three = "themes=[{name:a},{name:b},{name:c}]";
  const BuiltMap old = Build(2, Recipe(1, "island", {three}));
  EXPECT_EQ(shares(old), 0);
  EXPECT_THAT(old.Info().warnings,
              ElementsAre(AllOf(HasSubstr("themes"), HasSubstr("generator_version 2"))));
  for (uint64_t seed = 0; seed < 12; ++seed) {
    SCOPED_TRACE(seed);
    const std::string mode = seed % 2 == 0 ? "theme_map.mode=voronoi" : "theme_map.mode=noise";
    EXPECT_GT(shares(Build(seed, Recipe(2, "island", {three, mode}))), 0.08);
    EXPECT_GT(shares(Build(seed, Recipe(2, "endless",
                                        {"endless=false", "themes.0.weight=100",
                                         "theme_map.scale=100000", mode}))),
              0.003);
    EXPECT_GT(shares(Build(seed, Recipe(2, "arena", {three, mode}))), 0.01);
  }
}

TEST(Version2, AnEndlessWorldStartsOnClearGroundWithAWayOut) {
  const Settings settings = Recipe(2, "endless");
  for (uint64_t seed = 80; seed < 120; ++seed) {
    SCOPED_TRACE(seed);
    const BuiltMap map = Build(seed, settings, kAroundOrigin);
    for (const Placement& object : PlacementsOf(map))
      EXPECT_GT(std::hypot(object.x, object.z), 5 + object.radius);
    Navigator navigator = Navigator::Make(map.Info(), map.chunks, settings.agent.radius).value();
    int reached = 0;
    for (int i = 0; i < 8; ++i) {
      const Vec2 far = Heading(i / 8.0) * 90;
      reached += navigator.FindPath({}, {far.x, 0, far.z}) ? 1 : 0;
    }
    EXPECT_GT(reached, 0);
  }
}

TEST(Version2, RampsFitTheAgent) {
  const Settings gentle = Recipe(1, "island", {"agent.max_slope=20"});
  EXPECT_LT(ConnectedShare(1, gentle), 0.5);
  EXPECT_THAT(Build(1, gentle).Info().warnings,
              ElementsAre(AllOf(HasSubstr("max_slope"), HasSubstr("generator_version 2"))));
  EXPECT_GT(ConnectedShare(1, Recipe(2, "island", {"agent.max_slope=20"})), 0.85);
  for (const Chunk& chunk : Build(1, Recipe(2, "island", {"agent.max_slope=20"})).chunks) {
    for (const Face face : chunk.faces)
      EXPECT_TRUE(face.Kind() != FaceKind::kRamp || face.Walkable());
  }
  EXPECT_THAT(Build(1, Recipe(1, "island", {"agent.radius=3"})).Info().warnings,
              ElementsAre(HasSubstr("ramps.width")));
}

}  // namespace
}  // namespace terrace
