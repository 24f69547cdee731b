// Builds regions with rivers, sites and roads, and checks each on its finished mesh.
// Usage: terrace-world-sweep [COUNT [FIRST_SEED [PRESET [FIELD=VALUE]...]]]. Fails on any fault.
#include <cstdio>
#include <cstdlib>
#include <string>
#include <vector>

#include "core/check/check_mesh.h"
#include "core/recipe/recipe_json.h"
#include "core/terrace.h"
#include "tests/worlds/check_world.h"

namespace terrace {
namespace {

// Of an endless world it takes a square of this many chunks, at another place for each seed.
constexpr int kWorldSide = 8;

WorldReport CheckSeed(int seed, const std::string& preset, const v1::Recipe& recipe) {
  const absl::StatusOr<Map> map = PlanMap(std::to_string(seed), preset, recipe);
  if (!map.ok()) return {.faults = {map.status().ToString()}};
  ChunkRect rect = map->Info().bounds;
  if (map->Info().Endless()) {
    const ChunkCoord from{seed % 7 - 7, seed % 11 - 9};
    rect = {from, {from.x + kWorldSide - 1, from.z + kWorldSide - 1}};
  }
  std::vector<Chunk> chunks;
  GenerateChunks(*map, {.chunks = rect}, [&](const Chunk& chunk) {
    chunks.push_back(chunk);
    return true;
  }).value();
  WorldReport report = CheckWorld(map->spec.settings, map->Info(), chunks,
                                  QueryFeatures(*map, AreaOf(map->Info(), rect)).value());
  const absl::Status mesh = CheckMesh(map->spec.settings, map->Info(), chunks);
  if (!mesh.ok()) report.faults.push_back(mesh.ToString());
  return report;
}

int SweepWorlds(int count, int first_seed, const std::string& preset, const v1::Recipe& recipe) {
  WorldReport all;
  for (int seed = first_seed; seed < first_seed + count; ++seed) {
    const WorldReport report = CheckSeed(seed, preset, recipe);
    all.reaches += report.reaches;
    all.sites += report.sites;
    all.roads += report.roads;
    for (const std::string& fault : report.faults) {
      std::printf("--seed %d: %s\n", seed, all.faults.emplace_back(fault).c_str());
    }
  }
  std::printf("%s: %d regions, %d reaches, %d sites, %d roads, %zu faults\n", preset.c_str(), count,
              all.reaches, all.sites, all.roads, all.faults.size());
  return all.faults.empty() ? 0 : 1;
}

}  // namespace
}  // namespace terrace

int main(int argc, char** argv) {
  const int count = argc > 1 ? std::atoi(argv[1]) : 200;
  const std::string preset = argc > 3 ? argv[3] : "frontier";
  terrace::v1::Recipe recipe;
  absl::Status status =
      count < 1 ? absl::InvalidArgumentError("COUNT must be 1 or more") : absl::OkStatus();
  for (int i = 4; i < argc; ++i) status.Update(terrace::ApplyAssignment(preset, argv[i], recipe));
  if (!status.ok()) {
    std::fprintf(stderr,
                 "%s\nUsage: terrace-world-sweep [COUNT [FIRST_SEED [PRESET [FIELD=VALUE]...]]]\n",
                 status.ToString().c_str());
    return 2;
  }
  return terrace::SweepWorlds(count, argc > 2 ? std::atoi(argv[2]) : 0, preset, recipe);
}
