// Makes a map's collision meshes with terrace::maps alone, and prints their triangles.
// Usage: local_mesh SEED PRESET
#include <cstdio>

#include "terrace/client/mesh.h"
#include "terrace/core/terrace.h"

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  const terrace::Map map = terrace::PlanMap(argv[1], argv[2]).value();
  size_t corners = 0;
  const auto totals = terrace::GenerateChunks(map, {}, [&](const terrace::Chunk& chunk) {
    corners += terrace::client::MakeCollisionMesh(map.Info(), chunk).indices.size();
    return true;
  });
  std::printf("%zu\n", corners / 3);
  return totals.ok() ? 0 : 1;
}
