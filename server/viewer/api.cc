#include "server/viewer/api.h"

#include <algorithm>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "core/codec/feature_codec.h"
#include "core/codec/header_codec.h"
#include "core/generator.h"
#include "core/picture/height_file.h"
#include "core/recipe/edit_file.h"
#include "core/recipe/edit_wire.h"
#include "core/recipe/presets.h"
#include "core/recipe/recipe_json.h"
#include "core/recipe/wording.h"
#include "server/viewer/query.h"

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

absl::Status ApplySets(const Query& query, v1::Recipe& overrides) {
  for (const std::string& assignment : query.All("set")) {
    absl::Status status = ApplyAssignment(query.Find("preset").value_or(""), assignment, overrides);
    if (!status.ok()) return status;
  }
  return absl::OkStatus();
}

// Fills in the seed, the preset, the recipe and the edits.
absl::StatusOr<MapSpec> ReadWorld(const Query& query, std::string_view body,
                                  v1::GenerateMapRequest& map) {
  absl::StatusOr<RecipeAndEdits> given = ParseRecipeAndEdits(body.empty() ? "{}" : body);
  if (!given.ok()) return given.status();
  if (absl::Status status = ApplySets(query, given->recipe); !status.ok()) return status;
  map.set_seed(query.Find("seed").value_or(""));
  map.set_preset(query.Find("preset").value_or(""));
  // This also keeps text that is not UTF-8 away from protobuf.
  absl::StatusOr<MapSpec> spec = ResolveMap(map.seed(), map.preset(), given->recipe);
  if (!spec.ok()) return spec;
  if (absl::Status status = CheckEditFileMap(given->edits, spec->map_id); !status.ok()) {
    return status;
  }
  *map.mutable_recipe() = std::move(given->recipe);
  map.mutable_edits()->Swap(given->edits.mutable_edits());
  return spec;
}

// Returns how many chunks the request covers, or 0 if the engine is going to refuse it.
absl::StatusOr<int64_t> ReadMap(const Query& query, std::string_view body,
                                v1::GenerateMapRequest& map) {
  const absl::StatusOr<MapSpec> spec = ReadWorld(query, body, map);
  if (!spec.ok()) return spec.status();
  const std::string lod_text = query.Find("lod").value_or("0");
  uint32_t lod = 0;
  if (!absl::SimpleAtoi(lod_text, &lod) || lod > kMaxLod) {
    return absl::InvalidArgumentError(
        absl::StrCat("lod must be a whole number from 0 to ", kMaxLod));
  }
  map.set_lod(lod);
  const ChunkRect bounds = AtLod(MapBounds(spec->settings), static_cast<int>(lod));
  const std::optional<std::string> text = query.Find("chunks");
  if (!text) return spec->settings.endless ? 0 : bounds.Count();
  const absl::StatusOr<ChunkRect> chunks = ParseChunks(*text);
  if (!chunks.ok()) return chunks.status();
  *map.mutable_chunks() = ToWire(*chunks);
  return CheckChunks(bounds, *chunks).ok() ? chunks->Count() : 0;
}

absl::Status AddToScene(const v1::GenerateMapResponse& message, Scene& scene) {
  if (message.has_header()) {
    absl::StatusOr<DecodedHeader> header = DecodeHeader(message.header());
    if (!header.ok()) return header.status();
    scene = {.map_id = header->map_id,
             .seed = header->seed,
             .recipe_json = RecipeToJson(message.header().recipe()),
             .info = std::move(header->info)};
  } else if (message.has_chunk()) {
    absl::StatusOr<Chunk> chunk = DecodeChunk(message.chunk(), scene.info);
    if (!chunk.ok()) return chunk.status();
    scene.chunks.push_back(*std::move(chunk));
  } else {
    scene.content_hash = message.summary().content_hash();
  }
  return absl::OkStatus();
}

