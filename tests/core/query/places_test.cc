#include "core/query/places.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <stdexcept>

#include "core/navigation/navigator.h"
#include "core/query/surface.h"
#include "core/recipe/recipe_json.h"
#include "core/terrace.h"

namespace terrace {
namespace {

using testing::Each;
using testing::Field;
using testing::HasSubstr;
using testing::IsEmpty;

template <typename T>
T Value(absl::StatusOr<T> result) {
  if (!result.ok()) throw std::runtime_error(result.status().ToString());
  return *std::move(result);
}

Map MapOf(const std::string& preset, const std::string& recipe = "{}", bool navigation = false) {
  return Value(PlanMap("3", preset, Value(ParseRecipe(recipe)), {.navigation = navigation}));
}

// Bare floor on level 4 out to 150 m, around a plateau of 50 m radius that has no way up.
Map Plaza(const std::string& size) {
  return MapOf("island", "{" + size + R"(, "ramps": {"frequency": 0}, "shapes": [
    {"polygon": {"points": [{"x": -150, "z": -150}, {"x": 150, "z": -150}, {"x": 150, "z": 150},
                            {"x": -150, "z": 150}]}, "level": 4, "clear_objects": true},
    {"disc": {"x": 0, "z": 0, "radius": 50}, "level": 5, "clear_objects": true}]})");
}

GroundArea Square(double half, double x = 0, double z = 0) {
  return {x - half, z - half, x + half, z + half};
}

std::vector<Chunk> ChunksOf(const Map& map, const GenerateOptions& options) {
  std::vector<Chunk> chunks;
  Value(GenerateChunks(map, options, [&](const Chunk& chunk) {
    chunks.push_back(chunk);
    return true;
  }));
  return chunks;
}

double Distance(const Vector& a, const Vector& b) { return std::hypot(a.x - b.x, a.z - b.z); }

double ToNearest(const Vector& from, const std::vector<Place>& places) {
  double least = INFINITY;
  for (const Place& place : places) {
    if (&place.position != &from) least = std::min(least, Distance(from, place.position));
  }
  return least;
}

double LeastGap(const std::vector<Place>& places) {
  double least = INFINITY;
  for (const Place& place : places) least = std::min(least, ToNearest(place.position, places));
  return least;
}

// A face, in metres from a place.
struct Triangle {
  std::array<Vector, 3> corners;

  // Its height, if it covers the place.
  std::optional<double> Height() const {
    double sum = 0;
    double weights = 0;
    for (size_t k = 0; k < 3; ++k) {
      const Vector& a = corners[(k + 1) % 3];
      const Vector& b = corners[(k + 2) % 3];
      const double weight = a.z * b.x - a.x * b.z;
      if (weight <= 0) return std::nullopt;
      sum += weight * corners[k].y;
      weights += weight;
    }
    return sum / weights;
  }

  double EdgeDistance() const {
    double least = INFINITY;
    for (size_t k = 0; k < 3; ++k) {
      const Vector& a = corners[k];
      const double dx = corners[(k + 1) % 3].x - a.x;
      const double dz = corners[(k + 1) % 3].z - a.z;
      const double along = -(a.x * dx + a.z * dz) / std::max(dx * dx + dz * dz, 1e-12);
      const double share = std::clamp(along, 0.0, 1.0);
      least = std::min(least, std::hypot(a.x + share * dx, a.z + share * dz));
    }
    return least;
  }
};

