#include "client/world_edits.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/edits/call_limits.h"
#include "core/generator.h"
#include "core/recipe/edit_file.h"
#include "core/recipe/edit_wire.h"

namespace terrace::client {

WorldEdits::WorldEdits(MapSpec map)
    : map_(std::make_shared<const MapSpec>(std::move(map))), rules_(map_->seed, map_->settings) {}

absl::StatusOr<WorldEdits> WorldEdits::For(const MapRef& map) {
  absl::StatusOr<MapSpec> spec = ResolveMap(map.seed, map.preset, map.recipe);
  if (!spec.ok()) return spec.status();
  if (absl::Status status = CheckBuildable(spec->settings); !status.ok()) return status;
  return WorldEdits(*std::move(spec));
}

absl::StatusOr<WorldEdits> WorldEdits::From(const MapRef& map, const v1::EditFile& file) {
  absl::StatusOr<WorldEdits> edits = For(map);
  if (!edits.ok()) return edits;
  if (absl::Status status = CheckEditFileMap(file, edits->Map().map_id); !status.ok()) {
    return status;
  }
  absl::StatusOr<EditSet> set = ToEditSet(edits->rules_, file.edits());
  if (!set.ok()) return set.status();
  edits->set_ = *std::move(set);
  for (const v1::Edit& edit : file.edits()) {
    edits->next_id_ = std::max(edits->next_id_, edit.id() + 1);
  }
  return edits;
}

absl::StatusOr<WorldEdits> WorldEdits::Load(const MapRef& map, const std::string& path) {
  const absl::StatusOr<v1::EditFile> file = ReadEditFile(path);
  if (!file.ok()) return file.status();
  absl::StatusOr<WorldEdits> edits = From(map, *file);
  if (edits.ok()) return edits;
  return absl::Status(edits.status().code(), absl::StrCat(path, ": ", edits.status().message()));
}

absl::Status WorldEdits::Save(const std::string& path) const {
  return WriteEditFile(path, map_->map_id, set_.All());
}

absl::Status WorldEdits::Add(const v1::Edit& edit) { return Insert(edit).status(); }
absl::Status WorldEdits::Withdraw(uint64_t id) { return Erase(id).status(); }

absl::StatusOr<EditSet::Change> WorldEdits::Insert(const v1::Edit& edit) {
  const absl::StatusOr<EditPtr> checked = ToEdit(rules_, edit);
  if (!checked.ok()) return checked.status();
  absl::StatusOr<EditSet::Change> change = AddWithinLoad(set_, *checked);
  if (change.ok()) next_id_ = std::max(next_id_, edit.id() + 1);
  return change;
}

absl::StatusOr<EditSet::Change> WorldEdits::Erase(uint64_t id) {
  return WithdrawWithinLoad(set_, id);
}

void WorldEdits::ForgetCovered() {
  // From the earliest on, so that each goes before what covers it.
  for (const EditPtr& edit : set_.All()) {
    if (!set_.IsLive(edit->id)) set_.Withdraw(edit->id);
  }
}

}  // namespace terrace::client
