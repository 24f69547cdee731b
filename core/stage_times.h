// Where the time of a build goes.
#pragma once

#include <span>

namespace terrace {

// Seconds spent in each stage.
struct StageTimes {
  double layout = 0;
  double heights = 0;
  double levels = 0;
  double scatter = 0;
  double ramps = 0;
  double mesh = 0;
  double shapes = 0;
};

// A field of StageTimes, and what metrics and benchmarks call it.
struct StageTimer {
  const char* name;
  double StageTimes::*seconds;
};

// Every field once, in the order that the stages first run.
std::span<const StageTimer> StageTimers();

}  // namespace terrace
