// A match with a style. It draws a layout, makes the land obey it, builds and measures that, and
// draws again if a promise is broken.
#pragma once

#include <functional>
#include <span>

#include "absl/status/status.h"
#include "core/sequence/sequence.h"

namespace terrace {

// `sequence` has the tiles of the whole map. On success the plan has chunks and a report.
absl::Status BuildStyledMatch(const Settings& settings, std::span<const Shape> shapes,
                              const std::function<bool()>& cancelled, Sequence& sequence,
                              Plan& plan);

}  // namespace terrace
