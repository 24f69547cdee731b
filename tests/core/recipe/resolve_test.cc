#include "core/recipe/resolve.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <functional>
#include <set>
#include <string>
#include <vector>

#include "core/recipe/fields.h"
#include "core/recipe/presets.h"
#include "core/recipe/recipe_json.h"
#include "core/recipe/seed.h"

namespace terrace {
namespace {

using recipe::Field;
using recipe::Message;
using testing::AllOf;
using testing::HasSubstr;
using testing::StartsWith;

v1::Recipe Json(std::string_view text) { return ParseRecipe(text).value(); }

MapSpec Resolve(std::string_view json, std::string_view preset = "paper") {
  return ResolveMap("1", preset, Json(json)).value();
}

std::string Refusal(const absl::Status& status) {
  EXPECT_EQ(status.code(), absl::StatusCode::kInvalidArgument) << status;
  return std::string(status.message());
}

std::string Refusal(const v1::Recipe& overrides) {
  return Refusal(ResolveRecipe("paper", overrides).status());
}

// A recipe with an entry in every list.
constexpr std::string_view kFull = R"({
  "level_rises": [1, 2], "height_curve": [{"input": 0, "output": 0.1}, {"input": 1, "output": 0.9}],
  "clearings": [{"x": 3, "z": -4, "radius": 5}],
  "themes": [{"name": "sand", "weight": 2, "ramp_color": "#010203",
              "biomes": [{"name": "grass", "colors": ["#808040"]}],
              "objects": [{"type": "cactus", "from": 0.3, "patch": {"frequency": 7, "reach": 3}}]},
             {"name": "plain"}],
  "match": {"resources": [{"type": "gold"}], "contested": [{"type": "gem", "count": 2}]}})";

TEST(Seed, SpellingsOfOneIntegerAgree) {
  for (const char* text :
       {"42", " 42", "042", "+42", "0x2A", "0X2a", "\t42\r\n", "\uFEFF42\u00A0"}) {
    EXPECT_EQ(ParseSeed(text).value(), 42U) << text;
  }
}

TEST(Seed, KeepsAllSixtyFourBits) {
  EXPECT_EQ(ParseSeed("0").value(), 0U);
  EXPECT_EQ(ParseSeed("4294967295").value(), 4294967295U);
  EXPECT_EQ(ParseSeed("9007199254740993").value(), 9007199254740993U);
  EXPECT_EQ(ParseSeed("18446744073709551615").value(), UINT64_MAX);
  EXPECT_EQ(ParseSeed("-1").value(), UINT64_MAX);
  EXPECT_EQ(ParseSeed("-3494269252759342425").value(), 14952474820950209191U);
  EXPECT_EQ(ParseSeed("-9223372036854775808").value(), uint64_t{1} << 63);
}

// The numbers are the start of what `printf %s TEXT | sha256sum` prints.
TEST(Seed, HashesOtherText) {
  EXPECT_EQ(ParseSeed("my world").value(), 0x579b054610812d5bU);
  EXPECT_EQ(ParseSeed("世界").value(), 0x33650a369521ec29U);
  EXPECT_EQ(ParseSeed("18446744073709551616").value(), 0x8b292fc2d32f1fd4U);
  EXPECT_EQ(ParseSeed("-9223372036854775809").value(), 0xa11b7b6918ba4e84U);
  EXPECT_EQ(ParseSeed("0x").value(), 0xa54942c8e365f378U);
  EXPECT_EQ(ParseSeed("1.0").value(), 0xd0ff5974b6aa52cfU);
}

TEST(Seed, ComposedAndDecomposedTextAgree) {
  EXPECT_EQ(ParseSeed("caf\u00E9").value(), ParseSeed("cafe\u0301").value());
  EXPECT_NE(ParseSeed("caf\u00E9").value(), ParseSeed("cafe").value());
  EXPECT_NE(ParseSeed(std::string_view("a\0b", 3)).value(), ParseSeed("a").value());
}

