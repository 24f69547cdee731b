// The query of a URL.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "core/map_info.h"

namespace terrace::server {

// httplib's own parser loses part of a value that holds "=", as every `set` does.
class Query {
 public:
  // Reads what follows the "?" of a request's target. A name that is not among `known` is
  // INVALID_ARGUMENT, and so is a repeat of any but "set" and "position".
  static absl::StatusOr<Query> Parse(std::string_view target,
                                     const std::vector<std::string_view>& known);

  std::optional<std::string> Find(std::string_view name) const;
  std::vector<std::string> All(std::string_view name) const;

  // "true" or "false".
  absl::StatusOr<bool> Flag(std::string_view name, bool fallback) const;
  absl::StatusOr<double> Number(std::string_view name, double fallback) const;
  absl::StatusOr<uint64_t> Count(std::string_view name,
                                 uint64_t most = UINT64_MAX) const;  // 0 if it is absent.

  // Says that a parameter has a value that it must not have.
  static absl::Status Refuse(std::string_view name, const std::string& value,
                             const std::string& wanted);

 private:
  std::vector<std::pair<std::string, std::string>> fields_;
};

// From "X0,Z0:X1,Z1".
absl::StatusOr<ChunkRect> ParseChunks(const std::string& text);

// From "X,Z", or for an area "X0,Z0:X1,Z1".
absl::StatusOr<ChunkCoord> ParseChunkCoord(const std::string& text);
absl::StatusOr<Vector> ParsePosition(const std::string& text);
absl::StatusOr<GroundArea> ParseArea(const std::string& text);

}  // namespace terrace::server
