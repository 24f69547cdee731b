// Plans the regions around a stream's viewers before they get there, so that no chunk has to wait
// for one. It belongs to one thread at a time.
#pragma once

#include <vector>

#include "server/engine/errand.h"
#include "server/engine/feed.h"

namespace terrace::server {

// How many chunks beyond a viewer's radius are planned. A runner takes over a minute for that.
inline constexpr int kScoutedChunks = 4;

class Scout {
 public:
  // Says which chunks the viewers may soon need.
  void Aim(std::vector<ChunkRect> ranges);

  // Starts on them, unless they are done or it is still busy with earlier ones. Wakes the call when
  // it is done.
  void Advance(const Feed& feed);

 private:
  std::vector<ChunkRect> ranges_;
  bool due_ = false;
  Errand errand_;
};

}  // namespace terrace::server
