#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "core/sequence/plan.h"
#include "tests/core/generator/maps.h"

namespace terrace {
namespace {

BuiltMap BuildWith(const std::vector<ObjectRule>& objects, Settings settings = PlainSettings()) {
  settings.themes[0].objects = objects;
  return Build(1, settings);
}

// The share of 20 m squares that hold an object.
double Coverage(const BuiltMap& map) {
  std::set<std::pair<int, int>> squares;
  for (const Placement& object : PlacementsOf(map))
    squares.emplace(std::floor(object.x / 20), std::floor(object.z / 20));
  return static_cast<double>(squares.size()) / (15 * 15);
}

TEST(Scatter, ObjectsKeepToTheirBandOffEdgesAndOffEachOthersNeighbors) {
  ObjectRule oak = Scattered("oak", 0.9, 0.1);
  oak.from = 2.0 / 6;
  oak.up_to = 4.0 / 6;
  oak.offset = 0;
  const BuiltMap map = BuildWith({oak});
  std::set<Point> taken;
  for (const Placement& object : PlacementsOf(map))
    taken.insert(ToPoint(Vec2{object.x, object.z} * 128));
  ASSERT_GT(taken.size(), 300);

  std::map<Point, int> level_at;
  for (const MapFace& face : FacesOf(map)) {
    int objects = 0;
    for (const Point corner : face.at) {
      if (!taken.contains(corner)) continue;
      ++objects;
      ASSERT_EQ(face.face.Kind(), FaceKind::kGround);
      ASSERT_TRUE(face.face.Level() == 2 || face.face.Level() == 3);
      ASSERT_EQ(level_at.emplace(corner, face.face.Level()).first->second, face.face.Level());
    }
    ASSERT_LE(objects, 1);
  }
  EXPECT_EQ(level_at.size(), taken.size());
}

TEST(Scatter, ChanceAndDensitySetTheCount) {
  Settings settings = PlainSettings();
  SetBiomes(settings, 1);
  const std::vector<ObjectRule> objects{Scattered("grass", 0.1, 0), Scattered("flower", 0.05, 0)};
  const double points = 149 * 149 * kPointDensity;
  std::array<int, 2> counts{};
  for (const Placement& object : PlacementsOf(BuildWith(objects, settings))) ++counts[object.type];
  EXPECT_NEAR(counts[0] / points, 0.1, 0.01);
  EXPECT_NEAR(counts[1] / points, 0.045, 0.007);
  settings.object_density = 0;
  EXPECT_TRUE(PlacementsOf(BuildWith(objects, settings)).empty());
}

TEST(Scatter, OffsetYawAndScaleFillTheirRangesAndKeepIds) {
  ObjectRule oak = Scattered("oak", 0.2, 0.5);
  oak.offset = 0;
  std::map<uint64_t, Placement> centered;
  for (const Placement& object : PlacementsOf(BuildWith({oak}))) centered[object.id] = object;
  oak.offset = 0.6;
  const std::vector<Placement> strayed = PlacementsOf(BuildWith({oak}));
  ASSERT_EQ(strayed.size(), centered.size());
  std::vector<float> offsets;
  std::vector<float> yaws;
  std::vector<float> scales;
  for (const Placement& object : strayed) {
    offsets.push_back(
        std::hypot(object.x - centered.at(object.id).x, object.z - centered.at(object.id).z));
    yaws.push_back(object.yaw);
    scales.push_back(object.scale);
    ASSERT_EQ(object.radius, 0.5F * object.scale);
  }
  EXPECT_NEAR(*std::max_element(offsets.begin(), offsets.end()), 0.6, 0.01);
  EXPECT_NEAR(*std::min_element(yaws.begin(), yaws.end()), 0, 0.05);
  EXPECT_NEAR(*std::max_element(yaws.begin(), yaws.end()), 6.28, 0.05);
  EXPECT_NEAR(*std::min_element(scales.begin(), scales.end()), 0.9, 0.005);
  EXPECT_NEAR(*std::max_element(scales.begin(), scales.end()), 1.1, 0.005);
}

TEST(Scatter, VariantsAreNumberedTypesInEqualShares) {
  ObjectRule oak = Scattered("oak", 0.3, 0.5);
  oak.variants = 3;
  const BuiltMap map = BuildWith({oak});
  ASSERT_EQ(map.Info().object_types, (std::vector<std::string>{"oak", "oak_2", "oak_3"}));
  const std::vector<Placement> objects = PlacementsOf(map);
  std::array<double, 3> shares{};
  for (const Placement& object : objects) shares.at(object.type) += 1.0 / objects.size();
  for (const double share : shares) EXPECT_NEAR(share, 1.0 / 3, 0.05);
}

TEST(Scatter, PatchesGatherObjectsThatChanceAloneWouldSpread) {
  ObjectRule forest = Scattered("oak", 1, 0.5);
  forest.patch_frequency = 1.5;
  forest.patch_reach = 7;
  const BuiltMap patches = BuildWith({forest});
  const BuiltMap spread = BuildWith({Scattered("oak", 0.02, 0.5)});
  ASSERT_GT(PlacementsOf(patches).size(), 50);
  EXPECT_GT(PlacementsOf(patches).size() / Coverage(patches),
            2 * PlacementsOf(spread).size() / Coverage(spread));
}

TEST(Scatter, PatchesThatWouldCoverEverythingShareTheCentres) {
  Settings settings = PlainSettings();
  settings.point_spacing = 10;
  settings.width = settings.depth = 1500;
  SetBiomes(settings, 1);
  std::vector<ObjectRule> rules{Scattered("oak", 0.1, 0), Scattered("pine", 0.1, 0)};
  for (ObjectRule& rule : rules) rule.patch_frequency = 100;
  std::array<int, 2> counts{};
  for (const Placement& object : PlacementsOf(BuildWith(rules, settings))) ++counts[object.type];
  EXPECT_GT(counts[0], 500);
  EXPECT_GT(counts[1], 500);
}

TEST(Scatter, AClearingRemovesOnlyTheObjectsThatTouchIt) {
  Settings settings = PlainSettings();
  std::vector<Placement> expected = PlacementsOf(BuildWith({Scattered("oak", 0.3, 0.5)}));
  const size_t before = expected.size();
  std::erase_if(expected, [](const Placement& p) {
    return std::hypot(p.x - 10, p.z + 20) < 40.008 + p.radius;
  });
  ASSERT_LT(expected.size(), before);
  settings.clearings = {{10, -20, 40}};
  EXPECT_TRUE(PlacementsOf(BuildWith({Scattered("oak", 0.3, 0.5)}, settings)) == expected);
}

TEST(Scatter, RampsAndTheirEndsStayClear) {
  Settings settings = PlainSettings();
  settings.ramps.frequency = 5;
  const BuiltMap map = BuildWith({Scattered("oak", 1, 0.8), Scattered("grass", 1, 0)}, settings);
  const std::vector<Placement> objects = PlacementsOf(map);
  std::array<int, 3> path_faces{};
  for (const MapFace& face : FacesOf(map)) {
    // Of ground colours, only a path's has much red.
    if (face.color.r < 100) continue;
    ++path_faces[static_cast<int>(face.face.Kind())];
    const Vec2 middle = ToVec2(face.at[0] + face.at[1] + face.at[2]) * (1.0 / 3 / 128);
    for (const Placement& object : objects)
      ASSERT_GT(Length(middle - Vec2{object.x, object.z}), object.radius);
  }
  EXPECT_GT(path_faces[static_cast<int>(FaceKind::kRamp)], 100);
  EXPECT_GT(path_faces[static_cast<int>(FaceKind::kGround)], 100);
}

}  // namespace
}  // namespace terrace
