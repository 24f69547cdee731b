// Measures a finished match, and holds it to its promises.
#pragma once

#include "absl/status/status.h"
#include "core/map_info.h"
#include "core/match/survey.h"
#include "core/navigation/path_finder.h"

namespace terrace {

// The most that players may differ in a promised walking distance.
inline constexpr double kMostSpread = 0.1;

// Fails with FAILED_PRECONDITION if a drawn shape has taken the ground within a spawn's radius off
// `level`, or put an object there.
absl::Status CheckSpawnGround(const Survey& survey, int level, const Land& land);

// Fails with FAILED_PRECONDITION unless every spawn has its open ground, and a walk to the centre
// and to every other spawn.
absl::Status CheckSpawns(const Survey& survey, const NavMesh& mesh, PathFinder& finder);

// Adds spawns and spreads to a report that has its resources. `mesh` has its objects. Fails with
// FAILED_PRECONDITION if anything is out of reach, or a symmetric match is not fair.
absl::Status MeasureMatch(const Survey& survey, const NavMesh& mesh, PathFinder& finder,
                          MatchReport& report);

}  // namespace terrace
