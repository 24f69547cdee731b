// The limits of one ExploreWorld stream, which the server enforces and the client checks early.
#pragma once

#include <cstddef>

namespace terrace {

inline constexpr size_t kMaxViewers = 256;
inline constexpr size_t kMaxViewerNameBytes = 128;
inline constexpr int kMaxViewerRadiusChunks = 16;
inline constexpr int kMaxFarRadiusChunks = 1024;

}  // namespace terrace
