// Prints what `frontier` costs over `endless`, in processor time on one thread. The two take turns
// on each seed. Usage: terrace-world-cost [SEEDS [FIELD=VALUE]...], or terrace-world-cost walk
// [KM].
#include <malloc.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <vector>

#include "core/recipe/recipe_json.h"
#include "core/terrace.h"
#include "tests/bench/cpu_time.h"

namespace terrace {
namespace {

constexpr int kLargeSide = 48;

void BuildAll(const Map& map, const ChunkRect& chunks) {
  GenerateEncodedChunks(map, {.chunks = chunks}, Encoding::kPlain, [](const EncodedChunk&) {
    return true;
  }).value();
}

void PrintCosts(const char* name, int seeds, const v1::Recipe& recipe) {
  double endless = 0;
  double cold = 0;
  double planned = 0;
  std::vector<double> at_origin;
  std::vector<double> elsewhere;
  for (int number = 0; number < seeds; ++number) {
    const std::string seed = std::to_string(number);
    const auto plan = [&] { return PlanMap(seed, "frontier", recipe).value(); };
    const ChunkCoord far{1000 + 37 * number, -2000 + 53 * number};
    const ChunkRect large{far, {far.x + kLargeSide - 1, far.z + kLargeSide - 1}};
    endless += CpuMilliseconds([&] { BuildAll(PlanMap(seed, "endless").value(), large); });
    const Map map = plan();
    cold += CpuMilliseconds([&] { BuildAll(map, large); });
    planned += CpuMilliseconds([&] { BuildAll(map, large); });
    at_origin.push_back(CpuMilliseconds([&] { BuildAll(plan(), {}); }));
    elsewhere.push_back(CpuMilliseconds([&] { BuildAll(plan(), {far, far}); }));
  }
  const double chunk = endless / (seeds * kLargeSide * kLargeSide);
  std::printf("| %s | %.1f | %.1f | %.0f | %.0f | %.3f ms |\n", name, planned / endless,
              cold / endless, Median(at_origin) / chunk, Median(elsewhere) / chunk, chunk);
  std::fflush(stdout);
}

// Builds the chunks under a walk to the east, and prints the heap in use after each tenth of it.
void PrintWalk(double kilometres) {
  const Map map = PlanMap("1", "frontier").value();
  const auto blocks = static_cast<int32_t>(kilometres * 1000 / map.Info().chunk_size / kBlockSide);
  std::printf("The plan counts as %.1f MB.\n", static_cast<double>(PlanBytes(*map.plan)) / 1e6);
  ChunkBuilder builder;
  for (int32_t block = 1; block <= blocks; ++block) {
    builder.Build(*map.plan, {{(block - 1) * kBlockSide, 0}, {block * kBlockSide - 1, 1}},
                  [](const Chunk&) { return true; });
    if (block * 10 / blocks == (block - 1) * 10 / blocks) continue;
    const struct mallinfo2 heap = mallinfo2();
    std::printf("%4.0f km: %.1f MB\n", kilometres * block / blocks,
                static_cast<double>(heap.uordblks + heap.hblkhd) / 1e6);
    std::fflush(stdout);
  }
}

}  // namespace
}  // namespace terrace

int main(int argc, char** argv) {
  const bool walk = argc > 1 && std::string(argv[1]) == "walk";
  const int first = walk ? 2 : 1;
  const int count = argc > first ? std::atoi(argv[first]) : walk ? 1000 : 9;
  terrace::v1::Recipe recipe;
  absl::Status status =
      count < 1 ? absl::InvalidArgumentError("the count must be 1 or more") : absl::OkStatus();
  for (int i = first + 1; i < argc; ++i) {
    status.Update(terrace::ApplyAssignment("frontier", argv[i], recipe));
  }
  if (!status.ok()) {
    std::fprintf(stderr, "%s\nUsage: terrace-world-cost [SEEDS [FIELD=VALUE]...] | walk [KM]\n",
                 status.ToString().c_str());
    return 2;
  }
  if (walk) {
    terrace::PrintWalk(count);
    return 0;
  }
  std::printf(
      "| in chunks of `endless` | a chunk, regions planned | with planning | the first, at the "
      "origin "
      "| far away | that chunk |\n| --- | --- | --- | --- | --- | --- |\n");
  if (!recipe.ramps().has_connect()) terrace::PrintCosts("`frontier`", count, recipe);
  recipe.mutable_ramps()->set_connect(false);
  terrace::PrintCosts("without `ramps.connect`", count, recipe);
  return 0;
}
