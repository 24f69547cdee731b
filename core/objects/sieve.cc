#include "core/objects/sieve.h"

#include <array>
#include <span>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/objects/sieve.cc"
#include <hwy/foreach_target.h>

#include "core/math/lanes.h"

HWY_BEFORE_NAMESPACE();
namespace terrace::HWY_NAMESPACE {

namespace {

// Computes what DrawFor and HeightBand::Covers do, for each open rule that the square has ground
// for.
size_t SieveByRule(const ScatterRules& rules, const Sample* samples, const Tally* tallies,
                   uint32_t salt, size_t count, uint32_t* points) {
  struct Open {
    uint32_t salt;
    int32_t odds;
    int32_t below;  // The band lies between these.
    int32_t above;
  };
  std::array<Open, 64> opens;
  size_t open_count = 0;
  const auto [least, most] = HeightRange({samples, count});
  for (int theme = ThemeOf(least); theme <= ThemeOf(most) && count > 0; ++theme) {
    for (const uint16_t index : rules.open_rules[theme]) {
      const ScatterRule& rule = rules.rules[index];
      if (!rule.band.Meets(least, most)) continue;
      const auto first = static_cast<int32_t>(rule.band.first);
      // With too many rules to list, one that always chooses stands for them all.
      const bool full = open_count == opens.size();
      opens[full ? 0 : open_count++] =
          full ? Open{0, kCertain, -1, kCertain}
               : Open{rule.purpose * kHashX, static_cast<int32_t>(rule.odds), first - 1,
                      first + static_cast<int32_t>(rule.band.count)};
    }
  }
  PointRandoms randoms(salt);
  Picker picker(points);
  for (size_t i = 0; i < count; i += hn::Lanes(kWords)) {
    const Ints height = AsInts(hn::LoadU(kWords, samples + i) & Word(kCertain - 1));
    const Words dice = randoms.Next();
    const Words mixed = dice ^ hn::ShiftRight<16>(dice);
    Ints search;
    Ints patch;
    LoadPairs(tallies + i, search, patch);
    auto chosen = patch > Int(0);
    for (const Open& open : std::span(opens.data(), open_count)) {
      const Ints draw = AsInts(hn::ShiftRight<8>((mixed ^ Word(open.salt)) * Word(kHashFirst)));
      chosen = hn::Or(chosen, hn::And(draw < Int(open.odds),
                                      hn::And(height > Int(open.below), height < Int(open.above))));
    }
    picker.Add(chosen);
  }
  return picker.Finish(count);
}

}  // namespace

size_t SieveCandidates(const ScatterRules& rules, const Sample* samples, const Tally* tallies,
                       uint32_t salt, size_t count, uint32_t* points) {
  if (rules.draws_by_rule) return SieveByRule(rules, samples, tallies, salt, count, points);
  const int32_t* const bucket_odds = rules.bucket_odds.data();
  const Ints last_bucket = Int(rules.bucket_odds.size() - 1);
  PointRandoms dice(salt);
  Picker picker(points);
  for (size_t i = 0; i < count; i += hn::Lanes(kWords)) {
    const Words sample = hn::LoadU(kWords, samples + i);
    const Ints bucket = AsInts(hn::ShiftRight<kBucketShift>(sample) & Word(kBucketMask));
    const Ints odds = hn::GatherIndex(kInts, bucket_odds, hn::Min(bucket, last_bucket));
    Ints search;
    Ints patch;
    LoadPairs(tallies + i, search, patch);
    picker.Add(hn::Or(odds > AsInts(hn::ShiftRight<8>(dice.Next())), patch > Int(0)));
  }
  return picker.Finish(count);
}

}  // namespace terrace::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace terrace {

HWY_EXPORT(SieveCandidates);

size_t SieveCandidates(const ScatterRules& rules, const Sample* samples, const Tally* tallies,
                       uint32_t salt, size_t count, uint32_t* points) {
  return HWY_DYNAMIC_DISPATCH(SieveCandidates)(rules, samples, tallies, salt, count, points);
}

}  // namespace terrace
#endif
