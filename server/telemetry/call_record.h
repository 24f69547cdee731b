// What logs and metrics say about one call.
#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <optional>
#include <string>

#include "absl/status/status.h"
#include "core/codec/chunk_codec.h"

namespace terrace::server {

using Clock = std::chrono::steady_clock;

inline double SecondsSince(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

enum class Method {
  kGenerateMap,
  kExploreWorld,
  kQuerySurface,
  kQueryPlaces,
  kQueryFeatures,
  kListPresets,
  kUnknown,  // Any that this server does not have.
  kCheckHealth,
  kWatchHealth
};
// Health checks have none, since they are neither guarded, logged nor counted.
inline constexpr std::array<const char*, 7> kMethodNames = {
    "GenerateMap",   "ExploreWorld", "QuerySurface", "QueryPlaces",
    "QueryFeatures", "ListPresets",  "unknown"};

inline bool IsHealth(Method method) { return method >= Method::kCheckHealth; }

// The limit that turned a call away, or cut it off.
enum class Limit { kStreams, kBacklog, kMemory, kRate, kStall };
inline constexpr std::array<const char*, 5> kLimitNames = {"streams", "backlog", "memory", "rate",
                                                           "stall"};

struct CallRecord {
  Method method = Method::kGenerateMap;
  Clock::time_point start = Clock::now();
  std::string peer;
  std::string via;  // The trusted proxy that named the peer, if any.
  std::string token_name;
  std::string seed;
  std::string preset;
  std::string map_id;
  Totals sent;
  uint64_t cached_chunks = 0;
  uint64_t bytes = 0;
  uint64_t edits_added = 0;
  uint64_t edits_withdrawn = 0;
  uint64_t edits_refused = 0;
  std::optional<double> first_chunk_seconds;
  absl::Status status;
  std::optional<Limit> limit;
};

}  // namespace terrace::server
