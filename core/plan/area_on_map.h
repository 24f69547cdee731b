// Checks the rectangle of a query against the map.
#pragma once

#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "core/map_info.h"
#include "core/tiles/frame.h"

namespace terrace {

// For messages.
std::string Text(const GroundArea& area);

// The part of an area that is on the map; by default all of the map. An endless world must hold all
// of it. Fails with INVALID_ARGUMENT or OUT_OF_RANGE.
absl::StatusOr<GroundArea> AreaOnMap(const Frame& frame, double unit,
                                     const std::optional<GroundArea>& wanted);

}  // namespace terrace
