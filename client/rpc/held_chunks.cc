#include "client/rpc/held_chunks.h"

#include <utility>

#include "absl/strings/str_cat.h"

namespace terrace::client {
namespace {

struct OriginDeleter {
  ChunkOrigin origin;

  void operator()(const Chunk* chunk) const { delete chunk; }
};

bool HasParts(const Parts& have, const Parts& want) {
  return (have.geometry || !want.geometry) && (have.colors || !want.colors) &&
         (have.placements || !want.placements) && (have.navigation || !want.navigation) &&
         (have.collision || !want.collision);
}

template <typename... Words>
absl::Status RefuseHeld(ChunkCoord at, const Words&... fault) {
  return absl::InvalidArgumentError(absl::StrCat("held chunk ", at.x, ",", at.z, fault...));
}

}  // namespace

std::shared_ptr<const Chunk> ShareWithOrigin(Chunk chunk, ChunkOrigin origin) {
  return {new Chunk(std::move(chunk)), OriginDeleter{std::move(origin)}};
}

const ChunkOrigin* OriginOf(const std::shared_ptr<const Chunk>& chunk) {
  const auto* deleter = std::get_deleter<OriginDeleter>(chunk);
  return deleter != nullptr ? &deleter->origin : nullptr;
}

absl::Status CheckHeldPlaces(const WorldRequest& request) {
  for (const auto& [at, chunk] : request.held) {
    if (!chunk) return RefuseHeld(at, " is null");
    if (chunk->lod != 0) return RefuseHeld(at, " is a far chunk");
    if (chunk->coord != at) {
      return RefuseHeld(at, " is really ", chunk->coord.x, ",", chunk->coord.z);
    }
  }
  return absl::OkStatus();
}

absl::Status CheckHeld(const Client& client, const WorldRequest& request, const std::string& map_id,
                       bool verifies) {
  // Of the chunks with no known origin, the one with the most detail. Open sea is alike in all
  // maps.
  const Chunk* sample = nullptr;
  const auto detail = [](const Chunk& chunk) {
    return chunk.faces.size() + chunk.placements.size();
  };
  for (const auto& [at, chunk] : request.held) {
    const ChunkOrigin* origin = OriginOf(chunk);
    if (origin == nullptr) {
      if (sample == nullptr || detail(*chunk) > detail(*sample)) sample = chunk.get();
    } else if (origin->map_id != map_id) {
      return RefuseHeld(at, " is of the map ", origin->map_id, ", not of ", map_id);
    } else if (!HasParts(origin->parts, request.parts)) {
      return RefuseHeld(at, " lacks parts that are asked for");
    }
  }
  if (sample == nullptr || verifies) return absl::OkStatus();
  const ChunkRect place{sample->coord, sample->coord};
  const absl::StatusOr<Totals> real =
      client.GenerateMap({request.map, place, request.parts, request.encoding}, {});
  if (!real.ok()) return real.status();
  if (real->content_hash == ContentHash(*sample, request.parts)) return absl::OkStatus();
  return RefuseHeld(sample->coord, " differs from that of the map ", map_id, ", with these parts");
}

}  // namespace terrace::client
