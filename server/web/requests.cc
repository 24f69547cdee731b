#include "server/web/requests.h"

#include <utility>

#include "core/codec/feature_codec.h"
#include "core/codec/header_codec.h"
#include "core/recipe/edit_file.h"
#include "core/recipe/recipe_json.h"

namespace terrace::server {
namespace {

absl::Status ReadChunks(const Query& query, v1::GenerateMapRequest& map) {
  const absl::StatusOr<uint64_t> lod = query.Count("lod", kMaxLod);
  if (!lod.ok()) return lod.status();
  map.set_lod(*lod);
  if (const std::optional<std::string> text = query.Find("chunks")) {
    const absl::StatusOr<ChunkRect> chunks = ParseChunks(*text);
    if (!chunks.ok()) return chunks.status();
    *map.mutable_chunks() = ToWire(*chunks);
  }
  return absl::OkStatus();
}

// Also reads what the chunks are to carry, and how.
absl::StatusOr<NamedMap> ReadMapWithParts(const WebRequest& request,
                                          std::vector<std::string_view> others) {
  others.insert(others.end(),
                {"lod", "geometry", "colors", "placements", "navigation", "collision", "encoding"});
  absl::StatusOr<NamedMap> map = ReadNamedMap(request, others);
  if (!map.ok()) return map;
  Parts parts;
  for (const auto& [name, wanted] : {std::pair{"geometry", &parts.geometry},
                                     {"colors", &parts.colors},
                                     {"placements", &parts.placements},
                                     {"navigation", &parts.navigation},
                                     {"collision", &parts.collision}}) {
    const absl::StatusOr<bool> flag = map->query.Flag(name, *wanted);
    if (!flag.ok()) return flag.status();
    *wanted = *flag;
  }
  *map->request.mutable_parts() = ToWire(parts);
  const std::string encoding = map->query.Find("encoding").value_or("plain");
  if (encoding != "plain" && encoding != "compact")
    return Query::Refuse("encoding", encoding, "plain or compact");
  map->request.set_encoding(encoding == "plain" ? v1::ENCODING_PLAIN : v1::ENCODING_COMPACT);
  return map;
}

template <typename Request>
absl::StatusOr<std::string> WithArea(const Query& query, Request request) {
  if (const std::optional<std::string> text = query.Find("area")) {
    const absl::StatusOr<GroundArea> area = ParseArea(*text);
    if (!area.ok()) return area.status();
    *request.mutable_area() = ToWire(*area);
  }
  return request.SerializeAsString();
}

}  // namespace

absl::Status ApplySets(const Query& query, v1::Recipe& overrides) {
  for (const std::string& assignment : query.All("set")) {
    absl::Status status = ApplyAssignment(query.Find("preset").value_or(""), assignment, overrides);
    if (!status.ok()) return status;
  }
  return absl::OkStatus();
}

absl::StatusOr<NamedMap> ReadNamedMap(const WebRequest& request,
                                      const std::vector<std::string_view>& others) {
  std::vector<std::string_view> known{"seed", "preset", "set", "body"};
  known.insert(known.end(), others.begin(), others.end());
  absl::StatusOr<Query> query = Query::Parse(request.target, known);
  if (!query.ok()) return query.status();
  const std::optional<std::string> in_url = query->Find("body");
  if (in_url && !request.body.empty()) {
    return absl::InvalidArgumentError(
        "body is given twice, as a parameter and as the request's own");
  }
  const std::string_view body = in_url ? *in_url : request.body;
  absl::StatusOr<RecipeAndEdits> given = ParseRecipeAndEdits(body.empty() ? "{}" : body);
  if (!given.ok()) return given.status();
  if (absl::Status status = ApplySets(*query, given->recipe); !status.ok()) return status;
  v1::GenerateMapRequest map;
  map.set_seed(query->Find("seed").value_or(""));
  map.set_preset(query->Find("preset").value_or(""));
  // This also keeps text that is not UTF-8 away from protobuf.
  absl::StatusOr<MapSpec> spec = ResolveMap(map.seed(), map.preset(), given->recipe);
  if (!spec.ok()) return spec.status();
  absl::Status status = CheckEditFileMap(given->edits, spec->map_id);
  status.Update(ReadChunks(*query, map));
  if (!status.ok()) return status;
  *map.mutable_recipe() = std::move(given->recipe);
  map.mutable_edits()->Swap(given->edits.mutable_edits());
  return NamedMap{*std::move(query), *std::move(spec), std::move(map)};
}

absl::StatusOr<std::string> StreamRequest(const WebRequest& request) {
  absl::StatusOr<NamedMap> map = ReadMapWithParts(request, {"chunks", "skip_chunks", "max_chunks"});
  if (!map.ok()) return map.status();
  const absl::StatusOr<uint64_t> skip = map->query.Count("skip_chunks");
  const absl::StatusOr<uint64_t> most = map->query.Count("max_chunks");
  if (!skip.ok() || !most.ok()) return skip.ok() ? most.status() : skip.status();
  map->request.set_skip_chunks(*skip);
  map->request.set_max_chunks(*most);
  return map->request.SerializeAsString();
}

absl::StatusOr<std::string> ChunkRequest(const WebRequest& request) {
  absl::StatusOr<NamedMap> map = ReadMapWithParts(request, {"at"});
  if (!map.ok()) return map.status();
  const absl::StatusOr<ChunkCoord> at = ParseChunkCoord(map->query.Find("at").value_or(""));
  if (!at.ok()) return at.status();
  *map->request.mutable_chunks() = ToWire(ChunkRect{*at, *at});
  return map->request.SerializeAsString();
}

absl::StatusOr<std::string> HeaderRequest(const WebRequest& request) {
  absl::StatusOr<NamedMap> map = ReadMapWithParts(request, {});
  if (!map.ok()) return map.status();
  // Every map has the chunk at the origin, and one that is skipped is not built.
  *map->request.mutable_chunks() = ToWire(ChunkRect{});
  map->request.set_skip_chunks(1);
  return map->request.SerializeAsString();
}

absl::StatusOr<std::string> SurfaceRequest(const WebRequest& request) {
  const absl::StatusOr<NamedMap> map = ReadNamedMap(request, {"position"});
  if (!map.ok()) return map.status();
  auto message = map->Ask<v1::QuerySurfaceRequest>();
  for (const std::string& text : map->query.All("position")) {
    const absl::StatusOr<Vector> at = ParsePosition(text);
    if (!at.ok()) return at.status();
    v1::GroundPosition& position = *message.add_positions();
    position.set_x(at->x);
    position.set_z(at->z);
  }
  return message.SerializeAsString();
}

absl::StatusOr<std::string> PlacesQueryRequest(const WebRequest& request) {
  const absl::StatusOr<NamedMap> map = ReadNamedMap(request, {"area", "count", "room", "draw"});
  if (!map.ok()) return map.status();
  const absl::StatusOr<uint64_t> count = map->query.Count("count", INT32_MAX);
  const absl::StatusOr<double> room = map->query.Number("room", 0);
  const absl::StatusOr<uint64_t> draw = map->query.Count("draw");
  for (const absl::Status& status : {count.status(), room.status(), draw.status()}) {
    if (!status.ok()) return status;
  }
  auto message = map->Ask<v1::QueryPlacesRequest>();
  message.set_count(static_cast<int32_t>(*count));
  message.set_room(*room);
  message.set_draw(*draw);
  return WithArea(map->query, std::move(message));
}

absl::StatusOr<std::string> FeaturesRequest(const WebRequest& request) {
  const absl::StatusOr<NamedMap> map = ReadNamedMap(request, {"area"});
  if (!map.ok()) return map.status();
  return WithArea(map->query, map->Ask<v1::QueryFeaturesRequest>());
}

}  // namespace terrace::server
