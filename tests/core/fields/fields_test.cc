// Every field of the recipe must be able to change a map. One that nothing reads would be accepted,
// change the map's id, and do nothing.
#include <gmock/gmock.h>

#include <functional>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/codec/header_codec.h"
#include "core/recipe/fields.h"
#include "core/recipe/recipe_json.h"
#include "core/terrace.h"

namespace terrace {
namespace {

using recipe::Field;
using recipe::Message;

// Overrides for "arena". Give a new field a place in one of them where it has an effect.
constexpr const char* kRecipes[] = {
    R"({"width": 200, "depth": 200, "match": {"players": 0}, "height_curve": [],
        "noise": {"ridges": {"weight": 1}, "continents": {"weight": 1}},
        "clearings": [{"x": 10, "z": 10, "radius": 30}],
        "objects": [{"type": "oak", "up_to": 0.9, "chance": 0.5, "offset": 0.5, "radius": 0.5,
                     "patch": {"frequency": 20}}]})",
    R"({"width": 200, "depth": 200, "match": {"players": 0}, "theme_map": {"scale": 50},
        "ramps": {"frequency": 5},
        "themes": [{"name": "plain"},
                   {"name": "dark", "ramp_color": "#202020",
                    "biomes": [{"name": "meadow", "colors": ["#303030"]}],
                    "objects": [{"type": "oak", "up_to": 0.9, "chance": 0.5, "offset": 0.5,
                                 "radius": 0.5, "patch": {"frequency": 20}}]}]})",
    R"({"width": 260, "depth": 260, "match": {"contested": [{"type": "ore"}, {"type": "gold"}]}})",
    R"({"width": 200, "depth": 200, "match": {"players": 0},
        "shapes": [
          {"disc": {"x": 30, "z": 20, "radius": 12}, "level": 6, "surface": "pad", "ease": 8,
           "object": {"type": "tower", "radius": 2}},
          {"polygon": {"points": [{"x": -60, "z": -40}, {"x": -10, "z": -50}, {"x": -10, "z": 0},
                                  {"x": -50, "z": 0}]},
           "raise": 1},
          {"path": {"points": [{"x": -50, "z": 30}, {"x": 0, "z": 50}, {"x": 10, "z": 70}]},
           "surface": "road"}]})",
    R"({"width": 200, "depth": 200, "match": {"players": 0},
        "height_image": {"columns": 3, "rows": 2, "samples": "ABAAgADwAOAAQABg", "mode": "blend"}})",
    R"({"width": 300, "depth": 300, "match": {"players": 0}, "climate": {"scale": 90},
        "themes": [{"name": "plain"}, {"name": "dark", "temperature": 0.3, "moisture": 0.7,
                    "biomes": [{"name": "meadow", "colors": ["#303030"]}]}]})",
    R"({"width": 700, "depth": 700, "match": {"players": 0}, "climate": {"scale": 200},
        "biomes": [{"name": "low", "up_to": 0.4, "levels": 3, "colors": ["#91C350"]},
                   {"name": "high", "up_to": 1, "levels": 3, "colors": ["#529C48"]}],
        "falloff": {"shape": "none"}, "rim": {"rings": 0}, "noise": {"scale": 500}, "objects": [],
        "themes": [{"name": "plain"}, {"name": "forest", "moisture": 0.8}],
        "rivers": {"spacing": 140, "max_width": 5, "lake_radius": 20}, "roads": {"reach": 300},
        "sites": [{"type": "camp", "radius": 12, "spacing": 240, "themes": ["forest"],
                   "objects": [{"type": "tent", "distance": 6, "radius": 1}]}]})",
    // The walks of a match show where the agent can step.
    R"({"width": 200, "depth": 200, "match": {"players": 2}, "agent": {"max_step": 10}})",
    R"({"width": 280, "depth": 280, "themes": [{"name": "plain"}, {"name": "forest"}],
        "match": {"players": 2, "style": "open", "spawns": [{"x": 70, "z": 40}],
                  "expansion_resources": [{"type": "ore"}, {"type": "gold"}],
                  "colorings": [{"theme": "plain"}, {"theme": "forest", "style": "hill"}]}})",
    // Two rules vie for the same points, so their priorities count.
    R"({"width": 200, "depth": 200, "match": {"players": 0}, "theme_map": {"scale": 50},
        "objects": [{"type": "oak", "chance": 0.6, "radius": 0.5},
                    {"type": "rock", "chance": 0.6, "radius": 0.5}],
        "themes": [{"name": "plain"},
                   {"name": "dark", "objects": [{"type": "pine", "chance": 0.6, "radius": 0.5},
                                                {"type": "ore", "chance": 0.6, "radius": 0.5}]}]})",
};

// All that a caller gets, but for the recipe, its id and its warnings. None if it is refused.
std::optional<std::string> MapOf(v1::Recipe recipe) {
  if (recipe.has_height_image()) {
    v1::HeightImage& image = *recipe.mutable_height_image();
    image.mutable_samples()->resize(sizeof(uint16_t) * image.columns() * image.rows());
  }
  const absl::StatusOr<Map> map = PlanMap("7", "arena", recipe);
  if (!map.ok()) return std::nullopt;
  GenerateOptions options;
  if (map->Info().Endless()) options.chunks = {{-1, -1}, {0, 0}};
  const Totals totals = GenerateChunks(*map, options, [](const Chunk&) { return true; }).value();
  v1::MapHeader header = EncodeHeader(map->spec, map->Info());
  header.clear_map_id();
  header.clear_recipe();
  header.clear_warnings();
  // The header has the scale of models only in its recipe.
  return absl::StrCat(totals.content_hash, " ", map->Info().model_scale, " ",
                      header.SerializeAsString());
}

