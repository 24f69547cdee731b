// Rivers, as games are told of them and as chunks have them.

#include <algorithm>
#include <map>
#include <utility>

#include "core/check/check_mesh.h"
#include "core/recipe/edit_file.h"
#include "tests/worlds/worlds.h"

namespace terrace {
namespace {

using testing::HasSubstr;
using testing::IsEmpty;

// The areas hold the corner of four regions, which are 10,667 m wide.
TEST(Rivers, RunDownhillFromRegionToRegionAndEndInWater) {
  for (const double middle : {5333.0, 10666.67 * 50'000 + 5333}) {
    const Map map = World("frontier", 3, {"sites=[]"});
    const Features features = QueryFeatures(map, Around(middle, -middle, 6000)).value();
    std::multimap<std::pair<double, double>, const RiverFeature*> starts;
    for (const RiverFeature& river : features.rivers) {
      for (size_t i = 0; i + 1 < river.points.size(); ++i) {
        starts.emplace(std::pair(river.points[i].x, river.points[i].z), &river);
      }
    }
    int falls = 0;
    int widenings = 0;
    int mouths = 0;
    for (const RiverFeature& river : features.rivers) {
      const Vector& end = river.points.back();
      if (std::max(std::abs(end.x - middle), std::abs(end.z + middle)) > 5900) continue;
      const auto [first, last] = starts.equal_range({end.x, end.z});
      for (auto next = first; next != last; ++next) {
        EXPECT_LE(next->second->points[0].y, end.y);
        falls += next->second->points[0].y < end.y ? 1 : 0;
        widenings += next->second->width > river.width ? 1 : 0;
      }
      if (first != last) continue;
      ++mouths;
      const bool in_lake = std::ranges::any_of(features.lakes, [&](const LakeFeature& lake) {
        return Apart(lake.position, end) < 1 && lake.position.y <= end.y;
      });
      EXPECT_TRUE(in_lake || end.y == map.Info().levels[0].height) << end.x << ", " << end.z;
    }
    EXPECT_GT(mouths, 20);
    EXPECT_GT(falls, mouths);
    EXPECT_GT(widenings, mouths);
  }
}

TEST(Rivers, EndInLakesAboveTheSeaWhereThereIsNone) {
  const Map map = World("riverland", 301, {"falloff.shape=none", "biomes.water.water=false"});
  const Features features = QueryFeatures(map).value();
  const std::vector<Chunk> chunks = ChunksOf(map);
  const WorldReport report = CheckWorld(map.spec.settings, map.Info(), chunks, features);
  EXPECT_THAT(report.faults, IsEmpty());
  EXPECT_GT(report.waterfall_faces, 50);
  ASSERT_GT(features.lakes.size(), 3);
  for (const LakeFeature& lake : features.lakes) {
    const SurfacePoint water = QuerySurface(map, lake.position.x, lake.position.z).value();
    EXPECT_EQ(water.face.Surface(), FaceSurface::kLake);
    EXPECT_NEAR(water.height, lake.position.y, 0.1);
    EXPECT_EQ(water.flow, Vector());
  }
  EXPECT_GT(
      std::ranges::max(features.lakes, {}, [](auto& lake) { return lake.position.y; }).position.y,
      map.Info().levels[1].height);
}

TEST(Rivers, LookUpsGiveTheWayDownstream) {
  const Map map = World("riverland", 5);
  const Features features = QueryFeatures(map).value();
  int looked = 0;
  for (const RiverFeature& river : features.rivers) {
    if (river.points.size() < 8) continue;
    const Vector& from = river.points[3];
    const Vector& to = river.points[4];
    const SurfacePoint water = QuerySurface(map, (from.x + to.x) / 2, (from.z + to.z) / 2).value();
    if (water.face.Surface() != FaceSurface::kRiver) continue;
    ++looked;
    EXPECT_TRUE(water.face.Water());
    EXPECT_NEAR(water.flow.x * (to.x - from.x) + water.flow.z * (to.z - from.z), Apart(from, to),
                0.01);
  }
  EXPECT_GT(looked, 8);
}

TEST(Rivers, TheCheckerFindsADamAndALowBank) {
  const Map map = World("riverland", 5);
  const auto faults_after = [&](auto spoil) {
    std::vector<Chunk> chunks = ChunksOf(map);
    for (Chunk& chunk : chunks) std::ranges::for_each(chunk.faces, spoil);
    return CheckWorld(map.spec.settings, map.Info(), chunks, QueryFeatures(map).value()).faults;
  };
  EXPECT_THAT(faults_after([](Face&) {}), IsEmpty());
  EXPECT_THAT(faults_after([](Face& face) {
                if (face.Surface() == FaceSurface::kCrossing) face.bits &= 0x1FFF;
              }),
              testing::Contains(HasSubstr("has no outlet")));
  EXPECT_THAT(faults_after([](Face& face) {
                if (face.Surface() == FaceSurface::kRiver) face.bits += 2;
              }),
              testing::Contains(HasSubstr("ground lies below the water")));
}

TEST(Rivers, PlayersMayDigAndBuildBesideThem) {
  const Map map = World("riverland", 5);
  const Features features = QueryFeatures(map).value();
  v1::EditFile file;
  for (size_t i = 0; i < features.rivers.size(); i += 3) {
    v1::Edit& edit = *file.add_edits();
    edit.set_id(i + 1);
    v1::Shape& shape = *edit.mutable_shape();
    shape.mutable_disc()->set_x(features.rivers[i].points[1].x + 3);
    shape.mutable_disc()->set_z(features.rivers[i].points[1].z);
    shape.mutable_disc()->set_radius(4);
    shape.set_raise(i % 2 == 0 ? 1 : -1);
  }
  const EditSet edits = ToEditSet(map.RulesForEdits(), file.edits()).value();
  const std::vector<Chunk> chunks = ChunksOf(map, {.edits = &edits});
  EXPECT_EQ(CheckMesh(map.spec.settings, map.Info(), chunks).message(), "");
  EXPECT_FALSE(chunks == ChunksOf(map));
}

}  // namespace
}  // namespace terrace