TEST(Seed, RefusesBlankLongAndBrokenText) {
  EXPECT_THAT(Refusal(ParseSeed("").status()), StartsWith("seed is empty"));
  EXPECT_THAT(Refusal(ParseSeed(" \u3000\n").status()), StartsWith("seed is empty"));
  EXPECT_THAT(Refusal(ParseSeed("caf\xE9\n").status()), HasSubstr(R"("caf\xe9\u000a")"));
  EXPECT_THAT(Refusal(ParseSeed(std::string(1025, 'a')).status()), HasSubstr("at most 1024"));
  EXPECT_TRUE(ParseSeed(std::string(1024, 'a')).ok());
}

TEST(Presets, AllResolveAndAreDescribed) {
  const std::vector<std::string> names = PresetNames();
  EXPECT_TRUE(std::is_sorted(names.begin(), names.end()));
  EXPECT_THAT(names, testing::IsSupersetOf({"island", "paper"}));
  for (const std::string& name : names) {
    EXPECT_EQ(ResolveRecipe(name, {}).status(), absl::OkStatus()) << name;
    EXPECT_THAT(FindPreset(name).value()->description, testing::EndsWith("."));
  }
  EXPECT_EQ(FindPreset("").value()->name, "island");
}

TEST(Presets, AMisspeltNameGetsTheNearest) {
  EXPECT_THAT(Refusal(FindPreset("ilsand").status()), HasSubstr("did you mean \"island\"?"));
  EXPECT_THAT(Refusal(FindPreset("zzzzzzzz").status()),
              AllOf(HasSubstr("island"), HasSubstr("paper")));
}

TEST(Resolve, SectionsMergeAndAnExplicitZeroCounts) {
  const Settings settings = Resolve(R"({"height_jitter": 0, "noise": {"octaves": 3}})").settings;
  EXPECT_EQ(settings.height_jitter, 0);
  EXPECT_EQ(settings.noise.octaves, 3);
  EXPECT_EQ(settings.noise.scale, 20);
  EXPECT_EQ(settings.noise.lacunarity, 2);
}

TEST(Resolve, AnUnspecifiedEnumKeepsThePresets) {
  v1::Recipe overrides;
  overrides.mutable_falloff()->set_shape(v1::FALLOFF_SHAPE_UNSPECIFIED);
  EXPECT_EQ(ResolveMap("1", "", overrides).value().map_id, Resolve("{}", "").map_id);
}

TEST(Resolve, AListReplacesThePresetsAndClearDropsIt) {
  EXPECT_EQ(Resolve(R"({"objects": [{"type": "x"}]})").recipe.objects_size(), 1);
  EXPECT_EQ(Resolve(R"({"clear": ["objects"]})").recipe.objects_size(), 0);
  EXPECT_EQ(Resolve(R"({"clear": ["objects"], "objects": [{"type": "x"}]})").recipe.objects_size(),
            1);
}

TEST(Resolve, ThemesInheritWhatTheyLeaveOut) {
  const Settings settings = Resolve(kFull).settings;
  ASSERT_EQ(settings.themes.size(), 2U);
  const Theme& sand = settings.themes[0];
  const Theme& plain = settings.themes[1];
  EXPECT_THAT(sand.colors[1].gradient, testing::ElementsAre(Color{0x80, 0x80, 0x40}));
  EXPECT_EQ(sand.colors[1].wall, (Color{0x60, 0x60, 0x30}));
  EXPECT_EQ(sand.colors[2].gradient, plain.colors[2].gradient);
  EXPECT_EQ(sand.ramp_color, (Color{1, 2, 3}));
  EXPECT_EQ(plain.ramp_color, (Color{0xC9, 0xA9, 0x6A}));
  ASSERT_EQ(sand.objects.size(), 1U);
  EXPECT_EQ(sand.objects[0].patch_reach, 3);
  EXPECT_EQ(plain.objects.size(), Resolve("{}").settings.themes.at(0).objects.size());
}

