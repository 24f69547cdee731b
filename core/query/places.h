// Chooses places for players: drop points, loot and respawns. The server's QueryPlaces and the one
// in terrace.h both choose with this, so they agree to the bit. Safe to call from any thread.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "core/chunk.h"
#include "core/map_info.h"
#include "core/settings.h"

namespace terrace {

inline constexpr int kMaxPlaces = 1024;
// In point spacings.
inline constexpr int kMaxPlaceRoom = 32;
// What a search may read of a map that cannot have navigation.
inline constexpr int kMaxPlaceChunks = 256;

struct PlacesRequest {
  // Where places may lie. Default: the whole map. An endless world needs it.
  std::optional<GroundArea> area;
  // The most places to give. A larger count gives the same ones first.
  int count = 1;
  // The radius in metres of the free disc around each. It is never less than the agent needs.
  double room = 0;
  // Each number gives another set.
  uint64_t draw = 0;
};

// Its disc is dry, walkable, on one level, and meets no ramp, blocking object or other place's
// disc.
struct Place {
  Vector position;  // On the ground.
  int level = 0;    // Indexes `MapInfo::levels`.

  bool operator==(const Place&) const = default;
};

// The parts that a search reads. They include navigation whenever the map can have it.
Parts PartsForPlaces(const Settings& settings);
// Navigation describes the unedited map, so a search does without it if any live edit reaches the
// chunks that it reads.
Parts PartsForPlaces(const Settings& settings, bool edited);

// The chunks that a search reads: those of the area, and a margin that depends only on the map.
// Fails with INVALID_ARGUMENT, or with OUT_OF_RANGE if the area is beyond the map.
absl::StatusOr<ChunkRect> ChunksForPlaces(const Settings& settings, const PlacesRequest& request);

// Gives well-spread places, and fewer than `request.count` if no more fit. `chunks` are those of
// ChunksForPlaces, in any order, with the parts of PartsForPlaces. If they have navigation, places
// lie in its region 1. Otherwise they lie on the connected ground that covers most of the area.
// Fails as ChunksForPlaces does, or with CANCELLED once `cancelled` returns true.
absl::StatusOr<std::vector<Place>> ChoosePlaces(uint64_t seed, const Settings& settings,
                                                const MapInfo& info, std::vector<Chunk> chunks,
                                                const PlacesRequest& request,
                                                const std::function<bool()>& cancelled = {});

}  // namespace terrace
