#include "core/heights/height_values.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/heights/height_values.cc"
#include <hwy/foreach_target.h>

#include "core/math/lanes.h"

HWY_BEFORE_NAMESPACE();
namespace terrace::HWY_NAMESPACE {
namespace {

HWY_INLINE Ints MapX(const Sites& sites, size_t i) {
  return AsInts(AsWords(hn::LoadU(kInts, sites.x + i)) + Word(sites.origin_x));
}
HWY_INLINE Ints MapZ(const Sites& sites, size_t i) {
  return AsInts(AsWords(hn::LoadU(kInts, sites.z + i)) + Word(sites.origin_z));
}

HWY_INLINE Floats ApplyCurve(const HeightField& field, Floats normalized) {
  Floats value = Float(field.curve_start);
  for (const CurveSegment& segment : field.curve) {
    const Floats along = hn::Max(normalized - Float(segment.from), Float(0));
    value = value + hn::Min(along, Float(segment.length)) * Float(segment.slope);
  }
  return Saturate(value);
}

// A copy of the field's own numbers, which stores to samples cannot alias.
struct Falloff {
  explicit Falloff(const HeightField& field)
      : shape(field.falloff),
        per_x(1.0F / static_cast<float>(std::max(field.falloff_half.x, 1))),
        per_z(1.0F / static_cast<float>(std::max(field.falloff_half.z, 1))),
        end(field.falloff_end),
        steepness(field.falloff_steepness) {}

  HWY_INLINE Floats At(Ints x, Ints z) const {
    const Floats across = hn::Abs(ToFloats(x)) * Float(per_x);
    const Floats down = hn::Abs(ToFloats(z)) * Float(per_z);
    const Floats distance = shape == FalloffShape::kSquare
                                ? hn::Max(across, down)
                                : hn::Sqrt(across * across + down * down);
    return Saturate((Float(end) - distance) * Float(steepness));
  }

  FalloffShape shape;
  float per_x;
  float per_z;
  float end;
  float steepness;
};

// Neighbouring sites span few levels, so only the ends within their range are compared.
void AddLevels(const HeightField& field, int32_t lowest, int32_t highest, size_t count,
               Sample* samples) {
  const std::vector<int32_t>& ends = field.level_ends;
  const auto first = std::lower_bound(ends.begin(), ends.end(), lowest);
  const auto last = std::lower_bound(first, ends.end(), highest);
  if (last == ends.begin()) return;
  for (size_t i = 0; i < count; i += hn::Lanes(kInts)) {
    const Ints height = AsInts(hn::LoadU(kWords, samples + i));
    Ints level = Int(first - ends.begin());
    for (auto end = first; end != last; ++end) {
      level = level - hn::VecFromMask(kInts, height > Int(*end));
    }
    hn::StoreU(AsWords(height | hn::ShiftLeft<kLevelShift>(level)), kWords, samples + i);
  }
}

void AddThemes(const HeightField& field, const float* noise, size_t count, Sample* samples) {
  for (const float end : field.theme_ends) {
    for (size_t i = 0; i < count; i += hn::Lanes(kInts)) {
      const auto beyond = hn::RebindMask(kWords, hn::LoadU(kFloats, noise + i) > Float(end));
      hn::StoreU(
          hn::LoadU(kWords, samples + i) + hn::IfThenElseZero(beyond, Word(1 << kThemeShift)),
          kWords, samples + i);
    }
  }
}

}  // namespace

bool IsSunken(const HeightField& field, Sites sites) {
  if (field.falloff == FalloffShape::kNone) return false;
  const Falloff falloff(field);
  for (size_t i = 0; i < sites.count; i += hn::Lanes(kFloats)) {
    const auto risen = falloff.At(MapX(sites, i), MapZ(sites, i)) > Float(0);
    if (!hn::AllFalse(kFloats, hn::And(risen, hn::FirstN(kFloats, sites.count - i)))) return false;
  }
  return true;
}

void ToHeights(const HeightField& field, Sites sites, const float* noise, uint32_t* heights) {
  const Falloff falloff(field);
  for (size_t i = 0; i < sites.count; i += hn::Lanes(kFloats)) {
    const Floats raw = hn::LoadU(kFloats, noise + i);
    Floats value = ApplyCurve(field, Saturate((raw - Float(field.lowest)) * Float(field.stretch)));
    if (falloff.shape != FalloffShape::kNone)
      value = value * falloff.At(MapX(sites, i), MapZ(sites, i));
    hn::StoreU(AsWords(hn::ConvertTo(kInts, value * Float(kTopHeight))), kWords, heights + i);
  }
}

void GroundBorder(const HeightField& field, Sites sites, uint32_t* heights) {
  if (!field.grounded_border) return;
  const Point half = field.half;
  for (size_t i = 0; i < sites.count; i += hn::Lanes(kInts)) {
    const auto inside =
        hn::And(hn::Abs(MapX(sites, i)) < Int(half.x), hn::Abs(MapZ(sites, i)) < Int(half.z));
    hn::StoreU(AsWords(hn::IfThenElseZero(inside, AsInts(hn::LoadU(kWords, heights + i)))), kWords,
               heights + i);
  }
}

void Classify(const HeightField& field, size_t count, const float* theme_noise, Sample* samples) {
  const auto [lowest, highest] = RangeOf(samples, count);
  AddLevels(field, lowest, highest, count, samples);
  if (theme_noise != nullptr) AddThemes(field, theme_noise, count, samples);
}

}  // namespace terrace::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace terrace {

HWY_EXPORT(IsSunken);
HWY_EXPORT(GroundBorder);
HWY_EXPORT(ToHeights);
HWY_EXPORT(Classify);

bool IsSunken(const HeightField& field, Sites sites) {
  return HWY_DYNAMIC_DISPATCH(IsSunken)(field, sites);
}

void GroundBorder(const HeightField& field, Sites sites, uint32_t* heights) {
  HWY_DYNAMIC_DISPATCH(GroundBorder)(field, sites, heights);
}

void ToHeights(const HeightField& field, Sites sites, const float* noise, uint32_t* heights) {
  HWY_DYNAMIC_DISPATCH(ToHeights)(field, sites, noise, heights);
}

void Classify(const HeightField& field, size_t count, const float* theme_noise, Sample* samples) {
  HWY_DYNAMIC_DISPATCH(Classify)(field, count, theme_noise, samples);
}

void ToSamples(const HeightField& field, const Sites& sites, const float* noise,
               const float* theme_noise, Sample* samples) {
  ToHeights(field, sites, noise, samples);
  PaintHeights(field.image, sites, samples);
  GroundBorder(field, sites, samples);
  Classify(field, sites.count, theme_noise, samples);
}

}  // namespace terrace
#endif
