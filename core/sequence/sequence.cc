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

// The least block whose own halo holds `needed`, which counts from the corner of `block`.
ChunkRect BlockWithHalo(const Plan& plan, const ChunkRect& block, const Box& needed) {
  const Box inner = needed.Grown(-plan.shaped_halo);
  const auto chunk_at = [&](Point at) {
    const auto& [min, max] = plan.info.bounds;
    return ChunkCoord{
        std::clamp<int32_t>(block.min.x + FloorDivide(at.x, kChunkUnits), min.x, max.x),
        std::clamp<int32_t>(block.min.z + FloorDivide(at.z, kChunkUnits), min.z, max.z)};
  };
  return {chunk_at(inner.min), chunk_at(inner.max - Point{1, 1})};
}

// As SetRegion, for a halo that is not as wide on every side.
void SetNeededRegion(const Frame& frame, const ChunkRect& block, const Box& needed,
                     Layout& layout) {
  const Point beyond = needed.max - (WorldBox::Of(block).max - WorldBox::Of(block).min);
  SetRegion(frame, block, std::max({-needed.min.x, -needed.min.z, beyond.x, beyond.z}), layout);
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
  if (plan.symmetric_field) {
    // In a sequence of its own, since this one would keep the memory of the whole map.
    std::call_once(plan.kept->made, [&plan] {
      const auto whole = std::make_unique<Sequence>();
      whole->Run(plan, plan.info.bounds, "tiles", "border ramps");
      plan.kept->land.emplace(whole->land());
    });
  }
  Start(plan, block, plan.regions.size(), {}, edits);
  if (!plan.symmetric_field) return Run(plan, Stages(), sink);
  const double layout = Run(plan, StagesBetween("tiles", "tiles"), {}).layout;
  plan.kept->land->Restore(workspace_.land);
  AssignLevels(plan.look, plan.terraces, workspace_.land, workspace_.levels);
  StageTimes times = Run(plan, StagesBetween("edits", "faces"), sink);
  times.layout = layout;
  return times;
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

void Sequence::Start(const Plan& plan, const ChunkRect& block, size_t sources,
                     std::span<const SharedEarthworks> own, std::span<const Alteration> edits) {
  assert(plan.info.bounds.Contains(block.min) && plan.info.bounds.Contains(block.max));
  workspace_.edited.edits = edits;
  const Box needed = workspace_.edited.Needed(plan, block);
  const WorldBox box = WorldBox::Of(WorldBox::Of(block).min, needed);
  plan.shapes.FindNear(box, workspace_.shapes);
  std::vector<SharedEarthworks>& lists = workspace_.regions;
  lists.clear();
  const ChunkRect around = BlockWithHalo(plan, block, needed);
  for (size_t i = 0; i < sources; ++i) plan.regions[i].find(around, lists);
  lists.insert(lists.end(), own.begin(), own.end());
  for (const SharedEarthworks& list : lists) {
    for (const Earthwork& work : *list) {
      if (work.Reaches(box)) workspace_.shapes.push_back(&work);
    }
  }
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
