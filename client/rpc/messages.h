// What the calls of the service have in common.
#pragma once

#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "client/client.h"
#include "terrace/v1/service.pb.h"

namespace terrace::client {

// Text that is not UTF-8 cannot cross the wire, so the server would never get to refuse it.
absl::Status CheckSendable(const MapRef& map);

// Fills in the three fields that name a map.
template <typename Request>
void NameMap(const MapRef& map, Request& request) {
  request.set_seed(map.seed);
  request.set_preset(map.preset);
  if (map.recipe.ByteSizeLong() > 0) *request.mutable_recipe() = map.recipe;
}

v1::GenerateMapRequest ToMessage(const MapRequest& request);
v1::QueryPlacesRequest ToMessage(const MapRef& map, const PlacesRequest& request);

// Takes the recipe out of `message`. Unless `map_id` is empty, a header of any other map is
// DATA_LOSS: its chunks would not fit those that the caller holds.
absl::StatusOr<Header> ReadHeader(v1::MapHeader& message, const std::string& map_id);

absl::Status Parse(std::string_view bytes, google::protobuf::MessageLite& message);

}  // namespace terrace::client
