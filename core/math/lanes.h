// Vector types and hashing for the files that Highway compiles once per instruction set. It is
// included once per target, so it has a toggling guard.
#if defined(TERRACE_CORE_MATH_LANES_H) == defined(HWY_TARGET_TOGGLE)
#ifdef TERRACE_CORE_MATH_LANES_H
#undef TERRACE_CORE_MATH_LANES_H
#else
#define TERRACE_CORE_MATH_LANES_H
#endif

#include <hwy/highway.h>

#include <bit>
#include <utility>

#include "core/base/buffer.h"
#include "core/math/hash.h"

HWY_BEFORE_NAMESPACE();
namespace terrace::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

inline constexpr hn::CappedTag<float, kMaxLanes> kFloats;
inline constexpr hn::CappedTag<int32_t, kMaxLanes> kInts;
inline constexpr hn::CappedTag<uint32_t, kMaxLanes> kWords;
using Floats = hn::Vec<hn::CappedTag<float, kMaxLanes>>;
using Ints = hn::Vec<hn::CappedTag<int32_t, kMaxLanes>>;
using Words = hn::Vec<hn::CappedTag<uint32_t, kMaxLanes>>;

HWY_INLINE Floats Float(float value) { return hn::Set(kFloats, value); }
HWY_INLINE Ints Int(int32_t value) { return hn::Set(kInts, value); }
HWY_INLINE Words Word(uint32_t value) { return hn::Set(kWords, value); }
HWY_INLINE Ints AsInts(Words value) { return hn::BitCast(kInts, value); }
HWY_INLINE Words AsWords(Ints value) { return hn::BitCast(kWords, value); }
HWY_INLINE Floats ToFloats(Ints value) { return hn::ConvertTo(kFloats, value); }
HWY_INLINE Floats Saturate(Floats value) { return hn::Min(hn::Max(value, Float(0)), Float(1)); }

HWY_INLINE Floats Blend(Floats from, Floats to, Floats share) { return from + (to - from) * share; }

HWY_INLINE Words Gather(const uint32_t* table, Words indices) {
  return hn::GatherIndex(kWords, table, AsInts(indices));
}

// Loads pairs of int16, such as the points of a tile.
HWY_INLINE void LoadPairs(const void* pairs, Ints& first, Ints& second) {
  const Ints both = hn::LoadU(kInts, static_cast<const int32_t*>(pairs));
  first = hn::ShiftRight<16>(hn::ShiftLeft<16>(both));
  second = hn::ShiftRight<16>(both);
}

// The least and the greatest of one or more values, which are under 2^31.
HWY_INLINE std::pair<int32_t, int32_t> RangeOf(const uint32_t* values, size_t count) {
  const Ints first = Int(values[0]);
  Ints least = first;
  Ints most = first;
  size_t i = 0;
  for (; i + hn::Lanes(kInts) <= count; i += hn::Lanes(kInts)) {
    const Ints value = AsInts(hn::LoadU(kWords, values + i));
    least = hn::Min(least, value);
    most = hn::Max(most, value);
  }
  const Ints tail =
      hn::IfThenElse(hn::FirstN(kInts, count - i), AsInts(hn::LoadU(kWords, values + i)), first);
  return {hn::GetLane(hn::MinOfLanes(kInts, hn::Min(least, tail))),
          hn::GetLane(hn::MaxOfLanes(kInts, hn::Max(most, tail)))};
}

// Lists the indices of the true lanes in a run of masks. It is quickest when few are true.
class Picker {
 public:
  // `picked` has room for one entry per lane.
  HWY_INLINE explicit Picker(uint32_t* picked) : first_(picked), next_(picked) {}

  HWY_INLINE void Add(hn::Mask<hn::DFromV<Ints>> mask) {
    uint64_t bits = 0;
    hn::StoreMaskBits(kInts, mask, reinterpret_cast<uint8_t*>(&bits));
    bits_ |= bits << (seen_ % 64);
    seen_ += hn::Lanes(kInts);
    if (seen_ % 64 == 0) Flush(seen_ - 64);
  }

  // Returns how many of the first `count` lanes were picked.
  HWY_INLINE size_t Finish(size_t count) {
    Flush(seen_ / 64 * 64);
    while (next_ != first_ && next_[-1] >= count) --next_;
    return next_ - first_;
  }

 private:
  HWY_INLINE void Flush(uint32_t start) {
    for (; bits_ != 0; bits_ &= bits_ - 1) *next_++ = start + std::countr_zero(bits_);
  }

  uint32_t* first_;
  uint32_t* next_;
  uint64_t bits_ = 0;
  size_t seen_ = 0;
};

// Gives PointRandom for the indices from 0 on, a vector at a time.
class PointRandoms {
 public:
  HWY_INLINE explicit PointRandoms(uint32_t salt)
      : counter_(hn::Iota(kWords, 0) * Word(kHashX) + Word(salt)) {}

  HWY_INLINE Words Next() {
    const Words dice = (counter_ ^ hn::ShiftRight<15>(counter_)) * Word(kHashSecond);
    counter_ = counter_ + Word(static_cast<uint32_t>(hn::Lanes(kWords)) * kHashX);
    return dice;
  }

 private:
  Words counter_;
};

// The upper bits of the result are well mixed.
HWY_INLINE Words Scramble(Words value) {
  value = value * Word(kHashFirst);
  return (value ^ hn::ShiftRight<15>(value)) * Word(kHashSecond);
}

}  // namespace terrace::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
