// Finds pits: dry ground with a wall that leads up all round it, and no ramp.
#pragma once

#include <vector>

#include "core/connect/survey.h"

namespace terrace {

struct Pit {
  std::vector<Point> outline;
  int rim_level = 0;
};

// A pit may hold others, and water.
std::vector<Pit> FindPits(const AreaSurvey& area);

}  // namespace terrace
