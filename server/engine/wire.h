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
#include "server/engine/interest.h"
#include "server/engine/sources.h"
#include "server/engine/store.h"
#include "server/telemetry/call_record.h"

namespace terrace::server {

// A sample takes at most 119 bytes, so the answer stays under 1 MiB.
inline constexpr int kMaxQueryPositions = 8192;

struct MapRequest {
  std::shared_ptr<const Source> source;
  ChunkRect chunks;  // Within the map.
  int64_t skip = 0;  // At most their count.
};

struct ExploreRequest {
  std::shared_ptr<const Source> source;  // Null unless it opens a world.
  ViewerUpdate update;
};

struct GroundPosition {
  double x = 0;
  double z = 0;
};

struct QueryRequest {
  std::shared_ptr<const Source> source;
  std::vector<GroundPosition> positions;  // Finite.
};

struct PlacesQuery {
  std::shared_ptr<const Source> source;
  PlacesRequest request;
  ChunkRect chunks;  // That the search reads.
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

// Reads back a chunk's message.
absl::StatusOr<Chunk> ParseChunk(const std::string& message, const MapInfo& info);

std::string SummaryMessage(const CallRecord& record);
std::string ReleasedMessage(std::span<const ChunkCoord> chunks);
std::string CaughtUpMessage(uint64_t requests);
std::string SamplesMessage(const std::string& map_id, const MapInfo& info,
                           std::span<const std::optional<SurfacePoint>> points);
std::string PlacesMessage(const std::string& map_id, std::span<const Place> places);
std::string PresetsMessage();

}  // namespace terrace::server
