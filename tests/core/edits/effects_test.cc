// What each kind of edit does.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "absl/strings/str_format.h"
#include "core/navigation/navigator.h"
#include "core/recipe/edit_file.h"
#include "core/terrace.h"
#include "tests/core/edits/edited_maps.h"

namespace terrace {
namespace {

std::map<uint64_t, Placement> ById(const BuiltMap& map) {
  std::map<uint64_t, Placement> objects;
  for (const Placement& object : PlacementsOf(map)) objects[object.id] = object;
  return objects;
}

int CountRampFaces(const BuiltMap& map) {
  return std::ranges::count(FacesOf(map), FaceKind::kRamp,
                            [](const MapFace& face) { return face.face.Kind(); });
}

TEST(EditedGround, TakesItsLevelThroughoutTheOutlineInEveryLook) {
  for (const Look look : {Look::kTerraced, Look::kSloped, Look::kSmooth}) {
    Settings settings = Plain(4);
    settings.look = look;
    const EditableMap map(1, settings);
    for (const int level : {0, 1, 9}) {
      const BuiltMap edited =
          map.With({map.Disc(1, 3, -2, 9, absl::StrFormat(R"("level": %d)", level))});
      EXPECT_EQ(map.FaultsOf(edited), "");
      const GroundLookup ground(edited);
      for (int i = 0; i < 100; ++i) {
        const Vec2 at = Vec2{3, -2} + Heading(i * 0.38) * (0.09 * i);
        EXPECT_NEAR(ground.At(at.x, at.z).height, edited.Info().levels[level].height, 0.11);
      }
      EXPECT_EQ(ground.Level(60, 0), 4);
    }
  }
}

TEST(EditedGround, FollowsTheOrderOfIds) {
  const EditableMap map(1, Plain(4));
  const auto level = [&](const char* first, const char* second) {
    return GroundLookup(map.With({map.Disc(1, 0, 0, 5, first), map.Disc(2, 0, 0, 5, second)}))
        .Level(0, 0);
  };
  EXPECT_EQ(level(R"("level": 7)", R"("raise": 1)"), 8);
  EXPECT_EQ(level(R"("raise": 1)", R"("level": 7)"), 7);
  EXPECT_EQ(level(R"("raise": -1)", R"("raise": -2)"), 1);
  EXPECT_EQ(level(R"("raise": -31)", R"("raise": 2)"), 2);

  // A tower in a pit, and a well in a hill.
  for (const auto& [wide, narrow] : {std::pair(1, 8), std::pair(8, 1)}) {
    const GroundLookup ground(
        map.With({map.Disc(1, 0, 0, 60, absl::StrFormat("level: %d", wide)),
                  map.Disc(2, 0, 0, 1, absl::StrFormat("level: %d", narrow))}));
    EXPECT_EQ(ground.Level(0, 0), narrow);
    EXPECT_EQ(ground.Level(50, 0), wide);
  }
}

TEST(EditedGround, IsAsBeforeWhenARaiseIsTakenBack) {
  const EditableMap map(1, Plain(4));
  EXPECT_TRUE(
      map.With({map.Disc(1, 0, 0, 8, "raise: 3"), map.Disc(2, 0, 0, 8, "raise: -3")}).chunks ==
      map.bare.chunks);
}

TEST(EditedGround, IsNotLoweredByARaiseOnASkirt) {
  const EditableMap map(1, Plain(1));
  const EditPtr hill = map.Disc(1, 0, 0, 4, "level: 9");
  const int before = GroundLookup(map.With({hill})).Level(12, 0);
  ASSERT_GT(before, 3);
  EXPECT_GE(GroundLookup(map.With({hill, map.Disc(2, 12, 0, 0, "raise: 1")})).Level(12, 0),
            before - 1);
}

TEST(EditedGround, KeepsAnIslandsBorderOnLevelZero) {
  const EditableMap map(2, PlainSettings());
  const BuiltMap edited = map.With({map.Disc(1, 150, 0, 40, "level: 5")});
  EXPECT_EQ(map.FaultsOf(edited), "");
  EXPECT_EQ(GroundLookup(edited).Level(149.9, 0), 0);
  EXPECT_EQ(GroundLookup(edited).Level(115, 0), 5);
}

TEST(EditedGround, TakesSurfacesAndChoosesTheirLevels) {
  const EditableMap map(1, Plain(4));
  const BuiltMap edited =
      map.With({map.Disc(1, 0, 0, 10, R"("surface": "pad")"), map.Disc(2, 80, 0, 10, "water: true"),
                map.Disc(3, -80, 0, 10, "water: true, level: 6")});
  EXPECT_EQ(map.FaultsOf(edited), "");
  const GroundLookup ground(edited);
  EXPECT_EQ(ground.At(0, 0).face.Surface(), FaceSurface::kPad);
  EXPECT_DOUBLE_EQ(ground.At(0, 0).height, edited.Info().levels[4].height);
  EXPECT_EQ(ground.At(80, 0).face.Surface(), FaceSurface::kLake);
  EXPECT_EQ(ground.Level(80, 0), 3);
  // From the middle of the high lake, the first dry ground in any direction is its bank.
  for (int i = 0; i < 40; ++i) {
    Vec2 at{-80, 0};
    while (ground.At(at.x, at.z).face.Water()) at = at + Heading(i / 40.0) * 0.1;
    EXPECT_EQ(ground.Level(at.x, at.z), 7);
  }
}

TEST(EditedGround, HasARoadThatCanBeWalkedUphill) {
  int climbs = 0;
  for (uint64_t seed = 1; seed <= 6; ++seed) {
    Settings settings = PlainSettings();
    settings.endless = true;
    const EditableMap map(seed, settings, ChunkRect{{-1, -1}, {0, 0}});
    const BuiltMap edited = map.With({map.Make(
        1, R"(shape: {path: {points: [{x: -100, z: -9}, {x: 100, z: 20}]}, surface: "road"})")});
    EXPECT_EQ(map.FaultsOf(edited), "");
    climbs += CountRampFaces(edited) > 0 ? 1 : 0;
    Navigator paths = Navigator::Make(edited.Info(), edited.chunks, 0.5).value();
    const std::optional<Route> route = paths.FindPath({-100, 0, -9}, {100, 0, 20});
    ASSERT_TRUE(route) << seed;
    EXPECT_LT(route->length, 210);
  }
  EXPECT_GE(climbs, 4);
}

TEST(EditedRamps, GoWhenTheirGroundChangesAndNoneIsAdded) {
  Settings settings = PlainSettings();
  settings.ramps.frequency = 3;
  const EditableMap map(3, settings);
  const std::vector<MapFace> faces = FacesOf(map.bare);
  const auto ramp = std::ranges::find(faces, FaceKind::kRamp,
                                      [](const MapFace& face) { return face.face.Kind(); });
  ASSERT_NE(ramp, faces.end());
  const Vec2 at = ToVec2(ramp->at[0] + ramp->at[1] + ramp->at[2]) * (map.bare.Info().unit / 3);
  const BuiltMap edited =
      map.With({map.Disc(1, at.x, at.z, 0, absl::StrFormat("level: %d", ramp->face.Level()))});
  EXPECT_EQ(map.FaultsOf(edited), "");
  EXPECT_EQ(GroundLookup(edited).At(at.x, at.z).face.Kind(), FaceKind::kGround);
  EXPECT_LT(CountRampFaces(edited), CountRampFaces(map.bare));
  EXPECT_GT(CountRampFaces(edited), CountRampFaces(map.bare) - 60);
}

TEST(EditedObjects, FollowTheGroundOrGoAndTheRestKeepTheirBits) {
  const EditableMap map(1, Plain(4));
  const std::map<uint64_t, Placement> after = ById(map.With({map.Disc(1, 0, 0, 30, "raise: 1")}));
  int lifted = 0;
  int gone = 0;
  for (auto [id, object] : ById(map.bare)) {
    const double distance = std::hypot(object.x, object.z);
    if (distance < 28) {
      ASSERT_TRUE(after.contains(id));
      EXPECT_NEAR(after.at(id).y, object.y + 2, 0.21);
      object.y = after.at(id).y;
      ++lifted;
    }
    if (distance < 28 || distance > 40) {
      EXPECT_TRUE(after.at(id) == object);
    }
    gone += after.contains(id) ? 0 : 1;
  }
  EXPECT_GT(lifted, 20);
  EXPECT_GT(gone, 0);
  EXPECT_EQ(after.size() + gone, ById(map.bare).size());

  for (const auto& [id, object] : ById(map.With({map.Disc(1, 0, 0, 30, "level: 0")}))) {
    EXPECT_GT(std::hypot(object.x, object.z), 30) << "it stands in the sea";
  }
}

TEST(EditedObjects, AreFelledByIdAloneAnywhereInTheWorld) {
  Settings settings = Plain(4);
  settings.endless = true;
  for (const int32_t far : {0, -50782, kMaxChunkCoord, -kMaxChunkCoord}) {
    const EditableMap map(1, settings, ChunkRect{{far, -far}, {far, -far}});
    std::vector<Placement> left = map.bare.chunks[0].placements;
    ASSERT_GT(left.size(), 100U);
    EditList edits;
    for (; left.size() > 3; left.pop_back()) {
      edits.push_back(map.Make(edits.size(), absl::StrFormat("remove: {id: %d}", left.back().id)));
    }
    Chunk expected = map.bare.chunks[0];
    expected.placements = left;
    EXPECT_TRUE(map.With(edits).chunks[0] == expected);
  }
}

TEST(EditedObjects, ArePlacedFollowTheGroundAndAreRemoved) {
  const EditableMap map(1, Plain(4));
  const EditPtr place = map.Make(5, R"(place: {type: "tree", x: 0, z: 7, yaw: -90, radius: 6})");
  const uint64_t id = PlacementIdOf(map.seed, 5);
  const std::map<uint64_t, Placement> objects = ById(map.With({place}));
  ASSERT_TRUE(objects.contains(id));
  EXPECT_EQ(map.bare.Info().object_types[objects.at(id).type], "tree");
  EXPECT_FLOAT_EQ(objects.at(id).z, 7);
  EXPECT_NEAR(objects.at(id).yaw, 4.712, 0.001);
  for (const auto& [other, object] : objects) {
    EXPECT_TRUE(other == id || std::hypot(object.x, object.z - 7) > 6);
  }
  EXPECT_NEAR(ById(map.With({place, map.Disc(6, 0, 7, 1, "raise: 2")})).at(id).y,
              objects.at(id).y + 4, 0.21);

  const std::string remove = absl::StrFormat("remove: {id: %d, x: 0.5, z: 7}", id);
  EXPECT_FALSE(ById(map.With({place, map.Make(6, remove)})).contains(id));
  EXPECT_TRUE(ById(map.With({map.Make(4, remove), place})).contains(id));
  EXPECT_FALSE(ById(map.With({place, map.Disc(6, 0, 7, 1, "clear_objects: true")})).contains(id));
  EXPECT_TRUE(ById(map.With({place, map.Disc(6, 0, 7, 1, "surface: 'pad'")})).contains(id));
}

TEST(EditedMatch, MovesItsResourcesAndItsPathsButNotItsLabels) {
  const EditableMap map(1, Arena(2, Symmetry::kRotation, Look::kTerraced));
  const MatchReport& report = *map.bare.Info().match;
  const Resource& gold = report.resources[0];
  const BuiltMap edited = map.With({map.Disc(1, gold.position.x, gold.position.z, 3, "raise: 1")});
  EXPECT_EQ(map.FaultsOf(edited), "");
  EXPECT_NEAR(ById(edited).at(gold.id).y, gold.position.y + 2, 0.01);
  EXPECT_EQ(GroundLookup(edited).At(gold.position.x, gold.position.z).region, 0);
  const Vector& spawn = report.spawns[*gold.owner].position;
  EXPECT_EQ(GroundLookup(edited).At(spawn.x, spawn.z).region, 1);

  const auto reaches_gold = [&](const BuiltMap& built) {
    Navigator paths = Navigator::Make(built.Info(), built.chunks, 0.5).value();
    return paths.FindPath(spawn, gold.position, 3).has_value();
  };
  EXPECT_TRUE(reaches_gold(map.bare));
  EXPECT_FALSE(reaches_gold(edited));

  const EditPtr mined = map.Make(2, absl::StrFormat("remove: {id: %d, x: %g, z: %g}", gold.id,
                                                    gold.position.x, gold.position.z));
  EXPECT_EQ(ById(map.With({mined})).size() + 1, ById(map.bare).size());
}

TEST(EditsInProcess, ReachChunksLookUpsAndPlaces) {
  const Map map = PlanMap("7", "island").value();
  const PlacesRequest request{.count = 40, .room = 2};
  const Vector first = QueryPlaces(map, request).value()[0].position;
  const v1::EditFile file =
      ParseEdits(absl::StrFormat("[{id: 1, shape: {disc: {x: %g, z: %g, radius: 25}, level: 0}}]",
                                 first.x, first.z))
          .value();
  const EditSet edits = ToEditSet(map.RulesForEdits(), file.edits()).value();

  EXPECT_FALSE(QuerySurface(map, first.x, first.z).value().face.Water());
  EXPECT_TRUE(QuerySurface(map, first.x, first.z, edits).value().face.Water());
  EXPECT_TRUE(absl::IsOutOfRange(QuerySurface(map, 1e6, 0, edits).status()));
  const std::vector<Place> places = QueryPlaces(map, request, edits).value();
  EXPECT_EQ(places.size(), 40U);
  for (const Place& place : places) {
    EXPECT_GT(std::hypot(place.position.x - first.x, place.position.z - first.z), 25);
  }

  const auto hash = [&](int workers, const EditSet* set) {
    return GenerateChunks(map, {.workers = workers, .edits = set},
                          [](const Chunk&) { return true; })
        ->content_hash;
  };
  EXPECT_NE(hash(1, &edits), hash(1, nullptr));
  EXPECT_EQ(hash(1, &edits), hash(4, &edits));

  const Map other = PlanMap("7", "paper").value();
  const auto refused = GenerateChunks(other, {.edits = &edits}, [](const Chunk&) { return true; });
  EXPECT_THAT(std::string(refused.status().message()), testing::HasSubstr("for another map"));
  EXPECT_FALSE(QuerySurface(other, first.x / 9, first.z / 9, edits).ok());
}

}  // namespace
}  // namespace terrace
