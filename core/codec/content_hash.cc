#include <xxhash.h>
#ifdef TERRACE_XXH3_DISPATCH
// Redirects XXH3_64bits to the widest vector code that this processor runs. The result is the same.
#include <xxh_x86dispatch.h>
#endif

#include <array>
#include <bit>
#include <cstddef>
#include <cstring>
#include <span>

#include "core/codec/chunk_codec.h"

namespace terrace {
namespace {

static_assert(std::endian::native == std::endian::little, "arrays are hashed as they lie");

// A placement's fields lie back to back, and only padding follows them.
constexpr size_t kPlacementBytes = 36;
static_assert(offsetof(Placement, radius) + sizeof(float) == kPlacementBytes);

template <typename Value>
uint64_t HashArray(const std::vector<Value>& values, bool wanted) {
  return XXH3_64bits(values.data(), wanted ? std::span(values).size_bytes() : 0);
}

uint64_t HashPlacements(const std::vector<Placement>& placements, bool wanted) {
  std::vector<std::array<char, kPlacementBytes>> records(wanted ? placements.size() : 0);
  for (size_t i = 0; i < records.size(); ++i) {
    std::memcpy(records[i].data(), &placements[i], kPlacementBytes);
  }
  return HashArray(records, wanted);
}

}  // namespace

uint64_t ContentHash(const Chunk& chunk, Parts parts) {
  const CollisionPart& light = chunk.collision;
  const bool collides = parts.collision && !light.faces.empty();
  const std::array<uint64_t, 13> words = {static_cast<uint64_t>(chunk.coord.x),
                                          static_cast<uint64_t>(chunk.coord.z),
                                          chunk.point_count,
                                          HashArray(chunk.positions, parts.geometry),
                                          HashArray(chunk.indices, parts.geometry),
                                          HashArray(chunk.faces, parts.geometry),
                                          HashArray(chunk.colors, parts.colors),
                                          HashPlacements(chunk.placements, parts.placements),
                                          HashArray(chunk.navigation, parts.navigation),
                                          static_cast<uint64_t>(chunk.lod),
                                          HashArray(light.positions, collides),
                                          HashArray(light.indices, collides),
                                          HashArray(light.faces, collides)};
  // A chunk that release 1 could have sent keeps its hash.
  const size_t count = collides || chunk.lod != 0 ? words.size() : 9;
  return XXH3_64bits(words.data(), count * sizeof(uint64_t));
}

Totals ChunkTotals(const Chunk& chunk, Parts parts) {
  return {.content_hash = ContentHash(chunk, parts),
          .chunks = 1,
          .points = chunk.point_count,
          .triangles = chunk.faces.size(),
          .placements = parts.placements ? chunk.placements.size() : 0};
}

}  // namespace terrace
