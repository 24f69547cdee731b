#include "core/recipe/recipe_json.h"

#include <gmock/gmock.h>
#include <unistd.h>

#include <cstdio>
#include <fstream>
#include <initializer_list>
#include <string>
#include <utility>

#include "core/recipe/resolve.h"

namespace terrace {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

constexpr std::string_view kClean = R"({
  "point_spacing": 1.5,
  "look": "sloped",
  "noise": {"octaves": 3},
  "biomes": [{"name": "sea", "up_to": 1, "colors": ["#AA10FF"], "water": true}]
})";

std::string IdOf(std::string_view bytes) {
  const absl::StatusOr<v1::Recipe> recipe = ParseRecipe(bytes);
  if (!recipe.ok()) return recipe.status().ToString();
  const absl::StatusOr<MapSpec> map = ResolveMap("1", "paper", *recipe);
  return map.ok() ? map->map_id : map.status().ToString();
}

std::string Edited(std::string_view from, std::string_view to) {
  std::string text(kClean);
  return text.replace(text.find(from), from.size(), to);
}

std::string Refusal(const absl::Status& status) {
  EXPECT_EQ(status.code(), absl::StatusCode::kInvalidArgument) << status;
  return std::string(status.message());
}

std::string Refusal(std::string_view bytes) {
  return Refusal(ParseRecipe(bytes, "my.json").status());
}

v1::Recipe Set(std::initializer_list<const char*> assignments, v1::Recipe overrides = {}) {
  for (const char* assignment : assignments) {
    EXPECT_EQ(ApplyAssignment("paper", assignment, overrides), absl::OkStatus());
  }
  return overrides;
}

TEST(RecipeFile, TakesANullCoordinateOnlyWhereRelease1Did) {
  EXPECT_EQ(IdOf("{clearings: [{x: null, radius: 5}]}"), IdOf("{clearings: [{x: 0, radius: 5}]}"));
  EXPECT_THAT(IdOf("{shapes: [{disc: {x: null, radius: 5}, level: 4}]}"),
              HasSubstr("shapes.0.disc.x is"));
}

