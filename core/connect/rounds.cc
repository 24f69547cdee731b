#include "core/connect/rounds.h"

#include <algorithm>
#include <memory>

#include "core/blocks.h"

namespace terrace {
namespace {

constexpr int kMostRounds = 40;

// The least rectangle around the block's chunks that new earthworks may change.
std::optional<ChunkRect> ChangedIn(const Plan& plan, const ChunkRect& block,
                                   std::span<const Earthwork> works) {
  std::optional<ChunkRect> changed;
  for (int32_t z = block.min.z; z <= block.max.z; ++z) {
    for (int32_t x = block.min.x; x <= block.max.x; ++x) {
      const ChunkRect one{{x, z}, {x, z}};
      const WorldBox box = WorldBox::Of(one).Grown(plan.shaped_halo);
      if (std::ranges::none_of(works, [&](const Earthwork& w) { return w.Reaches(box); })) continue;
      const ChunkRect so_far = changed.value_or(one);
      changed = {{std::min(so_far.min.x, x), so_far.min.z}, {std::max(so_far.max.x, x), z}};
    }
  }
  return changed;
}

// A halo costs about as much as one more row and column of chunks, so one large block may cost less
// than several small ones.
std::vector<ChunkRect> BlocksToRebuild(const Plan& plan, const ChunkRect& rect,
                                       std::span<const Earthwork> works) {
  const auto cost = [](const ChunkRect& block) {
    return (block.Width() + 1) * (block.Depth() + 1);
  };
  std::vector<ChunkRect> blocks;
  int64_t total = 0;
  for (int64_t block = 0; block < BlockCount(rect); ++block) {
    const std::optional<ChunkRect> changed = ChangedIn(plan, BlockAt(rect, block), works);
    if (!changed) continue;
    blocks.push_back(*changed);
    total += cost(*changed);
  }
  const std::optional<ChunkRect> all = ChangedIn(plan, rect, works);
  if (all && all->Count() <= kLargestBlock && cost(*all) <= total) return {*all};
  return blocks;
}

}  // namespace

Mending MendInRounds(const Plan& plan, const ConnectRules& rules, const ChunkRect& rect,
                     std::optional<WorldBox> limits, std::span<const SharedSurvey> surveys,
                     const Resurvey& resurvey) {
  Mender mender(plan, rules, limits);
  const auto all = std::make_shared<std::vector<Earthwork>>();
  for (int round = 0;; ++round) {
    const Mending mending = mender.Mend(AreaSurvey(plan, rules, rect, surveys));
    if (mending.earthworks.empty() || round == kMostRounds) return {*all, mending.fault};
    all->insert(all->end(), mending.earthworks.begin(), mending.earthworks.end());
    for (const ChunkRect& block : BlocksToRebuild(plan, rect, mending.earthworks)) {
      if (!resurvey(block, all)) return {};
    }
  }
}

}  // namespace terrace
