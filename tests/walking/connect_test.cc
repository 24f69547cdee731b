// `ramps.connect`, judged by a checker that shares no code with its planner.

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <string>
#include <vector>

#include "core/check/check_mesh.h"
#include "core/query/surface.h"
#include "core/recipe/recipe_json.h"
#include "core/sequence/sequence.h"
#include "core/terrace.h"
#include "tests/walking/check_walking.h"

namespace terrace {
namespace {

using testing::HasSubstr;
using testing::IsEmpty;
using Assignments = std::vector<std::string>;

absl::StatusOr<Map> Planned(const std::string& preset, int seed, const Assignments& assignments,
                            const PlanOptions& options = {}) {
  v1::Recipe recipe;
  recipe.mutable_ramps()->set_connect(true);
  for (const std::string& assignment : assignments) {
    EXPECT_EQ(ApplyAssignment(preset, assignment, recipe).message(), "");
  }
  return PlanMap(std::to_string(seed), preset, recipe, options);
}

std::vector<Chunk> ChunksOf(const Map& map, const GenerateOptions& options = {}) {
  std::vector<Chunk> chunks;
  EXPECT_TRUE(GenerateChunks(map, options, [&](const Chunk& chunk) {
                chunks.push_back(chunk);
                return true;
              }).ok());
  return chunks;
}

WalkingReport Walk(const Map& map, std::optional<ChunkRect> rect = {}) {
  const std::vector<Chunk> chunks = ChunksOf(map, {.chunks = rect});
  EXPECT_EQ(CheckMesh(map.spec.settings, map.Info(), chunks).message(), "");
  return CheckWalking(map.spec.settings, map.Info(), chunks);
}

void ExpectConnected(const WalkingReport& report) {
  EXPECT_THAT(report.islands, testing::Not(IsEmpty()));
  EXPECT_THAT(report.stranded, IsEmpty());
  EXPECT_THAT(report.pits, IsEmpty());
}

TEST(Connect, JoinsEveryPlateauOfACanyon) {
  EXPECT_GT(Walk(Planned("canyon", 5, {"ramps.connect=false"}).value()).stranded.size(), 10);
  ExpectConnected(Walk(Planned("canyon", 5, {}).value()));
  ExpectConnected(Walk(Planned("canyon", 5, {"generator_version=2"}).value()));
}

TEST(Connect, LeavesNoPitInAnEndlessWorld) {
  const ChunkRect rect{{-3, -3}, {2, 2}};
  const WalkingReport before = Walk(Planned("endless", 3, {"ramps.connect=false"}).value(), rect);
  EXPECT_TRUE(std::ranges::any_of(
      before.pits, [](const Vector& at) { return std::hypot(at.x + 66, at.z + 16) < 30; }));
  ExpectConnected(Walk(Planned("endless", 3, {}).value(), rect));
}

TEST(Connect, HoldsWithSettingsThatNoPresetHas) {
  const std::vector<Assignments> all{{"agent.radius=3"},     {"agent.radius=0", "ramps.width=14"},
                                     {"agent.max_slope=12"}, {"agent.max_step=2"},
                                     {"object_density=6"},   {"ramps.frequency=0"},
                                     {"noise.scale=50"},     {"terrace_height=5"},
                                     {"point_spacing=1.1"},  {"point_spacing=5"},
                                     {"layout=direct"},      {"width=60"}};
  int seed = 0;
  for (const Assignments& some : all) {
    for (const char* preset : {"island", "canyon"}) {
      SCOPED_TRACE(preset + (" " + some[0]));
      Assignments assignments{"generator_version=2", "width=260", "depth=260"};
      assignments.insert(assignments.end(), some.begin(), some.end());
      const absl::StatusOr<Map> map = Planned(preset, ++seed, assignments);
      ASSERT_EQ(map.status().message(), "");
      ExpectConnected(Walk(*map));
    }
  }
}

TEST(Connect, ClearsAnIsletThatHasNoRoomForATrail) {
  ExpectConnected(Walk(Planned("hell", 573, {"generator_version=2"}).value()));
}

TEST(Connect, FillsAPitThatTouchesARampAtOneCorner) {
  ExpectConnected(Walk(Planned("arena", 921, {"generator_version=2", "match.players=0"}).value()));
}

TEST(Connect, AMapTooLargeToPlanWholeIsConnectedUpToItsEdge) {
  const Map map = Planned("canyon", 2, {"width=20000", "depth=380"}).value();
  ASSERT_EQ(PlanningPoints(map.spec.settings, false), 0);
  ChunkRect end = map.Info().bounds;
  end.min.x = end.max.x - 5;
  ExpectConnected(Walk(map, end));
}

TEST(Connect, APlansChunksAreWhatItsEarthworksGive) {
  const Map map = Planned("hell", 4, {"generator_version=2"}).value();
  const auto sequence = std::make_unique<Sequence>();
  for (const Chunk& planned : ChunksOf(map)) {
    sequence->Build(*map.plan, {planned.coord, planned.coord}, [&](const Chunk& chunk) {
      EXPECT_TRUE(chunk == planned) << chunk.coord.x << "," << chunk.coord.z;
      return true;
    });
  }
}

TEST(Connect, ChunksOfAnEndlessWorldDoNotDependOnTheirBlockOrOrder) {
  for (const ChunkCoord from : {ChunkCoord{-2, -3}, {kMaxChunkCoord - 4, -kMaxChunkCoord}}) {
    const ChunkRect rect{from, {from.x + 4, from.z + 4}};
    const Assignments rugged{"generator_version=2", "noise.continents.weight=0"};
    const Map together = Planned("endless", 9, rugged).value();
    std::vector<Chunk> chunks = ChunksOf(together, {.chunks = rect, .workers = 4});
    EXPECT_EQ(CheckMesh(together.spec.settings, together.Info(), chunks).message(), "");
    const Map alone = Planned("endless", 9, rugged).value();
    int trail_faces = 0;
    for (std::ranges::reverse(chunks); const Chunk& chunk : chunks) {
      EXPECT_TRUE(ChunksOf(alone, {.chunks = {{chunk.coord, chunk.coord}}})[0] == chunk);
      trail_faces += std::ranges::count(chunk.faces, FaceSurface::kRoad, &Face::Surface);
    }
    EXPECT_GT(trail_faces, 100);
  }
}

TEST(Connect, LeadsToAPadOnAMesaAndKeepsIt) {
  const Map map =
      Planned(
          "island", 6,
          {"generator_version=2",
           R"(shapes=[{"disc": {"x": 20, "z": 0, "radius": 16}, "level": 9, "surface": "pad"}])"})
          .value();
  ExpectConnected(Walk(map));
  Surface surface(map.Info());
  for (const Chunk& chunk : ChunksOf(map)) surface.Add(std::make_shared<const Chunk>(chunk));
  for (int i = 0; i < 16; ++i) {
    const Vec2 at = Vec2{20, 0} + Heading(i / 16.0) * 12;
    EXPECT_EQ(surface.At(at.x, at.z).value().face.Level(), 9);
  }
}

TEST(Connect, NavigationLabelsTheSameChunks) {
  std::vector<Chunk> labelled = ChunksOf(Planned("canyon", 1, {}, {.navigation = true}).value(),
                                         {.parts = {.navigation = true}});
  for (Chunk& chunk : labelled) {
    EXPECT_EQ(chunk.navigation.size(), chunk.faces.size());
    chunk.navigation.clear();
  }
  EXPECT_TRUE(labelled == ChunksOf(Planned("canyon", 1, {}).value()));
}

TEST(Connect, RefusesWhatItCannotDo) {
  EXPECT_THAT(Planned("smooth", 1, {}).status().message(), HasSubstr("terraced look"));
  EXPECT_THAT(Planned("arena", 1, {}).status().message(), HasSubstr("a match"));
  EXPECT_THAT(Planned("endless", 1, {"point_spacing=0.9", "ramps.width=2"}).status().message(),
              HasSubstr("needs at least 1"));
  // A wall that takes more room to climb than the map has.
  const absl::Status cramped =
      Planned("canyon", 1,
              {"width=44", "depth=14", "agent.max_slope=9", "height_curve=[]",
               R"(shapes=[{"disc": {"x": 0, "z": 0, "radius": 40}, "level": 5},
                          {"disc": {"x": 40, "z": 0, "radius": 33}, "level": 4}])"})
          .status();
  EXPECT_EQ(cramped.code(), absl::StatusCode::kFailedPrecondition);
  EXPECT_THAT(cramped.message(), HasSubstr("no room for a trail"));
}

TEST(Connect, CanBeCancelled) {
  int polls = 0;
  EXPECT_EQ(Planned("canyon", 1, {}, {.cancelled = [&] { return ++polls > 2; }}).status().code(),
            absl::StatusCode::kCancelled);
}

}  // namespace
}  // namespace terrace
