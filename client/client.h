// Asks a Terrace server for terrain.
//
//   absl::StatusOr<Client> client = Client::Create({.servers = {"127.0.0.1:50051"}});
//   absl::StatusOr<FetchedMap> map = client->FetchMap({.map = {"my world", "island"}});
//   for (const Chunk& chunk : map->chunks) Add(MakeCollisionMesh(map->header.info, chunk));
//
// Every chunk is checked against its hash before the caller sees it, and every map against its
// summary. Calls that break are retried, and go on from where they broke.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "client/options.h"
#include "core/chunk.h"
#include "core/codec/chunk_codec.h"
#include "core/features.h"
#include "core/map_info.h"
#include "core/query/places.h"
#include "core/recipe/presets.h"
#include "terrace/v1/recipe.pb.h"

namespace terrace::client {

class Replicas;
class WorldEdits;  // In client/world_edits.h.

// Which map is meant.
struct MapRef {
  std::string seed;
  std::string preset;  // Empty means "island".
  v1::Recipe recipe;   // Overrides for the preset.
};

// The value of the metadata `terrace-map-key`, by which a proxy keeps one map on one replica. It is
// the map's id, or, for a map that this build cannot resolve, a hash of how it is spelt.
std::string MapKey(const MapRef& map);

struct Header {
  std::string map_id;
  uint64_t seed = 0;
  v1::Recipe recipe;  // With every field filled in.
  MapInfo info;
};

struct MapRequest {
  MapRef map;
  std::optional<ChunkRect> chunks;  // Default: the whole map. An endless world needs it.
  Parts parts;
  Encoding encoding = Encoding::kPlain;
  // False is for load tests. Chunks then arrive empty, and the hashes that they state are trusted.
  bool decode = true;
  // Must not change during the call. Only those that reach the chunks are sent.
  const WorldEdits* edits = nullptr;
  // Above 0 it asks for far chunks, and `chunks` counts in those.
  int lod = 0;
};

// All are optional and run on the calling thread. Returning false ends the call with CANCELLED.
struct MapHandlers {
  std::function<bool(const Header&)> on_header;  // Once, before any chunk.
  std::function<bool(Chunk)> on_chunk;           // Once per chunk, in the order of the wire.
  // Polled while the call waits. Once it returns true, the call ends with CANCELLED.
  std::function<bool()> cancelled;
};

// How far a map has come.
struct Transfer {
  std::string map_id;
  std::optional<ChunkRect> chunks;  // As in the request, like `parts`.
  Parts parts;
  Totals totals;               // Of the chunks handed over.
  uint64_t cached_chunks = 0;  // Among those of the streams that finished.
  uint64_t bytes = 0;          // Of all messages received.
  int retries = 0;
  std::string edits_key;  // Stands for the edits that reach the chunks.
  int lod = 0;
};

struct FetchedMap {
  Header header;
  Parts parts;
  std::vector<Chunk> chunks;
  Totals totals;
};

// Metres.
struct GroundPosition {
  double x = 0;
  double z = 0;
};

struct SurfaceSample {
  double height = 0;
  Vector normal;
  int level = 0;
  std::string biome;
  std::string theme;
  bool walkable = false;
  bool water = false;
  bool ramp = false;
  FaceSurface surface = FaceSurface::kNatural;
  Vector flow;  // On a river, the way that the water runs.
};

// Calls block, and any number of threads may make them at once. Copies share their connections.
// A failure has the server's status, or DATA_LOSS if what arrived was not what was promised. A
// call with edits that reach its chunks is UNIMPLEMENTED on a server that is too old to know them.
class Client {
 public:
  // Checks the options and reads their files. The first call connects.
  static absl::StatusOr<Client> Create(const ClientOptions& options);

  // Streams a map, keeping none of it. `transfer` is kept up to date, also on failure; passing it
  // again with the same request goes on after the last chunk that was handed over.
  absl::StatusOr<Totals> GenerateMap(const MapRequest& request, const MapHandlers& handlers,
                                     Transfer* transfer = nullptr) const;

  // Collects a whole map in memory.
  absl::StatusOr<FetchedMap> FetchMap(const MapRequest& request) const;

  // One sample per position; none for a position beyond the map's outline.
  absl::StatusOr<std::vector<std::optional<SurfaceSample>>> QuerySurface(
      const MapRef& map, std::span<const GroundPosition> positions) const;
  absl::StatusOr<std::vector<std::optional<SurfaceSample>>> QuerySurface(
      const MapRef& map, std::span<const GroundPosition> positions, const WorldEdits* edits) const;

  // Well-spread free places, the same for the same request. Fewer than asked for if no more fit.
  absl::StatusOr<std::vector<Place>> QueryPlaces(const MapRef& map,
                                                 const PlacesRequest& request) const;
  absl::StatusOr<std::vector<Place>> QueryPlaces(const MapRef& map, const PlacesRequest& request,
                                                 const WorldEdits* edits) const;

  // The sites, roads, rivers and lakes that meet an area, which by default is the whole map.
  absl::StatusOr<Features> QueryFeatures(const MapRef& map,
                                         const std::optional<GroundArea>& area = {}) const;

  absl::StatusOr<std::vector<Preset>> ListPresets() const;

  // For Terrace's own programs. Others use Create.
  explicit Client(std::shared_ptr<Replicas> replicas) : replicas_(std::move(replicas)) {}

 private:
  friend class Explorer;

  std::shared_ptr<Replicas> replicas_;
};

}  // namespace terrace::client
