// Requests as checked plain data, and responses as bytes. This is all of the server's protobuf.
// Safe to call from any thread.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "core/query/places.h"
#include "core/query/surface.h"
#include "server/engine/call_edits.h"
#include "server/engine/interest.h"
#include "server/engine/sources.h"
#include "server/engine/store.h"
#include "server/telemetry/call_record.h"

namespace terrace::server {

// A sample takes at most 125 bytes, so the answer stays under 1 MiB.
inline constexpr int kMaxQueryPositions = 8192;

struct MapRequest {
  std::shared_ptr<const Source> source;
  ChunkRect chunks;   // Within the map.
  int64_t skip = 0;   // At most their count.
  int64_t count = 0;  // To send, after those.
  int lod = 0;
  EditBatch edits;
};

struct ExploreRequest {
  std::shared_ptr<const Source> source;  // Null unless it opens a world.
  ViewerUpdate update;
  EditBatch edits;
  bool more = false;
};

struct GroundPosition {
  double x = 0;
  double z = 0;
};

struct QueryRequest {
  std::shared_ptr<const Source> source;
  std::vector<GroundPosition> positions;  // Finite.
  EditBatch edits;
};

struct PlacesQuery {
  std::shared_ptr<const Source> source;
  PlacesRequest request;
  ChunkRect chunks;  // That the search reads.
  EditBatch edits;
};

struct FeaturesQuery {
  std::shared_ptr<const Source> source;
  std::optional<GroundArea> area;
  ChunkRect chunks;  // Under it.
};

struct RequestContext {
  Sources& sources;
  CallRecord& record;                 // Gets the seed and preset, even of a request that fails.
  std::function<bool()> may_resolve;  // Asked if the map is not among the sources.
};

absl::StatusOr<MapRequest> ParseMapRequest(std::string_view bytes, const RequestContext& context);
absl::StatusOr<ExploreRequest> ParseExploreRequest(std::string_view bytes,
                                                   const RequestContext& context);
absl::StatusOr<QueryRequest> ParseQueryRequest(std::string_view bytes,
                                               const RequestContext& context);
absl::StatusOr<PlacesQuery> ParsePlacesRequest(std::string_view bytes,
                                               const RequestContext& context);
absl::StatusOr<FeaturesQuery> ParseFeaturesRequest(std::string_view bytes,
                                                   const RequestContext& context);

// Reads back a chunk's message.
absl::StatusOr<Chunk> ParseChunk(const std::string& message, const MapInfo& info);

// Adds `edit_ids` to a chunk's message.
void AppendEditIds(const EditList& edits, std::string& message);

std::string SummaryMessage(const CallRecord& record);
std::string ReleasedMessage(std::span<const ChunkKey> chunks);
std::string CaughtUpMessage(uint64_t requests);
std::string EditsAppliedMessage(uint64_t requests);
// As many messages as it takes to keep each small.
std::vector<std::string> EditsRefusedMessages(std::span<const RefusedEdit> refused);
std::string SamplesMessage(const std::string& map_id, const MapInfo& info,
                           std::span<const std::optional<SurfacePoint>> points);
std::string PlacesMessage(const std::string& map_id, std::span<const Place> places);
std::string PresetsMessage();

}  // namespace terrace::server