TEST(Resolve, EnumsKeepTheirMeaning) {
  const Settings settings = Resolve(R"({"layout": "direct", "look": "smooth",
      "falloff": {"shape": "round"}, "theme_map": {"mode": "noise"},
      "match": {"symmetry": "mirror"}})")
                                .settings;
  EXPECT_EQ(settings.layout, LayoutKind::kDirect);
  EXPECT_EQ(settings.look, Look::kSmooth);
  EXPECT_EQ(settings.falloff.shape, FalloffShape::kRound);
  EXPECT_EQ(settings.theme_map.mode, ThemeMode::kNoise);
  EXPECT_EQ(settings.match.symmetry, Symmetry::kMirror);
}

TEST(Resolve, AResolvedRecipeGivesTheSameMapOnAnyPreset) {
  std::vector<MapSpec> maps = {Resolve(kFull), Resolve(R"({"objects": []})")};
  for (const std::string& name : PresetNames()) maps.push_back(Resolve("{}", name));
  for (const MapSpec& map : maps) {
    for (const std::string& other : PresetNames()) {
      EXPECT_EQ(ResolveMap("1", other, map.recipe).value().map_id, map.map_id) << other;
      EXPECT_EQ(Resolve(RecipeToJson(map.recipe), other).map_id, map.map_id) << other;
    }
  }
}

TEST(Resolve, RefusalsNameTheFieldItsValueAndTheRange) {
  const std::pair<const char*, const char*> cases[] = {
      {R"({"point_spacing": 1e-9})", "point_spacing is 1e-09; it must be 0.05 to 100"},
      {R"({"noise": {"scale": 0}})", "noise.scale is 0; it must be 0.1 to 100000"},
      {R"({"noise": {"octaves": 1000}})", "noise.octaves is 1000; it must be 1 to 12"},
      {R"({"width": 1e12})", "width is 1e+12; it must be 1 to 100000"},
      {R"({"width": "NaN"})", "width is NaN; it must be 1 to 100000"},
      {R"({"depth": "Infinity"})", "depth is Infinity; it must be 1 to 100000"},
      {R"({"depth": -5})", "depth is -5; it must be 1 to 100000"},
      {R"({"terrace_height": 0})", "terrace_height is 0; it must be 0.01 to 100"},
      {R"({"height_jitter": 0.11})", "height_jitter is 0.11; with terrace_height 0.2 it must be"},
      {R"({"width": 1, "point_spacing": 2})", "width is 1; with point_spacing 2 it must be 8 to"},
      {R"({"width": 20000, "depth": 20000})", "point_spacing is 0.75, which gives about"},
      {R"({"endless": true, "match": {"players": 2}})", "match.players is 2, but a match needs"},
      {R"({"height_image": {"mode": "mask"}})", "height_image has no picture"},
      {R"({"shapes": [{"level": 1}]})", "shapes.0 has 0 outlines"},
      {R"({"generator_version": 3})", "generator_version is 3; it must be 1 to 2"},
      {R"({"level_rises": [1, 0]})", "level_rises.1 is 0; it must be 0.1 to 10"},
      {R"({"clearings": [{}]})", "clearings.0.radius is missing; it must be 0 to 100000"},
      {R"({"biomes": []})", "biomes has 0 entries; it must have 1 to 32"},
      {R"({"objects": [{}]})", "objects.0.type is missing; it must be 1 to 32 characters"},
      {R"({"objects": [{"type": "a\nB"}]})", R"(objects.0.type is "a\u000aB"; it must be)"},
      {R"({"ramps": {"color": "red"}})", R"(ramps.color is "red"; it must be a colour)"},
      {R"({"falloff": {"start": 1}})", "falloff.start is 1; it must be below falloff.end"},
      {R"({"objects": [{"type": "a", "from": 1}]})", "objects.0.up_to is 1; it must be above from"},
      {R"({"themes": [{"name": "a", "objects": [{"type": "a", "min_scale": 2}]}]})",
       "themes.0.objects.0.max_scale is 1.1; it must be at least min_scale, which is 2"},
      {R"({"themes": [{"name": "a"}, {"name": "a"}]})", R"(themes.1.name is "a", and so is)"},
      {R"({"themes": [{"name": "a", "biomes": [{"name": "gras", "colors": ["#000"]}]}]})",
       R"(themes.0.biomes.0.name is "gras", which is not one of the recipe's biomes; did you mean "grass"?)"},
      {R"({"height_curve": [{"input": 0, "output": 0}]})", "height_curve has 1 entry"},
      {R"({"height_curve": [{"input": 0.5, "output": 0}, {"input": 0.5, "output": 1}]})",
       "height_curve.1.input is 0.5; it must be above"},
      {R"({"match": {"resources": [{"type": "a", "min_distance": 30, "max_distance": 30}]}})",
       "match.resources.0.max_distance is 30; it must be above min_distance"},
  };
  for (const auto& [json, message] : cases) EXPECT_THAT(Refusal(Json(json)), StartsWith(message));
}

