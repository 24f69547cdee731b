// Chooses the edits that go with a request.
#pragma once

#include <cstdint>
#include <map>

#include "absl/status/status.h"
#include "client/world_edits.h"
#include "core/query/places.h"

namespace terrace::client {

// Fails with INVALID_ARGUMENT if `edits`, which may be null, were made on another map.
absl::Status CheckEditsAreFor(const MapRef& map, const WorldEdits* edits);

// What a call fails with when it has edits and the server does not say `knows_edits`.
absl::Status ServerLacksEdits();

// Finds the chunks of a map that can have ground in an area, before there is a header to ask.
class ChunkFinder {
 public:
  explicit ChunkFinder(const MapSpec& map);

  const ChunkRect& Bounds() const { return bounds_; }
  double ChunkSize() const { return chunk_size_; }
  // It may stick out of the map. A side that is not a number is taken to be far off.
  ChunkRect Around(const GroundArea& area) const;

 private:
  double chunk_size_;
  double overhang_;
  ChunkRect bounds_;
};

// What an edit adds to a serialised request, at most.
int64_t WireBytes(const Edit& edit);

// As many edits as fit one request.
class EditParcel {
 public:
  // `request` is all the rest of it.
  explicit EditParcel(const google::protobuf::MessageLite& request);

  // Takes them all, or returns false and takes none.
  bool Add(const EditList& edits);
  // What to tell a caller whose one `place` has more edits than an empty parcel takes.
  static absl::Status TooMany(const std::string& place);

  void CopyTo(google::protobuf::RepeatedPtrField<v1::Edit>& messages) const;

 private:
  std::map<uint64_t, EditPtr> edits_;
  int64_t bytes_ = 0;
  int64_t size_ = 0;
};

}  // namespace terrace::client
