// Checking edits, and keeping them in a set.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "absl/strings/str_format.h"
#include "core/recipe/edit_file.h"
#include "core/recipe/edit_wire.h"
#include "tests/core/edits/edited_maps.h"

namespace terrace {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::StartsWith;

const EditableMap& World() {
  static const auto& map = *new EditableMap([] {
    Settings settings = Plain(4);
    settings.endless = true;
    return EditableMap(1, settings, ChunkRect{});
  }());
  return map;
}

std::vector<uint64_t> Ids(const EditList& edits) {
  std::vector<uint64_t> ids;
  ids.reserve(edits.size());
  for (const EditPtr& edit : edits) ids.push_back(edit->id);
  return ids;
}

TEST(EditChecks, NameTheEditAndTheCause) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "it must have one of shape, remove and place"},
      {"shape: {disc: {radius: 1}, level: 1}, remove: {id: 1}", "it must have one of"},
      {"shape: {level: 1}", "shape has 0 outlines"},
      {"shape: {disc: {radius: 1}}", "shape does nothing"},
      {"shape: {disc: {}, level: 1}", "shape.disc.radius is missing; it must be 0 to"},
      {"shape: {disc: {radius: nan}, level: 1}", "shape.disc.radius is "},
      {"shape: {disc: {x: 1e300, radius: 1}, level: 1}", "shape.disc.x is "},
      {"shape: {disc: {radius: 1}, level: 10}", "shape.level is 10, which does not exist"},
      {"shape: {disc: {radius: 1}, level: 1, raise: 1}", "shape has both level and raise"},
      {"shape: {disc: {radius: 1}, level: 0, surface: 'pad'}", "would lie on a level of water"},
      {"shape: {disc: {radius: 1}, level: 1, ease: 9}", "shape.ease is only for recipes"},
      {"shape: {disc: {radius: 1}, level: 1, ramp: true}", "shape.ramp is only for recipes"},
      {"shape: {disc: {radius: 1}, water: true, color: 'wet'}", "shape.color is \"wet\""},
      {"shape: {disc: {radius: 1025}, level: 1}", "it must be at most 2048, so split it"},
      {"shape: {path: {points: [{x: 1}]}, level: 1}", "shape.path.points has 1 entries"},
      {"shape: {path: {points: [{x: 1}, {z: inf}]}, level: 1}", "shape.path.points.1.z is "},
      {"shape: {polygon: {points: [{}, {x: 9, z: 9}, {x: 9}, {z: 9}]}, level: 1}",
       "crosses itself"},
      {"place: {type: 'castle'}", "no object type \"castle\"; give the recipe an object rule"},
      {"place: {type: 'a\\nb'}", "place.type is \"a\\"},
      {"place: {type: 'tree', radius: 9, scale: 2}", "radius times scale is 18"},
      {"remove: {id: 1, x: 3}", "both x and z, or neither"},
      {absl::StrFormat("remove: {id: %d}", PlacementIdOf(1, 1)), "give its x and z too"}};
  for (const auto& [members, cause] : cases) {
    const v1::EditFile file = ParseEdits("[{id: 77, " + members + "}]").value();
    const absl::Status status = ToEdit(World().rules, file.edits(0)).status();
    EXPECT_TRUE(absl::IsInvalidArgument(status)) << members;
    EXPECT_THAT(std::string(status.message()), StartsWith("edit 77: "));
    EXPECT_THAT(std::string(status.message()), HasSubstr(cause));
  }
}

TEST(EditChecks, RefuseAFieldOfANewerRelease) {
  v1::Edit message = ToWire(*World().Disc(3, 0, 0, 1, "level: 1"));
  v1::Shape::GetReflection()->MutableUnknownFields(message.mutable_shape())->AddVarint(99, 1);
  EXPECT_THAT(std::string(ToEdit(World().rules, message).status().message()),
              StartsWith("edit 3: shape has field number 99"));
}

TEST(EditChecks, GiveOneKeyToOneListOfEdits) {
  const EditPtr edit = World().Disc(1, 0, 0, 1, "level: 1");
  const auto key = [](const EditPtr& only) { return EditsKey(EditList{only}); };
  EXPECT_EQ(EditsKey({}), "");
  EXPECT_EQ(key(edit), key(World().Make(1, "shape: {disc: {radius: 1}, level: 1, water: false}")));
  EXPECT_NE(key(edit), key(World().Disc(2, 0, 0, 1, "level: 1")));
  EXPECT_NE(key(edit), key(World().Disc(1, 0, 0, 1, "level: 2")));
}

