// Terrace in your own process, with the same maps and hashes as the server gives.
//
//   const absl::StatusOr<Map> map = PlanMap("my world", "island");
//   if (!map.ok()) return map.status();
//   const absl::StatusOr<Totals> totals =
//       GenerateChunks(*map, {.workers = 4}, [&](const Chunk& chunk) {
//         AddToWorld(map->Info(), chunk);
//         return true;
//       });
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "core/chunk.h"
#include "core/codec/chunk_codec.h"
#include "core/edits/edit_set.h"
#include "core/generator.h"
#include "core/map_info.h"
#include "core/query/places.h"
#include "core/query/surface.h"
#include "core/recipe/edit_wire.h"
#include "core/recipe/resolve.h"

namespace terrace {

// A map that is ready to give chunks. Any number of threads may share it.
struct Map {
  MapSpec spec;
  std::shared_ptr<const Plan> plan;
  bool navigation = false;  // Whether its chunks can carry that part.

  const MapInfo& Info() const { return Describe(*plan); }
  EditRules RulesForEdits() const { return {spec.seed, spec.settings}; }
};

// ResolveMap, then MakePlan. It fails as they do.
absl::StatusOr<Map> PlanMap(std::string_view seed, std::string_view preset = {},
                            const v1::Recipe& overrides = {}, const PlanOptions& options = {});

inline constexpr int kMaxWorkers = 256;

struct GenerateOptions {
  // Default: the whole map. An endless world needs it.
  std::optional<ChunkRect> chunks;
  // Navigation needs a map that was planned with it.
  Parts parts;
  // Threads that build chunks, the calling one included. 0 means one per processor.
  int workers = 1;
  // Those of another map are refused. The set must not change during the call.
  const EditSet* edits = nullptr;
  // Above 0 it gives far chunks, and `chunks` counts in those.
  int lod = 0;
};

// Hands `sink` every chunk in the order of the wire, on the calling thread. A chunk lives only for
// the call. Workers run a few blocks ahead of the sink at most, so memory does not grow with the
// map. Ends with CANCELLED if the sink returns false, and otherwise fails only before any chunk.
absl::StatusOr<Totals> GenerateChunks(const Map& map, const GenerateOptions& options,
                                      const std::function<bool(const Chunk&)>& sink);

// As GenerateChunks, with each chunk encoded by the worker that built it.
absl::StatusOr<Totals> GenerateEncodedChunks(const Map& map, const GenerateOptions& options,
                                             Encoding encoding,
                                             const std::function<bool(EncodedChunk)>& sink);

// The places that a server's QueryPlaces gives. If the map can have navigation and was planned
// without it, every call plans it again, so plan with it to ask more than once.
absl::StatusOr<std::vector<Place>> QueryPlaces(const Map& map, const PlacesRequest& request);
absl::StatusOr<std::vector<Place>> QueryPlaces(const Map& map, const PlacesRequest& request,
                                               const EditSet& edits);

// What a server's QueryFeatures gives: the sites, roads, rivers and lakes that meet an area, which
// by default is the whole map. It builds no chunk.
absl::StatusOr<Features> QueryFeatures(const Map& map, const std::optional<GroundArea>& area = {});

// What a server's QuerySurface gives for one point: OUT_OF_RANGE beyond the map. It builds the
// chunks there, so for many points keep those in a Surface.
absl::StatusOr<SurfacePoint> QuerySurface(const Map& map, double x, double z,
                                          const EditSet& edits = {});

}  // namespace terrace
