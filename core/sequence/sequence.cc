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
  FindShapes(plan, block, plan.regions.size());
  return Run(plan, block, Stages(), sink);
}

void Sequence::Try(const Plan& plan, const ChunkRect& block, size_t sources,
                   std::span<const SharedEarthworks> own, const Sink& sink) {
  FindShapes(plan, block, sources, own);
  Run(plan, block, Stages(), sink);
}

void Sequence::FindShapes(const Plan& plan, const ChunkRect& block, size_t sources,
                          std::span<const SharedEarthworks> own) {
  const WorldBox box = WorldBox::Of(block).Grown(plan.shaped_halo);
  plan.shapes.FindNear(box, workspace_.shapes);
  std::vector<SharedEarthworks>& lists = workspace_.regions;
  lists.clear();
  for (size_t i = 0; i < sources; ++i) plan.regions[i].find(block, lists);
  lists.insert(lists.end(), own.begin(), own.end());
  for (const SharedEarthworks& list : lists) {
    for (const Earthwork& work : *list) {
      if (work.Reaches(box)) workspace_.shapes.push_back(&work);
    }
  }
}

StageTimes Sequence::Run(const Plan& plan, const ChunkRect& block, std::string_view first,
                         std::string_view last, const Sink& sink) {
  const auto from = std::ranges::find(Stages(), first, &Stage::name);
  const auto to = std::ranges::find(Stages(), last, &Stage::name);
  assert(from <= to && to != Stages().end());
  FindShapes(plan, block, plan.regions.size());
  return Run(plan, block, {from, to + 1}, sink);
}

StageTimes Sequence::Run(const Plan& plan, const ChunkRect& block, std::span<const Stage> stages,
                         const Sink& sink) {
  assert(plan.info.bounds.Contains(block.min) && plan.info.bounds.Contains(block.max));
  Workspace& workspace = workspace_;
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
