// Temperature and moisture, as they show in finished chunks.

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "tests/worlds/worlds.h"

namespace terrace {
namespace {

constexpr ChunkRect kWide{{-12, -12}, {11, 11}};

// Calls `visit(x, z, face)` for dry ground at places 16 m apart.
template <typename Visit>
void ForEachDryPlace(const Surface& surface, Visit visit) {
  for (int z = -1500; z < 1500; z += 16) {
    for (int x = -1500; x < 1500; x += 16) {
      const Face face = surface.At(x, z).value().face;
      if (!face.Water()) visit(x, z, face);
    }
  }
}

TEST(Climate, NeighboursAreAlikeAndPeaksAreCold) {
  const Map map = World("frontier", 114, {"rivers.spacing=0", "sites=[]", "climate.scale=500"});
  const Surface surface = SurfaceOf(map, {.chunks = kWide});
  const auto home = [&](Face face) { return map.spec.settings.themes[face.Theme()].climate; };
  std::set<int> seen;
  std::array<std::pair<double, int>, 2> warmth{};  // Of low ground and of high.
  int unlike = 0;
  ForEachDryPlace(surface, [&](int x, int z, Face face) {
    seen.insert(face.Theme());
    const Face next = surface.At(x + 16, z).value().face;
    if (next.Level() == face.Level()) {
      unlike += std::abs(home(face).temperature - home(next).temperature) > 0.55 ? 1 : 0;
    }
    if (face.Level() > 3 && face.Level() < 9) return;
    auto& [sum, count] = warmth[face.Level() / 9];
    sum += home(face).temperature;
    ++count;
  });
  EXPECT_EQ(seen.size(), map.Info().themes.size());
  EXPECT_EQ(unlike, 0);
  EXPECT_LT(warmth[1].first / warmth[1].second, warmth[0].first / warmth[0].second - 0.15);
}

TEST(Climate, OnlyTheBanksOfRiversGetMoister) {
  const Map map = World("frontier", 114);
  const Surface damp = SurfaceOf(map, {.chunks = kWide});
  const Surface dry =
      SurfaceOf(World("frontier", 114, {"climate.river_moisture=0"}), {.chunks = kWide});
  const Features features = QueryFeatures(map, Around(0, 0, 1600)).value();
  const auto moisture = [&](Face face) {
    return map.spec.settings.themes[face.Theme()].climate.moisture;
  };
  double gained = 0;
  int changed = 0;
  ForEachDryPlace(damp, [&](int x, int z, Face face) {
    const Face without = dry.At(x, z).value().face;
    if (without.Theme() == face.Theme()) return;
    ++changed;
    gained += moisture(face) - moisture(without);
    const Vector at{1.0 * x, 0, 1.0 * z};
    const auto is_near = [&](const Vector& point) { return Apart(point, at) < 110; };
    EXPECT_TRUE(std::ranges::any_of(features.lakes, is_near, &LakeFeature::position) ||
                std::ranges::any_of(features.rivers, [&](const RiverFeature& river) {
                  return std::ranges::any_of(river.points, is_near);
                }));
  });
  ASSERT_GT(changed, 100);
  EXPECT_GT(gained / changed, 0.2);
}

TEST(Climate, ColoursBlendOverTheGivenWidth) {
  const auto mixed_faces = [](const std::string& blend) {
    const Map map =
        World("island", 2,
              {"falloff.shape=none", "color_jitter=0", "ramps.frequency=0", "climate.scale=150",
               blend, R"(biomes=[{"name":"land","up_to":1,"colors":["#000000"]}])", "objects=[]",
               R"(themes=[{"name":"dark","moisture":0.3},
                    {"name":"light","moisture":0.7,"biomes":[{"name":"land","colors":["#FFFFFF"]}]}])"});
    int count = 0;
    for (const Chunk& chunk : ChunksOf(map)) {
      count +=
          std::ranges::count_if(chunk.colors, [](int value) { return value > 20 && value < 235; });
    }
    return count / 3;
  };
  const int narrow = mixed_faces("climate.blend=10");
  EXPECT_GT(narrow, 200);
  EXPECT_LT(mixed_faces("climate.blend=0"), narrow / 20);
  EXPECT_NEAR(mixed_faces("climate.blend=30"), 3 * narrow, narrow);
}

TEST(Climate, AThemeShapesItsLand) {
  const auto levels = [](const std::string& shaping) {
    const Map map =
        World("riverland", 1,
              {"rivers.spacing=0", "sites=[]", R"(themes=[{"name":"only",)" + shaping + "}]"});
    std::map<int, int> counts;
    for (const Chunk& chunk : ChunksOf(map)) {
      for (const Face face : chunk.faces) counts[face.Level()] += face.Kind() == FaceKind::kGround;
    }
    return counts;
  };
  std::map<int, int> plain = levels(R"("relief":1)");
  EXPECT_LT(levels(R"("relief":0.4)").size(), plain.size() - 3);
  EXPECT_GT(levels(R"("relief":2)")[9], 2 * plain[9]);
  // The cliff of a mesa passes over the levels between its foot and its top.
  EXPECT_LT(levels(R"("mesas":1)")[3], plain[3] / 2);
}

}  // namespace
}  // namespace terrace
