#include "core/tiles/poisson.h"

#include "core/math/hash.h"

namespace terrace {
namespace {

constexpr int kTries = 30;
// The diagonal of a cell is just under the spacing, so a cell holds at most one point.
constexpr int32_t kCell = 181;

class PointGrid {
 public:
  explicit PointGrid(const Box& area)
      : box_(area.Grown(4 * kCell)),
        columns_((box_.max.x - box_.min.x) / kCell + 1),
        cells_(columns_ * ((box_.max.z - box_.min.z) / kCell + 1), kVacant) {}

  void Add(Point p) {
    if (box_.Contains(p)) cells_[CellOf(p)] = p;
  }

  // `p` is in the area.
  bool IsClear(Point p, int32_t distance) const {
    const int64_t reach = (distance + kCell - 1) / kCell;
    const Point* center = &cells_[CellOf(p)];
    if (*center != kVacant) return false;
    for (int64_t row = -reach; row <= reach; ++row) {
      bool near = false;
      for (int64_t column = -reach; column <= reach; ++column) {
        near |= SquaredLength(center[row * columns_ + column] - p) < distance * distance;
      }
      if (near) return false;
    }
    return true;
  }

 private:
  static constexpr Point kVacant{1 << 30, 1 << 30};

  int64_t CellOf(Point p) const {
    return (p.z - box_.min.z) / kCell * columns_ + (p.x - box_.min.x) / kCell;
  }

  Box box_;
  int64_t columns_;
  std::vector<Point> cells_;
};

// Uniform over the ring from one to two spacings.
Point DrawStep(Draws& draws) {
  constexpr int32_t kSpan = 4 * kSpacingUnits;
  while (true) {
    const uint64_t bits = draws.Next();
    const Point step{static_cast<int32_t>(bits % kSpan) - kSpan / 2,
                     static_cast<int32_t>((bits >> 32) % kSpan) - kSpan / 2};
    const int64_t squared = SquaredLength(step);
    if (squared >= kSpacingUnits * kSpacingUnits && squared < kSpan * kSpan / 4) return step;
  }
}

}  // namespace

std::vector<Point> SamplePoissonDisc(const Box& area, std::span<const Point> fixed, GapLimit gaps,
                                     uint64_t seed, const std::function<bool()>& cancelled) {
  PointGrid grid(area);
  Draws draws(seed);
  std::vector<Point> points;
  const auto try_add = [&](Point p, int32_t clearance) {
    if (!area.Contains(p) || !grid.IsClear(p, clearance)) return false;
    grid.Add(p);
    points.push_back(p);
    return true;
  };

  std::vector<Point> active(fixed.begin(), fixed.end());
  for (const Point p : fixed) grid.Add(p);
  const Point size = area.max - area.min;
  const Point first = area.min + Point{static_cast<int32_t>(draws.Below(size.x)),
                                       static_cast<int32_t>(draws.Below(size.z))};
  if (try_add(first, kSpacingUnits)) active.push_back(first);

  for (uint32_t round = 1; !active.empty(); ++round) {
    if (round % 4096 == 0 && cancelled && cancelled()) return points;
    const uint32_t chosen = draws.Below(active.size());
    bool added = false;
    for (int i = 0; i < kTries && !added; ++i) {
      added = try_add(active[chosen] + DrawStep(draws), kSpacingUnits);
    }
    if (added) {
      active.push_back(points.back());
    } else {
      active[chosen] = active.back();
      active.pop_back();
    }
  }

  for (int32_t z = area.min.z; z < area.max.z + gaps.step; z += gaps.step) {
    for (int32_t x = area.min.x; x < area.max.x + gaps.step; x += gaps.step) {
      try_add({std::min(x, area.max.x - 1), std::min(z, area.max.z - 1)}, gaps.clearance);
    }
  }
  return points;
}

}  // namespace terrace
