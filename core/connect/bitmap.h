// The ground as square cells, with one bit for each: whether it is blocked.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/math/capsule.h"
#include "core/math/point.h"

namespace terrace {

// A cell is half a point spacing wide.
inline constexpr int kBitShift = 7;
inline constexpr int32_t kBitUnits = 1 << kBitShift;

inline Point CellAt(Point units) { return {units.x >> kBitShift, units.z >> kBitShift}; }
inline Vec2 MiddleOf(Point cell) { return (ToVec2(cell) + Vec2{0.5, 0.5}) * kBitUnits; }

// Cells of one row, from `first` up to but not including `end`.
struct Run {
  int32_t z = 0;
  int32_t first = 0;
  int32_t end = 0;

  Point Middle() const { return {(first + end) / 2, z}; }
};

class Bitmap {
 public:
  Bitmap() = default;
  // All clear. It covers at least `cells`.
  explicit Bitmap(const Box& cells);

  // Blocks the cells whose middles are in a capsule, which is in lattice units.
  void Block(const Capsule& capsule);
  // Blocks what `other` does, moved by `shift` cells. `shift.x` is a multiple of 64.
  void Block(const Bitmap& other, Point shift = {});
  void BlockOutside(const Box& cells);

  // With every cell blocked that is within `radius` cells of a blocked one. The first and the last
  // cell of each row must be blocked.
  Bitmap Dilated(double radius) const;

  // The runs of clear cells, by row and then from the west.
  std::vector<Run> ClearRuns() const;

  const Box& cells() const { return cells_; }
  size_t Bytes() const { return words_.capacity() * sizeof(uint64_t); }

 private:
  uint64_t* Row(int32_t z) { return &words_[static_cast<size_t>(z - cells_.min.z) * stride_]; }
  const uint64_t* Row(int32_t z) const {
    return &words_[static_cast<size_t>(z - cells_.min.z) * stride_];
  }
  void BlockRun(int32_t z, int32_t first, int32_t end);

  Box cells_;
  int32_t stride_ = 0;  // Words in a row.
  std::vector<uint64_t> words_;
};

}  // namespace terrace
