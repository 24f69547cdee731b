// Checks the promises that chunks make, from their arrays alone. It shares no code with the
// generator. Unit, property and fuzz tests all use it.
#pragma once

#include <span>

#include "absl/status/status.h"
#include "core/chunk.h"
#include "core/map_info.h"
#include "core/settings.h"

namespace terrace {

// `chunks` fill a rectangle, in any order, and have geometry, colours and placements. Names the
// first fault among these:
//  - an array of the wrong size, an index out of range, or too many faces;
//  - a face of zero area, ground that faces down, a wall that leans, or a ramp that is too steep;
//  - a face whose walkability does not match its slope and water;
//  - an edge without its reverse, other than on the outline or where the rectangle cuts the map
//    (this also finds T-junctions, and walls that face the wrong way);
//  - an object that floats, stands on a ramp or in a clearing, overlaps another or shares its id.
//    Those of a type that shapes place may stand anywhere on the ground, and overlap each other.
absl::Status CheckMesh(const Settings& settings, const MapInfo& info,
                       std::span<const Chunk> chunks);

}  // namespace terrace