TEST(EditReach, IsOneChunkInItsMiddleAndFollowsASlantingPath) {
  EXPECT_THAT(World().Disc(1, 64, 64, 2, "raise: -1")->chunks, ElementsAre(ChunkCoord{0, 0}));
  EXPECT_EQ(World().Disc(1, 0, 0, 2, "raise: -1")->chunks.size(), 4U);
  const EditPtr path =
      World().Make(1, "shape: {path: {points: [{}, {x: 1280, z: 1280}]}, level: 1}");
  EXPECT_TRUE(path->Reaches(ChunkCoord{5, 5}));
  EXPECT_FALSE(path->Reaches(ChunkRect{{7, 0}, {9, 3}}));
  EXPECT_THAT(World().Disc(1, 1e11, 0, 2, "raise: -1")->chunks, IsEmpty());
}

TEST(EditSets, FindEditsByPlaceInOrderOfId) {
  const auto dig = [](uint64_t id, double x) { return World().Disc(id, x, 64, 2, "level: 1"); };
  EditSet set = SetOf({dig(9, 64), dig(2, 128), dig(5, 192), dig(7, 1e6)});
  EXPECT_THAT(Ids(set.Reaching(ChunkCoord{0, 0})), ElementsAre(2, 9));
  EXPECT_THAT(Ids(set.Reaching(ChunkRect{{0, 0}, {1, 0}})), ElementsAre(2, 5, 9));
  EXPECT_THAT(Ids(set.Reaching(World().bare.Info().bounds)), ElementsAre(2, 5, 7, 9));
  const EditSet copy = set;
  EXPECT_THAT(Ids(set.Withdraw(2).no_longer_live), ElementsAre(2));
  EXPECT_THAT(set.Withdraw(2).no_longer_live, IsEmpty());
  EXPECT_THAT(Ids(set.Reaching(ChunkCoord{0, 0})), ElementsAre(9));
  EXPECT_THAT(Ids(copy.Reaching(ChunkCoord{0, 0})), ElementsAre(2, 9));

  EXPECT_THAT(set.Add(dig(9, 64))->now_live, IsEmpty());
  EXPECT_THAT(std::string(set.Add(dig(9, 65)).status().message()),
              StartsWith("edit 9: another edit has this id"));
}

TEST(EditSets, SetCoveredEditsAsideAndBringThemBack) {
  EditSet set = SetOf({World().Disc(1, 3, 0, 2, "raise: 1"), World().Disc(2, 9, 0, 2, "level: 3"),
                       World().Disc(3, 0, 0, 2, "surface: 'pad'")});
  // It does not hold the second, or clear the objects that the third does.
  const EditSet::Change change = set.Add(World().Disc(4, 0, 0, 10, "level: 2")).value();
  EXPECT_THAT(Ids(change.now_live), ElementsAre(4));
  EXPECT_THAT(Ids(change.no_longer_live), ElementsAre(1));
  EXPECT_THAT(set.Add(World().Disc(0, 0, 0, 1, "level: 9"))->now_live, IsEmpty());
  EXPECT_THAT(Ids(set.Withdraw(4).now_live), ElementsAre(0, 1));
}

TEST(EditSets, KeepFewOfTenThousandDigsAtOneSpot) {
  const std::vector<std::vector<const char*>> games{
      {"raise: -1"}, {"level: 1", "level: 2", "level: 3"}, {"raise: 1", "level: 2", "water: true"}};
  for (const std::vector<const char*>& effects : games) {
    std::vector<v1::Edit> messages;
    messages.reserve(effects.size());
    for (const char* effect : effects)
      messages.push_back(ToWire(*World().Disc(0, 0, 0, 2, effect)));
    EditSet set;
    for (uint64_t id = 1; id <= 10'000; ++id) {
      v1::Edit& message = messages[id % messages.size()];
      message.set_id(id);
      ASSERT_TRUE(set.Add(ToEdit(World().rules, message).value()).ok());
      ASSERT_LE(set.LiveCount(), 10U);
    }
  }
}

TEST(EditSets, RefuseTheEditThatOverloadsAChunkAndStayAsTheyWere) {
  v1::Edit message = ToWire(*World().Make(0, "place: {type: 'tree', x: 64, z: 64}"));
  const auto add = [&](EditSet& set, uint64_t id) {
    message.set_id(id);
    message.mutable_place()->set_x(20 + static_cast<double>(id % 90));
    return set.Add(ToEdit(World().rules, message).value()).status();
  };
  EditSet set;
  for (uint64_t id = 0; id < kMaxChunkEditLoad; ++id) ASSERT_TRUE(add(set, id).ok());
  EXPECT_THAT(std::string(add(set, 99'999).message()),
              StartsWith("edit 99999: the edits that reach chunk 0,0 would have a load of over"));
  EXPECT_EQ(set.Count(), size_t{kMaxChunkEditLoad});
  EXPECT_GT(EditCost(set.Live()), 100);
  EXPECT_GE(World().With(set.Live()).chunks[0].placements.size(), size_t{kMaxChunkEditLoad});
  set.Withdraw(0);
  EXPECT_TRUE(add(set, 99'999).ok());
}

}  // namespace
}  // namespace terrace