absl::Status ReadFeatures(Engine& engine, const Caller& caller, const WebRequest& request,
                          const GroundArea& area, Features& features) {
  const auto query = [&]() -> absl::StatusOr<std::string> {
    const absl::StatusOr<std::string> bytes = FileRequest(request);
    if (!bytes.ok()) return bytes.status();
    v1::GenerateMapRequest map;
    if (!map.ParseFromString(*bytes)) return absl::InternalError("a message is damaged");
    v1::QueryFeaturesRequest message;
    message.set_seed(map.seed());
    message.set_preset(map.preset());
    *message.mutable_recipe() = map.recipe();
    *message.mutable_area() = ToWire(area);
    return message.SerializeAsString();
  };
  MapReader reader(engine, caller, query, Method::kQueryFeatures);
  v1::QueryFeaturesResponse message;
  while (const Message bytes = reader.Next()) {
    if (!message.ParseFromString(*bytes)) return absl::InternalError("a message is damaged");
    if (absl::Status status = DecodeFeatures(message, features); !status.ok()) return status;
  }
  return reader.Status();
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
  const absl::StatusOr<Query> query = Query::Parse(request.target, {"seed", "preset", "set"});
  if (!query.ok()) return query.status();
  v1::GenerateMapRequest map;
  const absl::StatusOr<MapSpec> spec = ReadWorld(*query, request.body, map);
  if (!spec.ok()) return spec.status();
  const EditRules rules(spec->seed, spec->settings);
  std::set<std::pair<int32_t, int32_t>> reached;  // Each z, and then its x.
  for (const v1::Edit& message : map.edits()) {
    const absl::StatusOr<EditPtr> edit = ToEdit(rules, message);
    if (!edit.ok()) return edit.status();
    for (const ChunkCoord at : (*edit)->chunks) reached.emplace(at.z, at.x);
    if (reached.size() <= kMaxReachedChunks) continue;
    return absl::InvalidArgumentError(absl::StrCat("the edits reach more than ", kMaxReachedChunks,
                                                   " chunks; ask about fewer at a time"));
  }
  const auto print = [](std::string* json, const auto& at) {
    absl::StrAppend(json, R"({"x": )", at.second, R"(, "z": )", at.first, "}");
  };
  return absl::StrCat(R"({"chunks": [)", absl::StrJoin(reached, ", ", print), "]}\n");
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

absl::StatusOr<std::string> StreamRequest(const WebRequest& request) {
  const absl::StatusOr<Query> query =
      Query::Parse(request.target, {"seed", "preset", "set", "chunks", "lod", "geometry", "colors",
                                    "placements", "navigation", "collision"});
  if (!query.ok()) return query.status();
  v1::GenerateMapRequest map;
  if (const auto count = ReadMap(*query, request.body, map); !count.ok()) return count.status();
  Parts parts;
  for (const auto& [name, wanted] : {std::pair{"geometry", &parts.geometry},
                                     {"colors", &parts.colors},
                                     {"placements", &parts.placements},
                                     {"navigation", &parts.navigation},
                                     {"collision", &parts.collision}}) {
    const absl::StatusOr<bool> flag = query->Flag(name, *wanted);
    if (!flag.ok()) return flag.status();
    *wanted = *flag;
  }
  *map.mutable_parts() = ToWire(parts);
  return map.SerializeAsString();
}

absl::StatusOr<std::string> FileRequest(const WebRequest& request) {
  const absl::StatusOr<Query> query =
      Query::Parse(request.target, {"seed", "preset", "set", "chunks", "lod"});
  if (!query.ok()) return query.status();
  v1::GenerateMapRequest map;
  const absl::StatusOr<int64_t> count = ReadMap(*query, request.body, map);
  if (!count.ok()) return count.status();
  if (*count > kMaxFileChunks) {
    return absl::InvalidArgumentError(absl::StrCat(
        "the file would hold ", *count, " chunks; the server writes at most ", kMaxFileChunks,
        ", so set chunks to a smaller rectangle, or use `terrace generate`"));
  }
  return map.SerializeAsString();
}

absl::StatusOr<std::string> ReadFile(Engine& engine, const Caller& caller,
                                     const WebRequest& request, MapReader& reader,
                                     ExportFormat format) {
  bool has_features = false;
  Scene scene;
  int64_t placements = 0;
  v1::GenerateMapResponse message;
  while (const Message bytes = reader.Next()) {
    if (!message.ParseFromString(*bytes)) return absl::InternalError("a message is damaged");
    if (absl::Status status = AddToScene(message, scene); !status.ok()) return status;
    has_features |= HasFeatures(message.header().recipe());
    placements += message.chunk().placements().ids_size();
    if (placements > kMaxFilePlacements) {
      return absl::InvalidArgumentError(
          absl::StrCat("the file would hold more than ", kMaxFilePlacements,
                       " objects; set chunks to a smaller rectangle, or use `terrace generate`"));
    }
  }
  if (!reader.Status().ok()) return reader.Status();
  if (const std::optional<GroundArea> area = AreaOfFeatures(scene, format); area && has_features) {
    absl::Status status = ReadFeatures(engine, caller, request, *area, scene.features);
    if (!status.ok()) return status;
  }
  return Export(scene, format);
}

}  // namespace terrace::server
