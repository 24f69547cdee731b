#include "server/engine/scout.h"

#include <utility>

namespace terrace::server {

void Scout::Aim(std::vector<ChunkRect> ranges) {
  due_ |= ranges != ranges_;
  ranges_ = std::move(ranges);
}

void Scout::Advance(const Feed& feed) {
  if (errand_.Busy() || !std::exchange(due_, false)) return;
  Engine& engine = feed.Shared();
  errand_.Start(engine.store.Scouts(), Lane::kBulk, 1, feed.Wake(),
                [&metrics = engine.metrics, plan = feed.SharedPlan(), ranges = ranges_](
                    const std::function<bool()>& cancelled, int) {
                  const Clock::time_point start = Clock::now();
                  for (const ChunkRect& range : ranges) {
                    for (int64_t i = 0; i < BlockCount(range) && !cancelled(); ++i) {
                      PlanRegions(*plan, BlockAt(range, i));
                    }
                  }
                  metrics.CountRegions(SecondsSince(start), /*awaited=*/false);
                  return absl::OkStatus();
                });
}

}  // namespace terrace::server
