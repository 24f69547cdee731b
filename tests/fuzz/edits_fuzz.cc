// Any bytes, as a file of edits or a message, give edits or a refusal. The bytes also draw edits,
// most of which are accepted. Those give sound chunks, which depend only on the live edits that
// reach them.
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/check/check_mesh.h"
#include "core/recipe/edit_file.h"
#include "core/recipe/recipe_json.h"
#include "core/terrace.h"
#include "tests/fuzz/fuzz.h"

namespace terrace::fuzz {
namespace {

// Keeps a run short.
constexpr size_t kMostEdits = 32;
constexpr ChunkRect kEditedChunks{{-1, -1}, {0, 0}};

// The recipe's one shape gives each map the type that edits place, which may then stand anywhere.
const std::vector<Map>& Maps() {
  static const auto& maps = *new std::vector<Map>([] {
    const std::vector<std::pair<const char*, const char*>> recipes{
        {"endless", ""},
        {"endless", "generator_version: 2"},
        {"island", "width: 150, depth: 120, layout: 'direct'"},
        {"canyon", "width: 200, depth: 200, look: 'sloped'"},
        {"smooth", "width: 200, depth: 200"},
        {"arena", "width: 280, depth: 280, match: {players: 2}"}};
    std::vector<Map> planned;
    for (const auto& [preset, fields] : recipes) {
      const std::string json = absl::StrCat(
          "{shapes: [{disc: {x: 9, radius: 0}, object: {type: 'crate'}}], ", fields, "}");
      planned.push_back(PlanMap("1", preset, ParseRecipe(json).value()).value());
    }
    return planned;
  }());
  return maps;
}

bool Accepted(const absl::Status& status) {
  Require(status.ok() || absl::IsInvalidArgument(status), "bad input is INVALID_ARGUMENT");
  Require(status.message().size() < 2000, "a refusal is short");
  Require(status.message().find_first_of("\r\n\x1B") == std::string::npos, "a refusal is one line");
  return status.ok();
}

v1::Edit DrawEdit(Input& input) {
  const auto place = [&input](auto& point) {
    point.set_x(input.Take<int8_t>());
    point.set_z(input.Take<int8_t>());
  };
  v1::Edit edit;
  edit.set_id(input.Take<uint8_t>());
  v1::Shape& shape = *edit.mutable_shape();
  const int outline = input.Below(4);
  if (outline < 2) {
    place(*shape.mutable_disc());
    shape.mutable_disc()->set_radius(input.Take<uint8_t>() / (outline == 0 ? 32.0 : 4.0));
  } else {
    auto& points = outline == 2 ? *shape.mutable_polygon()->mutable_points()
                                : *shape.mutable_path()->mutable_points();
    for (int count = 2 + input.Below(4); count > 0; --count) place(*points.Add());
  }
  const int effects = input.Take<uint8_t>();
  if ((effects & 3) == 1) shape.set_level(input.Below(12));
  if ((effects & 3) == 2) shape.set_raise(input.Below(25) - 12);
  if ((effects >> 2 & 7) == 1) shape.set_water(true);
  if ((effects >> 2 & 7) == 2) shape.set_surface(v1::SURFACE_PAD);
  if ((effects >> 2 & 7) == 3) shape.set_surface(v1::SURFACE_ROAD);
  if ((effects >> 5) == 1) shape.set_clear_objects(true);
  if ((effects >> 5) == 2) shape.mutable_object()->set_type("crate");
  return edit;
}

void CheckEdits(const Map& map, const v1::EditFile& file) {
  const EditRules rules = map.RulesForEdits();
  EditSet set;
  for (const v1::Edit& message : file.edits()) {
    const absl::StatusOr<EditPtr> edit = ToEdit(rules, message);
    if (Accepted(edit.status()) && set.Count() < kMostEdits) Accepted(set.Add(*edit).status());
  }
  if (set.Count() == 0) return;
  const EditList all = set.All();
  const std::string json = EditsToJson("", all);
  const absl::StatusOr<EditSet> again = ToEditSet(rules, ParseEdits(json).value().edits());
  Require(again.ok() && EditsKey(again->All()) == EditsKey(all), "saved edits read back");

  static auto& builder = *new ChunkBuilder;
  std::vector<Chunk> chunks;
  builder.Build(*map.plan, kEditedChunks, all, [&](const Chunk& chunk) {
    chunks.push_back(chunk);
    return true;
  });
  for (const Chunk& whole : chunks) {
    const ChunkCoord at = whole.coord;
    builder.Build(*map.plan, {at, at}, set.Reaching(at), [&](const Chunk& alone) {
      Require(alone == whole, "a chunk needs only the live edits that reach it\n" + json);
      return true;
    });
  }
  Settings settings = map.spec.settings;
  for (const EditPtr& edit : all) {
    if (edit->shape && edit->shape->object) settings.shapes.push_back(*edit->shape);
  }
  // Resources count as placed objects, which may overlap each other.
  for (const Resource& resource : map.Info().match.value_or(MatchReport()).resources) {
    settings.shapes.push_back({.object = ShapeObject{resource.type}});
  }
  const absl::Status status = CheckMesh(settings, map.Info(), chunks);
  Require(status.ok(), absl::StrCat(status.message(), "\n", json));
}

void Run(Input input) {
  const std::string_view bytes = input.Rest();
  const Map& map = Maps()[bytes.size() % Maps().size()];
  if (const auto text = ParseEdits(bytes); Accepted(text.status())) return CheckEdits(map, *text);
  Accepted(ParseRecipeAndEdits(bytes).status());

  v1::EditFile file;
  const google::protobuf::LogSilencer quiet;
  if (file.ParseFromString(std::string(bytes))) return CheckEdits(map, file);
  file.Clear();
  while (!input.Rest().empty()) *file.add_edits() = DrawEdit(input);
  CheckEdits(map, file);
}

}  // namespace
}  // namespace terrace::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  terrace::fuzz::Run({data, size});
  return 0;
}