// Checks one place against every face, walls included, and every object near it.
void CheckPlace(const MapInfo& info, const std::vector<Chunk>& chunks, const Place& place,
                double room) {
  const Vector& at = place.position;
  SCOPED_TRACE(testing::Message() << "at " << at.x << ", " << at.z);
  if (!info.Endless()) {
    ASSERT_LE(std::abs(at.x) + room, info.half_width);
    ASSERT_LE(std::abs(at.z) + room, info.half_depth);
  }
  int faces_below = 0;
  for (const Chunk& chunk : chunks) {
    const double x = chunk.coord.x * info.chunk_size - at.x;
    const double z = chunk.coord.z * info.chunk_size - at.z;
    for (const Placement& object : chunk.placements) {
      if (object.radius == 0) continue;
      ASSERT_GE(std::hypot(x + object.x, z + object.z), room + object.radius);
    }
    const double half = info.chunk_size / 2;
    if (std::max(std::abs(x + half), std::abs(z + half)) > half + info.overhang + room) continue;
    for (size_t face = 0; face < chunk.faces.size(); ++face) {
      const auto corner = [&](size_t k) {
        const int16_t* p = &chunk.positions[3 * chunk.indices[3 * face + k]];
        return Vector{x + p[0] * info.unit, p[1] * info.height_unit, z + p[2] * info.unit};
      };
      const Vector first = corner(0);
      if (Distance(first, {}) > room + 2 * info.overhang) continue;
      const Triangle triangle{{first, corner(1), corner(2)}};
      if (const std::optional<double> height = triangle.Height()) {
        ++faces_below;
        ASSERT_NEAR(*height, at.y, 1e-3);
        ASSERT_TRUE(chunk.navigation.empty() || (chunk.navigation[face] & 8191) == 1);
      } else if (triangle.EdgeDistance() >= room) {
        continue;
      }
      const Face kind = chunk.faces[face];
      ASSERT_TRUE(kind.Walkable() && !kind.Water() && kind.Kind() == FaceKind::kGround);
      ASSERT_EQ(kind.Level(), place.level);
    }
  }
  ASSERT_EQ(faces_below, 1);
}

// `chunks` are the whole map, or more than the area needs.
void CheckPromises(const Map& map, const std::vector<Chunk>& chunks, const PlacesRequest& request) {
  SCOPED_TRACE(testing::Message() << "room " << request.room);
  const std::vector<Place> places = Value(QueryPlaces(map, request));
  ASSERT_GE(places.size(), 2);
  ASSERT_LE(places.size(), request.count);
  const double agent = map.spec.settings.agent.radius;
  const double room = std::max(request.room, agent);
  EXPECT_GE(LeastGap(places), 2 * room);
  Navigator navigator = Value(Navigator::Make(map.Info(), chunks, agent));
  for (const Place& place : places) {
    ASSERT_NO_FATAL_FAILURE(CheckPlace(map.Info(), chunks, place, room));
    const Vector& at = place.position;
    const GroundArea area = request.area.value_or(Square(INFINITY));
    ASSERT_TRUE(at.x >= area.min_x && at.x <= area.max_x && at.z >= area.min_z &&
                at.z <= area.max_z);
    ASSERT_TRUE(navigator.FindPath(places[0].position, at)) << at.x << ", " << at.z;
  }
}

TEST(Places, KeepTheirPromisesOnFiniteMaps) {
  const std::pair<const char*, const char*> maps[] = {{"island", "{}"},
                                                      {"canyon", R"({"generator_version": 2})"},
                                                      {"arena", "{}"},
                                                      {"smooth", "{}"},
                                                      {"paper", "{}"},
                                                      {"island", R"({"shapes": [
        {"disc": {"x": 40, "z": 0, "radius": 1}, "object": {"type": "rock", "radius": 30}},
        {"disc": {"x": -60, "z": 30, "radius": 20}, "water": true, "level": 3},
        {"path": {"points": [{"x": -90, "z": -60}, {"x": 60, "z": 70}], "width": 6},
         "surface": "road"}]})"}};
  for (const auto& [preset, recipe] : maps) {
    SCOPED_TRACE(testing::Message() << preset << " " << recipe);
    const Map map = MapOf(preset, recipe, /*navigation=*/true);
    const std::vector<Chunk> chunks = ChunksOf(map, {.parts = {.navigation = true}});
    for (const double room : {0.0, 3.0}) CheckPromises(map, chunks, {.count = 40, .room = room});
  }
}

TEST(Places, KeepTheirPromisesInEndlessWorldsHoweverFarOut) {
  for (const int32_t chunk : {0, -8'000'000}) {
    const Map map = MapOf("endless", chunk == 0 ? R"({"generator_version": 2})" : "{}");
    const double middle = chunk * map.Info().chunk_size;
    const std::vector<Chunk> chunks =
        ChunksOf(map, {.chunks = ChunkRect{{chunk - 3, chunk - 3}, {chunk + 2, chunk + 2}}});
    for (const double room : {0.0, 4.0}) {
      CheckPromises(map, chunks, {Square(127, middle, middle), 40, room});
    }
  }
}