TEST(RecipeFile, GivesOneMapHoweverItIsSpelt) {
  const std::string clean = IdOf(kClean);
  ASSERT_EQ(clean.size(), 32U) << clean;
  ASSERT_NE(clean, IdOf("{}"));
  const std::pair<const char*, const char*> edits[] = {
      {"{", "\uFEFF{"},
      {"{", "// caf\xE9\r{ /* \"width\": 1, */ # note\r\n"},
      {"{", R"({"$schema": "recipe.schema.json", "//": "a", "//": "b", "width": null,)"},
      {"true}]", "true,},],"},
      {"point_spacing", "pointSpacing"},
      {"point_spacing", "PointSpacing"},
      {"point_spacing", "POINT-SPACING"},
      {"\"point_spacing\": ", "point_spacing\u00A0:\t"},
      {"\"look\"", R"('l\u006fok')"},
      {"1.5", "\" 1.50\""},
      {"1.5", "+15E-1"},
      {"3", "3.0"},
      {"3", "\"3\""},
      {"sloped", "SLOPED"},
      {"sloped", "LOOK_SLOPED"},
      {"\"sloped\"", "2"},
      {"#AA10FF", "aa10ff"},
      {"[\"#AA10FF\"]", "\"#AA10FF\""},
      {"true", "\"True\""},
  };
  for (const auto& [from, to] : edits) EXPECT_EQ(IdOf(Edited(from, to)), clean) << to;
  EXPECT_EQ(IdOf(R"({"description": "x", "recipe": )" + std::string(kClean) + "}"), clean);
}

TEST(RecipeFile, MayBeUtf16OrUtf32OfEitherOrder) {
  for (const int width : {2, 4}) {
    for (const bool big_endian : {false, true}) {
      for (const bool mark : {false, true}) {
        std::u16string units = mark ? u"\uFEFF/* \U0001F332 */" : u"";
        units.append(kClean.begin(), kClean.end());
        std::string bytes;
        for (const uint32_t unit : units) {
          for (int i = 0; i < width; ++i) {
            bytes += static_cast<char>(unit >> 8 * (big_endian ? width - 1 - i : i));
          }
        }
        EXPECT_EQ(IdOf(bytes), IdOf(kClean)) << width << big_endian << mark;
        bytes.pop_back();
        EXPECT_THAT(Refusal(bytes), StartsWith("my.json:"));
      }
    }
  }
}

TEST(RecipeFile, AnythingAmbiguousGetsItsPlaceAndAFix) {
  const std::pair<std::string, const char*> cases[] = {
      {Edited("1.5", "1,5"),
       R"(2:20: "point_spacing" is "1,5", but numbers take a decimal point and no comma; write "1.5")"},
      {Edited("1.5", "\"1,500\""),
       R"(2:20: point_spacing is "1,500", but numbers take a decimal point and no comma; write "1.500" or "1500")"},
      {Edited("\"look\"", "\"pointSpacing\": 2, \"look\""),
       "3:3: point_spacing is given twice, here and at 2:3; remove one"},
      {Edited("octaves", "octavs"),
       R"(4:13: noise has no field "octavs"; did you mean "octaves"?)"},
      {Edited("look", "octaves"),
       R"(3:3: the recipe has no field "octaves"; did you mean "octaves" inside "noise"?)"},
      {Edited("look", "noise.scale"),
       R"(3:3: the recipe has no field "noise.scale"; did you mean "scale" inside "noise"?)"},
      {Edited("look", "seed"), R"(3:3: the recipe has no field "seed"; the seed is given beside)"},
      {Edited("colors", "colours"),
       R"(5:42: biomes.0 has no field "colours"; did you mean "colors"?)"},
      {Edited("sloped", "slope"), R"(3:11: look is "slope"; did you mean "sloped"?)"},
      {Edited("3", "3.5"), R"(4:24: noise.octaves is "3.5"; it must be a whole number, 1 to 12)"},
      {Edited("3", "1e10"), R"(4:24: noise.octaves is "1e10"; it must be a whole number)"},
      {Edited("1.5", "\"2 m\""), R"(2:20: point_spacing is "2 m"; it must be a number)"},
      {Edited("\"#AA10FF\"", "808080"),
       R"(5:53: biomes.0.colors.0 is "808080"; it must be a colour in quotes)"},
      {Edited("sea", "s\xE9\x61"), R"(5:23: biomes.0.name is "s\xe9a"; it must be UTF-8)"},
      {Edited("1.5,", "1.5"), "3:3: expected a comma or }"},
      {Edited("\"look\"", "\u201Clook\u201D"), "3:3: this is a curly quote"},
      {Edited("sloped\"", "sloped"), "3:11: this text has no closing quote"},
      {"{\r\n\r/* \u4E16 */ \"width\": []}", "3:18: width is a list; it must be a number"},
      {"{} {}", "1:4: \"{}\" follows the end"},
      {"[]", "1:1: the recipe is a list"},
      {" ", "1:2: there is nothing to read"},
      {R"({"recipe": {}, "width": 1})", R"(1:16: "width" stands beside "recipe")"},
  };
  for (const auto& [text, message] : cases) {
    EXPECT_THAT(Refusal(text), StartsWith(std::string("my.json:") + message));
  }
}

TEST(RecipeFile, NoTruncationIsTakenForARecipe) {
  for (size_t size = 0; size < kClean.size(); ++size) {
    EXPECT_THAT(Refusal(kClean.substr(0, size)), StartsWith("my.json:"));
  }
}

TEST(RecipeFile, SizeAndNestingAreLimited) {
  EXPECT_THAT(Refusal(std::string(100000, '[')),
              HasSubstr("1:17: brackets nest more than 16 deep"));
  std::string padded = "{}" + std::string(kMaxRecipeBytes - 2, ' ');
  EXPECT_TRUE(ParseRecipe(padded).ok());
  EXPECT_THAT(Refusal(padded + " "), HasSubstr("at most 1048576 bytes"));
  EXPECT_THAT(Refusal(ReadRecipeFile("/dev/zero").status()), HasSubstr("too large"));
}

TEST(RecipeFile, IsReadFromDiskOrSaysWhyNot) {
  const std::string path = testing::TempDir() + "terrace-recipe-" + std::to_string(getpid());
  EXPECT_THAT(Refusal(ReadRecipeFile(path).status()),
              path + ": cannot read the recipe: No such file or directory");
  EXPECT_THAT(Refusal(ReadRecipeFile(testing::TempDir()).status()), HasSubstr("Is a directory"));
  std::ofstream(path) << kClean;
  EXPECT_EQ(ReadRecipeFile(path).value().noise().octaves(), 3);
  std::remove(path.c_str());
}

TEST(RecipeFile, AnEmptyListDropsThePresets) {
  const v1::Recipe recipe =
      ParseRecipe(R"({"objects": [], "match": {"contested": []}, "clear": ["Objects", "levelRises"],
                      "themes": [{"name": "a", "objects": []}]})")
          .value();
  EXPECT_THAT(recipe.clear(), ElementsAre("objects", "match.contested", "level_rises"));
}

