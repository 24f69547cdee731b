// Sites and the roads between them.

#include <algorithm>
#include <map>
#include <set>

#include "absl/strings/str_format.h"
#include "tests/worlds/worlds.h"

namespace terrace {
namespace {

using testing::HasSubstr;
using testing::IsEmpty;

TEST(Sites, AnEndlessWorldStartsInAVillageWithRoomToStand) {
  for (int seed = 0; seed < 8; ++seed) {
    const Map map = World("frontier", seed);
    const Features features = QueryFeatures(map, Around(0, 0, 1)).value();
    ASSERT_EQ(features.sites.size(), 1) << seed;
    EXPECT_EQ(features.sites[0].type, "village");
    EXPECT_EQ(QuerySurface(map, 0, 0).value().face.Surface(), FaceSurface::kPad);
    int houses = 0;
    for (const Chunk& chunk : ChunksOf(map, {.chunks = ChunkRect{{-1, -1}, {0, 0}}})) {
      const Vector origin = map.Info().Origin(chunk.coord);
      for (const Placement& object : chunk.placements) {
        const double distance = std::hypot(origin.x + object.x, origin.z + object.z);
        if (distance > features.sites[0].radius) continue;
        EXPECT_GT(distance, object.radius + 1);
        const std::string& type = map.Info().object_types[object.type];
        EXPECT_THAT(type, testing::ContainsRegex("^(house|well)"));
        houses += type.starts_with("house") ? 1 : 0;
      }
    }
    EXPECT_GE(houses, 3) << seed;
  }
}

TEST(Sites, KeepToTheirRules) {
  const Map map =
      World("frontier", 114, {R"(sites.3.themes=["desert", "steppe"])", "climate.blend=0"});
  const Features features = QueryFeatures(map, Around(0, 0, 3000)).value();
  const Features wider = QueryFeatures(map, Around(0, 0, 3200)).value();
  std::map<std::string, int> counts;
  for (const SiteFeature& site : features.sites) {
    ++counts[site.type];
    const SiteRule& rule = *std::ranges::find(map.spec.settings.sites, site.type, &SiteRule::type);
    for (const SiteFeature& other : features.sites) {
      if (other.type != site.type || other.id == site.id) continue;
      EXPECT_GE(Apart(site.position, other.position), rule.spacing / 2 - 0.1);
    }
    const Face face = QuerySurface(map, site.position.x, site.position.z).value().face;
    if (site.type == "ruin") {
      EXPECT_GE(face.Level(), 6);
    } else if (site.type == "watchtower") {
      EXPECT_THAT(map.Info().themes[face.Theme()], testing::AnyOf("desert", "steppe"));
    } else if (site.type == "village" && Apart(site.position, {}) > 0) {
      EXPECT_TRUE(std::ranges::any_of(wider.rivers, [&](const RiverFeature& river) {
        return std::ranges::any_of(river.points, [&](const Vector& point) {
          return Apart(point, site.position) < site.radius + rule.near_river + river.width + 5;
        });
      }));
    }
  }
  for (const SiteRule& rule : map.spec.settings.sites) EXPECT_GE(counts[rule.type], 3) << rule.type;
}

TEST(Sites, StayWhenALaterRuleChanges) {
  const auto villages = [](const Assignments& assignments) {
    Features features =
        QueryFeatures(World("frontier", 2, assignments), Around(0, 0, 2000)).value();
    std::erase_if(features.sites, [](const SiteFeature& site) { return site.type != "village"; });
    return features.sites;
  };
  EXPECT_GT(villages({}).size(), 5);
  EXPECT_TRUE(villages({}) == villages({"sites.2.spacing=300"}));
}

TEST(Roads, JoinAllSitesOfAFiniteLandHoweverShortTheirReach) {
  const Map map = World("riverland", 7, {"roads.reach=1"});
  const std::vector<Chunk> chunks = ChunksOf(map);
  Features features = QueryFeatures(map).value();
  EXPECT_THAT(CheckWorld(map.spec.settings, map.Info(), chunks, features).faults, IsEmpty());
  ASSERT_GT(features.roads.size(), 5);

  features.roads.pop_back();
  features.roads[0].points[2].x += 300;
  EXPECT_THAT(CheckWorld(map.spec.settings, map.Info(), chunks, features).faults,
              testing::AllOf(testing::Contains(HasSubstr("no road joins")),
                             testing::Contains(HasSubstr("a road is blocked"))));
}

TEST(Roads, CrossRiversOnWalkableFacesUnderBridges) {
  const Map map = World("riverland", 5);
  const Surface surface = SurfaceOf(map);
  int bridges = 0;
  for (const Chunk& chunk : ChunksOf(map)) {
    const Vector origin = map.Info().Origin(chunk.coord);
    for (const Placement& object : chunk.placements) {
      if (map.Info().object_types[object.type] != "bridge") continue;
      ++bridges;
      const Face face = surface.At(origin.x + object.x, origin.z + object.z).value().face;
      EXPECT_EQ(face.Surface(), FaceSurface::kCrossing);
      EXPECT_TRUE(face.Walkable() && !face.Water());
    }
  }
  EXPECT_GT(bridges, 2);
}

TEST(Roads, AndRiversLeaveARecipesOwnShapesAlone) {
  const Features before = QueryFeatures(World("riverland", 5)).value();
  const RiverFeature& river = before.rivers[before.rivers.size() / 2];
  const RoadFeature& road = before.roads[0];
  for (const Vector& at : {river.points[1], road.points[road.points.size() / 2]}) {
    const Map map =
        World("riverland", 5,
              {absl::StrFormat(
                  R"(shapes=[{"disc":{"x":%f,"z":%f,"radius":20},"level":5,"surface":"pad"}])",
                  at.x, at.z)});
    EXPECT_TRUE(SurfaceOf(map).IsFloor(at.x, at.z, 19.5));
    EXPECT_THAT(
        CheckWorld(map.spec.settings, map.Info(), ChunksOf(map), QueryFeatures(map).value()).faults,
        IsEmpty());
  }
}

TEST(Sites, BadSettingsAreRefusedWithTheCause) {
  for (const auto& [assignment, cause] : std::map<std::string, std::string>{
           {"look=smooth", "rivers and sites need the terraced look"},
           {"match.players=2", "a match has no climate, rivers or sites"},
           {"rivers.spacing=20",
            "rivers.spacing is 20; with point_spacing 2 it must be 128 to 2048"},
           {"biomes.highland.water=true", R"("highland" is above dry ground)"},
           {"climate.scale=5", "climate.scale is 5"},
           {"sites.1.type=village", "they must differ"},
           {R"(sites.0.themes=["moon"])", R"(sites.0.themes has "moon")"},
           {"sites.0.objects.1.distance=21", "sites.0.objects.1.distance is 21"},
           {"roads.reach=3000", "4 times the least spacing of sites"}}) {
    const absl::Status status = TryWorld("riverland", 1, {assignment}).status();
    EXPECT_TRUE(absl::IsInvalidArgument(status)) << assignment;
    EXPECT_THAT(std::string(status.message()), HasSubstr(cause));
  }
}

}  // namespace
}  // namespace terrace
