// Where the chunks that an explorer holds came from.
#pragma once

#include <memory>
#include <string>

#include "absl/status/status.h"
#include "client/explorer.h"

namespace terrace::client {

struct ChunkOrigin {
  std::string map_id;
  Parts parts;
  bool edited = false;  // Edits reached it when it was built.
};

// The origin stays with every copy of the pointer, whatever container a game moves that to.
std::shared_ptr<const Chunk> ShareWithOrigin(Chunk chunk, ChunkOrigin origin);
// Null for a chunk that no explorer gave.
const ChunkOrigin* OriginOf(const std::shared_ptr<const Chunk>& chunk);

// Checks that each chunk in `request.held` is there, and under its own coordinates.
absl::Status CheckHeldPlaces(const WorldRequest& request);
// Checks that they are of the map `map_id`. Unless the stream `verifies` those of no known origin,
// one of them is fetched and compared.
absl::Status CheckHeld(const Client& client, const WorldRequest& request, const std::string& map_id,
                       bool verifies);

}  // namespace terrace::client
