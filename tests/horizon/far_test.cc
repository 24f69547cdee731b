#include <gmock/gmock.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "core/recipe/presets.h"
#include "terrace/v1/service.pb.h"
#include "tests/horizon/built_map.h"

namespace terrace {
namespace {

using ::testing::HasSubstr;

ChunkRect Around(const Map& map, int32_t reach) {
  const auto [min, max] = map.Info().bounds;
  return {{std::max(min.x, -reach), std::max(min.z, -reach)},
          {std::min(max.x, reach - 1), std::min(max.z, reach - 1)}};
}

TEST(FarChunks, ShowTheLandOfEveryPresetInBothVersions) {
  for (const std::string& preset : PresetNames()) {
    for (const char* json : {R"({"generator_version": 1, "ramps": {"connect": false}})",
                             R"({"generator_version": 2, "ramps": {"connect": false}})"}) {
      SCOPED_TRACE(preset + json);
      const Map map = PlanFromJson(preset, json);
      const MapInfo& info = map.Info();
      const ChunkRect near = Around(map, 4);
      const Surface full = GroundOf(info, BuildChunks(map, {.chunks = near}));
      const Surface far = GroundOf(info, BuildChunks(map, {.chunks = AtLod(near, 3), .lod = 3}));
      const double half =
          std::min(3.7 * info.chunk_size,
                   info.Endless() ? HUGE_VAL : 0.95 * std::min(info.half_width, info.half_depth));
      int places = 0;
      int close = 0;
      int same_water = 0;
      int same_theme = 0;
      ForPlaces(-half, half, [&](double x, double z) {
        const Face truth = full.At(x, z).value().face;
        const Face seen = far.At(x, z).value().face;
        ++places;
        close += std::abs(truth.Level() - seen.Level()) <= 1 ? 1 : 0;
        same_water += truth.Water() == seen.Water() ? 1 : 0;
        same_theme += truth.Theme() == seen.Theme() ? 1 : 0;
      });
      // A small, steep map has several walls between two points of a far chunk.
      EXPECT_GE(close, (info.Endless() ? 0.95 : 0.92) * places);
      EXPECT_GE(same_water, 0.95 * places);
      // Far chunks lack the moisture that water gives to its banks.
      EXPECT_GE(same_theme, 0.8 * places);
    }
  }
}

TEST(FarChunks, AreTheSameAloneAndInABlockAndSurviveBothEncodings) {
  const Map map = PlanFromJson("frontier");
  for (const int lod : {2, 5, kMaxLod}) {
    const int32_t last = kMaxChunkCoord >> lod;
    for (const Chunk& chunk :
         BuildChunks(map, {.chunks = {{{last - 1, -1}, {last, 0}}}, .lod = lod})) {
      EXPECT_TRUE(BuildChunks(map, {.chunks = {{chunk.coord, chunk.coord}}, .lod = lod})[0] ==
                  chunk);
      for (const Encoding encoding : {Encoding::kPlain, Encoding::kCompact}) {
        v1::GenerateMapResponse response;
        ASSERT_TRUE(response.ParseFromString(EncodeChunk(chunk, {}, encoding).message));
        EXPECT_TRUE(DecodeChunk(response.chunk(), map.Info()).value() == chunk);
      }
    }
  }
}

struct Triangle {
  std::array<Vector, 3> corners;
};

// The faces with a corner within `reach` of the line where x is 0.
void AddFacesAtSeam(const MapInfo& info, const Chunk& chunk, double reach,
                    std::vector<Triangle>& faces) {
  const Vector origin = info.OriginOf(chunk);
  for (size_t first = 0; first < chunk.indices.size(); first += 3) {
    Triangle face;
    for (size_t k = 0; k < 3; ++k) {
      const int16_t* steps = &chunk.positions[size_t{3} * chunk.indices[first + k]];
      face.corners[k] = {origin.x + steps[0] * info.UnitOf(chunk), steps[1] * info.height_unit,
                         origin.z + steps[2] * info.UnitOf(chunk)};
    }
    if (std::ranges::any_of(face.corners,
                            [&](const Vector& at) { return std::abs(at.x) < reach; })) {
      faces.push_back(face);
    }
  }
}

// Whether a ray through a point meets the front of a face.
bool MeetsFront(const Triangle& face, const Vector& point, const Vector& way) {
  for (size_t k = 0; k < 3; ++k) {
    const Vector& from = face.corners[k];
    const Vector& to = face.corners[(k + 1) % 3];
    const Vector a{from.x - point.x, from.y - point.y, from.z - point.z};
    const Vector b{to.x - point.x, to.y - point.y, to.z - point.z};
    if (way.x * (a.y * b.z - a.z * b.y) + way.y * (a.z * b.x - a.x * b.z) +
            way.z * (a.x * b.y - a.y * b.x) >
        1e-9) {
      return false;
    }
  }
  return true;
}

TEST(FarChunks, NoRayFromAboveOrFromEitherSidePassesBetweenNeighbours) {
  const Map map = PlanFromJson("canyon", R"({"endless": true, "falloff": {"shape": "none"}})");
  const MapInfo& info = map.Info();
  for (const auto& [fine, coarse] : {std::pair{0, 1}, {1, 1}, {1, 2}, {4, 5}, {7, 8}}) {
    const double spacing = info.chunk_size * (1 << coarse) / 64;
    std::vector<Triangle> faces;
    for (const Chunk& chunk : BuildChunks(map, {.chunks = {{{-1, 0}, {-1, 1}}}, .lod = fine})) {
      AddFacesAtSeam(info, chunk, 8 * spacing, faces);
    }
    AddFacesAtSeam(info, BuildChunks(map, {.chunks = ChunkRect{}, .lod = coarse})[0], 8 * spacing,
                   faces);
    // Each slanting ray comes down through all the land's heights within a few spacings.
    const double low = info.levels.front().height;
    const double rise = info.levels.back().height - low;
    int misses = 0;
    for (int i = 0; i < 1500; ++i) {
      const Vector point{spacing * (i % 25 - 12) / 5, low + rise / 2, spacing * (4 + 0.0371 * i)};
      const Vector way{spacing * 5 * (i % 3 - 1), -rise, 0};
      const auto meets = [&](const Triangle& face) { return MeetsFront(face, point, way); };
      misses += std::ranges::any_of(faces, meets) ? 0 : 1;
    }
    EXPECT_EQ(misses, 0) << fine << " beside " << coarse;
  }
}

TEST(FarChunks, ShowLargeShapesAndEditsAndLeaveOutSmallOnes) {
  const Map map = PlanFromJson(
      "endless", R"({"shapes": [{"disc": {"x": 300, "z": 300, "radius": 90}, "level": 7}]})");
  const EditSet large = EditsFromJson(
      map,
      R"({"edits": [{"id": 1, "shape": {"disc": {"x": 700, "z": 700, "radius": 60}, "level": 6}}]})");
  const EditSet small = EditsFromJson(
      map,
      R"({"edits": [{"id": 1, "shape": {"disc": {"x": 700, "z": 700, "radius": 3}, "raise": 2}}]})");
  const auto build = [&](const EditSet* edits) {
    return BuildChunks(map, {.chunks = ChunkRect{}, .edits = edits, .lod = 3});
  };
  const Surface ground = GroundOf(map.Info(), build(&large));
  EXPECT_EQ(ground.At(300, 300).value().face.Level(), 7);
  EXPECT_EQ(ground.At(700, 700).value().face.Level(), 6);
  EXPECT_FALSE(build(&large) == build(nullptr));
  EXPECT_TRUE(build(&small) == build(nullptr));
}

TEST(FarChunks, ShowWoodsAsColour) {
  const auto brightness = [](const char* json) {
    const Chunk chunk =
        BuildChunks(PlanFromJson("orchard", json), {.chunks = ChunkRect{}, .lod = 1})[0];
    EXPECT_TRUE(chunk.placements.empty());
    return std::accumulate(chunk.colors.begin(), chunk.colors.end(), 0.0);
  };
  EXPECT_LT(brightness(R"({"objects": [{"type": "pine", "chance": 0.3}]})"),
            0.97 * brightness(R"({"object_density": 0})"));
}

TEST(FarChunks, BadRequestsAreRefusedByName) {
  const Map map = PlanFromJson("island");
  const auto refusal = [&](const GenerateOptions& options) {
    return GenerateChunks(map, options, [](const Chunk&) { return true; }).status().ToString();
  };
  EXPECT_THAT(refusal({.lod = 9}), HasSubstr("lod is 9; it must be 0 to 8"));
  EXPECT_THAT(refusal({.lod = -1}), HasSubstr("lod is -1"));
  EXPECT_THAT(refusal({.parts = {.collision = true}, .lod = 1}),
              HasSubstr("no navigation or collision"));
  EXPECT_THAT(refusal({.chunks = {{{1, 0}, {1, 0}}}, .lod = 4}), HasSubstr("OUT_OF_RANGE"));
}

}  // namespace
}  // namespace terrace
