// The edits of one map, indexed by place. No call takes longer for edits that lie elsewhere.
//
// An edit is live unless later ones cover it. Only live edits need to be sent, built or saved: the
// others change no bit. The set keeps them aside, and they come back to life if what covered them
// is withdrawn. So chunks depend only on which edits the set has, and never on how they came.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

#include "absl/status/statusor.h"
#include "core/edits/edit.h"

namespace terrace {

// Const methods may run on several threads at once.
class EditSet {
 public:
  // What a call did to the live edits. The chunks that they reach are those that may have changed.
  struct Change {
    EditList now_live;
    EditList no_longer_live;
  };

  EditSet();
  EditSet(const EditSet& other);
  EditSet(EditSet&& other) noexcept;
  EditSet& operator=(EditSet other) noexcept;
  ~EditSet();

  // Adding an edit again changes nothing. Fails with INVALID_ARGUMENT, names the edit and leaves
  // the set as it was, if another has its id or a chunk's live edits would pass kMaxChunkEditLoad.
  absl::StatusOr<Change> Add(EditPtr edit);

  // An id that the set does not have changes nothing.
  Change Withdraw(uint64_t id);

  // Null if the set has no such edit, live or not.
  EditPtr Find(uint64_t id) const;
  bool IsLive(uint64_t id) const;

  // The live edits that reach a chunk, or any chunk of an area.
  EditList Reaching(ChunkCoord at) const;
  EditList Reaching(const ChunkRect& area) const;
  // The same for chunks of any `lod`, less the edits that are too small to see in them.
  EditList Showing(const ChunkRect& chunks, int lod) const;

  EditList Live() const;
  EditList All() const;
  size_t LiveCount() const;
  size_t Count() const;

 private:
  class Index;
  std::unique_ptr<Index> index_;
};

}  // namespace terrace
