// Turns all the messages of a call, joined, into the body of an HTTP answer. Joined messages read
// as one, whose lists have the entries of them all.
#pragma once

#include <string>

#include "absl/status/statusor.h"

namespace terrace::server {

// A serialised Chunk.
absl::StatusOr<std::string> ChunkAnswer(const std::string& messages);

// Protobuf's JSON, with the fields' own names and with those that are zero.
absl::StatusOr<std::string> HeaderAnswer(const std::string& messages);
absl::StatusOr<std::string> SurfaceAnswer(const std::string& messages);
absl::StatusOr<std::string> PlacesAnswer(const std::string& messages);
absl::StatusOr<std::string> FeaturesAnswer(const std::string& messages);

}  // namespace terrace::server
