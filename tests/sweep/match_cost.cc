// Prints what a cold skirmish costs, over a cold arena for as many players. The two take turns on
// one thread, from the recipe to the last chunk.
#include <algorithm>
#include <cstdio>
#include <numeric>
#include <string>
#include <vector>

#include "core/terrace.h"
#include "tests/bench/cpu_time.h"

namespace terrace {
namespace {

constexpr int kSeeds = 70;

// Of processor time.
double Milliseconds(int seed, const char* preset, const v1::Recipe& recipe) {
  Map map;
  return CpuMilliseconds([&] {
    map = PlanMap(std::to_string(seed), preset, recipe).value();
    GenerateChunks(map, {.workers = 1}, [](const Chunk&) { return true; }).value();
  });
}

double Sum(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

void Compare(int players, int teams) {
  v1::Recipe recipe;
  recipe.mutable_match()->set_players(players);
  recipe.mutable_match()->set_teams(teams);
  std::vector<double> arenas;
  std::vector<double> skirmishes;
  for (int seed = 0; seed < kSeeds; ++seed) {
    arenas.push_back(Milliseconds(seed, "arena", recipe));
    skirmishes.push_back(Milliseconds(seed, "skirmish", recipe));
  }
  std::printf("| %d | %d | %.1f ms | %.1f ms | %.2f | %.2f |\n", players, teams, Median(arenas),
              Median(skirmishes), Median(skirmishes) / Median(arenas),
              Sum(skirmishes) / Sum(arenas));
  std::fflush(stdout);
}

}  // namespace
}  // namespace terrace

int main() {
  std::puts(
      "| players | teams | arena | skirmish | ratio of medians | of means |\n| --- | --- | --- | "
      "--- | --- | --- |");
  for (const int players : {2, 3, 4, 6, 8}) terrace::Compare(players, 0);
  for (const int players : {4, 8}) terrace::Compare(players, 2);
}
