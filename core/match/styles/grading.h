// Local changes to the levels of painted land. Lengths are lattice units about the map's centre.
#pragma once

#include <span>

#include "core/match/roads.h"
#include "core/match/styles/grain.h"

namespace terrace {

// The runs over which a shore falls by a level, and a cliff rises by one. Level repair only lowers,
// so a shore must be gentle, while a cliff may be as steep as the mesh allows.
inline constexpr double kShoreRun = 2.1 * kPace;
inline constexpr double kCliffRun = 1.7 * kPace;
// A face lies on the level of its lowest corner, so low ground spreads by about this much.
inline constexpr double kSpread = 0.8 * kPace;

// Brings a disc to `level`.
void GradeDisc(Vec2 center, double radius, int level, Raster<float>& levels);

// Gives each ramp a straight wall to cross, with level ground before and behind it.
void GradeRamps(std::span<const PlannedRamp> ramps, Raster<float>& levels);

// Levels the ground under each spawn, and widens it around those that have less than another.
void GradeYards(const Playfield& field, const Grain& grain, const RoadPlan& works,
                std::span<const Vec2> spawns, Raster<float>& levels);

}  // namespace terrace
