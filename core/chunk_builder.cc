#include <algorithm>
#include <chrono>
#include <utility>

#include "core/generator.h"
#include "core/plan.h"
#include "core/scatter/scatter.h"
#include "core/terrain/levels.h"
#include "core/terrain/mesher.h"
#include "core/terrain/ramp_cutter.h"

namespace terrace {
namespace {

class Stopwatch {
 public:
  // The seconds since the last lap.
  double Lap() {
    const auto now = std::chrono::steady_clock::now();
    return std::chrono::duration<double>(now - std::exchange(last_, now)).count();
  }

 private:
  std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
};

void CopyPlannedChunks(const Plan& plan, const ChunkRect& block, const ChunkBuilder::Sink& sink) {
  for (int32_t z = block.min.z; z <= block.max.z; ++z) {
    for (int32_t x = block.min.x; x <= block.max.x; ++x) {
      if (!sink(plan.chunks[plan.info.bounds.IndexOf({x, z})])) return;
    }
  }
}

}  // namespace

std::span<const StageTimer> StageTimers() {
  static constexpr StageTimer kTimers[] = {
      {"heights", &StageTimes::heights}, {"layout", &StageTimes::layout},
      {"shapes", &StageTimes::shapes},   {"scatter", &StageTimes::scatter},
      {"levels", &StageTimes::levels},   {"ramps", &StageTimes::ramps},
      {"mesh", &StageTimes::mesh}};
  return kTimers;
}

struct ChunkBuilder::Scratch {
  LayoutBuilder layouts;
  HeightGrid grid;
  LevelScratch levels;
  Scatterer scatterer;
  RampCutter cutter;
  Mesher mesher;
  Land land;
  Chunk chunk;
};

ChunkBuilder::ChunkBuilder() : scratch_(std::make_unique<Scratch>()) {}
ChunkBuilder::~ChunkBuilder() = default;

StageTimes ChunkBuilder::Build(const Plan& plan, const ChunkRect& block, const Sink& sink) {
  StageTimes times;
  if (!plan.chunks.empty()) {
    CopyPlannedChunks(plan, block, sink);
    return times;
  }
  auto& [layouts, grid, levels, scatterer, cutter, mesher, land, chunk] = *scratch_;
  Stopwatch watch;
  Layout& layout = land.layout;
  SetRegion(plan.frame, block, plan.halo, layout);
  FillGrid(plan.field, layout, grid);
  times.heights = watch.Lap();
  layouts.Build(plan.frame, layout, [&plan, &layout, &nodes = grid](const Box& box) {
    return StaysBelow(plan.field, layout, nodes, box, plan.idle_height);
  });
  times.layout = watch.Lap();
  SampleField(plan.field, grid, land);
  times.heights += watch.Lap();
  scatterer.GrowPatches(plan.scatter, plan.max_edge, land);
  times.scatter = watch.Lap();
  AssignLevels(plan.look, plan.terraces, land, levels);
  times.levels = watch.Lap();
  scatterer.Scatter(plan.scatter, land);
  times.scatter += watch.Lap();
  for (uint32_t index = 0; index < block.Count(); ++index) {
    cutter.Reset(land);
    CutRamps(plan.ramps, plan.terraces, plan.info.unit, index, cutter, land);
    times.ramps += watch.Lap();
    mesher.Build(plan, land, index, chunk);
    times.mesh += watch.Lap();
    if (!sink(chunk)) break;
    watch.Lap();
  }
  return times;
}

int64_t BlockCount(const ChunkRect& chunks) {
  return ((chunks.Width() + kBlockSide - 1) / kBlockSide) *
         ((chunks.Depth() + kBlockSide - 1) / kBlockSide);
}

ChunkRect BlockAt(const ChunkRect& chunks, int64_t index) {
  const int64_t columns = (chunks.Width() + kBlockSide - 1) / kBlockSide;
  const ChunkCoord min{static_cast<int32_t>(chunks.min.x + index % columns * kBlockSide),
                       static_cast<int32_t>(chunks.min.z + index / columns * kBlockSide)};
  return {min,
          {std::min(min.x + kBlockSide - 1, chunks.max.x),
           std::min(min.z + kBlockSide - 1, chunks.max.z)}};
}

}  // namespace terrace
