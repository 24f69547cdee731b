#include <gmock/gmock.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <set>

#include "core/collision/floor_merger.h"
#include "terrace/v1/service.pb.h"
#include "tests/horizon/built_map.h"

namespace terrace {
namespace {

constexpr ChunkRect kMiddle{{-1, -1}, {0, 0}};
using Corner = std::array<int64_t, 3>;
using Corners = std::array<Corner, 3>;

// Calls `visit` with each face of a chunk's geometry or collision part, in the steps of the world.
void ForFaces(const Chunk& chunk, const auto& mesh, const auto& visit) {
  for (size_t face = 0; face < mesh.faces.size(); ++face) {
    Corners corners;
    for (size_t k = 0; k < 3; ++k) {
      const int16_t* steps = &mesh.positions[size_t{3} * mesh.indices[3 * face + k]];
      corners[k] = {int64_t{chunk.coord.x} * kChunkUnits + steps[0], steps[1],
                    int64_t{chunk.coord.z} * kChunkUnits + steps[2]};
    }
    visit(corners, mesh.faces[face]);
  }
}

Corners FromAbove(Corners corners) {
  for (Corner& corner : corners) corner[1] = 0;
  return corners;
}

void ExpectSameGround(const Map& map, const std::vector<Chunk>& chunks) {
  const MapInfo& info = map.Info();
  std::vector<Chunk> light = chunks;
  for (Chunk& chunk : light) chunk.faces.clear();
  const Surface drawn = GroundOf(info, chunks);
  const Surface merged = GroundOf(info, light);
  const double jitter = map.spec.recipe.height_jitter() + 2 * info.height_unit;
  int faults = 0;
  ForPlaces(-0.9 * info.chunk_size, 0.9 * info.chunk_size, [&](double x, double z) {
    const SurfacePoint truth = drawn.At(x, z).value();
    const SurfacePoint felt = merged.At(x, z).value();
    const bool same = std::abs(truth.height - felt.height) <= jitter &&
                      (truth.face.bits & 0xF0FF) == felt.face.bits;
    faults += same ? 0 : 1;
  });
  EXPECT_EQ(faults, 0);
}

// Every edge has its reverse, unless it is an edge of the drawn mesh that has none either. Faces
// that are not drawn ones are floors, face up and are no slivers.
void ExpectSoundMesh(const std::vector<Chunk>& chunks) {
  using Edge = std::array<Corner, 2>;
  const auto count = [](std::map<Edge, int>& edges, const Corners& corners) {
    for (size_t k = 0; k < 3; ++k) {
      const Edge edge{corners[k], corners[(k + 1) % 3]};
      edge[0] < edge[1] ? ++edges[edge] : --edges[{edge[1], edge[0]}];
    }
  };
  std::set<Corners> drawn;
  std::map<Edge, int> drawn_edges;
  std::map<Edge, int> edges;
  int faults = 0;
  for (const Chunk& chunk : chunks) {
    ForFaces(chunk, chunk, [&](const Corners& corners, Face) {
      drawn.insert(FromAbove(corners));
      count(drawn_edges, corners);
    });
    ForFaces(chunk, chunk.collision, [&](const Corners& corners, Face face) {
      count(edges, corners);
      const auto [a, b, c] = corners;
      if (drawn.contains(FromAbove({a, b, c})) || drawn.contains(FromAbove({b, c, a})) ||
          drawn.contains(FromAbove({c, a, b})))
        return;
      const auto length = [](const Corner& p, const Corner& q) {
        return std::hypot(p[0] - q[0], p[2] - q[2]);
      };
      const double longest = std::max({length(a, b), length(b, c), length(c, a)});
      const int64_t twice_area = (b[2] - a[2]) * (c[0] - a[0]) - (b[0] - a[0]) * (c[2] - a[2]);
      const bool sound = face.Kind() == FaceKind::kGround && a[1] == b[1] && b[1] == c[1] &&
                         twice_area * kMostFaceAspect >= 0.999 * longest * longest;
      faults += sound ? 0 : 1;
    });
  }
  std::set<Corners> outline;
  for (const auto& [edge, surplus] : drawn_edges) {
    if (surplus != 0) outline.insert(FromAbove({edge[0], edge[1]}));
  }
  for (const auto& [edge, surplus] : edges) {
    const bool outer = outline.contains(FromAbove({edge[0], edge[1]})) ||
                       outline.contains(FromAbove({edge[1], edge[0]}));
    faults += surplus == 0 || outer ? 0 : 1;
  }
  EXPECT_EQ(faults, 0);
}

TEST(Collision, KeepsToTheDrawnGroundAndWelds) {
  for (const auto& [preset, json] :
       {std::pair{"endless", "{}"},
        {"canyon", R"({"ramps": {"connect": true}})"},
        {"riverland", R"({"width": 500, "depth": 500})"},
        {"skirmish", "{}"},
        {"smooth", "{}"},
        {"island", R"({"look": "sloped", "layout": "direct", "width": 260, "depth": 260})"},
        {"endless", R"({"height_jitter": 0, "point_spacing": 0.5, "generator_version": 2})"}}) {
    SCOPED_TRACE(std::string(preset) + json);
    const Map map = PlanFromJson(preset, json);
    const std::vector<Chunk> chunks = BuildChunks(map, {kMiddle, {.collision = true}});
    ExpectSameGround(map, chunks);
    ExpectSoundMesh(chunks);
  }
}

TEST(Collision, FollowsEdits) {
  const Map map = PlanFromJson("endless");
  const EditSet edits = EditsFromJson(map, R"({"edits": [
      {"id": 1, "shape": {"disc": {"x": 0, "z": 0, "radius": 20}, "level": 5, "surface": "pad"}},
      {"id": 2, "shape": {"disc": {"x": 5, "z": 0, "radius": 4}, "raise": -2}}]})");
  const std::vector<Chunk> chunks = BuildChunks(map, {kMiddle, {.collision = true}, 1, &edits});
  EXPECT_FALSE(chunks[0].collision ==
               BuildChunks(map, {kMiddle, {.collision = true}})[0].collision);
  ExpectSameGround(map, chunks);
  ExpectSoundMesh(chunks);
}

