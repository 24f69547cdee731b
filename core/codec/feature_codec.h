// Sites, roads, rivers and lakes, to and from the wire. Safe to call from any thread.
#pragma once

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "core/features.h"
#include "terrace/v1/service.pb.h"

namespace terrace {

// Whether the map of a resolved recipe can have any.
inline bool HasFeatures(const v1::Recipe& recipe) {
  return recipe.rivers().spacing() > 0 || !recipe.sites().empty();
}

// Serialised QueryFeaturesResponses: at least one, and as many as it takes to keep each small.
std::vector<std::string> EncodeFeatures(const std::string& map_id, const Features& features);

// Appends those of one message. A number that is not finite is DATA_LOSS.
absl::Status DecodeFeatures(const v1::QueryFeaturesResponse& message, Features& features);

v1::GroundArea ToWire(const GroundArea& area);
GroundArea FromWire(const v1::GroundArea& message);

}  // namespace terrace
