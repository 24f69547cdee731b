// Explorers whose players change the world, against real servers.
#include <gmock/gmock.h>

#include <algorithm>
#include <array>
#include <set>

#include "client/explorer.h"
#include "client/navigation.h"
#include "tests/client/sample_edits.h"

namespace terrace::client {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

MapRef World() { return {"9", "endless"}; }

// A game server, with its own record of the chunks that its physics engine has.
class GameServer {
 public:
  explicit GameServer(const ClientOptions& options,
                      const WorldRequest& request = {.map = World(),
                                                     .viewers = {{"ada", 0, 0, 150}}})
      : map(request.map),
        client(Value(Client::Create(options))),
        world(Value(Explorer::Open(client, request))) {
    for (const auto& [at, chunk] : request.held) loaded[at] = ContentHash(*chunk);
  }

  Changes Apply(Changes changes) {
    for (const ChunkCoord at : changes.released) EXPECT_EQ(loaded.erase(at), 1);
    for (const auto& chunk : changes.added) {
      EXPECT_TRUE(loaded.emplace(chunk->coord, ContentHash(*chunk)).second);
    }
    EXPECT_THAT(changes.refused, IsEmpty());
    return changes;
  }

  Changes CatchUp() { return Apply(Value(world.CatchUp())); }
  void Add(const v1::Edit& edit) { EXPECT_EQ(world.AddEdit(edit), absl::OkStatus()); }
  void Withdraw(uint64_t id) { EXPECT_EQ(world.WithdrawEdit(id), absl::OkStatus()); }
  void Move(const Viewer& viewer) { EXPECT_EQ(world.SetViewer(viewer), absl::OkStatus()); }

  // Compares what is loaded with a fresh build of these edits.
  void ExpectWorldOf(const WorldEdits& edits) const {
    ASSERT_FALSE(loaded.empty());
    ChunkRect area{loaded.begin()->first, loaded.rbegin()->first};
    for (const auto& [at, hash] : loaded) {
      area.min.z = std::min(area.min.z, at.z);
      area.max.z = std::max(area.max.z, at.z);
    }
    Hashes expected = BuildHere(map, edits, area);
    std::erase_if(expected, [&](const auto& chunk) { return !loaded.contains(chunk.first); });
    EXPECT_EQ(loaded, expected);
    for (const auto& [at, hash] : loaded) {
      std::vector<uint64_t> ids;
      for (const EditPtr& edit : edits.Set().Reaching(at)) ids.push_back(edit->id);
      EXPECT_EQ(world.EditsIn(at), ids) << at.x << "," << at.z;
    }
  }

