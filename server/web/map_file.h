// Makes the file that `terrace generate` writes of a map, from calls to the engine.
#pragma once

#include <chrono>
#include <functional>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "core/export/export.h"
#include "server/engine/call.h"
#include "server/web/api.h"

namespace terrace::server {

// A file is put together in memory, so it holds less than a stream may.
inline constexpr int kMaxFileChunks = 256;
inline constexpr int kMaxFilePlacements = 200'000;
inline constexpr int kMaxFilePixels = 2049;  // Along each side.

// `admit` is asked once the caller has passed the checks. Features, and the margin of a tile, take
// a second call. `retry` is set if the engine refuses one for now.
absl::StatusOr<std::string> MakeMapFile(Engine& engine, const Caller& caller,
                                        const WebRequest& request, ExportFormat format,
                                        const std::function<absl::Status()>& admit,
                                        std::optional<std::chrono::milliseconds>& retry);

}  // namespace terrace::server
