#include "core/sequence/sequence.h"

#include <algorithm>
#include <cassert>
#include <chrono>
#include <vector>

namespace terrace {
namespace {

// The block, and how far beyond it each stage must be right for the next to be:
//
//    +------------------------------------------------+
//    |  tiles: triangles that lack neighbours         |
//    |   +----------------------------------------+   |
//    |   |  patches or levels, whichever is more  |   |
//    |   |   +--------------------------------+   |   |
//    |   |   |  objects or planned ramps      |   |   |
//    |   |   |   +------------------------+   |   |   |
//    |   |   |   |  the block's chunks    |   |   |   |
class Halo {
 public:
  void Add(int32_t reach, bool beside_previous) {
    width_ += reach - (beside_previous ? std::min(previous_, reach) : 0);
    previous_ = beside_previous ? std::max(previous_, reach) : reach;
  }
  int32_t width() const { return width_; }

 private:
  int32_t width_ = 0;
  int32_t previous_ = 0;
};

void RunTimed(std::span<const Stage> stages, const Plan& plan, Workspace& workspace,
              StageTimes& times) {
  auto start = std::chrono::steady_clock::now();
  for (const Stage& stage : stages) {
    stage.run(plan, workspace);
    const auto end = std::chrono::steady_clock::now();
    times.*stage.timer.seconds += std::chrono::duration<double>(end - start).count();
    start = end;
  }
}

std::span<const Stage> StagesBetween(std::string_view first, std::string_view last) {
  const auto from = std::ranges::find(Stages(), first, &Stage::name);
  const auto to = std::ranges::find(Stages(), last, &Stage::name);
  assert(from <= to && to != Stages().end());
  return {from, to + 1};
}

// As SetRegion, for a halo that is not as wide on every side.
void SetNeededRegion(const Frame& frame, const ChunkRect& block, const Box& needed,
                     Layout& layout) {
  const Point beyond = needed.max - (WorldBox::Of(block).max - WorldBox::Of(block).min);
  SetRegion(frame, block, std::max({0, -needed.min.x, -needed.min.z, beyond.x, beyond.z}), layout);
  layout.needed = layout.needed.Clipped(needed);
  layout.region =
      layout.region.Clipped({{needed.min.x & -kTileUnits, needed.min.z & -kTileUnits},
                             {-(-needed.max.x & -kTileUnits), -(-needed.max.z & -kTileUnits)}});
  layout.columns = (layout.region.max.x - layout.region.min.x) / kTileUnits;
}

}  // namespace

std::span<const StageTimer> StageTimers() {
  static const auto& timers = *new std::vector([] {
    std::vector<StageTimer> distinct;
    for (const Stage& stage : Stages()) {
      if (std::ranges::count(distinct, stage.timer.seconds, &StageTimer::seconds) == 0) {
        distinct.push_back(stage.timer);
      }
    }
    return distinct;
  }());
  return timers;
}

ChunkRect ChunksUnder(const ChunkRect& bounds, const WorldBox& box) {
  const auto along = [](int64_t units, int32_t min, int32_t max) {
    return static_cast<int32_t>(std::clamp<int64_t>(FloorDivide(units, kChunkUnits), min, max));
  };
  const auto& [min, max] = bounds;
  const ChunkCoord one{along(box.min.x, min.x, max.x), along(box.min.z, min.z, max.z)};
  const ChunkCoord other{along(box.max.x - 1, min.x, max.x), along(box.max.z - 1, min.z, max.z)};
  return {{std::min(one.x, other.x), std::min(one.z, other.z)},
          {std::max(one.x, other.x), std::max(one.z, other.z)}};
}

void SumUpNeeds(Plan& plan) {
  Halo bare;
  Halo shaped;
  plan.idle_height = kTopHeight;
  for (const Stage& stage : Stages()) {
    const StageNeeds needs = stage.needs(plan);
    bare.Add(needs.reach, needs.beside_previous);
    shaped.Add(needs.reach + needs.reach_near_shapes, needs.beside_previous);
    plan.idle_height = std::min(plan.idle_height, needs.idle_up_to);
  }
  plan.halo = bare.width();
  plan.shaped_halo = shaped.width();
}

size_t RuleBytes(const Plan& plan) {
  size_t bytes = 0;
  for (const Stage& stage : Stages()) bytes += stage.needs(plan).plan_bytes;
  return bytes;
}

StageTimes Sequence::Build(const Plan& plan, const ChunkRect& block, const Sink& sink) {
  Start(plan, block, plan.regions.size());
  return Run(plan, Stages(), sink);
}

StageTimes Sequence::Build(const Plan& plan, const ChunkRect& block,
                           std::span<const Alteration> edits, const Sink& sink) {
  assert(!edits.empty());
  Start(plan, block, plan.regions.size(), {}, edits);
  if (!plan.symmetric_field) return Run(plan, Stages(), sink);
  RestoreMatch(plan);
  return Run(plan, StagesBetween("edits", "faces"), sink);
}

void Sequence::RestoreMatch(const Plan& plan) {
  // In a sequence of its own, since this one would keep the memory of the whole map.
  std::call_once(plan.kept->made, [&plan] {
    const auto whole = std::make_unique<Sequence>();
    whole->Run(plan, plan.info.bounds, "tiles", "border ramps");
    plan.kept->land.emplace(whole->land());
  });
  Run(plan, StagesBetween("tiles", "tiles"), {});
  plan.kept->land->Restore(workspace_.land);
  Run(plan, StagesBetween("levels", "levels"), {});
}

std::optional<WorldBox> Sequence::FindDifference(const Plan& plan, const WorldBox& zone,
                                                 std::span<const Alteration> both,
                                                 size_t count_before,
                                                 std::span<const Alteration> outlines) {
  const ChunkRect block = ChunksUnder(plan.info.bounds, zone);
  const WorldPoint origin = WorldBox::Of(block).min;
  const Box own{zone.min - origin, zone.max - origin};
  workspace_.edited.edits = both;
  const Box needed = workspace_.edited.Needed(plan, origin, own, /*margins=*/false);
  FindShapes(plan, block, needed, plan.regions.size(), {});
  Land& land = workspace_.land;
  SetNeededRegion(plan.frame, block, needed, land.layout);
  // With no chunk in the block, all of the land is halo, which is less work.
  land.layout.block.max = {block.min.x - 1, block.min.z - 1};
  if (plan.symmetric_field) {
    RestoreMatch(plan);
  } else {
    Run(plan, StagesBetween("noise", "shapes"), {});
    Run(plan, StagesBetween("levels", "levels"), {});
  }
  const Box box = workspace_.edited.reshaper.FindDifference(
      plan.shapes, both.first(count_before), both.subspan(count_before), outlines, land);
  const int32_t edge = std::ranges::max_element(outlines, {}, &Alteration::edge)->edge;
  if (box.Empty() || !own.Contains(box.Grown(edge))) return std::nullopt;
  return WorldBox::Of(origin, box);
}

void Sequence::Try(const Plan& plan, const ChunkRect& block, size_t sources,
                   std::span<const SharedEarthworks> own, const Sink& sink) {
  Start(plan, block, sources, own);
  Run(plan, Stages(), sink);
}

StageTimes Sequence::Run(const Plan& plan, const ChunkRect& block, std::string_view first,
                         std::string_view last, const Sink& sink) {
  Start(plan, block, plan.regions.size());
  return Run(plan, StagesBetween(first, last), sink);
}

void Sequence::FindShapes(const Plan& plan, const ChunkRect& block, const Box& needed,
                          size_t sources, std::span<const SharedEarthworks> own) {
  const WorldBox box = WorldBox::Of(WorldBox::Of(block).min, needed);
  plan.shapes.FindNear(box, workspace_.shapes);
  std::vector<SharedEarthworks>& lists = workspace_.regions;
  lists.clear();
  // A source allows for the halo of an unedited block.
  const ChunkRect around = ChunksUnder(plan.info.bounds, box.Grown(-plan.shaped_halo));
  for (size_t i = 0; i < sources; ++i) plan.regions[i].find(around, lists);
  lists.insert(lists.end(), own.begin(), own.end());
  AddReaching(lists, box, workspace_.shapes);
}

void Sequence::Start(const Plan& plan, const ChunkRect& block, size_t sources,
                     std::span<const SharedEarthworks> own, std::span<const Alteration> edits) {
  assert(plan.info.bounds.Contains(block.min) && plan.info.bounds.Contains(block.max));
  const WorldBox box = WorldBox::Of(block);
  workspace_.edited.edits = edits;
  const Box needed =
      workspace_.edited.Needed(plan, box.min, {{}, box.max - box.min}, /*margins=*/true);
  FindShapes(plan, block, needed, sources, own);
  Layout& layout = workspace_.land.layout;
  if (!edits.empty()) return SetNeededRegion(plan.frame, block, needed, layout);
  SetRegion(plan.frame, block, workspace_.shapes.empty() ? plan.halo : plan.shaped_halo, layout);
}

StageTimes Sequence::Run(const Plan& plan, std::span<const Stage> stages, const Sink& sink) {
  Workspace& workspace = workspace_;
  const ChunkRect block = workspace.land.layout.block;
  StageTimes times;
  const auto per_chunk = std::ranges::find(stages, Stage::Scope::kChunk, &Stage::scope);
  RunTimed({stages.begin(), per_chunk}, plan, workspace, times);
  for (uint32_t index = 0; index < block.Count() && per_chunk != stages.end(); ++index) {
    workspace.chunk_index = index;
    RunTimed({per_chunk, stages.end()}, plan, workspace, times);
    if (!sink(workspace.chunk)) break;
  }
  return times;
}

}  // namespace terrace
