// Makes a map with no server, and finds two places for players on it.
#include <cstdio>
#include <memory>
#include <vector>

#include "terrace/client/mesh.h"
#include "terrace/core/terrace.h"

namespace terrace {
namespace {

absl::Status MakeIsland() {
  const absl::StatusOr<Map> map = PlanMap("my world", "island");
  if (!map.ok()) return map.status();

  size_t triangles = 0;
  Surface ground(map->Info());
  const absl::StatusOr<Totals> totals =
      GenerateChunks(*map, {.parts = {.collision = true}, .workers = 2}, [&](const Chunk& chunk) {
        const client::CollisionMesh mesh = client::MakeCollisionMesh(map->Info(), chunk);
        triangles += mesh.indices.size() / 3;  // Hand it to your physics engine here.
        ground.Add(std::make_shared<const Chunk>(chunk));
        return true;
      });
  if (!totals.ok()) return totals.status();

  const absl::StatusOr<std::vector<Place>> places = QueryPlaces(*map, {.count = 2, .room = 3});
  if (!places.ok()) return places.status();
  std::printf("%zu triangles to collide with\n", triangles);
  for (const Place& place : *places) {
    const auto [x, y, z] = place.position;
    const Face face = ground.At(x, z).value().face;
    std::printf("A player at %.1f, %.1f, %.1f (%s)\n", x, y, z,
                map->Info().levels[face.Level()].biome.c_str());
  }
  return absl::OkStatus();
}

}  // namespace
}  // namespace terrace

int main() {
  const absl::Status status = terrace::MakeIsland();
  if (!status.ok()) std::fprintf(stderr, "%s\n", status.ToString().c_str());
  return status.ok() ? 0 : 1;
}
