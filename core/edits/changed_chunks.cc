#include "core/edits/changed_chunks.h"

#include <algorithm>
#include <iterator>
#include <optional>

#include "core/edits/alterations.h"
#include "core/edits/effects.h"
#include "core/edits/reach.h"

namespace terrace {
namespace {

// The land is looked at this many edges around the outlines, if that is no wider than a chunk.
constexpr int kZoneEdges = 4;

bool IsEarlier(const EditPtr& one, const EditPtr& other) { return one->id < other->id; }

// Holds the outlines of edits that only change the ground and clear it, if they lie close together.
std::optional<WorldBox> ZoneAround(const EditList& edits) {
  WorldBox zone = edits[0]->outline->bounds;
  for (const EditPtr& edit : edits) {
    if (!edit->shape || edit->shape->object || !ChangesGround(*edit->shape)) return std::nullopt;
    const WorldBox box = edit->outline->bounds.Grown(kZoneEdges * edit->longest_edge);
    zone = {{std::min(zone.min.x, box.min.x), std::min(zone.min.z, box.min.z)},
            {std::max(zone.max.x, box.max.x), std::max(zone.max.z, box.max.z)}};
  }
  if (std::max(zone.max.x - zone.min.x, zone.max.z - zone.min.z) > kChunkUnits) return std::nullopt;
  return zone;
}

// Holds all that chunks may differ by, so that one whose square it does not meet is the same.
std::optional<WorldBox> FindChangedBox(const Plan& plan, const EditSet& edits,
                                       const EditSet::Change& change, const EditList& differing,
                                       Sequence& sequence) {
  const std::optional<WorldBox> zone = ZoneAround(differing);
  if (!zone || plan.look == Look::kSmooth || !zone->Meets(WorldBox::Of(plan.info.bounds))) {
    return std::nullopt;
  }
  const ChunkRect block = ChunksUnder(plan.info.bounds, *zone);
  const EditList after = edits.Reaching(block);
  EditList before = change.no_longer_live;
  std::ranges::set_difference(after, change.now_live, std::back_inserter(before), IsEarlier);
  std::ranges::sort(before, IsEarlier);

  std::vector<Alteration> both;
  std::vector<Alteration> outlines;
  PlanEdits(plan, block, before, both);
  const size_t count_before = both.size();
  PlanEdits(plan, block, after, both);
  PlanEdits(plan, block, differing, outlines);
  const auto has_banks = [&](const Alteration& edit) {
    return (edit.work.surface == FaceSurface::kLake || !edit.work.ramps.empty()) &&
           edit.work.bounds.Grown(3 * edit.edge).Meets(*zone);
  };
  if (outlines.empty() || std::ranges::any_of(both, has_banks)) return std::nullopt;

  const std::optional<WorldBox> box =
      sequence.FindDifference(plan, *zone, both, count_before, outlines);
  if (!box) return std::nullopt;
  int32_t margin = 0;
  for (const Alteration& edit : outlines) {
    // An outline lies within the faces whose corners it takes.
    const int32_t cleared = kMostObjectReach + kObjectOverhang + edit.edge;
    margin = std::max({margin, edit.margin, edit.work.clears_objects ? cleared : 0});
  }
  return box->Grown(margin + 1);
}

}  // namespace

std::vector<ChunkCoord> FindChangedChunks(const Plan& plan, const EditSet& edits,
                                          const EditSet::Change& change, Sequence& sequence) {
  EditList differing;
  std::ranges::merge(change.now_live, change.no_longer_live, std::back_inserter(differing),
                     IsEarlier);
  std::vector<ChunkCoord> chunks;
  for (const EditPtr& edit : differing) {
    chunks.insert(chunks.end(), edit->chunks.begin(), edit->chunks.end());
  }
  std::sort(chunks.begin(), chunks.end());
  chunks.erase(std::unique(chunks.begin(), chunks.end()), chunks.end());
  if (chunks.size() <= 1) return chunks;
  if (const auto box = FindChangedBox(plan, edits, change, differing, sequence)) {
    std::erase_if(chunks, [&](ChunkCoord at) { return !WorldBox::Of({at, at}).Meets(*box); });
  }
  return chunks;
}

}  // namespace terrace
