#include "core/heights/height_grid.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/heights/height_grid.cc"
#include <hwy/foreach_target.h>

#include "core/math/lanes.h"

HWY_BEFORE_NAMESPACE();
namespace terrace::HWY_NAMESPACE {
namespace {

// `at` is a coordinate, of which the part within its cell counts.
HWY_INLINE Ints Between(Ints from, Ints to, Ints at) {
  return from + hn::ShiftRight<kGridShift>((to - from) * (at & Int((1 << kGridShift) - 1)));
}

HWY_INLINE Ints Between(Words pair, Ints at) {
  return Between(AsInts(pair & Word(0xFFFF)), AsInts(hn::ShiftRight<16>(pair)), at);
}

}  // namespace

void Interpolate(const HeightGrid& grid, Point corner, std::span<const TilePoint> points,
                 uint32_t* heights) {
  const Point shift = corner - grid.box.min;
  const Point last = grid.box.max - grid.box.min - Point{1, 1};
  const int32_t columns = grid.columns;
  const uint32_t* const pairs = grid.pairs.data();
  for (size_t i = 0; i < points.size(); i += hn::Lanes(kInts)) {
    Ints x;
    Ints z;
    LoadPairs(&points[i], x, z);
    x = hn::Clamp(x + Int(shift.x), Int(0), Int(last.x));
    z = hn::Clamp(z + Int(shift.z), Int(0), Int(last.z));
    const Words node =
        AsWords(hn::ShiftRight<kGridShift>(z) * Int(columns) + hn::ShiftRight<kGridShift>(x));
    const Ints near = Between(Gather(pairs, node), x);
    const Ints far = Between(Gather(pairs + columns, node), x);
    hn::StoreU(AsWords(Between(near, far, z)), kWords, heights + i);
  }
}

bool NodesStayBelow(const HeightGrid& grid, const Box& box, int32_t limit) {
  const auto cell = [&](Point p) {
    const Point last = grid.box.max - grid.box.min - Point{1, 1};
    return Point{std::clamp(p.x - grid.box.min.x, 0, last.x) >> kGridShift,
                 std::clamp(p.z - grid.box.min.z, 0, last.z) >> kGridShift};
  };
  const Point first = cell(box.min);
  const Point end = cell(box.max) + Point{2, 2};
  for (int32_t row = first.z; row < end.z; ++row) {
    for (int32_t column = first.x; column < end.x; column += hn::Lanes(kInts)) {
      const Words pair = hn::LoadU(kWords, &grid.pairs[row * grid.columns + column]);
      const auto higher = AsInts(pair & Word(0xFFFF)) > Int(limit);
      if (!hn::AllFalse(kInts, hn::And(higher, hn::FirstN(kInts, end.x - column)))) return false;
    }
  }
  return true;
}

}  // namespace terrace::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace terrace {

HWY_EXPORT(Interpolate);
HWY_EXPORT(NodesStayBelow);

void Interpolate(const HeightGrid& grid, Point corner, std::span<const TilePoint> points,
                 uint32_t* heights) {
  HWY_DYNAMIC_DISPATCH(Interpolate)(grid, corner, points, heights);
}

bool NodesStayBelow(const HeightGrid& grid, const Box& box, int32_t limit) {
  return HWY_DYNAMIC_DISPATCH(NodesStayBelow)(grid, box, limit);
}

}  // namespace terrace
#endif
