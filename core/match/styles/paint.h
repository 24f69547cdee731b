// Turns a sketch into land.
#pragma once

#include <span>

#include "core/heights/painted_land.h"
#include "core/match/styles/grain.h"
#include "core/match/styles/sketch.h"

namespace terrace {

// Sets `levels` and `shades`. Gaps that are narrower than a choke are mended, and each spawn gets
// about as much level ground as the one with the most.
void Paint(const Playfield& field, const Grain& grain, const Sketch& sketch,
           std::span<const Vec2> spawns, PaintedLand& land);

// For a WalkGrid: 1 on level ground and on ramps.
Raster<uint8_t> PaintedTolls(const Sketch& sketch, const PaintedLand& land);

}  // namespace terrace
