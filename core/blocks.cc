#include "core/blocks.h"

#include <algorithm>

namespace terrace {

int64_t BlockCount(const ChunkRect& chunks) {
  return ((chunks.Width() + kBlockSide - 1) / kBlockSide) *
         ((chunks.Depth() + kBlockSide - 1) / kBlockSide);
}

ChunkRect BlockAt(const ChunkRect& chunks, int64_t index) {
  const int64_t columns = (chunks.Width() + kBlockSide - 1) / kBlockSide;
  const ChunkCoord min{static_cast<int32_t>(chunks.min.x + index % columns * kBlockSide),
                       static_cast<int32_t>(chunks.min.z + index / columns * kBlockSide)};
  return {min,
          {std::min(min.x + kBlockSide - 1, chunks.max.x),
           std::min(min.z + kBlockSide - 1, chunks.max.z)}};
}

}  // namespace terrace
