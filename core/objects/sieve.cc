#include "core/objects/sieve.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/objects/sieve.cc"
#include <hwy/foreach_target.h>

#include "core/math/lanes.h"

HWY_BEFORE_NAMESPACE();
namespace terrace::HWY_NAMESPACE {

size_t SieveCandidates(const ScatterRules& rules, const Sample* samples, const Tally* tallies,
                       uint32_t salt, size_t count, uint32_t* points) {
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
