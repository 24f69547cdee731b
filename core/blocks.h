// How a rectangle of chunks is divided for building.
#pragma once

#include <cstdint>

#include "core/chunk.h"

namespace terrace {

// Neighbouring chunks share the work on their borders, so they are built in blocks. Blocks in
// index order, each along x and then along z, are the order of chunks on the wire.
inline constexpr int kBlockSide = 4;
int64_t BlockCount(const ChunkRect& chunks);
ChunkRect BlockAt(const ChunkRect& chunks, int64_t index);

}  // namespace terrace
