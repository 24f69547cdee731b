// Chooses a level for each of some flats, where linked flats may differ by only so much. These are
// difference constraints, so bounds spread along the links as in a shortest-path search.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace terrace {

class LevelSolver {
 public:
  LevelSolver(size_t flats, int lowest, int highest);

  // All links come before any restriction.
  void Link(uint32_t a, uint32_t b, int most_difference);

  // Keeps a flat from `least` to `most`, or as near as earlier restrictions allow. Returns whether
  // they allow it.
  bool Restrict(uint32_t flat, int least, int most);

  // Levels that meet every link and restriction, and stray evenly to both sides of those wanted.
  std::vector<int> Solve(std::span<const int> wanted) const;

 private:
  struct Edge {
    uint32_t to;
    int weight;
  };

  // Lowers one bound, and as many others as the links need.
  void Lower(uint32_t flat, int bound, std::vector<int>& bounds) const;

  std::vector<std::vector<Edge>> edges_;
  std::vector<int> most_;
  std::vector<int> minus_least_;  // Negated, so that it too only falls.
};

}  // namespace terrace
