// Keeps an ExploreWorld stream supplied with the live edits near its viewers, and no others, and
// tracks which of them each held chunk includes.
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "client/explorer.h"
#include "client/rpc/edit_parcel.h"
#include "client/world_edits.h"

namespace terrace::client {

class EditSync {
 public:
  // What a stream must be told.
  struct Difference {
    bool Empty() const { return withdrawn.empty() && added.empty(); }

    EditList withdrawn;
    EditList added;
  };

  explicit EditSync(WorldEdits edits) : edits_(std::move(edits)), finder_(edits_.Map()) {}

  const WorldEdits& Edits() const { return edits_; }
  absl::Status Add(const v1::Edit& edit) { return Note(edits_.Insert(edit)); }
  absl::Status Withdraw(uint64_t id) { return Note(edits_.Erase(id)); }
  void ForgetCovered();

  // Whether the stream may have to be told something even if no viewer has moved.
  bool Dirty() const { return !dirty_.empty(); }
  // Starts again with a stream that has no edits.
  void Restart();
  // Counts the result as told.
  Difference Advance(const std::map<std::string, Viewer>& viewers);
  // Says that the caller's message number `request` completes a difference.
  void Sent(uint64_t request, Difference difference);

  // What the stream has said.
  void Refused(uint64_t id);
  void Applied(uint64_t requests, const HeldChunks& held);
  void Arrived(ChunkCoord at, std::set<uint64_t> ids);
  void Released(ChunkCoord at) { included_.erase(at); }

  std::vector<uint64_t> Included(ChunkCoord at) const;
  // Whether a held chunk may differ from the unedited map's, now or once the stream has the edits.
  bool Concerns(ChunkCoord at) const;

 private:
  absl::Status Note(const absl::StatusOr<EditSet::Change>& change);
  bool IsNearViewer(const Edit& edit) const;
  ChunkRect WindowOf(const Viewer& viewer) const;
  void MoveFarWindows(const std::map<std::string, Viewer>& viewers);
  // Marks the edits that reach `area` outside of `except`.
  void MarkDirty(const ChunkRect& area, const ChunkRect* except);

  WorldEdits edits_;
  const ChunkFinder finder_;
  std::map<ChunkCoord, std::set<uint64_t>> included_;  // Of held chunks.

  // Of the current stream.
  std::map<std::string, ChunkRect> windows_;  // By viewer: every chunk that it can be holding.
  std::vector<ChunkRect> far_windows_;        // Where edits count that far chunks can show.
  std::unordered_map<uint64_t, EditPtr> told_;
  std::set<uint64_t> dirty_;  // Edits that may have to be told or withdrawn.
  std::deque<std::pair<uint64_t, Difference>> unapplied_;  // By the number of their last message.
  std::set<uint64_t> refused_;                             // Since the last Applied.
  bool applied_any_ = false;
};

}  // namespace terrace::client