TEST(Places, KeepOffAPlateauThatIsNotTheMainLand) {
  const Map map = Plaza(R"("width": 500, "depth": 500)");
  EXPECT_THAT(Value(QueryPlaces(map, {Square(30), 10})), IsEmpty());
  const std::vector<Place> around = Value(QueryPlaces(map, {Square(55), 10}));
  EXPECT_EQ(around.size(), 10);
  EXPECT_THAT(around, Each(Field(&Place::level, 4)));
}

TEST(Places, WithoutNavigationKeepToTheGroundThatCoversMostOfTheArea) {
  for (const char* size : {R"("endless": true)", R"("width": 4000, "depth": 4000)"}) {
    const Map map = Plaza(size);
    for (const auto& [half, level] : {std::pair(55, 5), {120, 4}}) {
      const std::vector<Place> places = Value(QueryPlaces(map, {Square(half), 50}));
      EXPECT_EQ(places.size(), 50);
      EXPECT_THAT(places, Each(Field(&Place::level, level))) << size;
    }
  }
}

// As many points drawn at random would have a least gap of about 0.1 of their pitch.
TEST(Places, AreSpreadOverOpenGround) {
  const Map map = Plaza(R"("endless": true)");
  const double pitch = 80.0 / 8;
  for (uint64_t draw = 0; draw < 5; ++draw) {
    const std::vector<Place> places = Value(QueryPlaces(map, {Square(40, 100), 64, 0, draw}));
    ASSERT_EQ(places.size(), 64);
    EXPECT_GT(LeastGap(places), 0.65 * pitch);
    for (int x = 60; x <= 140; x += 4) {
      for (int z = -40; z <= 40; z += 4) {
        ASSERT_LT(ToNearest({1.0 * x, 0, 1.0 * z}, places), 1.3 * pitch);
      }
    }
  }
}

TEST(Places, LeaveNoPartOfAnIslandFarFromOne) {
  const Map map = MapOf("island", "{}", /*navigation=*/true);
  const std::vector<Place> places = Value(QueryPlaces(map, {.count = 32}));
  ASSERT_EQ(places.size(), 32);
  const double gap = LeastGap(places);
  for (const Chunk& chunk : ChunksOf(map, {.parts = {.navigation = true}})) {
    const Vector start = map.Info().Origin(chunk.coord);
    for (size_t face = 0; face < chunk.faces.size(); face += 7) {
      if ((chunk.navigation[face] & 8191) != 1) continue;
      const int16_t* p = &chunk.positions[3 * chunk.indices[3 * face]];
      const Vector at{start.x + p[0] * map.Info().unit, 0, start.z + p[2] * map.Info().unit};
      ASSERT_LT(ToNearest(at, places), 2 * gap);
    }
  }
}

TEST(Places, AreFewerOnlyWhenNoMoreFit) {
  const Map map = Plaza(R"("endless": true)");
  const std::vector<Place> places = Value(QueryPlaces(map, {Square(30, 100), kMaxPlaces, 5}));
  EXPECT_GE(LeastGap(places), 10);
  for (int x = 70; x <= 130; ++x) {
    for (int z = -30; z <= 30; ++z) ASSERT_LT(ToNearest({1.0 * x, 0, 1.0 * z}, places), 11);
  }
  // Only the very middle of the plateau has this much room.
  EXPECT_EQ(Value(QueryPlaces(map, {Square(52), 5, 42})).size(), 1);
  EXPECT_THAT(Value(QueryPlaces(map, {Square(52), 5, 55})), IsEmpty());
}

TEST(Places, FollowOnlyTheRequest) {
  const Map map = MapOf("island", "{}", /*navigation=*/true);
  const PlacesRequest request{.count = 20, .room = 2, .draw = 7};
  const std::vector<Place> places = Value(QueryPlaces(map, request));
  ASSERT_EQ(places.size(), 20);
  EXPECT_EQ(Value(QueryPlaces(MapOf("island"), request)), places);

  std::vector<Chunk> chunks = ChunksOf(map, {.parts = PartsForPlaces(map.spec.settings)});
  std::reverse(chunks.begin(), chunks.end());
  EXPECT_EQ(Value(ChoosePlaces(map.spec.seed, map.spec.settings, map.Info(), chunks, request)),
            places);

  std::vector<Place> more = Value(QueryPlaces(map, {.count = 50, .room = 2, .draw = 7}));
  more.resize(20);
  EXPECT_EQ(more, places);
  for (const Place& other : Value(QueryPlaces(map, {.count = 20, .room = 2, .draw = 8}))) {
    EXPECT_GT(ToNearest(other.position, places), 0);
  }
}

