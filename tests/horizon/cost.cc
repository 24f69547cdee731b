// Prints what far chunks and the collision part cost and save, in processor time on one thread.
// Usage: terrace-horizon-cost [PRESET]. The preset must be endless.
#include <cmath>
#include <cstdio>
#include <string>
#include <vector>

#include "server/engine/rings.h"
#include "tests/bench/cpu_time.h"
#include "tests/horizon/built_map.h"

namespace terrace {
namespace {

constexpr int kSeeds = 9;
constexpr double kFarRadius = 10'000;
constexpr double kRadius = 128;
constexpr ChunkRect kRegion{{-8, -8}, {7, 7}};

// As a server's worker does it, with warm scratch memory.
void Serve(const Map& map, const ChunkRect& chunks, const BuildOptions& options) {
  static ChunkBuilder builder;
  for (int64_t block = 0; block < BlockCount(chunks); ++block) {
    builder.Build(*map.plan, BlockAt(chunks, block), {}, options, [&](const Chunk& chunk) {
      return !EncodeChunk(chunk, {.collision = options.collision}).message.empty();
    });
  }
}

std::vector<server::RingChunk> View(const MapInfo& info, int seed) {
  std::vector<server::RingChunk> chunks;
  const server::Lookout lookout{37.3 * seed, -11.7 * seed,
                                (kRadius + info.overhang) / info.chunk_size,
                                kFarRadius / info.chunk_size};
  server::Rings().Lay({&lookout, 1}, info.bounds, 0, SIZE_MAX, chunks);
  return chunks;
}

void Print(const char* what, double value) { std::printf("| %s | %.2f |\n", what, value); }

void PrintCosts(const char* preset) {
  double ordinary = 0;
  double far = 0;
  double colliding = 0;
  double view = 0;
  double view_chunks = 0;
  double triangles = 0;
  double bytes = 0;
  double drawn = 0;
  double light = 0;
  double close = 0;
  double places = 0;
  for (int seed = 0; seed < kSeeds; ++seed) {
    const Map map = PlanMap(std::to_string(seed), preset).value();
    view += CpuMilliseconds([&] {
      for (const auto& ring : View(map.Info(), seed))
        Serve(map, {ring.key.at, ring.key.at}, {ring.key.lod});
    });
    for (const auto& ring : View(map.Info(), seed)) {
      const Chunk chunk =
          BuildChunks(map, {.chunks = {{ring.key.at, ring.key.at}}, .lod = ring.key.lod})[0];
      view_chunks += 1;
      triangles += chunk.faces.size();
      bytes += EncodeChunk(chunk, {}, Encoding::kCompact).message.size();
    }
    const std::vector<Chunk> chunks = BuildChunks(map, {kRegion, {.collision = true}});
    for (const Chunk& chunk : chunks) {
      drawn += chunk.faces.size();
      light += chunk.collision.faces.size();
    }
    const Surface full = GroundOf(map.Info(), chunks);
    const Surface coarse =
        GroundOf(map.Info(), BuildChunks(map, {.chunks = AtLod(kRegion, 3), .lod = 3}));
    ForPlaces(-7.5 * map.Info().chunk_size, 7.5 * map.Info().chunk_size, [&](double x, double z) {
      places += 1;
      close +=
          std::abs(full.At(x, z).value().face.Level() - coarse.At(x, z).value().face.Level()) <= 1
              ? 1
              : 0;
    });
    ordinary += CpuMilliseconds([&] { Serve(map, kRegion, {}); });
    far += CpuMilliseconds([&] { Serve(map, kRegion, {.lod = 5}); });
    colliding += CpuMilliseconds([&] { Serve(map, kRegion, {.collision = true}); });
  }
  std::printf("| `%s` | measured |\n| --- | --: |\n", preset);
  Print("chunks in a view of 10 km", view_chunks / kSeeds);
  Print("its millions of triangles", triangles / kSeeds / 1e6);
  Print("its compact megabytes", bytes / kSeeds / 1e6);
  Print("its time, in ordinary chunks", view / ordinary * kRegion.Count());
  Print("a chunk of `lod` 5 / an ordinary one", far / ordinary);
  Print("percent of places where `lod` 3 is within one level", 100 * close / places);
  Print("drawn faces / faces of the collision part", drawn / light);
  Print("a chunk with the collision part / without", colliding / ordinary);
}

}  // namespace
}  // namespace terrace

int main(int argc, char** argv) {
  const char* preset = argc > 1 ? argv[1] : "endless";
  const auto map = terrace::PlanMap("0", preset);
  if (argc > 2 || !map.ok() || !map->Info().Endless()) {
    std::fputs("Usage: terrace-horizon-cost [PRESET], with an endless preset\n", stderr);
    return 2;
  }
  terrace::PrintCosts(preset);
  return 0;
}
