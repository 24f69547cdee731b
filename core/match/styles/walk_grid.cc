#include "core/match/styles/walk_grid.h"

#include <algorithm>
#include <array>
#include <utility>

namespace terrace {

void Fence(Raster<uint8_t>& tolls) {
  std::fill_n(tolls.values.begin(), tolls.columns, 0);
  std::fill_n(tolls.values.rbegin(), tolls.columns, 0);
  for (int row = 1; row < tolls.rows; ++row)
    tolls[row * tolls.columns] = tolls[row * tolls.columns - 1] = 0;
}

// Two sweeps, in which each node takes the best of what its earlier neighbours have found.
Raster<Point> StepsToBlocked(const Raster<uint8_t>& tolls) {
  constexpr int32_t kUnknown = 1 << 14;
  Raster<Point> steps(tolls, {});
  const int count = static_cast<int>(tolls.Count());
  const int columns = tolls.columns;
  for (int node = 0; node < count; ++node) steps[node].x = tolls[node] == 0 ? 0 : kUnknown;
  for (const int way : {-1, 1}) {
    for (int i = 0; i < count; ++i) {
      const int node = way < 0 ? i : count - 1 - i;
      if (tolls[node] == 0) continue;
      Point best = steps[node];
      int32_t least = best.x * best.x + best.z * best.z;
      for (const Point to : {Point{way, 0}, Point{-1, way}, Point{0, way}, Point{1, way}}) {
        const Point step = to + steps[node + to.z * columns + to.x];
        const int32_t squared = step.x * step.x + step.z * step.z;
        best = squared < least ? step : best;
        least = std::min(least, squared);
      }
      steps[node] = best;
    }
  }
  return steps;
}

// Dijkstra's algorithm with a ring of buckets, one for each cost.
WalkGrid::WalkGrid(const Raster<uint8_t>& tolls, std::span<const Vec2> sources,
                   std::span<const Vec2> goals, std::span<const uint32_t> delays)
    : frame_(tolls), visits_(tolls.Count()) {
  constexpr uint32_t kStraight = 5;
  constexpr uint32_t kSlanting = 7;
  constexpr uint32_t kBuckets = 256;
  static_assert(kSlanting * kMostToll < kBuckets);
  const int columns = tolls.columns;
  const std::array<int, 8> steps{1,           -1,           columns,     -columns,
                                 columns + 1, -columns - 1, columns - 1, 1 - columns};
  std::vector<std::vector<int>> buckets(kBuckets);
  size_t waiting = 0;
  size_t reached = 0;
  const uint32_t last_start = delays.empty() ? 0 : std::ranges::max(delays);
  for (uint32_t cost = 0; waiting > 0 || cost <= last_start; ++cost) {
    std::vector<int>& bucket = buckets[cost % kBuckets];
    for (size_t source = 0; source < sources.size() && cost <= last_start; ++source) {
      const int node = frame_.Nearest(sources[source]);
      if (tolls[node] == 0 || (!delays.empty() && delays[source] != cost)) continue;
      visits_[node] = {cost, static_cast<int32_t>(source), 0};
      bucket.push_back(node);
      ++waiting;
    }
    for (const int node : bucket) {
      if (visits_[node].cost != cost) continue;
      for (size_t k = 0; k < steps.size(); ++k) {
        const int next = node + steps[k];
        const uint32_t total = cost + tolls[next] * (k < 4 ? kStraight : kSlanting);
        if (total >= visits_[next].cost || total == cost) continue;
        visits_[next] = {total, visits_[node].source, steps[k]};
        buckets[total % kBuckets].push_back(next);
        ++waiting;
      }
    }
    waiting -= bucket.size();
    bucket.clear();
    while (reached < goals.size() && CostOf(frame_.Nearest(goals[reached])) <= cost) ++reached;
    if (reached > 0 && reached == goals.size()) break;
  }
}

std::vector<Vec2> WalkGrid::WayBack(int node) const {
  std::vector<Vec2> way{frame_.At(node)};
  while (visits_[node].step != 0) way.push_back(frame_.At(node -= visits_[node].step));
  return way;
}

}  // namespace terrace
