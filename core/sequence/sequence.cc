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
int32_t HaloOf(const Plan& plan, bool near_shapes) {
  int32_t halo = 0;
  int32_t previous = 0;
  for (const Stage& stage : Stages()) {
    const StageNeeds needs = stage.needs(plan);
    const int32_t reach = needs.reach + (near_shapes ? needs.reach_near_shapes : 0);
    const int32_t shared = needs.beside_previous ? std::min(previous, reach) : 0;
    halo += reach - shared;
    previous = needs.beside_previous ? std::max(previous, reach) : reach;
  }
  return halo;
}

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
  plan.halo = HaloOf(plan, false);
  plan.shaped_halo = HaloOf(plan, true);
  plan.idle_height = kTopHeight;
  for (const Stage& stage : Stages()) {
    plan.idle_height = std::min(plan.idle_height, stage.needs(plan).idle_up_to);
  }
}

size_t RuleBytes(const Plan& plan) {
  size_t bytes = 0;
  for (const Stage& stage : Stages()) bytes += stage.needs(plan).plan_bytes;
  return bytes;
}

StageTimes Sequence::Build(const Plan& plan, const ChunkRect& block, const Sink& sink) {
  return Run(plan, block, Stages(), sink);
}

StageTimes Sequence::Run(const Plan& plan, const ChunkRect& block, std::string_view first,
                         std::string_view last, const Sink& sink) {
  const auto from = std::ranges::find(Stages(), first, &Stage::name);
  const auto to = std::ranges::find(Stages(), last, &Stage::name);
  assert(from <= to && to != Stages().end());
  return Run(plan, block, {from, to + 1}, sink);
}

StageTimes Sequence::Run(const Plan& plan, const ChunkRect& block, std::span<const Stage> stages,
                         const Sink& sink) {
  assert(plan.info.bounds.Contains(block.min) && plan.info.bounds.Contains(block.max));
  Workspace& workspace = workspace_;
  plan.shapes.FindNear(WorldBox::Of(block).Grown(plan.shaped_halo), workspace.shapes);
  SetRegion(plan.frame, block, workspace.shapes.empty() ? plan.halo : plan.shaped_halo,
            workspace.land.layout);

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
