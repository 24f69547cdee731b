// What is planned a region at a time does not depend on who asks for what, or when.

#include <algorithm>
#include <numeric>
#include <random>

#include "core/check/check_mesh.h"
#include "tests/worlds/worlds.h"

namespace terrace {
namespace {

using testing::HasSubstr;

// The first rectangle holds the corner of four regions of rivers.
TEST(Regions, ChunksBuiltAloneInAnyOrderWeldAndAgree) {
  int rivers = 0;
  int roads = 0;
  for (const auto& [least, trails] : {std::pair(ChunkCoord{39, -45}, false),
                                      {{-3, -3}, true},
                                      {{-4'000'001, 77'777}, false},
                                      {{kMaxChunkCoord - 5, -kMaxChunkCoord}, false}}) {
    const Assignments assignments{trails ? "ramps.connect=true" : "ramps.connect=false"};
    const ChunkRect rect{least, {least.x + 5, least.z + 5}};
    const Map map = World("frontier", 8, assignments);
    const std::vector<Chunk> chunks = ChunksOf(map, {.chunks = rect, .workers = 3});
    EXPECT_EQ(CheckMesh(map.spec.settings, map.Info(), chunks).message(), "");

    const Map again = World("frontier", 8, assignments);
    std::vector<size_t> order(chunks.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::shuffle(order, std::mt19937(least.z));
    for (const size_t index : order) {
      const Chunk& chunk = chunks[index];
      EXPECT_TRUE(ChunksOf(again, {.chunks = ChunkRect{chunk.coord, chunk.coord}})[0] == chunk)
          << chunk.coord.x << "," << chunk.coord.z;
      rivers += std::ranges::count(chunk.faces, FaceSurface::kRiver, &Face::Surface);
      roads += std::ranges::count(chunk.faces, FaceSurface::kRoad, &Face::Surface);
    }
  }
  EXPECT_GT(rivers, 1000);
  EXPECT_GT(roads, 1000);
}

TEST(Regions, TheFeaturesOfAnAreaAreThoseOfItsParts) {
  const Features whole = QueryFeatures(World("frontier", 4), Around(300, -200, 2000)).value();
  Features parts;
  const auto add = [](const auto& some, auto& to) {
    for (const auto& each : some) {
      if (std::ranges::count(to, each) == 0) to.push_back(each);
    }
  };
  for (const auto& [x, z] : {std::pair(1300, 800), {-700, -1200}, {1300, -1200}, {-700, 800}}) {
    const Features part = QueryFeatures(World("frontier", 4), Around(x, z, 1000)).value();
    EXPECT_LT(part.roads.size(), whole.roads.size());
    add(part.sites, parts.sites);
    add(part.roads, parts.roads);
    add(part.rivers, parts.rivers);
  }
  EXPECT_TRUE(std::ranges::is_permutation(whole.sites, parts.sites));
  EXPECT_TRUE(std::ranges::is_permutation(whole.roads, parts.roads));
  EXPECT_TRUE(std::ranges::is_permutation(whole.rivers, parts.rivers));
}

TEST(Regions, CanBePlannedAhead) {
  const Map map = World("frontier", 1, {"ramps.connect=true"});
  const ChunkRect near{{0, 0}, {1, 1}};
  EXPECT_FALSE(HasRegions(*map.plan, near));
  PlanRegions(*map.plan, near);
  EXPECT_TRUE(HasRegions(*map.plan, near));
  EXPECT_FALSE(HasRegions(*map.plan, {{20, 0}, {20, 0}}));
  EXPECT_TRUE(HasRegions(*World("endless", 1).plan, near));
}

TEST(Regions, AQueryIsCheckedAndCanBeCancelled) {
  const Map map = World("frontier", 1);
  const auto refusal = [&](const std::optional<GroundArea>& area) {
    return QueryFeatures(map, area).status().ToString();
  };
  EXPECT_THAT(refusal({}), HasSubstr("INVALID_ARGUMENT: area is unset"));
  EXPECT_THAT(refusal(Around(0, 0, -1)), HasSubstr("the first corner must have the lesser"));
  EXPECT_THAT(refusal(Around(0, 0, NAN)), HasSubstr("it must be finite"));
  EXPECT_THAT(refusal(Around(0, 0, 17'000)), HasSubstr("it may meet at most 4096"));
  EXPECT_THAT(refusal(Around(2e9, 0, 1)), HasSubstr("OUT_OF_RANGE"));
  EXPECT_TRUE(
      absl::IsCancelled(FeaturesIn(*map.plan, Around(0, 0, 9), [] { return true; }).status()));
  EXPECT_TRUE(QueryFeatures(World("island", 1)).value() == Features());
}

}  // namespace
}  // namespace terrace
