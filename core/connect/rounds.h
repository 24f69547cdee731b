// The rounds of building, surveying and mending that connect one rectangle of chunks.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "core/connect/mender.h"

namespace terrace {

// In chunks.
inline constexpr int64_t kLargestBlock = 36;

// Builds a block with the earthworks so far, and puts its surveys in their places.
using Resurvey = std::function<bool(const ChunkRect& block, const SharedEarthworks& earthworks)>;

// `surveys` are those of `rect`, and `resurvey` keeps them up to date; it returns false to stop.
// The result has the earthworks of all rounds, and a fault that none of them mended.
Mending MendInRounds(const Plan& plan, const ConnectRules& rules, const ChunkRect& rect,
                     std::optional<WorldBox> limits, std::span<const SharedSurvey> surveys,
                     const Resurvey& resurvey);

}  // namespace terrace
