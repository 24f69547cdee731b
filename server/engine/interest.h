// Tracks one stream's viewers and the chunks that its caller holds, and says what to send, what
// to check again and what to release. Not thread-safe.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "core/chunk.h"
#include "core/viewer_limits.h"
#include "server/engine/rings.h"

namespace terrace::server {

inline constexpr size_t kMaxHeldChunks = 16384;

// In metres.
struct Viewer {
  std::string name;
  double x = 0;
  double z = 0;
  double radius = 0;
  double far_radius = 0;
};

struct ChunkVersion {
  ChunkCoord at;
  uint64_t content_hash = 0;
};

struct ViewerUpdate {
  bool Empty() const {
    return viewers.empty() && removed.empty() && held.empty() && versions.empty();
  }

  std::vector<Viewer> viewers;
  std::vector<std::string> removed;    // Applied first. Unknown names are ignored.
  std::vector<ChunkCoord> held;        // Unedited.
  std::vector<ChunkVersion> versions;  // Held too, with whatever edits.
};

class Interest {
 public:
  // A viewer may stand outside a finite map, but not beyond the edge of an `endless` one.
  Interest(double chunk_size, const ChunkRect& bounds, bool endless)
      : chunk_size_(chunk_size), bounds_(bounds), endless_(endless) {}

  // Checks and notes an update. It takes effect at the next Survey.
  absl::Status Apply(const ViewerUpdate& update);

  // Works out `Missing`, and which held chunks are no longer needed. Faces reach `overhang` metres
  // beyond their chunk. Fails if more than kMaxHeldChunks are in range. No chunk may be stale.
  absl::Status Survey(double overhang);

  // Gives up the chunks that are no longer needed, unless one that takes their place is still
  // missing. No chunk may be stale.
  std::vector<ChunkKey> Release();

  // About how many chunks a survey looks at, counting each once per viewer.
  int64_t SurveyCost() const;

  // For each viewer, the chunks of the map within its radius and `margin` chunks more, if any.
  std::vector<ChunkRect> Ranges(int margin) const;

  bool Holds(ChunkKey chunk) const { return held_.contains(chunk); }
  // Notes that edits have changed which reach a chunk. It takes effect at the next Recheck.
  void Doubt(ChunkKey chunk);
  // Puts the held chunks that may be out of date before the others in `Missing`. `edited` says
  // whether any edit reaches a chunk.
  void Recheck(const std::function<bool(ChunkCoord)>& edited);

  // First `Stale()` held chunks. Then those in range and not held, nearest to any viewer first.
  const std::deque<ChunkKey>& Missing() const { return missing_; }
  size_t Stale() const { return stale_; }
  // Whether the first of them is held with this hash.
  bool HoldsFirst(uint64_t content_hash) const;
  // Counts it as held with this hash.
  void MarkSent(uint64_t content_hash = 0);

  int64_t Bytes() const;

 private:
  absl::Status Check(const Viewer& viewer, size_t index) const;
  absl::Status Hold(ChunkCoord at, std::optional<uint64_t> content_hash, const char* field,
                    size_t index);

  const double chunk_size_;
  const ChunkRect bounds_;
  const bool endless_;
  std::map<std::string, Viewer> viewers_;
  std::map<ChunkKey, std::optional<uint64_t>> held_;  // With the content hash, if it is known.
  // Held chunks for the next Recheck: in any case, and if an edit reaches them.
  std::set<ChunkKey> doubted_;
  std::set<ChunkCoord> unedited_;
  std::deque<ChunkKey> missing_;
  std::vector<ChunkKey> unneeded_;  // Held.
  Rings rings_;
  size_t stale_ = 0;
};

}  // namespace terrace::server