  MapRef map;
  Client client;
  Explorer world;
  Hashes loaded;
};

TEST(EditedExplorer, TwoGameServersAgreeWhateverTheOrderAndThoughAReplicaDies) {
  ServerProcess first;
  ServerProcess second;
  // One game server has only the second replica. The other can reach only the first, for now.
  second.Stop();
  GameServer one({.servers = {first.Address(), second.Address()}});
  second.Start();
  GameServer other({.servers = {second.Address()}});

  std::vector<v1::Edit> edits = RandomDigs(150, 200, 3);
  for (int i = 0; i < 40; ++i) edits.push_back(Raised(200 + i, 30, 30, 4, i == 31 ? 1 : -1));
  edits.push_back(Levelled(300, -60, 40, 45, 4));
  for (const auto& chunk : one.CatchUp().added) {
    if (chunk->placements.empty()) continue;
    edits.push_back(Removed(400 + edits.size(), chunk->placements[0].id));
    edits.push_back(Placed(400 + edits.size(), one.world.GetHeader().info.object_types[0],
                           128.0 * chunk->coord.x + 9, 128.0 * chunk->coord.z + 9));
  }
  std::vector<v1::Edit> shuffled = edits;
  std::shuffle(shuffled.begin(), shuffled.end(), std::mt19937(1));
  std::vector<v1::Edit> kept;
  for (size_t i = 0; i < edits.size(); ++i) {
    one.Add(edits[i]);
    other.Add(shuffled[i]);
    // Some edits come twice, and the players of one game server wander off and come back.
    if (i % 9 == 0) other.Add(shuffled[i / 2]);
    one.Move({"ada", 5.0 * static_cast<double>(std::min(i, edits.size() - 1 - i)), 0, 150});
    for (GameServer* game : {&one, &other}) game->Apply(Value(game->world.Poll(2ms)));
    if (i == edits.size() / 2) first.Stop(SIGKILL);
  }
  for (const v1::Edit& edit : edits) {
    if (edit.id() % 10 != 0) {
      kept.push_back(edit);
      continue;
    }
    for (GameServer* game : {&one, &other}) {
      game->Withdraw(edit.id());
      game->Apply(Value(game->world.Poll()));
    }
  }
  one.CatchUp();
  other.CatchUp();
  EXPECT_GE(one.world.Retries(), 1);
  EXPECT_EQ(other.world.Retries(), 0);
  const WorldEdits fresh = EditsOf(World(), kept);
  one.ExpectWorldOf(fresh);
  other.ExpectWorldOf(fresh);
  for (const auto& [at, hash] : other.loaded) EXPECT_EQ(one.loaded.at(at), hash);
}

// One thing that might happen in a game. Ids come in no order, and are used again.
void PlayAtRandom(GameServer& game, std::map<uint64_t, v1::Edit>& edits, std::mt19937& random) {
  const double size = game.world.GetHeader().info.chunk_size;
  // Places come from a coarse grid, so that edits often repeat, cover and oppose each other.
  const auto place = [&] { return size * (static_cast<double>(random() % 9) - 4) / 2.1; };
  const double x = place();
  const double z = place() / 4;
  const uint64_t id = random() % 150;
  const uint32_t kind = random() % 10;
  if (kind == 0) return game.Move({random() % 2 == 0 ? "bo" : "cy", 2 * x, z, size / 2});
  if (kind == 1) return game.world.RemoveViewer("bo");
  if (edits.erase(id) > 0) game.Withdraw(id);
  if (kind == 2) return;
  const double radius = size * static_cast<double>(1 + random() % 3) / 40;
  v1::Edit edit = kind < 6 ? Raised(id, x, z, radius, kind == 3 ? 2 : -3)
                           : Levelled(id, x, z, radius, static_cast<int>(random() % 4));
  if (kind == 8) edit.mutable_shape()->set_water(true);
  if (kind == 9) {
    edit.mutable_shape()->clear_level();
    edit.mutable_shape()->set_surface(v1::SURFACE_PAD);
  }
  game.Add(edits[id] = edit);
}

// TERRACE_EDIT_GAMES asks for more games.
TEST(EditedExplorer, RandomPlayAlwaysEndsInTheWorldOfAFreshBuild) {
  const char* wanted = std::getenv("TERRACE_EDIT_GAMES");
  const int games = wanted != nullptr ? std::stoi(wanted) : 4;
  ServerProcess server({"--cache-mb", "8"});
  for (int number = 0; number < games && !HasFailure(); ++number) {
    SCOPED_TRACE(number);
    std::mt19937 random(number);
    MapRef map{std::to_string(number),
               std::array{"endless", "island", "arena", "canyon"}[number % 4]};
    map.recipe.set_generator_version(1 + number / 2 % 2);
    if (map.preset == "endless") map.recipe.set_point_spacing(0.7);
    GameServer game({.servers = {server.Address()}}, {.map = map, .viewers = {{"ada", 0, 0, 9}}});
    std::map<uint64_t, v1::Edit> edits;
    for (int tick = 1; tick <= 200; ++tick) {
      PlayAtRandom(game, edits, random);
      if (random() % 2 == 0) game.Apply(Value(game.world.Poll(Duration(random() % 3))));
      if (tick == 130) {
        server.Stop(SIGKILL);
        server.Start();
      }
      if (tick % 50 != 0) continue;
      game.CatchUp();
      std::vector<v1::Edit> list;
      list.reserve(edits.size());
      for (const auto& [id, edit] : edits) list.push_back(edit);
      game.ExpectWorldOf(EditsOf(map, list));
    }
  }
}

TEST(EditedExplorer, GetsOnlyTheChunksThatChangedAndGetsThemBackOnWithdrawal) {
  const ServerProcess server;
  GameServer game({.servers = {server.Address()}});
  game.CatchUp();
  const Hashes unedited = game.loaded;
  const int level = game.world.Ground().At(20, 20).value().face.Level();
  game.Add(Levelled(5, 20, 20, 3, level - 1));
  EXPECT_FALSE(game.world.CaughtUp());
  EXPECT_THAT(game.world.EditsIn({0, 0}), IsEmpty());
  const Changes dug = game.CatchUp();
  EXPECT_THAT(dug.released, ElementsAre(ChunkCoord{0, 0}));
  EXPECT_EQ(dug.added.size(), 1);
  EXPECT_EQ(game.world.Ground().At(20, 20).value().face.Level(), level - 1);
  // Its neighbour is within reach, and stays as it was.
  EXPECT_THAT(game.world.EditsIn({-1, 0}), ElementsAre(5));
  game.ExpectWorldOf(*game.world.Edits());

  game.Withdraw(5);
  game.CatchUp();
  EXPECT_EQ(game.loaded, unedited);
  EXPECT_THAT(game.world.EditsIn({0, 0}), IsEmpty());

  // An edit that no viewer is near costs nothing until one comes.
  game.Add(Levelled(6, 5000, 0, 9, 7));
  EXPECT_TRUE(game.world.CaughtUp());
  game.Move({"ada", 5000, 0, 50});
  game.CatchUp();
  EXPECT_EQ(game.world.Ground().At(5000, 0).value().face.Level(), 7);
}

TEST(EditedExplorer, AfterEveryPollAllChunksAreOfOneStateOfTheWorld) {
  const ServerProcess server;
  GameServer game({.servers = {server.Address()}}, {.map = World()});
  // Each edit is a strip that crosses every chunk on the player's way, and covers the one before.
  const auto strip = [](uint64_t id) {
    v1::Edit edit;
    edit.set_id(id);
    edit.mutable_shape()->set_level(2 + id % 5);
    edit.mutable_shape()->mutable_path()->set_width(20);
    edit.mutable_shape()->mutable_path()->add_points()->set_x(-900);
    edit.mutable_shape()->mutable_path()->add_points()->set_x(900);
    return edit;
  };
  std::set<int> seen;
  for (int tick = 0; tick < 100 || !game.world.CaughtUp(); ++tick) {
    ASSERT_LT(tick, 20'000);
    if (tick < 100) {
      game.Add(strip(tick + 1));
      game.Move({"ada", 8.0 * tick - 400, 0, 200});
    }
    if (tick == 50) game.CatchUp();  // A slow server might else show only the last state.
    game.Apply(Value(game.world.Poll(5ms, 1)));
    std::set<int> levels;
    for (const auto& [at, hash] : game.loaded) {
      if (at.z != 0 && at.z != -1) continue;
      const auto ground = game.world.Ground().At(128.0 * at.x + 64, at.z == 0 ? 7 : -7);
      levels.insert(ground.value().face.Level());
    }
    ASSERT_LE(levels.size(), 1) << "at tick " << tick;
    seen.merge(levels);
  }
  EXPECT_GT(seen.size(), 1);
  game.ExpectWorldOf(EditsOf(World(), {strip(100)}));
}

TEST(EditedExplorer, TenThousandDigsAtOneSpotLeaveAFewToSend) {
  const ServerProcess server;
  GameServer game({.servers = {server.Address()}});
  for (int i = 0; i < 10'000; ++i) {
    game.Add(Levelled(2 * i, 60, 60, 3, 1 + i % 3));
    game.Add(Raised(2 * i + 1, -60, -60, 3, -1));
    if (i % 500 == 0) game.CatchUp();
  }
  game.CatchUp();
  EXPECT_THAT(game.world.EditsIn({0, 0}), ElementsAre(19'998));
  EXPECT_LT(game.world.EditsIn({-1, -1}).size(), 32);
  game.Withdraw(19'998);
  game.CatchUp();
  EXPECT_EQ(game.world.Ground().At(60, 60).value().face.Level(), 1 + 9998 % 3);
  game.world.ForgetCoveredEdits();
  EXPECT_LT(game.world.Edits()->Set().Count(), 32);
  EXPECT_THAT(game.CatchUp().added, IsEmpty());
  game.ExpectWorldOf(*game.world.Edits());
}

TEST(EditedExplorer, ResumesWithEditsThatTakeManyMessagesAndFetchesOnlyWhatChangedMeanwhile) {
  ServerProcess server;
  const std::string type = Value(PlanMap("9", "endless")).Info().object_types[0];
  std::vector<v1::Edit> list = RandomDigs(8000, 300, 4);
  for (v1::Edit& edit : list) {
    edit = Placed(edit.id(), type, edit.shape().disc().x(), edit.shape().disc().z());
  }
  list.push_back(Levelled(30'000, 64, 64, 5, 1));
  const WorldEdits edits = EditsOf(World(), list);
  GameServer game({.servers = {server.Address()}},
                  {.map = World(), .viewers = {{"ada", 0, 0, 150}}, .edits = &edits});
  game.CatchUp();
  game.ExpectWorldOf(edits);

  server.Stop(SIGKILL);
  game.Withdraw(30'000);
  game.Add(Levelled(30'001, -64, -64, 5, 8));
  server.Start();
  EXPECT_THAT(game.CatchUp().released, ElementsAre(ChunkCoord{-1, -1}, ChunkCoord{0, 0}));
  game.ExpectWorldOf(*game.world.Edits());
}

TEST(EditedExplorer, ReplacesHeldChunksThatDoNotMatchItsEdits) {
  const ServerProcess server;
  GameServer before({.servers = {server.Address()}});
  before.CatchUp();
  const Hashes unedited = before.loaded;
  before.Add(Levelled(1, 64, 64, 5, 1));
  before.CatchUp();
  const HeldChunks& held = before.world.Held();
  HeldChunks copies;
  for (const auto& [at, chunk] : held) copies[at] = std::make_shared<const Chunk>(*chunk);
  const auto take_over = [&](const HeldChunks& chunks, const WorldEdits* edits) {
    return GameServer(
        {.servers = {server.Address()}},
        {.map = World(), .viewers = {{"ada", 0, 0, 150}}, .held = chunks, .edits = edits});
  };
  const WorldEdits others = EditsOf(World(), {Levelled(1, -64, 64, 5, 9)});
  for (const HeldChunks& chunks : {held, copies}) {
    EXPECT_THAT(take_over(chunks, before.world.Edits()).CatchUp().added, IsEmpty());
    GameServer changed = take_over(chunks, &others);
    EXPECT_EQ(changed.CatchUp().added.size(), 2);
    changed.ExpectWorldOf(others);
  }
  GameServer plain = take_over(held, nullptr);
  plain.CatchUp();
  EXPECT_EQ(plain.loaded, unedited);
}

TEST(EditedExplorer, RefusesABadEditByItsIdAndGoesOn) {
  const ServerProcess server;
  GameServer game({.servers = {server.Address()}});
  game.Add(Levelled(7, 20, 20, 3, 1));
  for (const v1::Edit& bad : {Levelled(7, 20, 20, 3, 2), Levelled(8, NAN, 0, 3, 1),
                              Levelled(9, 0, 0, 3, 31), Placed(10, "dragon", 0, 0), v1::Edit()}) {
    EXPECT_THAT(game.world.AddEdit(bad).ToString(),
                HasSubstr("INVALID_ARGUMENT: edit " + std::to_string(bad.id())));
  }
  game.CatchUp();
  game.ExpectWorldOf(EditsOf(World(), {Levelled(7, 20, 20, 3, 1)}));
  EXPECT_EQ(game.world.Retries(), 0);
}

TEST(EditedExplorer, ReportsTheEditsThatItsStreamHasNoRoomFor) {
  const ServerProcess server;
  WorldRequest request{.map = World()};
  std::vector<v1::Edit> list;
  // Each player stands beside a chunk with four long paths, which count 150 times each.
  for (int player = 0; player < 240; ++player) {
    const double x = 1280.0 * player;
    request.viewers.push_back({std::to_string(player), x + 64, 64, 0});
    for (int i = 0; i < 4; ++i) {
      v1::Edit& edit = list.emplace_back();
      edit.set_id(list.size());
      edit.mutable_shape()->set_clear_objects(true);
      v1::Path& path = *edit.mutable_shape()->mutable_path();
      path.set_width(1);
      for (int k = 0; k < 960; ++k) {
        auto& point = *path.add_points();
        point.set_x(x + 170 + 10 * i + k % 2);
        point.set_z(40 + 0.05 * k);
      }
    }
  }
  const WorldEdits edits = EditsOf(World(), list);
  request.edits = &edits;
  GameServer game({.servers = {server.Address()}}, request);
  const Changes changes = Value(game.world.CatchUp());
  EXPECT_EQ(changes.added.size(), 240);
  ASSERT_THAT(changes.refused.size(), testing::AllOf(testing::Gt(0), testing::Lt(120)));
  const RefusedEdit& refused = changes.refused[0];
  EXPECT_THAT(refused.status.ToString(),
              HasSubstr("INVALID_ARGUMENT: edit " + std::to_string(refused.id) + ": a stream may"));
  EXPECT_EQ(game.world.Edits()->Set().Count(), list.size());
}

TEST(EditedExplorer, PathsFollowTheEdits) {
  const ServerProcess server;
  GameServer game({.servers = {server.Address()}});
  v1::Edit yard = Levelled(1, 0, 0, 40, 3);
  yard.mutable_shape()->set_clear_objects(true);
  const auto walk = [&] {
    game.CatchUp();
    Navigator navigator = Value(MakeNavigator(game.world, {{-1, -1}, {0, 0}}));
    const double y = game.world.Ground().At(-25, 0).value().height;
    return navigator.FindPath({-25, y, 0}, {25, y, 0}).value().length;
  };
  game.Add(yard);
  EXPECT_NEAR(walk(), 50, 1);
  game.Add(Levelled(2, 0, 0, 10, 2));
  EXPECT_GT(walk(), 53);
  game.Withdraw(2);
  EXPECT_NEAR(walk(), 50, 1);
}

TEST(EditedExplorer, NoticesAServerThatIsTooOldAndLeavesItIfItCan) {
  ServerProcess current;
  const ServerProcess upstream;
  const ServerProcess old = StartOldServer(upstream);
  const v1::Edit dig = Levelled(1, 20, 20, 3, 1);
  const WorldEdits edits = EditsOf(World(), {dig});

  GameServer stuck({.servers = {old.Address()}});
  EXPECT_TRUE(absl::IsUnimplemented(stuck.world.AddEdit(dig)));
  EXPECT_FALSE(stuck.CatchUp().added.empty());
  WorldRequest request{.map = World(), .viewers = {{"ada", 0, 0, 150}}, .edits = &edits};
  EXPECT_THAT(Explorer::Open(stuck.client, request).status().ToString(),
              HasSubstr("too old to know edits"));

  // It notices too when it only comes near the edits later.
  request.viewers[0].x = 9000;
  GameServer late({.servers = {old.Address()}}, request);
  late.CatchUp();
  late.Move({"ada", 0, 0, 150});
  EXPECT_TRUE(absl::IsUnimplemented(late.world.CatchUp().status()));
  EXPECT_FALSE(late.world.Ground().At(20, 20));

  current.Stop();
  GameServer mixed({.servers = {old.Address(), current.Address()}});
  mixed.CatchUp();
  current.Start();
  mixed.Add(dig);
  mixed.CatchUp();
  mixed.ExpectWorldOf(edits);
}

}  // namespace
}  // namespace terrace::client
