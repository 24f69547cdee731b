#include "server/web/api.h"

#include <algorithm>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "core/picture/height_file.h"
#include "core/recipe/edit_wire.h"
#include "core/recipe/presets.h"
#include "core/recipe/recipe_json.h"
#include "core/recipe/wording.h"
#include "server/web/requests.h"

namespace terrace::server {
namespace {

// For text with no control characters.
std::string JsonText(const std::string& text) {
  return absl::StrCat("\"", absl::StrReplaceAll(text, {{"\\", "\\\\"}, {"\"", "\\\""}}), "\"");
}

// Whether a caller's name for a file is fit for messages, logs and JSON.
bool IsPlainName(const std::string& name) {
  return name.size() <= 1024 && recipe::IsUtf8(name) &&
         std::none_of(name.begin(), name.end(), [](char c) { return absl::ascii_iscntrl(c); });
}

// The rectangle around the chunks that an edit reaches, and the coarsest far chunks that show it.
std::string ReachOf(const Edit& edit) {
  const auto [west, east] = std::ranges::minmax(edit.chunks, {}, &ChunkCoord::x);
  const auto [north, south] = std::ranges::minmax(edit.chunks, {}, &ChunkCoord::z);
  return absl::StrFormat(
      R"({"id": "%d", "min": {"x": %d, "z": %d}, "max": {"x": %d, "z": %d}, "most_lod": %d})",
      edit.id, west.x, north.z, east.x, south.z, edit.most_lod);
}

}  // namespace

absl::StatusOr<std::string> PresetsJson() {
  std::vector<std::string> entries;
  for (const std::string& name : PresetNames()) {
    const absl::StatusOr<const Preset*> preset = FindPreset(name);
    if (!preset.ok()) return preset.status();
    const absl::StatusOr<v1::Recipe> recipe = ResolveRecipe(name, {});
    if (!recipe.ok()) return recipe.status();
    entries.push_back(absl::StrCat(R"({"name": ")", name, R"(", "description": )",
                                   JsonText((*preset)->description), R"(, "recipe": )",
                                   RecipeToJson(*recipe), "}"));
  }
  return absl::StrCat(R"({"presets": [)", absl::StrJoin(entries, ",\n"), "]}\n");
}

absl::StatusOr<std::string> RecipeJson(const WebRequest& request) {
  const absl::StatusOr<Query> query = Query::Parse(request.target, {"preset", "set"});
  if (!query.ok()) return query.status();
  absl::StatusOr<v1::Recipe> recipe = ParseRecipe(request.body.empty() ? "{}" : request.body);
  if (!recipe.ok()) return recipe.status();
  if (absl::Status status = ApplySets(*query, *recipe); !status.ok()) return status;
  recipe = ResolveRecipe(query->Find("preset").value_or(""), *recipe);
  if (!recipe.ok()) return recipe.status();
  return RecipeToJson(*recipe);
}

absl::StatusOr<std::string> ReachJson(const WebRequest& request) {
  const absl::StatusOr<NamedMap> map = ReadNamedMap(request, {});
  if (!map.ok()) return map.status();
  const EditRules rules(map->spec.seed, map->spec.settings);
  std::vector<std::string> edits;
  std::set<std::pair<int32_t, int32_t>> reached;  // Each z, and then its x.
  for (const v1::Edit& message : map->request.edits()) {
    const absl::StatusOr<EditPtr> edit = ToEdit(rules, message);
    if (!edit.ok()) return edit.status();
    if (!(*edit)->chunks.empty()) edits.push_back(ReachOf(**edit));
    for (const ChunkCoord at : (*edit)->chunks) reached.emplace(at.z, at.x);
    if (reached.size() <= kMaxReachedChunks) continue;
    return absl::InvalidArgumentError(absl::StrCat("the edits reach more than ", kMaxReachedChunks,
                                                   " chunks; ask about fewer at a time"));
  }
  const auto print = [](std::string* json, const auto& at) {
    absl::StrAppend(json, R"({"x": )", at.second, R"(, "z": )", at.first, "}");
  };
  return absl::StrCat(R"({"chunks": [)", absl::StrJoin(reached, ", ", print), R"(], "edits": [)",
                      absl::StrJoin(edits, ", "), "]}\n");
}

absl::StatusOr<std::string> HeightImageJson(const WebRequest& request) {
  const absl::StatusOr<Query> query = Query::Parse(request.target, {"name", "size"});
  if (!query.ok()) return query.status();
  const std::string name = query->Find("name").value_or("the picture");
  if (!IsPlainName(name)) {
    return absl::InvalidArgumentError("name must be one line of UTF-8, of at most 1024 bytes");
  }
  const std::optional<std::string> size_text = query->Find("size");
  const std::optional<PixelSize> size = ParsePixelSize(size_text.value_or(""));
  if (size_text && !size) {
    return absl::InvalidArgumentError(absl::StrCat("size is ", recipe::Quote(*size_text),
                                                   "; it must be columns by rows, like 1025x513"));
  }
  absl::StatusOr<HeightFile> file = ParseHeightFile(request.body, name, size);
  if (!file.ok()) return file.status();
  for (std::string& notice : file->notices) notice = JsonText(notice);
  return absl::StrCat(R"({"height_image": {"columns": )", file->image.columns(), R"(, "rows": )",
                      file->image.rows(), R"(, "samples": ")",
                      absl::Base64Escape(file->image.samples()), R"("}, "notices": [)",
                      absl::StrJoin(file->notices, ", "), "]}\n");
}

}  // namespace terrace::server