TEST(Resolve, BiomesThatWouldLeaveAHoleAreNamed) {
  const auto refusal = [](const char* assignment) {
    v1::Recipe overrides;
    EXPECT_TRUE(ApplyAssignment("paper", assignment, overrides).ok());
    return Refusal(overrides);
  };
  EXPECT_EQ(refusal("biomes.2.up_to=0.5"),
            R"(biomes.2.up_to is 0.5; biome "mountain" must end above 0.6, where "grass" ends)");
  EXPECT_THAT(refusal("biomes.2.up_to=0.6"), HasSubstr("\"mountain\" must end above"));
  EXPECT_THAT(refusal("biomes.0.up_to=0"), HasSubstr("\"water\" must end above 0"));
  EXPECT_THAT(refusal("biomes.3.up_to=0.9"), HasSubstr("\"snow\" is the last, so it must be 1"));
  EXPECT_THAT(refusal("biomes.3.name=water"), HasSubstr("they must differ"));
  EXPECT_THAT(refusal("biomes.1.levels=30"), HasSubstr("33 levels in all"));
}

TEST(Resolve, RefusesWhatOnlyTheWireCanCarry) {
  v1::Recipe newer;
  ASSERT_TRUE(newer.mutable_noise()->ParseFromString("\xF8\x06\x01"));
  EXPECT_THAT(Refusal(newer), StartsWith("noise has field number 111"));

  v1::Recipe look;
  look.set_look(static_cast<v1::Look>(9));
  EXPECT_EQ(Refusal(look), "look is 9; it must be one of terraced, sloped, smooth");

  v1::Recipe clear;
  clear.add_clear("theme");
  EXPECT_THAT(Refusal(clear), AllOf(StartsWith("clear.0"), HasSubstr("did you mean \"themes\"?")));
}

// kFull, with every sparse field set as well.
v1::Recipe FullWithShapes() {
  v1::Recipe recipe = Json(kFull);
  recipe.MergeFrom(Json(R"({
    "shapes": [
      {"disc": {"x": 3, "z": 4, "radius": 9}, "level": 1, "surface": "pad", "ramp": true,
       "ease": 20, "object": {"type": "keep", "yaw": 90, "scale": 2, "radius": 3}},
      {"polygon": {"points": [{"x": 1, "z": 2}, {"x": 30, "z": 0}, {"x": 0, "z": 30}]}, "raise": 2},
      {"path": {"points": [{"x": 1, "z": 2}, {"x": 40, "z": 0}], "width": 5}, "water": true}],
    "height_image": {"columns": 2, "rows": 1, "samples": "AAD//w==", "mode": "blend"}})"));
  return ResolveRecipe("paper", recipe).value();
}

