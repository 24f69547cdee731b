// A match with no style: the recipe's own land, with roads between fixed spawns.
#pragma once

#include <functional>
#include <span>

#include "absl/status/status.h"
#include "core/sequence/sequence.h"

namespace terrace {

// `sequence` has the tiles of the whole map. On success the plan has chunks and a report.
absl::Status BuildPlainMatch(const Settings& settings, std::span<const Shape> shapes,
                             const std::function<bool()>& cancelled, Sequence& sequence,
                             Plan& plan);

}  // namespace terrace
