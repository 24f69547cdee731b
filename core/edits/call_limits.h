// The limits on the edits of one call, which the server enforces and the client library keeps to.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "core/base/refuse.h"
#include "core/edits/edit_set.h"

namespace terrace {

inline constexpr int kMaxRequestBytes = 512 << 10;
// In units of EditSize, of which each takes 1 to 4 KB of memory.
inline constexpr int64_t kMaxRequestEdits = 32'768;
inline constexpr int64_t kMaxStreamEdits = 131'072;
// A stream releases a chunk once it is this far beyond every viewer's radius. Until then it needs
// the edits that reach it.
inline constexpr double kHysteresisChunks = 0.5;

// How many times an edit counts towards those limits: once, unless it is large or has many points.
inline int64_t EditSize(const Edit& edit) {
  constexpr int64_t kChunksPerUnit = 16;
  constexpr int64_t kBytesPerUnit = 128;
  return 1 + std::max(std::ssize(edit.chunks) / kChunksPerUnit,
                      std::ssize(edit.content) / kBytesPerUnit);
}

// Fails, naming the edit `id`, if changing that has uncovered so many others that a chunk is past
// its limit. EditSet itself only checks the chunks of an edit that it adds.
inline absl::Status CheckUncovered(const EditSet& set, const EditSet::Change& change, uint64_t id) {
  std::vector<ChunkCoord> chunks;
  for (const EditPtr& edit : change.now_live) {
    if (edit->id != id) chunks.insert(chunks.end(), edit->chunks.begin(), edit->chunks.end());
  }
  std::sort(chunks.begin(), chunks.end());
  chunks.erase(std::unique(chunks.begin(), chunks.end()), chunks.end());
  for (const ChunkCoord at : chunks) {
    int64_t load = 0;
    for (const EditPtr& edit : set.Reaching(at)) load += edit->load;
    if (load <= kMaxChunkEditLoad) continue;
    return Refuse(
        "edit %d: this change would uncover edits that take chunk %d,%d to a load of over %d; "
        "withdraw some of those first",
        id, at.x, at.z, kMaxChunkEditLoad);
  }
  return absl::OkStatus();
}

// As EditSet::Add and EditSet::Withdraw, with that check. A failure leaves the set as it was.
inline absl::StatusOr<EditSet::Change> AddWithinLoad(EditSet& set, const EditPtr& edit) {
  absl::StatusOr<EditSet::Change> change = set.Add(edit);
  if (!change.ok()) return change;
  const absl::Status status = CheckUncovered(set, *change, edit->id);
  if (status.ok()) return change;
  set.Withdraw(edit->id);
  return status;
}

inline absl::StatusOr<EditSet::Change> WithdrawWithinLoad(EditSet& set, uint64_t id) {
  EditPtr edit = set.Find(id);
  EditSet::Change change = set.Withdraw(id);
  const absl::Status status = CheckUncovered(set, change, id);
  if (status.ok()) return change;
  set.Add(std::move(edit)).IgnoreError();  // It fitted before.
  return status;
}

}  // namespace terrace
