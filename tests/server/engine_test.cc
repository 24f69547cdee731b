// The parts of the server that need exact control of threads or time. The rest is tested end to
// end.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cstdlib>
#include <fstream>
#include <future>
#include <random>
#include <thread>

#include "server/config/machine.h"
#include "server/engine/map_reader.h"
#include "server/engine/wire.h"

namespace terrace::server {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

// GenerateMapRequest{seed: "7", preset: "island"}, which spares this file protobuf's headers.
constexpr std::string_view kIsland = "\x0a\x01\x37\x12\x06island";

std::string Island() { return std::string(kIsland); }

std::string Text(const absl::Status& status) { return status.ToString(); }

std::vector<ChunkCoord> ChunksOf(const ChunkRect& area) {
  std::vector<ChunkCoord> chunks;
  for (int32_t z = area.min.z; z <= area.max.z; ++z) {
    for (int32_t x = area.min.x; x <= area.max.x; ++x) chunks.push_back({x, z});
  }
  return chunks;
}

const Product& Await(Claim& claim) {
  while (!claim.Get()) std::this_thread::sleep_for(std::chrono::microseconds(100));
  return *claim.Get();
}

class StoreTest : public testing::Test {
 protected:
  // Opens an endless world, so that any chunk exists.
  void Start(int workers, int64_t cache_mb) {
    engine_.emplace(Options{.workers = workers, .cache_mb = cache_mb});
    CallRecord record;
    Source source =
        *ParseMapRequest(kIsland, {engine_->sources, record, [] { return true; }})->source;
    source.settings.endless = true;
    source_ = std::make_shared<const Source>(source);
    Claim claim = engine_->store.ClaimPlan(source_, 0, waker_);
    plan_ = Await(claim).plan;
  }

  std::vector<Claim> Order(const ChunkRect& area) {
    return engine_->store.ClaimChunks(*source_, plan_, ChunksOf(area), Lane::kBulk, waker_);
  }

  // Occupies a worker until the result is destroyed.
  std::promise<void> Pause() {
    std::promise<void> resume;
    engine_->store.Workers().Submit(Lane::kBulk, 0,
                                    [until = resume.get_future().share()](int) { until.wait(); });
    while (Stats().workers.queued > 0) std::this_thread::yield();
    return resume;
  }

  std::string BuiltAlone(ChunkCoord at) {
    std::string message;
    ChunkBuilder().Build(*plan_, {at, at}, [&](const Chunk& chunk) {
      message = EncodeChunk(chunk).message;
      return true;
    });
    return message;
  }

  StoreStats Stats() { return engine_->store.Stats(); }