TEST(Collision, HasUnderTwoSeventhsOfTheFacesOfEndless) {
  size_t drawn = 0;
  size_t light = 0;
  for (const Chunk& chunk :
       BuildChunks(PlanFromJson("endless"), {{{{-12, -12}, {11, 11}}}, {.collision = true}})) {
    drawn += chunk.faces.size();
    light += chunk.collision.faces.size();
  }
  EXPECT_GE(2 * drawn, 7 * light);
}

TEST(Collision, SurvivesBothEncodingsAloneAndIsCoveredByTheHash) {
  const Map map = PlanFromJson("island");
  constexpr Parts kAlone{
      .geometry = false, .colors = false, .placements = false, .collision = true};
  const Chunk chunk = BuildChunks(map, {ChunkRect{}, kAlone})[0];
  ASSERT_FALSE(chunk.collision.faces.empty());
  for (const Encoding encoding : {Encoding::kCompact, Encoding::kPlain}) {
    v1::GenerateMapResponse response;
    ASSERT_TRUE(response.ParseFromString(EncodeChunk(chunk, kAlone, encoding).message));
    EXPECT_TRUE(DecodeChunk(response.chunk(), map.Info()).value() == chunk);
    if (encoding == Encoding::kCompact) continue;
    (*response.mutable_chunk()->mutable_collision()->mutable_positions())[2] ^= 1;
    EXPECT_THAT(DecodeChunk(response.chunk(), map.Info()).status().ToString(),
                testing::HasSubstr("content hash"));
  }
}

}  // namespace
}  // namespace terrace
