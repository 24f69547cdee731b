// The changes that players have made to one map. The game owns them, since no server stores any.
//
//   absl::StatusOr<WorldEdits> edits = WorldEdits::Load(map, "world.json");
//   if (absl::IsNotFound(edits.status())) edits = WorldEdits::For(map);
//   const absl::Status added = edits->Add(dig);
//   const absl::StatusOr<FetchedMap> ground = client->FetchMap({.map = map, .edits = &*edits});
//   const absl::Status saved = edits->Save("world.json");
//
// Chunks depend only on which edits it has, and never on the order in which they came.
#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "client/client.h"
#include "core/edits/edit_set.h"
#include "core/recipe/resolve.h"
#include "terrace/v1/edit.pb.h"

namespace terrace::client {

// Const methods, and calls that are given it, may run on several threads at once.
class WorldEdits {
 public:
  // With no edits yet. Fails as a request for the map would.
  static absl::StatusOr<WorldEdits> For(const MapRef& map);
  // Also fails, with INVALID_ARGUMENT, if the file is for another map or has a bad edit.
  static absl::StatusOr<WorldEdits> From(const MapRef& map, const v1::EditFile& file);
  // Also fails with NOT_FOUND if there is no such file.
  static absl::StatusOr<WorldEdits> Load(const MapRef& map, const std::string& path);

  // Whatever fails, the file is whole: the old one or the new.
  absl::Status Save(const std::string& path) const;

  // A bad edit is INVALID_ARGUMENT, is named by its id, and changes nothing. So is one whose id
  // another has. Adding the same edit again does no harm.
  absl::Status Add(const v1::Edit& edit);
  // Restores what the edit changed. An id that no edit has is ignored.
  absl::Status Withdraw(uint64_t id);
  // An edit that later ones cover is never sent, but it is kept and saved, in case those are
  // withdrawn. This forgets such edits for good. It changes no chunk.
  void ForgetCovered();

  // One more than the highest id that it has had. Several game servers must agree on ids instead.
  uint64_t NextId() const { return next_id_; }

  const MapSpec& Map() const { return *map_; }
  // For GenerateChunks and the other calls of core/terrace.h, which give the same bits.
  const EditSet& Set() const { return set_; }

 private:
  friend class EditSync;

  explicit WorldEdits(MapSpec map);

  // As Add and Withdraw, with what they did to the live edits.
  absl::StatusOr<EditSet::Change> Insert(const v1::Edit& edit);
  absl::StatusOr<EditSet::Change> Erase(uint64_t id);

  std::shared_ptr<const MapSpec> map_;
  EditRules rules_;
  EditSet set_;
  uint64_t next_id_ = 1;
};

}  // namespace terrace::client
