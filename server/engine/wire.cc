#include "server/engine/wire.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/codec/feature_codec.h"
#include "core/codec/header_codec.h"
#include "core/edits/call_limits.h"
#include "core/recipe/edit_wire.h"
#include "core/recipe/presets.h"
#include "core/recipe/resolve.h"
#include "terrace/v1/service.pb.h"

namespace terrace::server {
namespace {

// Enough of a caller's text for the log.
constexpr size_t kNotedBytes = 512;
// A source holds its recipe as a message, and its settings twice.
constexpr size_t kSourceBytes = 4096;
constexpr size_t kSourceBytesPerRecipeByte = 10;
constexpr size_t kRefusalBytesPerMessage = 256 << 10;

// One header and one chunk message serve both streams.
static_assert(int{v1::GenerateMapResponse::kHeaderFieldNumber} ==
              int{v1::ExploreWorldResponse::kHeaderFieldNumber});
static_assert(int{v1::GenerateMapResponse::kEditIdsFieldNumber} ==
              int{v1::ExploreWorldResponse::kEditIdsFieldNumber});
static_assert(int{v1::GenerateMapResponse::kKnowsEditsFieldNumber} ==
              int{v1::ExploreWorldResponse::kKnowsEditsFieldNumber});

absl::Status Parse(std::string_view bytes, google::protobuf::MessageLite& request) {
  if (request.ParseFromArray(bytes.data(), static_cast<int>(bytes.size()))) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat("the request is not a ",
                                                 std::string(request.GetTypeName()),
                                                 ", or has text that is not UTF-8"));
}

// A search for places does not name its parts, since they depend on the resolved recipe.
enum class PartsFrom : char { kRequest, kPlaces };

absl::StatusOr<std::shared_ptr<const Source>> MakeSource(const v1::World& world, PartsFrom from) {
  const absl::StatusOr<Encoding> encoding = FromWire(world.encoding());
  if (!encoding.ok()) return encoding.status();
  const auto& unknown = v1::Parts::GetReflection()->GetUnknownFields(world.parts());
  if (!unknown.empty()) {
    return absl::InvalidArgumentError(absl::StrCat(
        "parts has field number ", unknown.field(0).number(), ", which this server does not know"));
  }
  absl::StatusOr<MapSpec> spec = ResolveMap(world.seed(), world.preset(), world.recipe());
  if (!spec.ok()) return spec.status();
  const Parts parts =
      from == PartsFrom::kPlaces ? PartsForPlaces(spec->settings) : FromWire(world.parts());
  if (absl::Status status = CheckBuildable(spec->settings, parts.navigation); !status.ok()) {
    return status;
  }
  Source source{spec->map_id, spec->seed, spec->settings, parts, *encoding};
  source.shapes = ShapeLoad(spec->settings);
  source.bytes = kSourceBytes + source.shapes.Bytes() +
                 kSourceBytesPerRecipeByte * spec->recipe.ByteSizeLong();
  source.header = [map = *std::move(spec)](const MapInfo& info) {
    v1::GenerateMapResponse response;
    *response.mutable_header() = EncodeHeader(map, info);
    response.set_knows_edits(true);
    return response.SerializeAsString();
  };
  return std::make_shared<const Source>(std::move(source));
}

absl::StatusOr<std::shared_ptr<const Source>> Resolve(const v1::World& world,
                                                      const RequestContext& context,
                                                      PartsFrom from = PartsFrom::kRequest) {
  CallRecord& record = context.record;
  record.seed = world.seed().substr(0, kNotedBytes);
  record.preset = world.preset().substr(0, kNotedBytes);
  const std::string key = world.SerializeAsString() + static_cast<char>(from);
  std::shared_ptr<const Source> source = context.sources.Find(key);
  if (!source) {
    if (!context.may_resolve()) return absl::ResourceExhaustedError("the server is busy");
    auto made = MakeSource(world, from);
    if (!made.ok()) return made.status();
    source = *std::move(made);
    context.sources.Add(key, source);
  }
  record.map_id = source->map_id;
  return source;
}

// Moves the fields that name a map out of a request.
template <typename Request>
v1::World TakeWorld(Request& request) {
  v1::World world;
  world.mutable_seed()->swap(*request.mutable_seed());
  world.mutable_preset()->swap(*request.mutable_preset());
  if (request.has_recipe()) world.mutable_recipe()->Swap(request.mutable_recipe());
  return world;
}

using EditMessages = google::protobuf::RepeatedPtrField<v1::Edit>;

// Moves the edits out of a request.
absl::Status TakeEditBatch(EditMessages& edits, EditBatch& batch) {
  if (edits.empty()) return absl::OkStatus();
  if (edits.size() > kMaxRequestEdits) {
    return absl::InvalidArgumentError(absl::StrCat(
        "edits has ", edits.size(), " entries; it must have at most ", kMaxRequestEdits));
  }
  for (const v1::Edit& edit : edits) {
    batch.added.push_back(edit.id());
    batch.wire_bytes += static_cast<int64_t>(edit.ByteSizeLong());
  }
  batch.read = [messages = std::make_shared<const EditMessages>(std::move(edits))](
                   const EditRules& rules, size_t index) {
    return ToEdit(rules, messages->Get(static_cast<int>(index)));
  };
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<MapRequest> ParseMapRequest(std::string_view bytes, const RequestContext& context) {
  v1::GenerateMapRequest request;
  if (absl::Status status = Parse(bytes, request); !status.ok()) return status;
  v1::World world = TakeWorld(request);
  *world.mutable_parts() = request.parts();
  world.set_encoding(request.encoding());
  const auto source = Resolve(world, context);
  if (!source.ok()) return source.status();

  const Settings& settings = (*source)->settings;
  if (settings.endless && !request.has_chunks()) {
    return absl::InvalidArgumentError("chunks is unset; an endless world needs a rectangle");
  }
  const absl::StatusOr<ChunkRect> chosen =
      ChooseChunks(MapBounds(settings),
                   request.has_chunks() ? std::optional(FromWire(request.chunks())) : std::nullopt,
                   request.lod(), (*source)->parts);
  if (!chosen.ok()) return chosen.status();
  const ChunkRect& chunks = *chosen;
  if (request.skip_chunks() > static_cast<uint64_t>(chunks.Count())) {
    return absl::InvalidArgumentError(absl::StrCat("skip_chunks is ", request.skip_chunks(),
                                                   "; it must be 0 to ", chunks.Count()));
  }
  uint64_t count = chunks.Count() - request.skip_chunks();
  if (request.max_chunks() > 0) count = std::min(count, request.max_chunks());
  MapRequest parsed{*source, chunks, static_cast<int64_t>(request.skip_chunks()),
                    static_cast<int64_t>(count), static_cast<int>(request.lod())};
  if (absl::Status status = TakeEditBatch(*request.mutable_edits(), parsed.edits); !status.ok()) {
    return status;
  }
  return parsed;
}

absl::StatusOr<ExploreRequest> ParseExploreRequest(std::string_view bytes,
                                                   const RequestContext& context) {
  v1::ExploreWorldRequest request;
  if (absl::Status status = Parse(bytes, request); !status.ok()) return status;
  ExploreRequest parsed;
  const bool first = context.record.map_id.empty();
  if (request.has_world() != first) {
    return absl::InvalidArgumentError(
        first ? "world is unset; the first message must have it"
              : "world is set again; only the first message may have it");
  }
  if (first) {
    const auto source = Resolve(request.world(), context);
    if (!source.ok()) return source.status();
    parsed.source = *source;
  }
  for (const v1::Viewer& viewer : request.viewers()) {
    parsed.update.viewers.push_back(
        {viewer.name(), viewer.x(), viewer.z(), viewer.radius(), viewer.far_radius()});
  }
  parsed.update.removed.assign(request.remove_viewers().begin(), request.remove_viewers().end());
  for (const v1::ChunkCoord& at : request.held_chunks()) parsed.update.held.push_back(FromWire(at));
  for (const v1::ChunkVersion& held : request.held_versions()) {
    parsed.update.versions.push_back({FromWire(held.coord()), held.content_hash()});
  }
  parsed.more = request.more();
  parsed.edits.withdrawn.assign(request.withdraw_edits().begin(), request.withdraw_edits().end());
  parsed.edits.wire_bytes = request.withdraw_edits_size();
  if (absl::Status status = TakeEditBatch(*request.mutable_edits(), parsed.edits); !status.ok()) {
    return status;
  }
  return parsed;
}

absl::StatusOr<QueryRequest> ParseQueryRequest(std::string_view bytes,
                                               const RequestContext& context) {
  v1::QuerySurfaceRequest request;
  if (absl::Status status = Parse(bytes, request); !status.ok()) return status;
  v1::World world = TakeWorld(request);
  *world.mutable_parts() = ToWire(Parts{.colors = false, .placements = false});
  const auto source = Resolve(world, context);
  if (!source.ok()) return source.status();
  if (request.positions_size() > kMaxQueryPositions) {
    return absl::InvalidArgumentError(absl::StrCat("positions has ", request.positions_size(),
                                                   " entries; it must have at most ",
                                                   kMaxQueryPositions));
  }
  QueryRequest parsed{*source};
  for (const v1::GroundPosition& at : request.positions()) {
    if (!std::isfinite(at.x()) || !std::isfinite(at.z())) {
      return absl::InvalidArgumentError(absl::StrCat("positions.", parsed.positions.size(), " is (",
                                                     at.x(), ", ", at.z(), "); it must be finite"));
    }
    parsed.positions.push_back({at.x(), at.z()});
  }
  if (absl::Status status = TakeEditBatch(*request.mutable_edits(), parsed.edits); !status.ok()) {
    return status;
  }
  return parsed;
}

absl::StatusOr<PlacesQuery> ParsePlacesRequest(std::string_view bytes,
                                               const RequestContext& context) {
  v1::QueryPlacesRequest message;
  if (absl::Status status = Parse(bytes, message); !status.ok()) return status;
  const auto source = Resolve(TakeWorld(message), context, PartsFrom::kPlaces);
  if (!source.ok()) return source.status();
  PlacesRequest request{.count = message.count(), .room = message.room(), .draw = message.draw()};
  if (message.has_area()) request.area = FromWire(message.area());
  const absl::StatusOr<ChunkRect> chunks = ChunksForPlaces((*source)->settings, request);
  if (!chunks.ok()) return chunks.status();
  PlacesQuery parsed{*source, request, *chunks};
  if (absl::Status status = TakeEditBatch(*message.mutable_edits(), parsed.edits); !status.ok()) {
    return status;
  }
  return parsed;
}

absl::StatusOr<FeaturesQuery> ParseFeaturesRequest(std::string_view bytes,
                                                   const RequestContext& context) {
  v1::QueryFeaturesRequest message;
  if (absl::Status status = Parse(bytes, message); !status.ok()) return status;
  const auto source = Resolve(TakeWorld(message), context);
  if (!source.ok()) return source.status();
  std::optional<GroundArea> area;
  if (message.has_area()) area = FromWire(message.area());
  const absl::StatusOr<ChunkRect> chunks = ChunksForFeatures((*source)->settings, area);
  if (!chunks.ok()) return chunks.status();
  return FeaturesQuery{*source, area, *chunks};
}

absl::StatusOr<Chunk> ParseChunk(const std::string& message, const MapInfo& info) {
  v1::GenerateMapResponse response;
  if (!response.ParseFromString(message)) return absl::InternalError("a cached chunk is damaged");
  return DecodeChunk(response.chunk(), info);
}

void AppendEditIds(const EditList& edits, std::string& message) {
  if (edits.empty()) return;
  v1::GenerateMapResponse response;
  for (const EditPtr& edit : edits) response.add_edit_ids(edit->id);
  // Appending in place would double the capacity that the cache pays for.
  message = absl::StrCat(message, response.SerializeAsString());
}

std::string SummaryMessage(const CallRecord& record) {
  v1::GenerateMapResponse response;
  v1::MapSummary& summary = *response.mutable_summary() = ToWire(record.sent);
  summary.set_cached_chunks(record.cached_chunks);
  summary.set_elapsed_seconds(SecondsSince(record.start));
  return response.SerializeAsString();
}

std::string ReleasedMessage(std::span<const ChunkKey> chunks) {
  v1::ExploreWorldResponse response;
  v1::ChunksReleased& released = *response.mutable_released();
  for (const auto& [at, lod] : chunks) {
    if (lod == 0) {
      *released.add_chunks() = ToWire(at);
      continue;
    }
    v1::FarChunk& far = *released.add_far_chunks();
    *far.mutable_coord() = ToWire(at);
    far.set_lod(lod);
  }
  return response.SerializeAsString();
}

std::string CaughtUpMessage(uint64_t requests) {
  v1::ExploreWorldResponse response;
  response.mutable_caught_up()->set_requests(requests);
  return response.SerializeAsString();
}

std::string EditsAppliedMessage(uint64_t requests) {
  v1::ExploreWorldResponse response;
  response.mutable_edits_applied()->set_requests(requests);
  return response.SerializeAsString();
}

std::vector<std::string> EditsRefusedMessages(std::span<const RefusedEdit> refused) {
  std::vector<std::string> messages;
  for (auto next = refused.begin(); next != refused.end();) {
    v1::ExploreWorldResponse response;
    for (size_t bytes = 0; next != refused.end() && bytes < kRefusalBytesPerMessage; ++next) {
      v1::RefusedEdit& edit = *response.mutable_edits_refused()->add_edits();
      edit.set_id(next->id);
      edit.set_code(next->status.raw_code());
      edit.set_reason(std::string(next->status.message()));
      bytes += edit.ByteSizeLong();
    }
    messages.push_back(response.SerializeAsString());
  }
  return messages;
}

std::string SamplesMessage(const std::string& map_id, const MapInfo& info,
                           std::span<const std::optional<SurfacePoint>> points) {
  v1::QuerySurfaceResponse response;
  response.set_map_id(map_id);
  response.set_knows_edits(true);
  for (const std::optional<SurfacePoint>& point : points) {
    v1::SurfaceSample& sample = *response.add_samples();
    if (!point) continue;
    const Face face = point->face;
    sample.set_found(true);
    sample.set_height(point->height);
    *sample.mutable_normal() = ToWire(point->normal);
    sample.set_level(face.Level());
    sample.set_biome(info.levels[face.Level()].biome);
    sample.set_theme(info.themes[face.Theme()]);
    sample.set_walkable(face.Walkable());
    sample.set_water(face.Water());
    sample.set_ramp(face.Kind() == FaceKind::kRamp);
    sample.set_surface(static_cast<uint32_t>(face.Surface()));
    sample.set_flow_x(static_cast<float>(point->flow.x));
    sample.set_flow_z(static_cast<float>(point->flow.z));
  }
  return response.SerializeAsString();
}

std::string PlacesMessage(const std::string& map_id, std::span<const Place> places) {
  v1::QueryPlacesResponse response;
  response.set_map_id(map_id);
  response.set_knows_edits(true);
  for (const Place& place : places) {
    v1::Place& added = *response.add_places();
    *added.mutable_position() = ToWire(place.position);
    added.set_level(place.level);
  }
  return response.SerializeAsString();
}

std::string PresetsMessage() {
  v1::ListPresetsResponse response;
  for (const std::string& name : PresetNames()) {
    v1::Preset& preset = *response.add_presets();
    preset.set_name(name);
    preset.set_description(FindPreset(name).value()->description);
    *preset.mutable_recipe() = ResolveRecipe(name, {}).value();
  }
  return response.SerializeAsString();
}

}  // namespace terrace::server
