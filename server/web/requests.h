// Turns HTTP requests into those of gRPC, which the engine then checks. Safe to call from any
// thread.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "core/recipe/resolve.h"
#include "server/web/api.h"
#include "server/web/query.h"
#include "terrace/v1/service.pb.h"

namespace terrace::server {

absl::Status ApplySets(const Query& query, v1::Recipe& overrides);

// What every route that names a map reads alike.
struct NamedMap {
  Query query;
  MapSpec spec;
  // With the seed, preset, recipe and edits, and `chunks` and `lod` if the route takes them.
  v1::GenerateMapRequest request;

  // A query about the same map.
  template <typename Request>
  Request Ask() const {
    Request other;
    other.set_seed(request.seed());
    other.set_preset(request.preset());
    *other.mutable_recipe() = request.recipe();
    if constexpr (requires { other.edits(); }) *other.mutable_edits() = request.edits();
    return other;
  }
};

// `others` are the route's own parameters.
absl::StatusOr<NamedMap> ReadNamedMap(const WebRequest& request,
                                      const std::vector<std::string_view>& others);

// Each gives a serialised request: the first three for GenerateMap, and the rest for the queries.
absl::StatusOr<std::string> StreamRequest(const WebRequest& request);
absl::StatusOr<std::string> ChunkRequest(const WebRequest& request);
absl::StatusOr<std::string> HeaderRequest(const WebRequest& request);
absl::StatusOr<std::string> SurfaceRequest(const WebRequest& request);
absl::StatusOr<std::string> PlacesQueryRequest(const WebRequest& request);
absl::StatusOr<std::string> FeaturesRequest(const WebRequest& request);

}  // namespace terrace::server
