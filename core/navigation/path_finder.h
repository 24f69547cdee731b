// Searches the gates of a navigation mesh. Lengths are lattice units.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/navigation/nav_mesh.h"

namespace terrace {

struct Path {
  std::vector<Vec2> points;
  double length = 0;
};

struct PathLimits {
  // How far short of its goal a path may end, if the agent cannot get there.
  double reach = 0;
  // A search may give up on paths that are longer than this.
  double length = 1e9;
};

// Reuses its memory from one call to the next. The mesh outlives it.
class PathFinder {
 public:
  struct Reached {
    Vec2 at;
    double cost;  // From gate to gate, which is up to a fifth more than the walk.
  };

  explicit PathFinder(const NavMesh& mesh);

  // The region that an agent at `at` can walk in, or 0.
  uint32_t RegionAt(Vec2 at);

  // Whether an agent in `region` can get to `to`, or within `reach` of it.
  bool Reaches(uint32_t region, Vec2 to, double reach);

  std::optional<Path> Find(Vec2 from, Vec2 to, const PathLimits& limits = {});

  // The gates that cost at most `limit` to reach.
  std::vector<Reached> Flood(Vec2 from, double limit);

 private:
  struct Visit {
    uint32_t search = 0;
    uint32_t cost = 0;
    uint32_t previous = 0;
    bool done = false;
  };

  template <typename Suits>
  uint32_t NearestGate(Vec2 at, double reach, Suits suits);
  uint32_t Entry(Vec2 from);
  uint32_t Exit(uint32_t region, Vec2& to, double reach);
  template <typename Estimate, typename Arrive>
  bool Search(uint32_t start, double limit, Estimate estimate, Arrive arrive);
  std::optional<Vec2> BendBefore(uint32_t gate) const;
  void PullTight(std::vector<Vec2>& points) const;

  const NavMesh* mesh_;
  std::vector<Visit> visits_;  // Per edge; a gate uses the lesser of its two.
  uint32_t search_ = 0;
  std::vector<uint64_t> queue_;
  std::vector<uint64_t> gates_;
};

}  // namespace terrace