TEST(RecipeToJson, IsTidyAndReadsBack) {
  const std::string text = R"({
  "width": 100000,
  "look": "sloped",
  "color_jitter": 0.30000000000000004,
  "falloff": {"shape": "round"},
  "biomes": [
    {"name": "a\"\\\u000az", "colors": ["#000000", "#FFFFFF"]},
    {"name": "b", "water": false}
  ],
  "objects": [],
  "clear": ["objects"]
}
)";
  EXPECT_EQ(RecipeToJson(ParseRecipe(text).value()), text);
  EXPECT_EQ(RecipeToJson({}), "{}\n");
}

TEST(Assignment, SetsScalarsInAnySpelling) {
  EXPECT_EQ(
      RecipeToJson(
          Set({"noise.octaves=4", " Noise.Warp.strength = 2.5 ", "look=Smooth", "endless=true",
               "ramps.color=123456", "width=5", "width=null", "noise={\"scale\": 9}"})),
      RecipeToJson(ParseRecipe(R"({"endless": true, "look": "smooth", "ramps": {"color": "123456"},
                "noise": {"octaves": 4, "scale": 9, "warp": {"strength": 2.5}}})")
                       .value()));
}

TEST(Assignment, ChangesOneEntryOfThePresetsList) {
  for (const char* assignment :
       {"biomes.1.up_to=0.4", "biomes[1].upTo=0.4", "biomes.grass.up_to=0.4"}) {
    const v1::Recipe recipe = Set({assignment, "biomes.1.colors.0=#112233"});
    ASSERT_EQ(recipe.biomes_size(), 4);
    EXPECT_EQ(recipe.biomes(1).up_to(), 0.4);
    EXPECT_THAT(recipe.biomes(1).colors(), ElementsAre("#112233", testing::_));
    EXPECT_EQ(recipe.biomes(2).name(), "mountain");
  }
}

TEST(Assignment, PrefersTheFilesListToThePresets) {
  const v1::Recipe recipe = Set({"biomes.0.levels=2"}, ParseRecipe(kClean).value());
  ASSERT_EQ(recipe.biomes_size(), 1);
  EXPECT_EQ(recipe.biomes(0).levels(), 2);
}

TEST(Assignment, ReplacesEmptiesAndExtendsLists) {
  EXPECT_THAT(Set({"level_rises=1, 2", "level_rises.2=3"}).level_rises(), ElementsAre(1, 2, 3));
  EXPECT_THAT(Set({"biomes.0.colors=[#000, 'fff']"}).biomes(0).colors(),
              ElementsAre("#000", "fff"));
  EXPECT_EQ(ResolveRecipe("paper", Set({"objects=[]"})).value().objects_size(), 0);
  EXPECT_EQ(Set({"objects=", "objects.0.type=bush"}).objects_size(), 1);
  EXPECT_FALSE(Set({"objects.0={type: bush}"}).objects(0).has_chance());
}

TEST(Assignment, AFailureSaysWhyAndChangesNothing) {
  const std::pair<const char*, const char*> cases[] = {
      {"width", R"("width" is not of the form FIELD=VALUE)"},
      {"widht=3", R"(the recipe has no field "widht"; did you mean "width"?)"},
      {"spacing=3", R"(did you mean "point_spacing"?)"},
      {"noise.octaves=many", R"(noise.octaves is "many"; it must be a number)"},
      {"width=", R"(width is ""; it must be a number)"},
      {"width=1,5", R"(write "1.5")"},
      {"width.x=1", R"(width is a single value, so it has no field "x")"},
      {"level_rises.0.x=1", R"(level_rises.0 is a single value)"},
      {"noise=3", "noise is \"3\"; it must be fields in { }"},
      {"noise={scale", "noise: expected a colon"},
      {"biomes.9.up_to=1",
       R"(biomes has no entry "9"; it has 4, counted from 0, and biomes.4 adds one)"},
      {"biomes.-1.up_to=1", "biomes has no entry"},
      {"biomes.gras.up_to=1", R"(did you mean "grass"?)"},
      {"biomes.1.up_to=x", "biomes.1.up_to is \"x\""},
      {"clear=themes", "write themes=[]"},
  };
  for (const auto& [assignment, message] : cases) {
    v1::Recipe overrides;
    EXPECT_THAT(Refusal(ApplyAssignment("paper", assignment, overrides)), HasSubstr(message));
    EXPECT_EQ(RecipeToJson(overrides), "{}\n");
  }
}

}  // namespace
}  // namespace terrace
