// `ramps.connect` for a map that is endless, or too large to plan whole.
//
// The map is cut into square panes, and every 2 by 2 of them is a window. A plateau that fits in a
// pane, with room for a trail around it, lies wholly within some window. Each window is connected
// as a small map would be, in four passes, so that the windows of one pass never overlap:
//
//    pass 0          pass 1          pass 2          pass 3
//    +---+---+       -+---+---+-      |   |   |      |   |   |
//    |   |   |        |   |   |      -+---+---+-     +---+---+
//    +---+---+       -+---+---+-      |   |   |      |   |   |
//
// A window sees the earthworks of earlier passes, and its own change no chunk outside it.
#pragma once

#include "core/sequence/plan.h"
#include "core/settings.h"

namespace terrace {

// Appends to the plan's region sources.
void ConnectByWindows(const Settings& settings, Plan& plan);

}  // namespace terrace
