// What the workload `edit` adds to a walk: a world that has been played in, and players who dig.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "client/explorer.h"
#include "client/load/options.h"
#include "client/load/seed_picker.h"
#include "client/world_edits.h"

namespace terrace::client {

// `options.world_edits` digs, spread evenly over a square around (x, z).
absl::StatusOr<WorldEdits> MakePlayedWorld(const MapRef& map, const EditOptions& options, double x,
                                           double z, Random& random);

struct Dig {
  std::optional<double> milliseconds;  // From the edit to its chunks, if it changed any.
  uint64_t chunks = 0;
};

// Digs or builds beside a viewer of an explorer that has caught up, and waits for the new ground.
// If it then withdraws the edit and the earlier chunks do not come back, that is DATA_LOSS.
absl::StatusOr<Dig> DigBeside(const Viewer& viewer, const LoadOptions& options, Explorer& world,
                              Random& random);

}  // namespace terrace::client
