// The generator's stages, in the one order that every map is built in.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "core/sequence/plan.h"
#include "core/sequence/workspace.h"
#include "core/stage_times.h"

namespace terrace {

// What a stage needs for one map. Lengths are lattice units.
struct StageNeeds {
  // How far from a vertex it reads what earlier stages wrote, and how much farther near a shape.
  int32_t reach = 0;
  int32_t reach_near_shapes = 0;
  // It reads nothing of the stage before, so only the greater of their reaches counts.
  bool beside_previous = false;
  // It has nothing to do where no height value is above this.
  int32_t idle_up_to = kTopHeight;
  size_t plan_bytes = 0;  // The memory of its rules.
};

struct Stage {
  enum class Scope { kBlock, kChunk };
  using Needs = StageNeeds(const Plan&);
  using Run = void(const Plan&, Workspace&);

  // A stage that leaves out any of these does not compile.
  constexpr Stage(std::string_view its_name, StageTimer its_timer, Scope its_scope,
                  Needs* its_needs, Run* its_run)
      : name(its_name), timer(its_timer), scope(its_scope), needs(its_needs), run(its_run) {}

  std::string_view name;
  StageTimer timer;  // Several stages may share one.
  Scope scope;       // Those that run once per block come first.
  Needs* needs;
  Run* run;
};

std::span<const Stage> Stages();

}  // namespace terrace
