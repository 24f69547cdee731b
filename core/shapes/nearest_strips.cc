#include "core/shapes/nearest_strips.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/shapes/nearest_strips.cc"
#include <hwy/foreach_target.h>

#include "core/math/lanes.h"

HWY_BEFORE_NAMESPACE();
namespace terrace::HWY_NAMESPACE {

size_t PickNearStrips(std::span<const TilePoint> points, const Sample* samples, Point shift,
                      std::span<const QuickStrip> strips, const PickRules& given, uint32_t* picked,
                      uint32_t* nearest, float* dampness) {
  const PickRules rules = given;
  Picker picker(picked);
  for (size_t i = 0; i < points.size(); i += hn::Lanes(kInts)) {
    Ints whole_x;
    Ints whole_z;
    LoadPairs(&points[i], whole_x, whole_z);
    const Floats x = ToFloats(whole_x + Int(shift.x));
    const Floats z = ToFloats(whole_z + Int(shift.z));
    Floats least = Float(1e30F);
    Words index = Word(0);
    for (const QuickStrip& strip : strips) {
      const Floats east = x - Float(strip.x);
      const Floats south = z - Float(strip.z);
      const Floats share = Saturate((east * Float(strip.along_x) + south * Float(strip.along_z)) *
                                    Float(strip.per_squared_length));
      const Floats off_x = east - share * Float(strip.along_x);
      const Floats off_z = south - share * Float(strip.along_z);
      const Floats gap = hn::Sqrt(off_x * off_x + off_z * off_z) - Float(strip.radius);
      index = hn::IfThenElse(hn::RebindMask(kWords, gap < least), Word(strip.index), index);
      least = hn::Min(least, gap);
    }
    hn::StoreU(index, kWords, nearest + i);
    if (dampness != nullptr) {
      const Floats damp = Saturate(Float(1.2F) - least * Float(1.2F / rules.damp_reach));
      hn::StoreU(hn::Max(damp, hn::LoadU(kFloats, dampness + i)), kFloats, dampness + i);
    }
    const Ints level = hn::Min(AsInts(hn::ShiftRight<kLevelShift>(hn::LoadU(kWords, samples + i))),
                               Int(rules.most_sure_level));
    const Floats reach =
        hn::Max(Float(rules.near), Float(rules.far) - ToFloats(level) * Float(rules.per_level));
    picker.Add(hn::RebindMask(kInts, least < reach));
  }
  return picker.Finish(points.size());
}

}  // namespace terrace::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace terrace {

HWY_EXPORT(PickNearStrips);

size_t PickNearStrips(std::span<const TilePoint> points, const Sample* samples, Point shift,
                      std::span<const QuickStrip> strips, const PickRules& rules, uint32_t* picked,
                      uint32_t* nearest, float* dampness) {
  return HWY_DYNAMIC_DISPATCH(PickNearStrips)(points, samples, shift, strips, rules, picked,
                                              nearest, dampness);
}

}  // namespace terrace
#endif
