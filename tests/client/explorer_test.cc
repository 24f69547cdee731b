#include "client/explorer.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "tests/client/server_process.h"

namespace terrace::client {
namespace {

using namespace std::chrono_literals;

// A game's own record of the chunks that it has loaded.
class Game {
 public:
  explicit Game(const ClientOptions& options,
                const WorldRequest& request = {.map = {"9", "endless"}})
      : client(Value(Client::Create(options))), world(Value(Explorer::Open(client, request))) {
    for (const auto& [at, chunk] : request.held) loaded.insert(at);
  }

  Changes Apply(Changes changes) {
    for (const ChunkCoord at : changes.released) EXPECT_EQ(loaded.erase(at), 1);
    for (const auto& chunk : changes.added) EXPECT_TRUE(loaded.insert(chunk->coord).second);
    return changes;
  }

  void Move(const Viewer& viewer) { EXPECT_EQ(world.SetViewer(viewer), absl::OkStatus()); }

  Changes CatchUp() {
    Changes changes = Apply(Value(world.CatchUp()));
    EXPECT_EQ(loaded.size(), world.Held().size());
    return changes;
  }

  // Lengths are in chunks.
  Viewer At(const std::string& name, double x, double z, double radius = 1.5) const {
    const double size = world.GetHeader().info.chunk_size;
    return {name, x * size, z * size, radius * size};
  }

  void ExpectGroundAround(const Viewer& viewer) const {
    for (int i = 0; i < 64; ++i) {
      const double reach = viewer.radius * (i + 1) / 65;
      EXPECT_TRUE(
          world.Ground().At(viewer.x + reach * std::cos(i), viewer.z + reach * std::sin(i)));
    }
  }

