// Measures a finished match, and holds it to its promises.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/map_info.h"
#include "core/match/survey.h"
#include "core/navigation/path_finder.h"

namespace terrace {

// The most that players may differ in a promised walking distance.
inline constexpr double kMostSpread = 0.1;
// Building room is measured out to this many times the radius of a spawn.
inline constexpr double kRoomRadii = 4;

// The refusal for a match in which something is out of reach.
absl::Status Disconnected(const Settings& settings);

Spread SpreadOf(const MatchReport& report, std::string measure,
                const std::function<double(const Spawn&)>& of);

// Fails with FAILED_PRECONDITION if a drawn shape has taken the ground within a spawn's radius off
// `level`, or put an object there.
absl::Status CheckSpawnGround(const Survey& survey, int level, const Land& land);

// Fails with FAILED_PRECONDITION unless every spawn has its open ground, and a walk to the centre
// and to every other spawn.
absl::Status CheckSpawns(const Survey& survey, const NavMesh& mesh, PathFinder& finder);

// Adds spawns and spreads to a report that has its resources, and returns each player's nearest
// rival, or -1. `mesh` has its objects, and `chunks` its labels. Fails with FAILED_PRECONDITION if
// anything is out of reach, or a symmetric match is not fair.
absl::StatusOr<std::vector<int>> MeasureMatch(const Survey& survey, const NavMesh& mesh,
                                              std::span<const Chunk> chunks, PathFinder& finder,
                                              MatchReport& report);

}  // namespace terrace
