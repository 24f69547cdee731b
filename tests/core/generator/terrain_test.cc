#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "core/check/check_mesh.h"
#include "core/heights/fill_grid.h"
#include "core/heights/noise_layers.h"
#include "core/heights/sample_field.h"
#include "core/levels/levels.h"
#include "core/math/hash.h"
#include "core/sequence/plan.h"
#include "tests/core/generator/maps.h"

namespace terrace {
namespace {

using ::testing::HasSubstr;

std::string Faults(const BuiltMap& map) {
  return std::string(CheckMesh(map.settings, map.Info(), map.chunks).message());
}

size_t CountOf(const BuiltMap& map, FaceKind kind) {
  size_t count = 0;
  for (const Chunk& chunk : map.chunks) {
    count += std::count_if(chunk.faces.begin(), chunk.faces.end(),
                           [kind](Face face) { return face.Kind() == kind; });
  }
  return count;
}

ChunkRect Around(ChunkCoord at) { return {{at.x - 1, at.z - 1}, {at.x + 1, at.z + 1}}; }

// Lays out `land`, and returns its samples by their place in the map.
std::map<Point, Sample> SampleWholeMap(const Plan& plan, const HeightField& field,
                                       LayoutBuilder& layouts, Land& land) {
  SetRegion(plan.frame, plan.info.bounds, 0, land.layout);
  layouts.Build(plan.frame, land.layout);
  HeightGrid grid;
  FillGrid(field, land.layout, grid);
  SampleField(field, grid, land);
  std::map<Point, Sample> samples;
  land.layout.ForEachVertex([&](uint32_t vertex) {
    samples[land.layout.InWorld(land.layout.At(vertex))] = land.samples[vertex];
  });
  return samples;
}

TEST(Terrain, RandomMapsAreSoundAndTheSameInAnyBlocks) {
  size_t ramps = 0;
  for (uint64_t seed = 0; seed < 100; ++seed) {
    SCOPED_TRACE(seed);
    const Settings settings = RandomSettings(seed, false);
    const BuiltMap whole = Build(seed, settings, {}, 1000);
    EXPECT_EQ(Faults(whole), "");
    EXPECT_TRUE(Build(seed, settings, {}, 1).chunks == whole.chunks);
    EXPECT_TRUE(Build(seed, settings, {}, 3).chunks == whole.chunks);
    ramps += CountOf(whole, FaceKind::kRamp);
  }
  EXPECT_GT(ramps, 1000);
}

TEST(Terrain, ChunksOfEndlessWorldsWeldWhereverTheyAre) {
  constexpr int32_t kEdge = kMaxChunkCoord - 1;
  size_t ramps = 0;
  for (uint64_t seed = 0; seed < 48; ++seed) {
    SCOPED_TRACE(seed);
    Draws draws(seed);
    const auto anywhere = [&] { return static_cast<int32_t>(draws.Below(2 * kEdge)) - kEdge; };
    const std::array<ChunkCoord, 6> places{{{0, 0},
                                            {-50781, -3},
                                            {kEdge, -kEdge},
                                            {-kEdge, kEdge},
                                            {1 << 17, -(1 << 18)},
                                            {anywhere(), anywhere()}}};
    const Settings settings = RandomSettings(seed, true);
    const ChunkRect rect = Around(places[seed % places.size()]);
    const BuiltMap apart = Build(seed, settings, rect, 1);
    EXPECT_EQ(Faults(apart), "");
    EXPECT_TRUE(Build(seed, settings, rect).chunks == apart.chunks);
    ramps += CountOf(apart, FaceKind::kRamp);
  }
  EXPECT_GT(ramps, 1000);
}

TEST(Terrain, EveryVectorTargetGivesTheScalarResult) {
  const std::vector<int64_t> targets = hwy::SupportedAndGeneratedTargets();
  ASSERT_GE(targets.size(), 2);
  // That is scalar code in Highway 1.0. Later ones start from SSE2.
  ASSERT_EQ(targets.back(), HWY_STATIC_TARGET);
  for (uint64_t seed = 0; seed < 12; ++seed) {
    const Settings settings = RandomSettings(seed, seed % 2 == 0);
    std::optional<ChunkRect> rect;
    if (settings.endless) rect = Around({-4'000'000, 77});
    const std::vector<Chunk> expected = Build(seed, settings, rect).chunks;
    for (const int64_t target : targets) {
      hwy::SetSupportedTargetsForTest(target);
      EXPECT_TRUE(Build(seed, settings, rect).chunks == expected)
          << seed << " on " << hwy::TargetName(target);
    }
    hwy::SetSupportedTargetsForTest(0);
  }
}

// The loop of the paper's section "Applying Heightmap".
TEST(Terrain, LevelsAreTheFixedPointOfThePapersRepairLoop) {
  Settings settings = PlainSettings();
  settings.width = settings.depth = 120;
  settings.noise.scale = 25;
  SetBiomes(settings, 12);
  const BuiltMap map = Build(3, settings);
  LayoutBuilder layouts;
  Land land;
  const std::map<Point, Sample> field = SampleWholeMap(*map.plan, map.plan->field, layouts, land);
  LevelScratch scratch;
  AssignLevels(Look::kTerraced, map.plan->terraces, land, scratch);

  std::map<Point, int> levels;
  for (const auto& [at, sample] : field) levels[at] = LevelOf(sample);
  std::map<Point, std::set<Point>> neighbors;
  const std::vector<MapFace> faces = FacesOf(map);
  for (int round = 0; round < 12; ++round) {
    for (const MapFace& face : faces) {
      if (face.face.Kind() != FaceKind::kGround) continue;
      const auto& at = face.at;
      const int lowest = std::min({levels.at(at[0]), levels.at(at[1]), levels.at(at[2])});
      for (int k = 0; k < 3; ++k) {
        levels[at[k]] = std::min(levels[at[k]], lowest + 1);
        neighbors[at[k]].insert(at[(k + 1) % 3]);
      }
    }
  }
  int lowered = 0;
  land.layout.ForEachVertex([&](uint32_t vertex) {
    const Point at = land.layout.InWorld(land.layout.At(vertex));
    ASSERT_EQ(land.Level(vertex), levels.at(at));
    if (land.samples[vertex] == field.at(at)) return;
    ++lowered;
    double mean = 0;
    for (const Point other : neighbors[at]) {
      mean += 1.0 * HeightOf(field.at(other)) / neighbors[at].size();
    }
    const Terrace& level = map.plan->terraces.levels[levels[at]];
    EXPECT_NEAR(HeightOf(land.samples[vertex]), std::clamp<double>(mean, level.from, level.up_to),
                1);
  });
  EXPECT_GT(lowered, 100);
}

TEST(Terrain, TheHeightGridStaysCloseToTheNoise) {
  const BuiltMap map = Build(3, PlainSettings());
  HeightField field = map.plan->field;
  ASSERT_TRUE(field.gridded);
  LayoutBuilder layouts;
  Land land;
  const std::map<Point, Sample> interpolated = SampleWholeMap(*map.plan, field, layouts, land);
  field.gridded = false;
  double error = 0;
  for (const auto& [at, exact] : SampleWholeMap(*map.plan, field, layouts, land)) {
    error += std::abs(HeightOf(interpolated.at(at)) - HeightOf(exact));
  }
  EXPECT_GT(error, 0);
  EXPECT_LT(error / interpolated.size(), 0.003 * kTopHeight);
}

TEST(Terrain, FloorsLieAtTheirLevelsAndWallsTakeTheUpperColor) {
  Settings settings = PlainSettings();
  settings.level_rises = {0.5, 2};
  const BuiltMap map = Build(1, settings);
  const std::array<double, 6> floors{0, 1, 5, 7, 9, 11};
  std::set<int> levels;
  std::set<int> shades;
  for (const MapFace& face : FacesOf(map)) {
    const int level = face.face.Level();
    const auto [bottom, top] = std::minmax({face.y[0], face.y[1], face.y[2]});
    const bool wall = face.face.Kind() == FaceKind::kWall;
    ASSERT_EQ(top * map.Info().height_unit, floors[level]);
    ASSERT_EQ(bottom * map.Info().height_unit, floors[wall ? level - 1 : level]);
    ASSERT_EQ(face.color.r, level);
    ASSERT_EQ(face.color.g, wall ? 200 : 0);
    levels.insert(level);
    shades.insert(face.color.b);
  }
  EXPECT_EQ(levels.size(), 6);
  EXPECT_GT(shades.size(), 100);
}

TEST(Terrain, SlopedAndSmoothLooksHaveNoWalls) {
  Settings settings = PlainSettings();
  const auto heights = [&](Look look) {
    settings.look = look;
    const BuiltMap map = Build(1, settings);
    EXPECT_EQ(CountOf(map, FaceKind::kWall), 0);
    std::set<int> seen;
    for (const MapFace& face : FacesOf(map)) seen.insert(face.y.begin(), face.y.end());
    return seen.size();
  };
  EXPECT_EQ(heights(Look::kSloped), 6);
  EXPECT_GT(heights(Look::kSmooth), 1000);
}

TEST(Terrain, ColorJitterChangesOnlyColorsAndHeightJitterOnlyHeights) {
  Settings settings = PlainSettings();
  settings.themes[0].objects = {Scattered("oak", 0.2, 0.5)};
  const BuiltMap plain = Build(1, settings);
  settings.color_jitter = 0.2;
  BuiltMap speckled = Build(1, settings);
  EXPECT_FALSE(speckled.chunks == plain.chunks);
  for (size_t i = 0; i < plain.chunks.size(); ++i)
    speckled.chunks[i].colors = plain.chunks[i].colors;
  EXPECT_TRUE(speckled.chunks == plain.chunks);

  settings.height_jitter = 0.25;
  const std::vector<MapFace> flat = FacesOf(plain);
  const std::vector<MapFace> rough = FacesOf(Build(1, settings));
  ASSERT_EQ(rough.size(), flat.size());
  int most = 0;
  for (size_t i = 0; i < flat.size(); ++i) {
    ASSERT_TRUE(rough[i].at == flat[i].at);
    most = std::max(most, std::abs(rough[i].y[0] - flat[i].y[0]));
  }
  EXPECT_EQ(most * plain.Info().height_unit, 0.25);
}

TEST(Terrain, ExtremeRecipesGiveClosedMeshes) {
  std::vector<Settings> cases(7, PlainSettings());
  SetBiomes(cases[0], 1);  // All water.
  SetBiomes(cases[1], 1);
  cases[1].biomes[0].water = false;
  SetBiomes(cases[2], 32);
  cases[2].noise = {8, 6, 0.9, 2};
  cases[3].width = 10;
  cases[3].depth = 2000;
  cases[4].width = cases[4].depth = 8;
  cases[5].height_jitter = 0.8;
  cases[5].ramps.frequency = 20;
  cases[6].rim = {1, 16};
  for (const Settings& settings : cases)
    EXPECT_EQ(Faults(Build(1, settings)), "") << &settings - cases.data();
}

TEST(Terrain, TheMostWallHeavyChunkFitsSixteenBitIndices) {
  Settings settings = PlainSettings();
  settings.endless = true;
  settings.noise = {0.5, 1};
  settings.ramps.frequency = 20;
  SetBiomes(settings, 2);
  settings.biomes[0] = {"low", 0.42, 1, false};
  const BuiltMap map = Build(1, settings, Around({0, 0}));
  EXPECT_EQ(Faults(map), "");
  EXPECT_GT(CountOf(map, FaceKind::kWall), CountOf(map, FaceKind::kGround) / 2);
}

TEST(Terrain, LimitsNameTheFieldAndWhatWouldWork) {
  const auto refusal = [](auto change) {
    Settings settings = PlainSettings();
    change(settings);
    const absl::Status status = MakePlan(1, settings).status();
    EXPECT_EQ(status.code(), absl::StatusCode::kInvalidArgument);
    return std::string(status.message());
  };
  EXPECT_THAT(refusal([](Settings& s) { s.depth = 1; }),
              HasSubstr("depth is 1; with point_spacing 2 it must be 8 to"));
  EXPECT_THAT(refusal([](Settings& s) { s.height_jitter = 1.1; }),
              HasSubstr("it must be 0 to 0.8"));
  EXPECT_THAT(refusal([](Settings& s) { s.width = s.depth = 60000; }),
              HasSubstr("at most 50000000"));
  EXPECT_THAT(refusal([](Settings& s) { s.rim = {8, 3}; }), HasSubstr("rim.growth is 3"));
  EXPECT_THAT(refusal([](Settings& s) { s.ramps = {1, 40, 30}; }), HasSubstr("ramps.width is 40"));
  EXPECT_THAT(refusal([](Settings& s) { s.themes[0].objects = {Scattered("oak", 1, 50)}; }),
              HasSubstr("radius of oak is 50"));
  EXPECT_THAT(refusal([](Settings& s) { s.endless = true, s.layout = LayoutKind::kDirect; }),
              HasSubstr("layout is direct"));
}

TEST(Terrain, PlanningStopsWhenCancelled) {
  Settings settings = PlainSettings();
  settings.layout = LayoutKind::kDirect;
  EXPECT_EQ(MakePlan(1, settings, {.cancelled = [] { return true; }}).status().code(),
            absl::StatusCode::kCancelled);
}

// The share of faces on each level, and the share that are walls.
std::vector<double> Profile(const BuiltMap& map) {
  std::vector<double> shares(map.Info().levels.size() + 1);
  const double total = CountOf(map, FaceKind::kGround);
  for (const Chunk& chunk : map.chunks) {
    for (const Face face : chunk.faces)
      shares[face.Kind() == FaceKind::kWall ? shares.size() - 1 : face.Level()] += 1 / total;
  }
  return shares;
}

TEST(Endless, LandFarAwayIsLikeLandAtTheOrigin) {
  Settings settings = PlainSettings();
  settings.endless = true;
  settings.noise.scale = 60;
  const auto profile = [&](int32_t x, int32_t z) {
    return Profile(Build(5, settings, ChunkRect{{x, z}, {x + 7, z + 7}}));
  };
  const std::vector<double> near = profile(-4, -4);
  EXPECT_THAT(near, ::testing::Each(::testing::Gt(0.01)));
  for (const int32_t far : {-50782, 78125, kMaxChunkCoord - 7}) {
    EXPECT_THAT(profile(far, -far - 7), ::testing::Pointwise(::testing::DoubleNear(0.04), near))
        << far;
  }
}

TEST(Endless, TheOriginIsDryEvenIfMostOfTheWorldIsSea) {
  Settings settings = PlainSettings();
  settings.endless = true;
  settings.noise.warp_strength = 30;
  for (int biome = 0; biome < 4; ++biome) settings.biomes[biome].water = true;
  for (uint64_t seed = 0; seed < 20; ++seed) {
    const std::vector<MapFace> faces = FacesOf(Build(seed, settings, ChunkRect{}));
    const auto nearer = [](const MapFace& a, const MapFace& b) {
      return SquaredLength(a.at[0]) < SquaredLength(b.at[0]);
    };
    EXPECT_FALSE(std::min_element(faces.begin(), faces.end(), nearer)->face.Water()) << seed;
  }
}

TEST(Endless, NoiseIsContinuousAndUnmirroredAtTheOrigin) {
  const HeightNoise noise = MakeHeightNoise(1, PlainSettings());
  const auto at = [&](int64_t origin, int32_t x) {
    const std::array<int32_t, 1 + kMaxLanes> xs{x};
    const std::array<int32_t, 1 + kMaxLanes> zs{};
    std::array<float, 1 + kMaxLanes> value{};
    SampleNoise(noise, {origin, 0, xs.data(), zs.data(), 1}, value.data());
    return value[0];
  };
  EXPECT_NEAR(at(0, -1), at(0, 0), 1e-3);
  EXPECT_GT(std::abs(at(0, -3000) - at(0, 3000)) + std::abs(at(0, -7000) - at(0, 7000)), 0.05);
  EXPECT_EQ(at(-100'000'000'000, 5), at(-100'000'000'000 - 70000, 70005));
}

TEST(Endless, BeyondTheEdgeIsOutOfRange) {
  Settings settings = PlainSettings();
  settings.endless = true;
  const absl::Status status = CheckChunks(MapBounds(settings), {{INT32_MIN, 0}, {INT32_MAX, 0}});
  EXPECT_EQ(status.code(), absl::StatusCode::kOutOfRange);
  EXPECT_THAT(std::string(status.message()), HasSubstr("8388607"));
}

TEST(Themes, CoverTheWorldByWeightInTheirOwnColors) {
  for (const ThemeMode mode : {ThemeMode::kVoronoi, ThemeMode::kNoise}) {
    Settings settings = PlainSettings();
    settings.endless = true;
    settings.theme_map = {mode, 40, 0.5};
    SetThemes(settings, 3);
    settings.themes[2].weight = 2;
    std::vector<double> shares(3);
    const std::vector<MapFace> faces = FacesOf(Build(1, settings, ChunkRect{{0, 0}, {7, 7}}));
    for (const MapFace& face : faces) {
      ASSERT_EQ(face.face.Kind() == FaceKind::kWall ? face.color.b : face.color.g,
                face.face.Theme());
      shares[face.face.Theme()] += 1.0 / faces.size();
    }
    EXPECT_THAT(shares, ::testing::Pointwise(::testing::DoubleNear(0.06), {0.25, 0.25, 0.5}));
  }
}

TEST(Ramps, FollowTheRecipesFrequencyAndWidth) {
  const auto build = [](double frequency, double width) {
    Settings settings = PlainSettings();
    settings.endless = true;
    settings.noise = {250, 2, 0.3, 2};
    settings.biomes[0].water = false;
    settings.ramps = {frequency, width, 30};
    const BuiltMap map = Build(2, settings, ChunkRect{{0, 0}, {7, 7}});
    double wall = 0;
    double area = 0;
    for (const auto& [at, y, face, color] : FacesOf(map)) {
      if (face.Kind() == FaceKind::kRamp) area += Orient(at[0], at[1], at[2]) / 2.0 / (128 * 128);
      if (face.Kind() == FaceKind::kWall) wall += Length(ToVec2(at[1] - at[0])) / 2 / 128;
    }
    // A slope is about 7 m long, counting the triangles that straddle its ends.
    return area / (7 * width) / (wall / 100);
  };
  EXPECT_EQ(build(0, 5), 0);
  EXPECT_NEAR(build(0.5, 5), 0.5, 0.15);
  EXPECT_NEAR(build(1.5, 5), 1.5, 0.45);
  EXPECT_NEAR(build(0.5, 10), 0.5, 0.15);
}

TEST(MeshChecker, FindsEachKindOfDamage) {
  Settings settings = PlainSettings();
  settings.themes[0].objects = {Scattered("oak", 0.2, 0.5)};
  const BuiltMap sound = Build(1, settings);
  const auto faults_after = [&](auto damage) {
    BuiltMap map = sound;
    damage(map.chunks[5]);
    return Faults(map);
  };
  EXPECT_EQ(Faults(sound), "");
  EXPECT_THAT(faults_after([](Chunk& c) { ++c.positions[1]; }), HasSubstr("open"));
  EXPECT_THAT(faults_after([](Chunk& c) { std::swap(c.indices.back(), c.indices.end()[-2]); }),
              HasSubstr("open"));
  EXPECT_THAT(faults_after([](Chunk& c) { c.faces[0].bits ^= Face::kWalkable; }),
              HasSubstr("walkability"));
  EXPECT_THAT(faults_after([](Chunk& c) { c.placements[0].y += 0.01F; }),
              HasSubstr("not on the ground"));
  EXPECT_THAT(faults_after([](Chunk& c) { c.placements[0].radius = 30; }), HasSubstr("overlap"));
  EXPECT_THAT(faults_after([](Chunk& c) { c.placements[0].id = c.placements[1].id; }),
              HasSubstr("repeated id"));
}

}  // namespace
}  // namespace terrace