// Paths such as "themes.objects.chance", of everything but sections and numbers with one value.
void ListFields(const recipe::Descriptor& type, const std::string& parent,
                std::set<std::string>& paths) {
  for (int i = 0; i < type.field_count(); ++i) {
    const Field& field = *type.field(i);
    const std::string path = recipe::JoinPath(parent, recipe::NameOf(field));
    const v1::Limits& limits = recipe::LimitsOf(field);
    if (recipe::IsMessage(field)) ListFields(*field.message_type(), path, paths);
    const bool fixed = limits.max() > 0 && limits.min() == limits.max();
    if (!recipe::IsSection(field) && !fixed) paths.insert(path);
  }
}

std::vector<double> OtherNumbers(const Field& field, double value) {
  if (field.cpp_type() == Field::CPPTYPE_BOOL) return {1 - value};
  if (field.enum_type() == nullptr)
    return {value * 0.7, value + 1, value - 0.05, value + 0.5, value + 20, 2, 0};
  std::vector<double> numbers;
  for (int i = 1; i < field.enum_type()->value_count(); ++i) {
    numbers.push_back(field.enum_type()->value(i)->number());
  }
  return numbers;
}

using Change = std::function<void(Message&)>;

// Ways to change one field of `message`. A list loses an entry, or has its first one changed.
std::vector<Change> ChangesOf(const Message& message, const Field* field) {
  const auto* access = message.GetReflection();
  std::vector<Change> changes;
  if (field->is_repeated()) {
    const int size = access->FieldSize(message, field);
    for (int dropped = 0; dropped < size; ++dropped) {
      changes.emplace_back([=](Message& m) {
        for (int i = dropped; i + 1 < size; ++i) access->SwapElements(&m, field, i, i + 1);
        access->RemoveLast(&m, field);
      });
    }
    if (size > 0 && recipe::IsColor(*field)) {
      changes.emplace_back([=](Message& m) { access->SetRepeatedString(&m, field, 0, "#123456"); });
    }
  } else if (field->cpp_type() == Field::CPPTYPE_STRING) {
    for (const char* text : {"#123456", "renamed", "forest"}) {
      changes.emplace_back([=](Message& m) { access->SetString(&m, field, text); });
    }
  } else {
    for (const double number : OtherNumbers(*field, recipe::GetNumber(message, *field))) {
      changes.emplace_back([=](Message& m) { recipe::SetNumber(m, *field, number); });
    }
  }
  return changes;
}

// Changes each field of `message` in turn, and takes it out of `unread` if the map `differs`.
void TryFields(Message& message, const std::string& parent, const std::function<bool()>& differs,
               std::set<std::string>& unread) {
  const auto& access = *message.GetReflection();
  const std::unique_ptr<Message> original(message.New());
  original->CopyFrom(message);
  for (int i = 0; i < message.GetDescriptor()->field_count(); ++i) {
    const Field* field = message.GetDescriptor()->field(i);
    const std::string path = recipe::JoinPath(parent, recipe::NameOf(*field));
    if (recipe::IsSection(*field)) {
      if (!access.HasField(message, field)) continue;
      TryFields(*access.MutableMessage(&message, field), path, differs, unread);
      continue;
    }
    for (const Change& change : ChangesOf(message, field)) {
      if (!unread.contains(path)) break;
      change(message);
      if (differs()) unread.erase(path);
      message.CopyFrom(*original);
    }
    for (int entry = 0; recipe::IsMessage(*field) && entry < access.FieldSize(message, field);
         ++entry) {
      TryFields(*access.MutableRepeatedMessage(&message, field, entry), path, differs, unread);
    }
  }
}

// Those of `paths` that no change to any of the recipes shows in what `make` gives.
std::set<std::string> Unread(std::set<std::string> paths,
                             const std::function<std::optional<std::string>(v1::Recipe)>& make) {
  for (const char* json : kRecipes) {
    v1::Recipe recipe = ResolveRecipe("arena", ParseRecipe(json).value()).value();
    const std::string before = make(recipe).value();
    const auto differs = [&] { return make(recipe).value_or(before) != before; };
    TryFields(recipe, "", differs, paths);
  }
  return paths;
}

TEST(RecipeFields, EachOneChangesTheMap) {
  std::set<std::string> paths;
  ListFields(*v1::Recipe::descriptor(), "", paths);
  ASSERT_TRUE(paths.contains("themes.objects.patch.reach"));
  EXPECT_THAT(Unread(paths, MapOf), testing::IsEmpty());
}

TEST(RecipeFields, OneThatIsIgnoredIsFound) {
  const auto ignoring = [](v1::Recipe recipe) {
    recipe.mutable_noise()->mutable_warp()->clear_scale();
    return MapOf(recipe);
  };
  EXPECT_THAT(Unread({"noise.warp.scale", "noise.warp.strength"}, ignoring),
              testing::ElementsAre("noise.warp.scale"));
}

}  // namespace
}  // namespace terrace
