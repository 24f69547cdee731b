// Makes maps with `ramps.connect` from every terraced preset, and checks that nothing is stranded.
// Usage: terrace-walking-sweep [COUNT [FIRST_SEED [PRESET [FIELD=VALUE]...]]]. Fails on any fault.
#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <vector>

#include "absl/strings/str_format.h"
#include "core/check/check_mesh.h"
#include "core/recipe/presets.h"
#include "core/recipe/recipe_json.h"
#include "core/terrace.h"
#include "tests/walking/check_walking.h"

namespace terrace {
namespace {

// An endless world is judged in a square of this many chunks, at another place for each seed.
constexpr int kRegionSide = 8;
// Square metres.
constexpr double kLargeLand = 250'000;
constexpr double kLeastJoinedShare = 0.995;

struct WalkingTally {
  int refused = 0;
  int faulty = 0;
  int stranded = 0;
  int pits = 0;
  double least_share = 1;  // Of a large land mass.

  bool Passes() const {
    return refused + faulty + stranded + pits == 0 && least_share >= kLeastJoinedShare;
  }
};

std::vector<Chunk> ChunksOf(const Map& map, const GenerateOptions& options) {
  std::vector<Chunk> chunks;
  GenerateChunks(map, options, [&](const Chunk& chunk) {
    chunks.push_back(chunk);
    return true;
  }).value();
  return chunks;
}

double LeastJoinedShare(const WalkingReport& report) {
  double least = 1;
  for (const WalkingReport::Island& island : report.islands) {
    if (island.roomy_area < kLargeLand) continue;
    least = std::min(least, island.joined_area / island.roomy_area);
  }
  return least;
}

void Try(int seed, const std::string& preset, const v1::Recipe& recipe, WalkingTally& tally) {
  const auto say = [&](const std::string& what) {
    std::printf("--preset %s --seed %d: %s\n", preset.c_str(), seed, what.c_str());
  };
  const absl::StatusOr<Map> map = PlanMap(std::to_string(seed), preset, recipe);
  if (!map.ok()) {
    ++tally.refused;
    return say(map.status().ToString());
  }
  GenerateOptions options;
  if (map->Info().Endless()) {
    const ChunkCoord from{seed % 7 - 7, seed % 11 - 9};
    options.chunks = {from, {from.x + kRegionSide - 1, from.z + kRegionSide - 1}};
  }
  const std::vector<Chunk> chunks = ChunksOf(*map, options);
  if (absl::Status mesh = CheckMesh(map->spec.settings, map->Info(), chunks); !mesh.ok()) {
    ++tally.faulty;
    say(mesh.ToString());
  }
  const WalkingReport report = CheckWalking(map->spec.settings, map->Info(), chunks);
  const auto list = [&](const char* what, const std::vector<Vector>& places) {
    for (const Vector& at : places) say(absl::StrFormat("%s at (%.0f, %.0f)", what, at.x, at.z));
    return static_cast<int>(places.size());
  };
  tally.stranded += list("stranded ground", report.stranded);
  tally.pits += list("a pit", report.pits);
  double share = LeastJoinedShare(report);
  if (share < kLeastJoinedShare) say(absl::StrFormat("%.2f%% is joined", 100 * share));
  if (share < kLeastJoinedShare && options.chunks) {
    // The way to some ground may leave the square.
    auto& [min, max] = *options.chunks;
    min = {min.x - 2, min.z - 2};
    max = {max.x + 2, max.z + 2};
    share =
        LeastJoinedShare(CheckWalking(map->spec.settings, map->Info(), ChunksOf(*map, options)));
    say(absl::StrFormat("%.2f%% is joined in a square 4 chunks wider", 100 * share));
  }
  tally.least_share = std::min(tally.least_share, share);
}

int Sweep(int count, int first_seed, const std::vector<std::string>& presets,
          const std::vector<std::string>& assignments) {
  bool passes = true;
  for (const std::string& preset : presets) {
    WalkingTally tally;
    for (int seed = first_seed; seed < first_seed + count; ++seed) {
      v1::Recipe recipe;
      recipe.mutable_ramps()->set_connect(true);
      // It works in both versions, so every fourth map is of the first.
      recipe.set_generator_version(seed % 4 == 3 ? 1 : 2);
      recipe.mutable_match()->set_players(0);
      for (const std::string& assignment : assignments) {
        if (absl::Status status = ApplyAssignment(preset, assignment, recipe); !status.ok()) {
          std::fprintf(stderr, "%s\n", status.ToString().c_str());
          return 2;
        }
      }
      Try(seed, preset, recipe, tally);
    }
    std::printf(
        "%s: %d maps, %d refused, %d faulty, %d stranded, %d pits; least joined share of a large "
        "land mass %.2f%%\n",
        preset.c_str(), count, tally.refused, tally.faulty, tally.stranded, tally.pits,
        100 * tally.least_share);
    std::fflush(stdout);
    passes &= tally.Passes();
  }
  return passes ? 0 : 1;
}

}  // namespace
}  // namespace terrace

int main(int argc, char** argv) {
  const int count = argc > 1 ? std::atoi(argv[1]) : 1000;
  if (count < 1) {
    std::fprintf(stderr,
                 "Usage: terrace-walking-sweep [COUNT [FIRST_SEED [PRESET [FIELD=VALUE]...]]], "
                 "with a count of 1 or more\n");
    return 2;
  }
  std::vector<std::string> presets{"alien",  "arena", "canyon",   "endless",  "hell",
                                   "island", "paper", "frontier", "riverland"};
  if (argc > 3) presets = {argv[3]};
  return terrace::Sweep(count, argc > 2 ? std::atoi(argv[2]) : 0, presets,
                        {argv + std::min(argc, 4), argv + argc});
}
