#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "client/explorer.h"
#include "tests/client/sample_edits.h"

namespace terrace::client {
namespace {

using namespace std::chrono_literals;

const MapRef kWorld{"9", "endless"};
constexpr double kChunkSize = 128;

// A game's own record of the chunks of all sizes that it has loaded.
struct Loaded {
  void Apply(const Changes& changes) {
    for (const ChunkCoord at : changes.released) EXPECT_EQ(keys.erase({at}), 1);
    for (const ChunkKey key : changes.far_released) EXPECT_EQ(keys.erase(key), 1);
    for (const auto& chunks : {changes.added, changes.far_added}) {
      for (const auto& chunk : chunks) EXPECT_TRUE(keys.insert(chunk->Key()).second);
    }
  }

  // The `lod` of each chunk over an ordinary one.
  std::vector<int> Over(ChunkCoord at) const {
    std::vector<int> lods;
    for (int lod = 0; lod <= kMaxLod; ++lod) {
      if (keys.contains(ChunkKey{at}.Coarser(lod))) lods.push_back(lod);
    }
    return lods;
  }

  std::set<ChunkKey> keys;
};

void ForChunksWithin(int32_t reach, const auto& visit) {
  for (int32_t z = -reach; z < reach; ++z) {
    for (int32_t x = -reach; x < reach; ++x) visit(ChunkCoord{x, z});
  }
}

TEST(Rings, CoverTheGroundOnceAndNeverHaveAHoleWhileTheViewerMoves) {
  const ServerProcess server;
  const Client client = Value(Client::Create({.servers = {server.Address()}}));
  Explorer world = Value(Explorer::Open(client, {.map = kWorld}));
  ASSERT_EQ(world.GetHeader().info.chunk_size, kChunkSize);
  Loaded loaded;
  int holes = 0;
  for (const double x : {0, 300, 1100, -900}) {
    const bool covered = !loaded.keys.empty();
    ASSERT_EQ(world.SetViewer({"ada", x, 40, 150, 4000}), absl::OkStatus());
    double distance = 0;
    while (!world.CaughtUp()) {
      const Changes changes = Value(world.Poll(10s, 1));
      loaded.Apply(changes);
      for (const auto& chunk : changes.far_added) {
        const auto [min, max] = chunk->Key().Covered();
        const double gap =
            std::hypot(std::clamp(x, min.x * kChunkSize, (max.x + 1) * kChunkSize) - x,
                       std::clamp(40.0, min.z * kChunkSize, (max.z + 1) * kChunkSize) - 40);
        EXPECT_GE(gap + 1e-6, std::exchange(distance, gap));
      }
      if (!covered || (changes.released.empty() && changes.far_released.empty())) continue;
      ForChunksWithin(14, [&](ChunkCoord at) { holes += loaded.Over(at).empty() ? 1 : 0; });
    }
    EXPECT_TRUE(world.Ground().At(x + 149, 40));
    EXPECT_GE(loaded.Over({0, 30}).at(0), 3);
    ForChunksWithin(14, [&](ChunkCoord at) {
      ASSERT_EQ(loaded.Over(at).size(), 1);
      EXPECT_LE(std::abs(loaded.Over(at)[0] - loaded.Over({at.x + 1, at.z}).at(0)), 1);
      EXPECT_LE(std::abs(loaded.Over(at)[0] - loaded.Over({at.x, at.z + 1}).at(0)), 1);
    });
  }
  EXPECT_EQ(holes, 0);
  world.RemoveViewer("ada");
  loaded.Apply(Value(world.CatchUp()));
  EXPECT_TRUE(loaded.keys.empty());
}

TEST(Rings, FollowALargeEditAndAreTheChunksOfGenerateMap) {
  const ServerProcess server;
  const Client client = Value(Client::Create({.servers = {server.Address()}}));
  Explorer world =
      Value(Explorer::Open(client, {kWorld, {}, Encoding::kCompact, {{"ada", 0, 0, 100, 2000}}}));
  Loaded loaded;
  loaded.Apply(Value(world.CatchUp()));
  ASSERT_TRUE(world.AddEdit(Raised(1, 1020, 10, 60, 2)).ok());
  const Changes changes = Value(world.CatchUp());
  loaded.Apply(changes);
  EXPECT_TRUE(changes.added.empty());
  EXPECT_FALSE(changes.far_added.empty());
  for (const auto& [key, chunk] : world.HeldFar()) {
    const MapRequest alone{
        .map = kWorld, .chunks = {{key.at, key.at}}, .edits = world.Edits(), .lod = key.lod};
    EXPECT_TRUE(Value(client.FetchMap(alone)).chunks.at(0) == *chunk);
  }
  EXPECT_THAT(world.SetViewer({"ada", 0, 0, 100, 1e9}).ToString(),
              testing::HasSubstr("far radius"));
}

}  // namespace
}  // namespace terrace::client