  Client client;
  Explorer world;
  std::set<ChunkCoord> loaded;
};

TEST(Explorer, FollowsTwoViewersApartAndKeepsOnesChunksWhenTheOtherLeaves) {
  const ServerProcess server;
  Game game({.servers = {server.Address()}});
  for (int step = 0; step <= 8; ++step) {
    const Viewer west = game.At("west", -step, 0.3);
    const Viewer east = game.At("east", step, -0.3);
    game.Move(west);
    game.Move(east);
    EXPECT_FALSE(game.world.CaughtUp());
    game.CatchUp();
    game.ExpectGroundAround(west);
    game.ExpectGroundAround(east);
  }
  EXPECT_FALSE(game.world.Ground().At(0, 0));

  std::set<ChunkCoord> eastern = game.loaded;
  std::erase_if(eastern, [](ChunkCoord at) { return at.x < 0; });
  game.world.RemoveViewer("west");
  EXPECT_TRUE(game.CatchUp().added.empty());
  EXPECT_EQ(game.loaded, eastern);
}

TEST(Explorer, GivesTheChunksOfGenerateMapAndTheHeightsOfQuerySurface) {
  const ServerProcess server;
  const MapRef map = {"9", "endless"};
  Game game({.servers = {server.Address()}},
            {map, {.colors = false}, Encoding::kCompact, {{"ada", 40, -70, 100}}});
  for (const auto& chunk : game.CatchUp().added) {
    const MapRequest alone{map, ChunkRect{chunk->coord, chunk->coord}, {.colors = false}};
    EXPECT_TRUE(Value(game.client.FetchMap(alone)).chunks.at(0) == *chunk);
  }
  const std::vector<GroundPosition> positions = {{40, -70}};
  EXPECT_EQ(Value(game.client.QuerySurface(map, positions)).at(0).value().height,
            game.world.Ground().At(40, -70).value().height);
}

TEST(Explorer, WorksFromAGameLoopThatNeverWaits) {
  const ServerProcess server;
  Game game({.servers = {server.Address()}});
  for (int tick = 0; tick < 100 || !game.world.CaughtUp(); ++tick, usleep(1000)) {
    ASSERT_LT(tick, 60'000);
    // It runs out and back, so chunks leave and return while others are on their way.
    if (tick < 100) game.Move(game.At("ada", std::min(tick, 99 - tick) / 4.0, 0));
    EXPECT_LE(game.Apply(Value(game.world.Poll(0ms, 2))).added.size(), 2);
  }
  game.ExpectGroundAround(game.At("ada", 0, 0));
  EXPECT_EQ(game.loaded.size(), game.world.Held().size());
}

TEST(Explorer, ResumesOnARestartedServerWithoutFetchingWhatItHolds) {
  ServerProcess server;
  Game game({.servers = {server.Address()}});
  const Viewer viewer = game.At("ada", 0, 0, 13);
  game.Move(viewer);
  while (game.loaded.size() < 5) game.Apply(Value(game.world.Poll(10s, 1)));
  server.Stop(SIGKILL);
  server.Start();
  game.CatchUp();
  EXPECT_GE(game.world.Retries(), 1);
  game.ExpectGroundAround(viewer);

  Game unbroken({.servers = {server.Address()}});
  unbroken.Move(viewer);
  unbroken.CatchUp();
  EXPECT_EQ(game.loaded, unbroken.loaded);
  EXPECT_LT(game.world.BytesReceived(), unbroken.world.BytesReceived() + 50'000);
}

TEST(Explorer, TakesOverTheChunksOfOneThatFailed) {
  ServerProcess server;
  Game before({.servers = {server.Address()}, .retries = 0});
  const Viewer viewer = before.At("ada", 3, 3);
  before.Move(viewer);
  before.CatchUp();
  server.Stop(SIGKILL);
  EXPECT_FALSE(before.world.Poll(60s).ok());
  EXPECT_FALSE(before.world.Poll().ok());

  const ServerProcess other;
  Game after({.servers = {other.Address()}},
             {.map = {"9", "endless"}, .viewers = {viewer}, .held = before.world.Held()});
  EXPECT_TRUE(after.CatchUp().added.empty());
  after.ExpectGroundAround(viewer);
}

TEST(Explorer, RefusesHeldChunksThatAreNotOfItsMap) {
  const ServerProcess server;
  const MapRef map = {"9", "endless"};
  Game game({.servers = {server.Address()}}, {map, {.colors = false}, {}, {{"ada", 0, 0, 200}}});
  game.CatchUp();
  const HeldChunks& held = game.world.Held();
  HeldChunks copies;
  for (const auto& [at, chunk] : held) copies[at] = std::make_shared<const Chunk>(*chunk);
  const auto open = [&](const MapRef& other, const HeldChunks& chunks, bool colors = false) {
    return Explorer::Open(game.client, {.map = other, .parts = {.colors = colors}, .held = chunks})
        .status();
  };
  const auto refusal =
      testing::ResultOf([](const absl::Status& status) { return status.ToString(); },
                        testing::StartsWith("INVALID_ARGUMENT: held chunk"));
  MapRef respaced = map;
  respaced.recipe.set_point_spacing(3);
  for (const HeldChunks& chunks : {held, copies}) {
    EXPECT_EQ(open({"0x9", "endless"}, chunks), absl::OkStatus());
    EXPECT_THAT(open({"10", "endless"}, chunks), refusal);
    EXPECT_THAT(open(respaced, chunks), refusal);
    EXPECT_THAT(open(map, chunks, /*colors=*/true), refusal);
  }
  EXPECT_THAT(open(map, {{{50, 50}, held.begin()->second}}), refusal);
  EXPECT_THAT(open(map, {{{0, 0}, nullptr}}), refusal);
}

TEST(Explorer, RefusesABrokenViewerAndGoesOnWithTheRest) {
  const ServerProcess server;
  Game game({.servers = {server.Address()}});
  const Viewer ada = game.At("ada", 0, 0);
  game.Move(ada);
  for (const Viewer& broken : {Viewer{"ada", NAN, 0, 10}, Viewer{"ada", 0, 1e300, 10},
                               Viewer{"ada", 0, 0, -1}, Viewer{"\xff", 0, 0, 10},
                               Viewer{"ada", 0, 0, 1e6}, Viewer{std::string(129, 'a'), 0, 0, 10}}) {
    EXPECT_THAT(game.world.SetViewer(broken).ToString(), testing::HasSubstr("viewer"));
  }
  for (int i = 1; i < 256; ++i) game.Move({std::to_string(i), ada.x, ada.z, 1});
  EXPECT_THAT(game.world.SetViewer({"late", 0, 0, 1}).ToString(), testing::HasSubstr("too many"));
  game.Move(ada);
  game.CatchUp();
  game.ExpectGroundAround(ada);
}

TEST(Explorer, KeepaliveFindsADeadServerWhileNoViewerMovesAndSparesALiveOne) {
  const ServerProcess dead;
  const ServerProcess live;
  Game cut_off({.servers = {dead.Address()}, .keepalive = 10s, .retries = 0});
  Game idle({.servers = {live.Address()}, .keepalive = 10s, .retries = 0});
  idle.CatchUp();
  cut_off.CatchUp();
  dead.Freeze();
  const uint64_t bytes = idle.world.BytesReceived();
  for (int polls = 0; cut_off.world.Poll(100ms).ok(); ++polls) {
    ASSERT_LT(polls, 1200);
    Value(idle.world.Poll());
    ASSERT_TRUE(idle.world.CaughtUp());
  }
  // A proxy answers pings itself, so the stream must carry something too.
  EXPECT_GT(idle.world.BytesReceived(), bytes);
  EXPECT_THAT(cut_off.world.Poll().status().ToString(), testing::HasSubstr("keepalive"));
  idle.Move(idle.At("ada", 0, 0));
  EXPECT_FALSE(idle.CatchUp().added.empty());
}

TEST(Explorer, ReportsBadRequestsAndDeadlines) {
  const ServerProcess server;
  Game game({.servers = {server.Address()}});
  EXPECT_TRUE(absl::IsInvalidArgument(Explorer::Open(game.client, {{"9", "endles"}}).status()));
  for (int i = 0; i < 30; ++i) game.Move(game.At(std::to_string(i), 40 * i, 0, 15));
  EXPECT_TRUE(absl::IsInvalidArgument(game.world.CatchUp().status()));

  Game waiting({.servers = {server.Address()}});
  server.Freeze();
  waiting.Move(game.At("ada", 0, 0));
  EXPECT_TRUE(absl::IsDeadlineExceeded(waiting.world.CatchUp(50ms).status()));
  EXPECT_TRUE(waiting.world.Poll().ok());
  const Client hasty = Value(Client::Create({.servers = {server.Address()}, .timeout = 50ms}));
  EXPECT_TRUE(absl::IsDeadlineExceeded(Explorer::Open(hasty, {{"9", "endless"}}).status()));
}

}  // namespace
}  // namespace terrace::client