TEST(Places, KeepTheirBits) {
  const auto hash = [](const std::vector<Place>& places) {
    uint64_t sum = 0;
    for (const Place& place : places) {
      std::array<uint64_t, 3> words{};
      std::memcpy(words.data(), &place.position, sizeof words);
      for (const uint64_t word : words) sum = (sum ^ word) * 0x100000001B3;
    }
    return sum;
  };
  EXPECT_EQ(hash(Value(QueryPlaces(MapOf("island"), {.count = 100, .room = 2}))),
            7549572763685073956U);
  EXPECT_EQ(hash(Value(QueryPlaces(MapOf("endless"), {Square(200), 100, 2, 9}))),
            10596522375285390257U);
}

TEST(Places, RefuseBadRequestsWithTheCause) {
  const Map island = MapOf("island");
  const Map endless = MapOf("endless");
  const Map large = MapOf("island", R"({"width": 4000, "depth": 4000})");
  const auto error = [](const Map& map, const PlacesRequest& request) {
    return QueryPlaces(map, request).status().ToString();
  };
  EXPECT_EQ(error(island, {.count = 0}), "INVALID_ARGUMENT: count is 0; it must be 1 to 1024");
  EXPECT_THAT(error(island, {.count = kMaxPlaces + 1}), HasSubstr("count is 1025"));
  for (const double room : {-1.0, 64.5, double{NAN}}) {
    EXPECT_THAT(error(island, {.room = room}), HasSubstr("it must be 0 to 64"));
  }
  EXPECT_THAT(error(island, {Square(NAN)}), HasSubstr("must be finite"));
  EXPECT_THAT(error(island, {Square(0)}), HasSubstr("lesser x and z"));
  EXPECT_THAT(error(island, {Square(10, 5000)}), HasSubstr("OUT_OF_RANGE"));
  EXPECT_EQ(error(island, {Square(1e300)}), "OK");
  EXPECT_THAT(error(endless, {}), HasSubstr("area is unset"));
  EXPECT_THAT(error(endless, {Square(10, 0, -2e9)}), HasSubstr("OUT_OF_RANGE"));
  EXPECT_EQ(Value(ChunksForPlaces(endless.spec.settings, {Square(895)})).Count(), kMaxPlaceChunks);
  EXPECT_THAT(error(endless, {Square(897)}), HasSubstr("18 by 18 chunks"));
  EXPECT_THAT(error(large, {}), HasSubstr("area is the whole map"));
}

TEST(Places, NeedEveryChunkAndStopWhenCancelled) {
  const Map map = MapOf("island", "{}", /*navigation=*/true);
  std::vector<Chunk> chunks = ChunksOf(map, {.parts = PartsForPlaces(map.spec.settings)});
  int polls = 0;
  const auto choose = [&] {
    return ChoosePlaces(0, map.spec.settings, map.Info(), chunks, {.count = kMaxPlaces},
                        [&] { return ++polls == 3; })
        .status();
  };
  EXPECT_TRUE(absl::IsCancelled(choose()));
  chunks[0] = chunks[1];
  EXPECT_THAT(choose().ToString(), HasSubstr("must have each chunk"));
}

TEST(Surface, IsNoFloorWhereAChunkIsMissing) {
  const Map map = Plaza(R"("endless": true)");
  Surface surface(map.Info());
  for (const Chunk& chunk : ChunksOf(map, {.chunks = ChunkRect{{-1, -1}, {0, 0}}})) {
    surface.Add(std::make_shared<Chunk>(chunk));
  }
  EXPECT_TRUE(surface.IsFloor(10, 10, 20));
  surface.Remove({-1, -1});
  EXPECT_FALSE(surface.IsFloor(10, 10, 20));
  EXPECT_TRUE(surface.IsFloor(10, 10, 2));
}

}  // namespace
}  // namespace terrace