  std::optional<Engine> engine_;
  std::shared_ptr<const Source> source_;
  std::shared_ptr<const Plan> plan_;
  const Waker waker_ = std::make_shared<const std::function<void()>>([] {});
};

TEST_F(StoreTest, OverlappingRectanglesBuildEachChunkOnceEvenWithNoCache) {
  Start(1, 0);
  std::promise<void> pause = Pause();
  const ChunkRect outer{{-2, -2}, {1, 1}};
  std::vector<Claim> middle = Order({{-1, -1}, {0, 0}});
  std::vector<Claim> ring = Order(outer);
  pause.set_value();
  for (size_t i = 0; i < ring.size(); ++i) {
    EXPECT_TRUE(Await(ring[i]).message == BuiltAlone(ChunksOf(outer)[i])) << i;
  }
  EXPECT_EQ(&Await(middle[0]), &Await(ring[5]));
  EXPECT_EQ(Stats().chunks_generated, 16);
  EXPECT_EQ(Stats().joins, 4);
}

TEST_F(StoreTest, WorkOutlivesItsFirstCallerButNotItsLast) {
  Start(1, 64);
  std::promise<void> pause = Pause();
  std::vector<Claim> first = Order({{0, 0}, {3, 3}});
  std::vector<Claim> second = Order({{2, 2}, {3, 3}});
  Order({{8, 8}, {11, 11}});
  EXPECT_EQ(Stats().workers.queued, 1);
  first.clear();
  pause.set_value();
  for (Claim& claim : second) EXPECT_TRUE(Await(claim).status.ok());
  EXPECT_EQ(Stats().chunks_generated, 4);
}

TEST_F(StoreTest, AHitSharesTheBytesThatWereBuilt) {
  Start(1, 64);
  std::vector<Claim> cold = Order({});
  const Product& built = Await(cold[0]);
  std::vector<Claim> warm = Order({});
  EXPECT_FALSE(cold[0].Cached());
  EXPECT_TRUE(warm[0].Cached());
  EXPECT_EQ(warm[0].Get().get(), &built);
}

TEST_F(StoreTest, CallersThatComeAndGoAtRandomGetTheRightBytes) {
  Start(3, 1);
  std::map<ChunkCoord, std::string> expected;
  for (const ChunkCoord at : ChunksOf({{0, 0}, {5, 5}})) expected[at] = BuiltAlone(at);
  std::vector<std::jthread> callers(4);
  for (size_t seed = 0; seed < callers.size(); ++seed) {
    callers[seed] = std::jthread([&, seed] {
      std::mt19937 random(seed);
      const auto below = [&](int limit) { return static_cast<int32_t>(random() % limit); };
      for (int round = 0; round < 60; ++round) {
        const ChunkCoord min{below(3), below(3)};
        const ChunkRect area{min, {min.x + below(4), min.z + below(4)}};
        std::vector<Claim> claims = Order(area);
        for (int i = 0, wanted = below(area.Count() + 1); i < wanted; ++i) {
          EXPECT_TRUE(Await(claims[i]).message == expected.at(ChunksOf(area)[i]));
        }
      }
    });
  }
  callers.clear();
  EXPECT_GT(Stats().cache.evictions, 0);
  EXPECT_LE(Stats().cache.bytes, 1 << 20);
}

TEST(MapReader, GivesEveryMessageAndThenHoldsNothing) {
  Engine engine({});
  MapReader reader(engine, {}, Island);
  uint64_t messages = 0;
  while (reader.Next()) ++messages;
  EXPECT_EQ(Text(reader.Status()), "OK");
  EXPECT_EQ(messages, engine.store.Stats().chunks_generated + 2);
  EXPECT_EQ(engine.admission.Streams(), 0);
  EXPECT_EQ(engine.admission.Bytes(), 0);
}

TEST(MapReader, PassesTheSameChecksAsAnyCall) {
  Engine engine({.max_streams = 1});
  ASSERT_TRUE(engine.tokens.Load("game 0123456789abcdef", 0).ok());
  const Caller known{"", "Bearer 0123456789abcdef"};
  MapReader stranger(engine, {}, Island);
  MapReader first(engine, known, Island);
  MapReader second(engine, known, Island);
  EXPECT_FALSE(stranger.Next());
  EXPECT_TRUE(absl::IsUnauthenticated(stranger.Status()));
  EXPECT_TRUE(first.Next());
  EXPECT_FALSE(second.Next());
  EXPECT_TRUE(absl::IsResourceExhausted(second.Status()));
  EXPECT_GE(second.RetryAfter(), 100ms);
}

TEST(MapReader, AFullServerRefusesNewMapsAndStillSendsCachedOnes) {
  Engine engine({});
  for (MapReader cold(engine, {}, Island); cold.Next();) {
  }
  std::promise<void> resume;
  engine.store.Workers().Submit(Lane::kBulk, engine.options.max_backlog,
                                [until = resume.get_future().share()](int) { until.wait(); });
  MapReader other(engine, {}, [] { return std::string(kIsland.substr(0, 2)) + '8'; });
  EXPECT_FALSE(other.Next());
  EXPECT_THAT(Text(other.Status()), HasSubstr("limit of backlog"));
  EXPECT_GE(other.RetryAfter(), 100ms);
  MapReader cached(engine, {}, Island);
  while (cached.Next()) {
  }
  EXPECT_EQ(Text(cached.Status()), "OK");
}

TEST(Store, ShapesAddToTheCostOfTheChunksThatTheyReach) {
  Source source;
  source.settings.point_spacing = 2;
  source.settings.shapes.assign(320, {.points = {{10, 10}}, .radius = 5});
  source.shapes = ShapeLoad(source.settings);
  Engine engine({});
  EXPECT_EQ(engine.store.MissingCost(source, std::vector<ChunkCoord>{{0, 0}, {9, 9}}), 22);
}

// GenerateMapRequest{seed, preset: "endless", chunks}, for coordinates from 0 to 63.
std::string Endless(char seed, const ChunkRect& chunks) {
  std::string bytes = std::string("\x0a\x01") + seed + "\x12\x07" + "endless" + "\x22\x0c";
  for (const auto& [tag, at] : {std::pair{'\x0a', chunks.min}, {'\x12', chunks.max}}) {
    bytes += {tag, 4, 8, static_cast<char>(2 * at.x), 16, static_cast<char>(2 * at.z)};
  }
  return bytes;
}

absl::Status ReadAll(Engine& engine, const std::string& request) {
  MapReader reader(engine, {}, [&] { return request; });
  while (reader.Next()) {
  }
  return reader.Status();
}

// Adds `cost` to the backlog, and occupies a worker, until the result is destroyed.
std::promise<void> Occupy(Engine& engine, int64_t cost) {
  std::promise<void> resume;
  engine.store.Workers().Submit(Lane::kBulk, cost,
                                [until = resume.get_future().share()](int) { until.wait(); });
  while (engine.store.Stats().workers.queued > 0) std::this_thread::yield();
  return resume;
}

TEST(MapReader, AMapCostsWhatItHasToBuild) {
  Engine engine({.workers = 2, .max_backlog = 1000});
  for (const ChunkRect cached : {ChunkRect{{0, 0}, {7, 7}}, {{19, 19}, {19, 19}}}) {
    ASSERT_EQ(Text(ReadAll(engine, Endless('1', cached))), "OK");
  }
  // At this backlog only small calls get in.
  const std::promise<void> pause = Occupy(engine, 800);
  EXPECT_THAT(Text(ReadAll(engine, Endless('1', {{0, 0}, {19, 19}}))),
              HasSubstr("limit of backlog"));
  EXPECT_EQ(Text(ReadAll(engine, Endless('1', {{0, 0}, {8, 8}}))), "OK");
}

TEST(Call, OneChunkWaitsNeitherForABusyWorkerNorForALargeMapThatCameEarlier) {
  std::promise<uint64_t> built;
  Engine engine({});
  for (const char seed : {'1', '2'}) {
    ASSERT_EQ(Text(ReadAll(engine, Endless(seed, {{63, 63}, {63, 63}}))), "OK");
  }
  const std::promise<void> pause = Occupy(engine, 0);
  Call large(engine, Method::kGenerateMap, {}, [] {});
  large.Receive(Endless('1', {{0, 0}, {49, 49}}));
  Call small(engine, Method::kGenerateMap, {},
             [&] { built.set_value(engine.store.Stats().chunks_generated); });
  small.Receive(Endless('2', {}));
  ASSERT_TRUE(large.Next() && small.Next());
  std::future<uint64_t> count = built.get_future();
  ASSERT_EQ(count.wait_for(20s), std::future_status::ready);
  // The two that made the plans, and its own.
  EXPECT_EQ(count.get(), 3);
}

std::optional<Limit> Refused(Admission& admission, const Estimate& estimate,
                             const StoreStats& load = {}) {
  Lease lease(admission);
  std::optional<Refusal> refusal = lease.Enter();
  if (!refusal) refusal = lease.Admit(estimate, load);
  return refusal ? std::optional(refusal->limit) : std::nullopt;
}

TEST(Admission, RefusesLargeCallsFirstAndCachedOnesLast) {
  Admission admission({.max_backlog = 1000}, 1);
  const Estimate large{.cost = 5000};
  const Estimate small{.cost = 16};
  const auto backlog = [](int64_t cost) { return StoreStats{.workers = {.cost = cost}}; };
  EXPECT_EQ(Refused(admission, large, backlog(600)), std::nullopt);
  EXPECT_EQ(Refused(admission, large, backlog(800)), Limit::kBacklog);
  EXPECT_EQ(Refused(admission, small, backlog(800)), std::nullopt);
  EXPECT_EQ(Refused(admission, small, backlog(1000)), Limit::kBacklog);
  EXPECT_EQ(Refused(admission, {}, backlog(5000)), std::nullopt);
}

TEST(Admission, LongPlansQueueApartFromOtherWork) {
  Admission admission({}, 1);
  const StoreStats load{.planners = {.queued = 7, .running = 1}};
  EXPECT_EQ(Refused(admission, {.cost = 9000, .long_plan = true}, load), Limit::kBacklog);
  EXPECT_EQ(Refused(admission, {.cost = 9000}, load), std::nullopt);
}

TEST(Admission, MemoryIsCountedOnceAndGivenBack) {
  Admission admission({.stream_mb = 8}, 1);
  {
    Lease first(admission);
    Lease second(admission);
    first.Pin(&admission, 3 << 20);
    second.Pin(&admission, 3 << 20);
    EXPECT_FALSE(first.TryHold(2 << 20, 0.5));
    EXPECT_TRUE(first.TryHold(2 << 20, 1));
    EXPECT_EQ(admission.Bytes(), 5 << 20);
    EXPECT_EQ(Refused(admission, {.cost = 1, .bytes = 2 << 20}), std::nullopt);
    EXPECT_EQ(Refused(admission, {.cost = 100, .bytes = 2 << 20}), Limit::kMemory);
  }
  EXPECT_EQ(admission.Bytes(), 0);
}

// Moves one viewer, sends it all that it misses, and returns what was released.
std::vector<ChunkCoord> Walk(Interest& interest, double x, std::vector<ChunkCoord>& sent) {
  std::vector<ChunkCoord> released;
  EXPECT_TRUE(interest.Apply({{{"a", x, 50, 10}}}).ok());
  EXPECT_TRUE(interest.Survey(1).ok());
  for (const ChunkKey chunk : interest.Release()) released.push_back(chunk.at);
  for (; !interest.Missing().empty(); interest.MarkSent()) sent.push_back(interest.Missing()[0].at);
  return released;
}

TEST(Interest, PacingAcrossABorderSendsAndReleasesNothingTwice) {
  Interest interest(100, {{-9, -9}, {9, 9}}, false);
  std::vector<ChunkCoord> sent;
  for (const double x : {50, -50, 50, -60}) EXPECT_THAT(Walk(interest, x, sent), IsEmpty());
  EXPECT_THAT(sent, ElementsAre(ChunkCoord{0, 0}, ChunkCoord{-1, 0}));
  EXPECT_THAT(Walk(interest, -62, sent), ElementsAre(ChunkCoord{0, 0}));
}

TEST(Interest, FacesThatOverhangCountAsGround) {
  Interest interest(100, {{-9, -9}, {9, 9}}, false);
  std::vector<ChunkCoord> sent;
  Walk(interest, 88.5, sent);
  EXPECT_EQ(sent.size(), 1);
  Walk(interest, 89.5, sent);
  EXPECT_EQ(sent.size(), 2);
}

TEST(Interest, AViewerFarOutsideAFiniteMapGetsNothing) {
  Interest interest(100, {{-9, -9}, {9, 9}}, false);
  std::vector<ChunkCoord> sent;
  for (const double x : {1e300, -1e300, 1100.0}) Walk(interest, x, sent);
  EXPECT_THAT(sent, IsEmpty());
}

TEST(Tokens, EachHasItsOwnRate) {
  Tokens tokens;
  ASSERT_TRUE(tokens
                  .Load("\xEF\xBB\xBF# games\r\nslow aaaaaaaaaaaaaaaa\r\n\nfree bbbbbbbbbbbbbbbb 0 "
                        "# no limit",
                        2)
                  .ok());
  const auto start = Tokens::Clock::now();
  const auto slow = [&](auto later) {
    return tokens.Check("bearer aaaaaaaaaaaaaaaa", start + later);
  };
  EXPECT_EQ(slow(0ms).name, "slow");
  EXPECT_TRUE(slow(0ms).status.ok());
  EXPECT_EQ(slow(250ms).retry_after, 250ms);
  for (int i = 0; i < 9; ++i)
    EXPECT_TRUE(tokens.Check("Bearer bbbbbbbbbbbbbbbb", start).status.ok());
  EXPECT_TRUE(slow(500ms).status.ok());
  for (const bool passes : {true, true, false}) EXPECT_EQ(slow(60000ms).status.ok(), passes);
}

TEST(Tokens, ABadFileNamesTheLineKeepsItsSecretsAndChangesNothing) {
  Tokens tokens;
  ASSERT_TRUE(tokens.Load("old 0123456789abcdef", 0).ok());
  for (const std::string line : {"secret_secret_secret", "b secret", "b secret_secret_secret 0,5",
                                 "b secret_secret_secret nan", "b secret_aaaaaaaaaaaa"}) {
    const std::string error = Text(tokens.Load("a secret_aaaaaaaaaaaa\n" + line, 0));
    EXPECT_THAT(error, HasSubstr("line 2: "));
    EXPECT_THAT(error, Not(HasSubstr("secret")));
  }
  EXPECT_THAT(Text(tokens.Load("# none", 0)), HasSubstr("no token"));
  EXPECT_TRUE(tokens.Check("Bearer 0123456789abcdef").status.ok());
  for (const char* header : {"", "Bearer ", "Bearer 0123456789abcde", "0123456789abcdef"}) {
    EXPECT_TRUE(absl::IsUnauthenticated(tokens.Check(header).status)) << header;
  }
}

Machine Contained(const std::map<std::string, std::string>& files) {
  std::string root = testing::TempDir() + "terrace-XXXXXX";
  EXPECT_NE(mkdtemp(root.data()), nullptr);
  for (const auto& [name, text] : files) {
    const std::filesystem::path path = std::filesystem::path(root) / name;
    std::filesystem::create_directories(path.parent_path());
    std::ofstream(path) << text;
  }
  const Machine machine = WithinContainer({64, 1 << 30}, root);
  std::filesystem::remove_all(root);
  return machine;
}

TEST(Machine, TheTightestControlGroupCounts) {
  using testing::FieldsAre;
  EXPECT_THAT(Contained({}), FieldsAre(64, 1 << 30));
  EXPECT_THAT(Contained({{"proc/self/cgroup", "0::/pod/app\n"},
                         {"sys/fs/cgroup/pod/cpu.max", "250000 100000\n"},
                         {"sys/fs/cgroup/pod/memory.max", "max\n"},
                         {"sys/fs/cgroup/pod/app/cpu.max", "max 100000\n"},
                         {"sys/fs/cgroup/pod/app/memory.max", "5000\n"}}),
              FieldsAre(3, 5000));
  EXPECT_THAT(Contained({{"proc/self/cgroup", "3:cpu,cpuacct:/docker/a\n2:memory:/docker/a\n"},
                         {"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "50000\n"},
                         {"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n"},
                         {"sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n"}}),
              FieldsAre(1, 1 << 30));
}

TEST(Address, KnowsLoopbackFromTheNetwork) {
  for (const char* text : {"127.0.0.1:1", "127.9.9.9:0", "[::1]:65535", "localhost:80"}) {
    EXPECT_TRUE(Address::Parse(text).value().Loopback()) << text;
    EXPECT_EQ(Address::Parse(text).value().Text(), text);
  }
  for (const char* text : {"0.0.0.0:1", "[::]:1", "127.example:1"}) {
    EXPECT_FALSE(Address::Parse(text).value().Loopback()) << text;
  }
  for (const char* text : {"", "50051", ":1", "a:", "a:65536", "a:-1", "::1:80", "http://a:1"}) {
    EXPECT_FALSE(Address::Parse(text)) << text;
  }
}

TEST(Network, ContainsTheAddressesWithItsPrefix) {
  const auto contains = [](const char* network, const char* host) {
    return Network::Parse(network).value().Contains(host);
  };
  EXPECT_TRUE(contains("172.16.0.0/12", "172.31.255.1"));
  EXPECT_TRUE(contains("172.16.0.0/12", "::ffff:172.16.0.1"));
  EXPECT_FALSE(contains("172.16.0.0/12", "172.32.0.1"));
  EXPECT_TRUE(contains("fc00::/7", "fd12::1"));
  EXPECT_FALSE(contains("0.0.0.0/0", "::1"));
  EXPECT_FALSE(contains("10.0.0.1", "10.0.0.2"));
  EXPECT_FALSE(contains("::/0", "proxy"));
  for (const char* text :
       {"", "1", "10.0.0/8", "10.0.0.0/", "10.0.0.0/33", "::/129", "::/-1", "a.b"}) {
    EXPECT_FALSE(Network::Parse(text)) << text;
  }
}

}  // namespace
}  // namespace terrace::server
