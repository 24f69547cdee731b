#include "tests/walking/floors.h"

#include <utility>

#include "absl/container/flat_hash_map.h"

namespace terrace {

std::vector<Floor> FloorsOf(std::span<const Chunk> chunks, ChunkCoord origin,
                            bool (*wanted)(Face)) {
  std::vector<Floor> floors;
  for (const Chunk& chunk : chunks) {
    const Point corner{(chunk.coord.x - origin.x) * kChunkUnits,
                       (chunk.coord.z - origin.z) * kChunkUnits};
    for (size_t i = 0; i < chunk.faces.size(); ++i) {
      if (chunk.faces[i].Kind() == FaceKind::kWall || !wanted(chunk.faces[i])) continue;
      Floor& floor = floors.emplace_back(Floor{.face = chunk.faces[i]});
      for (size_t k = 0; k < 3; ++k) {
        const int16_t* position = &chunk.positions[3 * chunk.indices[3 * i + k]];
        floor.at[k] = corner + Point{position[0], position[2]};
        floor.y[k] = position[1];
      }
    }
  }
  return floors;
}

std::vector<uint32_t> TwinsOf(std::span<const Floor> floors) {
  absl::flat_hash_map<std::pair<int32_t, int32_t>, uint32_t> unpaired;  // By doubled middle.
  std::vector<uint32_t> twins(3 * floors.size(), kAbsent);
  for (uint32_t edge = 0; edge < twins.size(); ++edge) {
    const Point middle = floors[edge / 3].at[edge % 3] + floors[edge / 3].at[(edge + 1) % 3];
    const auto [found, is_first] = unpaired.try_emplace({middle.x, middle.z}, edge);
    if (is_first) continue;
    twins[edge] = found->second;
    twins[found->second] = edge;
    unpaired.erase(found);
  }
  return twins;
}

}  // namespace terrace
