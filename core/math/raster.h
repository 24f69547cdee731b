// Values on a square grid that has a node at the origin.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "core/math/plane.h"

namespace terrace {

// Where the nodes are. They count along x and then z.
struct RasterFrame {
  RasterFrame() = default;
  // It reaches at least a cell beyond `half`.
  RasterFrame(Vec2 half, double cell_size)
      : cell(cell_size),
        columns(2 * static_cast<int>(half.x / cell) + 5),
        rows(2 * static_cast<int>(half.z / cell) + 5),
        corner{(1 - columns) * cell / 2, (1 - rows) * cell / 2} {}

  size_t Count() const { return static_cast<size_t>(columns) * rows; }
  Vec2 At(int column, int row) const { return {corner.x + column * cell, corner.z + row * cell}; }
  Vec2 At(int node) const { return At(node % columns, node / columns); }
  bool Covers(Vec2 p) const { return std::abs(p.x) <= -corner.x && std::abs(p.z) <= -corner.z; }
  int Nearest(Vec2 p) const { return RowOf(p.z) * columns + ColumnOf(p.x); }

  // Calls `visit(node, position)` for the nodes within `reach` of the box from `a` to `b`.
  template <typename Visit>
  void ForEachNear(Vec2 a, Vec2 b, double reach, Visit visit) const {
    const int first = ColumnOf(std::min(a.x, b.x) - reach);
    const int last = ColumnOf(std::max(a.x, b.x) + reach);
    const int last_row = RowOf(std::max(a.z, b.z) + reach);
    for (int row = RowOf(std::min(a.z, b.z) - reach); row <= last_row; ++row) {
      for (int column = first; column <= last; ++column) {
        visit(row * columns + column, At(column, row));
      }
    }
  }
  template <typename Visit>
  void ForEach(Visit visit) const {
    ForEachNear(corner, corner * -1, 0, visit);
  }

  double cell = 1;
  int columns = 0;
  int rows = 0;
  Vec2 corner;

 private:
  int ColumnOf(double x) const {
    return static_cast<int>(std::clamp((x - corner.x) / cell + 0.5, 0.0, columns - 1.0));
  }
  int RowOf(double z) const {
    return static_cast<int>(std::clamp((z - corner.z) / cell + 0.5, 0.0, rows - 1.0));
  }
};

template <typename T>
struct Raster : RasterFrame {
  Raster() = default;
  Raster(const RasterFrame& frame, T fill) : RasterFrame(frame), values(frame.Count(), fill) {}

  T& operator[](size_t node) { return values[node]; }
  const T& operator[](size_t node) const { return values[node]; }

  // Bilinear, and constant beyond the edges.
  double Interpolate(Vec2 p) const {
    const double x = std::clamp((p.x - corner.x) / cell, 0.0, columns - 1.001);
    const double z = std::clamp((p.z - corner.z) / cell, 0.0, rows - 1.001);
    const int column = static_cast<int>(x);
    const int row = static_cast<int>(z);
    const auto along = [&](const T* pair) {
      return pair[0] + (double{pair[1]} - pair[0]) * (x - column);
    };
    const double north = along(&values[row * columns + column]);
    return north + (along(&values[(row + 1) * columns + column]) - north) * (z - row);
  }

  std::vector<T> values;
};

}  // namespace terrace
