// Looks up the ground on chunks that have geometry. The server answers QuerySurface with this, so
// a look-up on decoded chunks gives the same result.
#pragma once

#include <map>
#include <memory>
#include <optional>

#include "core/chunk.h"
#include "core/map_info.h"

namespace terrace {

struct SurfacePoint {
  double height = 0;
  Vector normal;
  Face face;       // Level, theme and walkability. `MapInfo::levels` names the level's biome.
  int region = 0;  // The face's, if its chunk has navigation.
  // On a river, the way that the water runs. Chunks do not hold it, so QuerySurface gives it, and
  // Surface does not.
  Vector flow;
};

// The chunks whose faces may cover (x, z), or nothing if that is beyond the map.
std::optional<ChunkRect> ChunksAt(const MapInfo& info, double x, double z);

// A changing set of one map's chunks. Const methods may run on several threads at once.
class Surface {
 public:
  explicit Surface(MapInfo info);

  // A chunk with no geometry counts by its collision part. Far chunks do not count.
  void Add(std::shared_ptr<const Chunk> chunk);
  void Remove(ChunkCoord at);

  // The face that a ray straight down meets first, or nothing if no added chunk covers (x, z).
  std::optional<SurfacePoint> At(double x, double z) const;

  // Whether all the ground within `radius` of (x, z) is dry, walkable and on one level, with no
  // ramp. False if some of it is beyond the map, or may belong to a chunk that was not added.
  bool IsFloor(double x, double z, double radius) const;

 private:
  struct IndexedChunk;

  MapInfo info_;
  std::map<ChunkCoord, std::shared_ptr<const IndexedChunk>> chunks_;
};

}  // namespace terrace
