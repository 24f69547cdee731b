// Makes a map in this process, and prints its id, content hash, size as a GLB and triangles.
// Usage: local_map SEED PRESET
#include <cinttypes>
#include <cstdio>

#include "terrace/client/mesh.h"
#include "terrace/core/export/export.h"
#include "terrace/core/terrace.h"

int Fail(const absl::Status& status) {
  std::fprintf(stderr, "%s\n", status.ToString().c_str());
  return 1;
}

int main(int argc, char** argv) {
  if (argc != 3) return Fail(absl::InvalidArgumentError("give SEED PRESET"));
  const auto map = terrace::PlanMap(argv[1], argv[2]);
  if (!map.ok()) return Fail(map.status());

  terrace::Scene scene = {.recipe_json = "{}", .info = map->Info()};
  const auto totals = terrace::GenerateChunks(*map, {.workers = 2}, [&](const terrace::Chunk& c) {
    scene.chunks.push_back(c);
    return true;
  });
  if (!totals.ok()) return Fail(totals.status());
  const auto glb = terrace::Export(scene, terrace::ExportFormat::kGlb);
  if (!glb.ok()) return Fail(glb.status());
  size_t corners = 0;
  for (const terrace::Chunk& chunk : scene.chunks) {
    corners += terrace::client::MakeRenderMesh(scene.info, chunk).indices.size();
  }
  std::printf("%s %016" PRIx64 " %zu %zu\n", map->spec.map_id.c_str(), totals->content_hash,
              glb->size(), corners / 3);
}
