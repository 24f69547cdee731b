#include "core/connect/bitmap.h"

#include <algorithm>
#include <bit>
#include <cassert>
#include <cmath>

namespace terrace {
namespace {

constexpr uint64_t kAllBits = ~uint64_t{0};

// The same as std::floor for the values here, which without SSE4 is a call.
int32_t RoundDown(double value) {
  constexpr int32_t kLift = 1 << 20;
  return static_cast<int32_t>(value + kLift) - kLift;
}

}  // namespace

Bitmap::Bitmap(const Box& cells)
    : cells_{{cells.min.x & ~63, cells.min.z}, {(cells.max.x + 63) & ~63, cells.max.z}},
      stride_((cells_.max.x - cells_.min.x) / 64),
      words_(static_cast<size_t>(stride_) * (cells_.max.z - cells_.min.z)) {}

inline void Bitmap::BlockRun(int32_t z, int32_t first, int32_t end) {
  first = std::max(first, cells_.min.x) - cells_.min.x;
  const int32_t last = std::min(end, cells_.max.x) - cells_.min.x - 1;
  if (first > last) return;
  uint64_t* word = Row(z) + first / 64;
  uint64_t bits = kAllBits << first % 64;
  for (; word < Row(z) + last / 64; bits = kAllBits) *word++ |= bits;
  *word |= bits & kAllBits >> (63 - last % 64);
}

// A row's western end lies on the capsule's western side, or else on the disc at an end. Either way
// it is on the circle about one point of the axis, and so is the eastern end.
void Bitmap::Block(const Capsule& capsule) {
  const bool southward = capsule.a.z <= capsule.b.z;
  const Vec2 north = (southward ? capsule.a : capsule.b) * (1.0 / kBitUnits) - Vec2{0.5, 0.5};
  const Vec2 south = (southward ? capsule.b : capsule.a) * (1.0 / kBitUnits) - Vec2{0.5, 0.5};
  const double radius = capsule.radius / kBitUnits;
  // A slight tilt spares the level axis a case of its own.
  const Vec2 axis{south.x - north.x, south.z - north.z + 0x1p-20};
  const double slant = axis.x / axis.z;
  const double lean = radius * axis.x / Length(axis);
  const auto end_at = [&](double down, double side) {
    const double along = std::min(std::max(down + side * lean, 0.0), axis.z);
    const double squared = radius * radius - (down - along) * (down - along);
    return north.x + along * slant + side * std::sqrt(std::abs(squared));
  };
  const int32_t last = std::min(RoundDown(south.z + radius), cells_.max.z - 1);
  for (int32_t z = std::max(RoundDown(north.z - radius) + 1, cells_.min.z); z <= last; ++z) {
    BlockRun(z, RoundDown(end_at(z - north.z, -1)) + 1, RoundDown(end_at(z - north.z, 1)) + 1);
  }
}

void Bitmap::Block(const Bitmap& other, Point shift) {
  assert(shift.x % 64 == 0);
  const Box both = cells_.Clipped(other.cells_.Moved(shift));
  if (both.Empty()) return;
  for (int32_t z = both.min.z; z < both.max.z; ++z) {
    const uint64_t* from =
        other.Row(z - shift.z) + (both.min.x - shift.x - other.cells_.min.x) / 64;
    uint64_t* to = Row(z) + (both.min.x - cells_.min.x) / 64;
    for (int32_t x = both.min.x; x < both.max.x; x += 64) *to++ |= *from++;
  }
}

void Bitmap::BlockOutside(const Box& cells) {
  for (int32_t z = cells_.min.z; z < cells_.max.z; ++z) {
    const bool inside = z >= cells.min.z && z < cells.max.z;
    BlockRun(z, cells_.min.x, inside ? cells.min.x : cells_.max.x);
    BlockRun(z, cells.max.x, cells_.max.x);
  }
}

// From the disc's top row to its middle one, a copy is widened to the row's width and laid over the
// result, that far up and down.
Bitmap Bitmap::Dilated(double radius) const {
  Bitmap result = *this;
  std::vector<uint64_t> wide = words_;
  std::vector<uint64_t> wider = words_;
  const size_t count = words_.size();
  int width = 0;
  for (int row = static_cast<int>(radius); row >= 0; --row) {
    for (; (width + 1) * (width + 1) + row * row <= radius * radius; ++width) {
      for (size_t i = 0; i < count; ++i) wider[i] = wide[i] | wide[i] << 1 | wide[i] >> 1;
      for (size_t i = 1; i < count; ++i) wider[i] |= wide[i - 1] >> 63;
      for (size_t i = 1; i < count; ++i) wider[i - 1] |= wide[i] << 63;
      wide.swap(wider);
    }
    const size_t shift = static_cast<size_t>(row) * stride_;
    for (size_t i = shift; i < count; ++i) result.words_[i] |= wide[i - shift];
    for (size_t i = shift; i < count; ++i) result.words_[i - shift] |= wide[i];
  }
  return result;
}

std::vector<Run> Bitmap::ClearRuns() const {
  std::vector<Run> runs;
  runs.reserve(words_.size());
  std::vector<int32_t> changes(64 * stride_ + 1);
  for (int32_t z = cells_.min.z; z < cells_.max.z; ++z) {
    size_t count = 0;
    uint64_t before = 1;
    for (int32_t word = 0; word < stride_; ++word) {
      const uint64_t bits = Row(z)[word];
      for (uint64_t left = bits ^ (bits << 1 | before); left != 0; left &= left - 1) {
        changes[count++] = cells_.min.x + 64 * word + std::countr_zero(left);
      }
      before = bits >> 63;
    }
    changes[count] = cells_.max.x;
    for (size_t i = 0; i < count; i += 2) runs.push_back({z, changes[i], changes[i + 1]});
  }
  return runs;
}

}  // namespace terrace
