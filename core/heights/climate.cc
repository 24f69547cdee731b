#include "core/heights/climate.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/heights/climate.cc"
#include <hwy/foreach_target.h>

#include "core/math/lanes.h"

HWY_BEFORE_NAMESPACE();
namespace terrace::HWY_NAMESPACE {
namespace {

// Noise times this, and a half more, nearly always lies between 0 and 1.
constexpr float kNoiseStretch = 1.15F;
// Relief changes more slowly than colour, or each border would be a cliff.
constexpr float kReliefBlend = 0.16F;
// The land above the shore makes this many tiers of mesas.
constexpr float kMesaTiers = 3;
// Objects of two themes mingle in patches of 2 to the power of this many lattice units.
constexpr int kMingleShift = 10;

HWY_INLINE Floats DistanceTo(const ClimateRules::Home& home, Floats temperature, Floats moisture) {
  const Floats warmer = temperature - Float(home.temperature);
  const Floats wetter = moisture - Float(home.moisture);
  return hn::Sqrt(warmer * warmer + wetter * wetter) * Float(home.nearness);
}

// Flat tops with steep sides. `share` runs from 0 at the shore to 1.
HWY_INLINE Floats Mesas(Floats share) {
  const Floats tiers = share * Float(kMesaTiers);
  const Floats tier = ToFloats(hn::ConvertTo(kInts, tiers));
  const Floats within = tiers - tier;
  const Floats cliff = Saturate((within - Float(0.62F)) * Float(7));
  return (tier + within * Float(0.25F) + cliff * Float(0.75F)) * Float(1 / kMesaTiers);
}

}  // namespace

void StretchNoise(size_t count, float* values) {
  for (size_t i = 0; i < count; i += hn::Lanes(kFloats)) {
    hn::StoreU(hn::LoadU(kFloats, values + i) * Float(kNoiseStretch) + Float(0.5F), kFloats,
               values + i);
  }
}

void ShapeByClimate(const ClimateRules& rules, size_t count, ClimateAt climate, uint32_t* heights) {
  const float span = kTopHeight - rules.shore;
  if (span <= 0) return;
  for (size_t i = 0; i < count; i += hn::Lanes(kFloats)) {
    const Floats height = ToFloats(AsInts(hn::LoadU(kWords, heights + i)));
    const auto above = height > Float(rules.shore);
    if (hn::AllFalse(kFloats, above)) continue;
    const Floats temperature = hn::LoadU(kFloats, climate.temperature + i);
    const Floats moisture = hn::LoadU(kFloats, climate.moisture + i);
    Floats distances[kMaxThemes];
    Floats nearest = Float(1e9F);
    for (size_t theme = 0; theme < rules.homes.size(); ++theme) {
      distances[theme] = DistanceTo(rules.homes[theme], temperature, moisture);
      nearest = hn::Min(nearest, distances[theme]);
    }
    Floats total = Float(0);
    Floats relief = Float(0);
    Floats mesas = Float(0);
    for (size_t theme = 0; theme < rules.homes.size(); ++theme) {
      const Floats weight = hn::Max(nearest + Float(kReliefBlend) - distances[theme], Float(0));
      total = total + weight;
      relief = relief + weight * Float(rules.homes[theme].relief);
      mesas = mesas + weight * Float(rules.homes[theme].mesas);
    }
    const Floats per_total = Float(1) / total;
    const Floats share = Saturate((height - Float(rules.shore)) * Float(1 / span));
    // Greater relief bends the land up, and never past the top.
    const Floats factor = relief * per_total;
    const Floats bent =
        Saturate(share * factor / (Float(1) + share * hn::Max(factor - Float(1), Float(0))));
    const Floats shaped = Saturate(Blend(bent, Mesas(bent), mesas * per_total));
    const Floats result =
        hn::IfThenElse(above, Float(rules.shore + 1) + shaped * Float(span - 1), height);
    hn::StoreU(AsWords(hn::ConvertTo(kInts, result)), kWords, heights + i);
  }
}

void ChooseThemes(const ClimateRules& rules, const Sites& sites, ClimateAt climate,
                  const float* dampness, Sample* samples, ThemeBlend* blends) {
  for (size_t i = 0; i < sites.count; i += hn::Lanes(kFloats)) {
    const Words sample = hn::LoadU(kWords, samples + i);
    const Floats height = ToFloats(AsInts(sample & Word((1 << kThemeShift) - 1)));
    const Floats chill = hn::Max(height - Float(rules.shore), Float(0)) * Float(rules.height_chill);
    const Floats temperature = hn::LoadU(kFloats, climate.temperature + i) - chill;
    const Floats damp = dampness == nullptr ? Float(0) : hn::LoadU(kFloats, dampness + i);
    const Floats moisture =
        hn::LoadU(kFloats, climate.moisture + i) + damp * Float(rules.river_moisture);
    // Moisture changes fast on a bank, so the blend must be wider to show.
    const Floats blend =
        Float(rules.blend) + hn::Min(damp, Float(0.3F)) * Float(rules.river_moisture);
    // A distance orders as its bits do. The lowest four are given up for its theme.
    Ints first = Int(INT32_MAX);
    Ints second = first;
    for (size_t theme = 0; theme < rules.homes.size(); ++theme) {
      const Ints bits = hn::BitCast(kInts, DistanceTo(rules.homes[theme], temperature, moisture));
      const Ints key = (bits & Int(~15)) | Int(static_cast<int32_t>(theme));
      second = hn::Min(second, hn::Max(first, key));
      first = hn::Min(first, key);
    }
    if (rules.homes.size() == 1) second = first;
    const Floats lead = hn::BitCast(kFloats, second) - hn::BitCast(kFloats, first);
    const Ints share = hn::ConvertTo(kInts, Saturate(Float(1) - lead / blend) * Float(128));
    const Words x =
        hn::ShiftRight<kMingleShift>(AsWords(hn::LoadU(kInts, sites.x + i)) + Word(sites.origin_x));
    const Words z =
        hn::ShiftRight<kMingleShift>(AsWords(hn::LoadU(kInts, sites.z + i)) + Word(sites.origin_z));
    const Ints luck = AsInts(
        hn::ShiftRight<24>(Scramble(x * Word(kHashX) + z * Word(kHashZ) + Word(rules.salt))));
    const Ints theme = hn::IfThenElse(luck < share, second, first) & Int(15);
    hn::StoreU(sample | AsWords(hn::ShiftLeft<kThemeShift>(theme)), kWords, samples + i);
    hn::StoreU(
        AsWords((first & Int(15)) | hn::ShiftLeft<4>(second & Int(15)) | hn::ShiftLeft<8>(share)),
        kWords, &blends[i].bits);
  }
}

}  // namespace terrace::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace terrace {

HWY_EXPORT(StretchNoise);
HWY_EXPORT(ShapeByClimate);
HWY_EXPORT(ChooseThemes);

void SampleClimate(const ClimateRules& rules, const Sites& sites, ClimateAt climate) {
  SampleNoisePair(rules.noise, sites, climate.temperature, climate.moisture);
  for (float* values : {climate.temperature, climate.moisture}) {
    HWY_DYNAMIC_DISPATCH(StretchNoise)(sites.count, values);
  }
}

void ShapeByClimate(const ClimateRules& rules, size_t count, ClimateAt climate, uint32_t* heights) {
  if (rules.shapes_land) HWY_DYNAMIC_DISPATCH(ShapeByClimate)(rules, count, climate, heights);
}

void ChooseThemes(const ClimateRules& rules, const Sites& sites, ClimateAt climate,
                  const float* dampness, Sample* samples, ThemeBlend* blends) {
  HWY_DYNAMIC_DISPATCH(ChooseThemes)(rules, sites, climate, dampness, samples, blends);
}

}  // namespace terrace
#endif
