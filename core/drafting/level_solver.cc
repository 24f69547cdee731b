#include "core/drafting/level_solver.h"

#include <algorithm>
#include <cassert>

namespace terrace {

LevelSolver::LevelSolver(size_t flats, int lowest, int highest)
    : edges_(flats), most_(flats, highest), minus_least_(flats, -lowest) {}

void LevelSolver::Link(uint32_t a, uint32_t b, int most_difference) {
  edges_[a].push_back({b, most_difference});
  edges_[b].push_back({a, most_difference});
}

void LevelSolver::Lower(uint32_t flat, int bound, std::vector<int>& bounds) const {
  if (bound >= bounds[flat]) return;
  bounds[flat] = bound;
  std::vector<uint32_t> queue{flat};
  for (size_t next = 0; next < queue.size(); ++next) {
    const uint32_t from = queue[next];
    for (const auto [to, weight] : edges_[from]) {
      if (bounds[from] + weight >= bounds[to]) continue;
      bounds[to] = bounds[from] + weight;
      queue.push_back(to);
    }
  }
}

bool LevelSolver::Restrict(uint32_t flat, int least, int most) {
  Lower(flat, -std::min(least, most_[flat]), minus_least_);
  Lower(flat, std::max(most, -minus_least_[flat]), most_);
  assert(-minus_least_[flat] <= most_[flat]);
  return -minus_least_[flat] >= least && most_[flat] <= most;
}

// One solution only cuts the land and one only fills it. Their mean meets the links too.
std::vector<int> LevelSolver::Solve(std::span<const int> wanted) const {
  std::vector<int> cut = most_;
  std::vector<int> minus_filled = minus_least_;
  for (uint32_t flat = 0; flat < wanted.size(); ++flat) {
    const int level = std::clamp(wanted[flat], -minus_least_[flat], most_[flat]);
    Lower(flat, level, cut);
    Lower(flat, -level, minus_filled);
  }
  for (size_t flat = 0; flat < cut.size(); ++flat) cut[flat] = (cut[flat] - minus_filled[flat]) / 2;
  return cut;
}

}  // namespace terrace
