// WorldEdits, and the calls of Client that take them.
#include <gmock/gmock.h>

#include <filesystem>
#include <fstream>

#include "client/world_edits.h"
#include "core/edits/call_limits.h"
#include "tests/client/sample_edits.h"

namespace terrace::client {
namespace {

using testing::HasSubstr;

Hashes Fetch(const Client& client, const MapRequest& request) {
  Hashes hashes;
  for (const Chunk& chunk : Value(client.FetchMap(request)).chunks) {
    hashes[chunk.coord] = ContentHash(chunk);
  }
  return hashes;
}

void ExpectQueriesAgree(const Client& client, const MapRef& name, const WorldEdits& edits,
                        const std::vector<GroundPosition>& positions, const PlacesRequest& drops) {
  const Map map = Value(PlanMap(name.seed, name.preset, name.recipe));
  const auto samples = Value(client.QuerySurface(name, positions, &edits));
  ASSERT_EQ(samples.size(), positions.size());
  for (size_t i = 0; i < positions.size(); ++i) {
    EXPECT_EQ(samples[i].value().height,
              QuerySurface(map, positions[i].x, positions[i].z, edits.Set()).value().height);
  }
  const std::vector<Place> places = Value(client.QueryPlaces(name, drops, &edits));
  EXPECT_FALSE(places.empty());
  EXPECT_TRUE(places == Value(QueryPlaces(map, drops, edits.Set())));
  EXPECT_FALSE(places == Value(client.QueryPlaces(name, drops)));
}

TEST(EditedCalls, GiveTheBitsOfAnInProcessBuildOnEveryKindOfMap) {
  const ServerProcess server;
  const Client client = Value(Client::Create({.servers = {server.Address()}}));
  MapRef second_version{"9", "endless"};
  second_version.recipe.set_generator_version(2);
  const ChunkRect chunks{{-1, -1}, {0, 0}};
  for (const MapRef& name :
       {MapRef{"9", "endless"}, second_version, {"3", "island"}, {"3", "arena"}}) {
    SCOPED_TRACE(name.preset);
    const std::vector<v1::Edit> digs = RandomDigs(40, 100, 1);
    const WorldEdits edits = EditsOf(name, digs);
    const Hashes fetched = Fetch(client, {.map = name, .chunks = chunks, .edits = &edits});
    EXPECT_EQ(fetched, BuildHere(name, edits, chunks));
    EXPECT_NE(fetched, Fetch(client, {.map = name, .chunks = chunks}));
    std::vector<GroundPosition> positions = {{0.1, -0.1}};
    for (int i = 0; i < 6; ++i) {
      positions.push_back({digs[i].shape().disc().x(), digs[i].shape().disc().z()});
    }
    ExpectQueriesAgree(client, name, edits, positions,
                       {.area = GroundArea{-100, -100, 100, 100}, .count = 12, .room = 2});
  }
}

TEST(EditedCalls, CarryMoreEditsThanFitOneRequest) {
  const ServerProcess server;
  const Client client = Value(Client::Create({.servers = {server.Address()}}));
  const MapRef name{"9", "endless"};
  // Placed objects take many bytes, and little time to build.
  const std::string type = Value(PlanMap(name.seed, name.preset)).Info().object_types[0];
  std::vector<v1::Edit> list = RandomDigs(15'000, 380, 2);
  for (v1::Edit& edit : std::span(list).subspan(50)) {
    edit = Placed(edit.id(), type, edit.shape().disc().x(), edit.shape().disc().z());
    edit.mutable_place()->set_radius(0.05);
  }
  const WorldEdits edits = EditsOf(name, list);
  const ChunkRect chunks{{-3, -3}, {2, 2}};
  const MapRequest request{.map = name, .chunks = chunks, .edits = &edits};
  v1::EditFile all;
  all.mutable_edits()->Add(list.begin(), list.end());
  ASSERT_GT(all.ByteSizeLong(), kMaxRequestBytes);

  // The caller breaks off, and goes on.
  Hashes hashes;
  MapHandlers handlers;
  handlers.on_chunk = [&](const Chunk& chunk) {
    EXPECT_TRUE(hashes.emplace(chunk.coord, ContentHash(chunk)).second);
    return hashes.size() != 3;
  };
  Transfer transfer;
  EXPECT_TRUE(absl::IsCancelled(client.GenerateMap(request, handlers, &transfer).status()));
  EXPECT_THAT(client.GenerateMap({name, chunks}, handlers, &transfer).status().ToString(),
              HasSubstr("other edits"));
  EXPECT_EQ(Value(client.GenerateMap(request, handlers, &transfer)).chunks, 36);
  EXPECT_EQ(transfer.retries, 0);
  EXPECT_EQ(hashes, BuildHere(name, edits, chunks));

  std::vector<GroundPosition> corners;
  corners.reserve(9);
  for (int i = 0; i < 9; ++i)
    corners.push_back({i % 3 * 256.0 - 256, (i - i % 3) * 256.0 / 3 - 256});
  ExpectQueriesAgree(client, name, edits, corners,
                     {.area = GroundArea{-250, -250, 250, 250}, .count = 8});
}

TEST(EditedCalls, RefuseTheEditsOfAnotherMap) {
  const ServerProcess server;
  const Client client = Value(Client::Create({.servers = {server.Address()}}));
  const WorldEdits edits = EditsOf({"1"}, {Levelled(1, 0, 0, 3, 2)});
  for (const absl::Status& status : {client.FetchMap({.map = {"2"}, .edits = &edits}).status(),
                                     client.QuerySurface({"2"}, {}, &edits).status(),
                                     client.QueryPlaces({"2"}, {}, &edits).status()}) {
    EXPECT_THAT(status.ToString(), HasSubstr("INVALID_ARGUMENT: the edits are of the map"));
  }
}

TEST(EditedCalls, NoticeAServerThatIsTooOldAndPassOverItIfTheyCan) {
  const ServerProcess current;
  const ServerProcess old = StartOldServer(current);
  const Client stuck = Value(Client::Create({.servers = {old.Address()}}));
  const std::vector<GroundPosition> origin = {{0, 0}};
  const PlacesRequest drops{.area = GroundArea{-50, -50, 50, 50}};
  const ChunkRect chunks{{0, 0}, {0, 0}};
  // Each seed ranks the replicas in its own way.
  for (int seed = 0; seed < 8; ++seed) {
    const MapRef name{std::to_string(seed), "endless"};
    const WorldEdits edits = EditsOf(name, {Levelled(1, 0, 0, 9, 1)});
    const MapRequest request{.map = name, .chunks = chunks, .edits = &edits};
    for (const absl::Status& status :
         {stuck.FetchMap(request).status(), stuck.QuerySurface(name, origin, &edits).status(),
          stuck.QueryPlaces(name, drops, &edits).status()}) {
      EXPECT_TRUE(absl::IsUnimplemented(status));
      EXPECT_THAT(status.ToString(), HasSubstr("too old to know"));
    }
    const ChunkRect far{{50, 50}, {50, 50}};
    EXPECT_EQ(Fetch(stuck, {.map = name, .chunks = far, .edits = &edits}),
              BuildHere(name, edits, far));

    const Client mixed = Value(Client::Create({.servers = {old.Address(), current.Address()}}));
    EXPECT_EQ(Fetch(mixed, request), BuildHere(name, edits, chunks));
    EXPECT_EQ(Value(mixed.QuerySurface(name, origin, &edits))[0].value().level, 1);
  }
}

TEST(WorldEdits, ComeBackFromAFileWithWhatTheyCover) {
  const std::string folder = testing::TempDir() + "world_edits_" + std::to_string(getpid());
  std::filesystem::create_directory(folder);
  const std::string path = folder + "/world.json";
  const MapRef name{"my world", "island"};
  const ChunkRect chunks{{-1, -1}, {0, 0}};
  EXPECT_TRUE(absl::IsNotFound(WorldEdits::Load(name, path).status()));

  WorldEdits edits = EditsOf(name, {Levelled(7, 10, 10, 4, 1)});
  const Hashes dug = BuildHere(name, edits, chunks);
  const uint64_t cover = uint64_t{1} << 60;
  ASSERT_EQ(edits.Add(Levelled(cover, 10, 10, 9, 5)), absl::OkStatus());
  ASSERT_EQ(edits.Save(path), absl::OkStatus());
  WorldEdits loaded = Value(WorldEdits::Load(name, path));
  EXPECT_EQ(loaded.NextId(), cover + 1);
  EXPECT_EQ(BuildHere(name, loaded, chunks), BuildHere(name, edits, chunks));
  ASSERT_EQ(loaded.Withdraw(cover), absl::OkStatus());
  EXPECT_EQ(BuildHere(name, loaded, chunks), dug);

  edits.ForgetCovered();
  EXPECT_EQ(edits.Set().Count(), 1);
  EXPECT_FALSE(edits.Save(folder + "/missing/world.json").ok());
  EXPECT_THAT(WorldEdits::Load({"another world"}, path).status().ToString(),
              testing::AllOf(HasSubstr("INVALID_ARGUMENT"), HasSubstr("world.json")));
  std::ofstream(path) << R"({"edits": [{"id": 3, "shape": {"disc": {"radius": 2}, "level": 31}}]})";
  EXPECT_THAT(WorldEdits::Load(name, path).status().ToString(), HasSubstr("edit 3"));
  std::filesystem::remove_all(folder);
}

TEST(WorldEdits, RefuseToUncoverMoreThanAChunkCanTake) {
  // Long paths are heavy, so a few hundred fill a chunk.
  const auto zigzag = [](uint64_t id, double z) {
    v1::Edit edit;
    edit.set_id(id);
    edit.mutable_shape()->set_level(2);
    edit.mutable_shape()->mutable_path()->set_width(1);
    for (int i = 0; i < 101; ++i) {
      auto& point = *edit.mutable_shape()->mutable_path()->add_points();
      point.set_x(50 + i % 2 + 0.1 * static_cast<double>(id));
      point.set_z(z + 0.1 * i);
    }
    return edit;
  };
  WorldEdits edits = EditsOf({"9", "endless"}, {Levelled(1000, 64, 64, 50, 3)});
  for (uint64_t id = 1; id <= 100; ++id) ASSERT_EQ(edits.Add(zigzag(id, 60)), absl::OkStatus());
  EXPECT_THAT(edits.Withdraw(1000).ToString(), HasSubstr("edit 1000: this change would uncover"));
  EXPECT_EQ(edits.Set().LiveCount(), 1);
  for (uint64_t id = 1; id <= 50; ++id) ASSERT_EQ(edits.Withdraw(id), absl::OkStatus());
  EXPECT_EQ(edits.Withdraw(1000), absl::OkStatus());
  EXPECT_EQ(edits.Set().LiveCount(), 50);
}

}  // namespace
}  // namespace terrace::client