// Calls `visit` with each number in the recipe and its path.
void VisitNumbers(Message& message, const std::string& path,
                  const std::function<void(Message&, const Field&, const std::string&)>& visit) {
  const auto& access = *message.GetReflection();
  for (int i = 0; i < message.GetDescriptor()->field_count(); ++i) {
    const Field& field = *message.GetDescriptor()->field(i);
    const std::string inner = recipe::JoinPath(path, field.name());
    if (recipe::IsSparse(field) && !field.is_repeated() && !access.HasField(message, &field)) {
      continue;
    }
    if (recipe::IsSparse(field) && field.is_repeated()) {
      for (int entry = 0; entry < access.FieldSize(message, &field); ++entry) {
        VisitNumbers(*access.MutableRepeatedMessage(&message, &field, entry),
                     inner + "." + std::to_string(entry), visit);
      }
    } else if (recipe::IsSection(field)) {
      VisitNumbers(*access.MutableMessage(&message, &field), inner, visit);
    } else if (recipe::IsMessage(field)) {
      ASSERT_GT(access.FieldSize(message, &field), 0) << inner;
      VisitNumbers(*access.MutableRepeatedMessage(&message, &field, 0), inner + ".0", visit);
    } else if (field.is_repeated()) {
      // Any other kind of list would need code in every walk over a recipe.
      EXPECT_TRUE(recipe::IsText(field) || field.cpp_type() == Field::CPPTYPE_DOUBLE) << inner;
    } else if (field.cpp_type() == Field::CPPTYPE_DOUBLE ||
               field.cpp_type() == Field::CPPTYPE_INT32) {
      visit(message, field, inner);
    }
  }
}

TEST(Resolve, EveryNumberIsHeldToItsLimits) {
  v1::Recipe full = FullWithShapes();
  int numbers = 0;
  VisitNumbers(full, "", [&](Message& message, const Field& field, const std::string& path) {
    const double original = recipe::GetNumber(message, field);
    const v1::Limits& limits = recipe::LimitsOf(field);
    EXPECT_GT(limits.max(), 0) << path << " states no limits";
    for (const double outside : {limits.min() - 1, limits.max() + 1}) {
      recipe::SetNumber(message, field, outside);
      EXPECT_THAT(Refusal(full), StartsWith(path + " is "));
    }
    recipe::SetNumber(message, field, original);
    ++numbers;
  });
  EXPECT_GT(numbers, 60);
}

TEST(MapId, ChangesWithTheSeedAndWithEveryNumber) {
  v1::Recipe full = FullWithShapes();
  std::set<std::string> ids;
  for (const char* seed :
       {"1", "4294967295", "18446744073709551615", "9007199254740992", "9007199254740993"}) {
    EXPECT_TRUE(ids.insert(ResolveMap(seed, "", full).value().map_id).second);
  }
  VisitNumbers(full, "", [&](Message& message, const Field& field, const std::string& path) {
    const double original = recipe::GetNumber(message, field);
    const double step = field.cpp_type() == Field::CPPTYPE_INT32 ? 1 : 1e-9;
    for (const double other : {original - step, original + step}) {
      recipe::SetNumber(message, field, other);
      const absl::StatusOr<MapSpec> map = ResolveMap("1", "", full);
      EXPECT_TRUE(!map.ok() || ids.insert(map->map_id).second) << path;
    }
    recipe::SetNumber(message, field, original);
  });
  EXPECT_GT(ids.size(), 90U);
}

TEST(MapId, IgnoresSpelling) {
  EXPECT_EQ(
      Resolve(R"({"ramps": {"color": "aabbcc"}, "clearings": [{"x": -0.0, "radius": 1}]})").map_id,
      Resolve(R"({"ramps": {"color": "#ABC"}, "clearings": [{"radius": 1}]})").map_id);
}

// The id is that of bytes put together apart from our code, in which only width, the biome and the
// ramp colour appear. So no field at its default, present or future, can have a part in it.
TEST(MapId, LeavesOutDefaults) {
  v1::Recipe bare = Json(R"({"width": 50, "objects": [],
      "biomes": [{"name": "a", "up_to": 1, "colors": ["#000000"]}]})");
  v1::Recipe defaults = Resolve(kFull).recipe;
  VisitNumbers(defaults, "", [](Message& message, const Field& field, const std::string&) {
    recipe::SetNumber(message, field, recipe::LimitsOf(field).fallback());
  });
  for (const std::string& list : recipe::ListPaths()) {
    ASSERT_TRUE(ApplyAssignment("paper", list + "=[]", defaults).ok());
  }
  defaults.MergeFrom(bare);
  EXPECT_EQ(ResolveMap("7", "paper", defaults).value().map_id, "a3152eb099ff1babd1cf5577c988728f");
}

}  // namespace
}  // namespace terrace
