// Edits to and from their messages. Safe to call from any thread.
//
//   const EditRules rules(spec.seed, spec.settings);
//   const absl::StatusOr<EditPtr> edit = ToEdit(rules, message);
#pragma once

#include <span>
#include <string>

#include "absl/status/statusor.h"
#include "core/edits/edit.h"
#include "core/edits/edit_set.h"
#include "terrace/v1/edit.pb.h"

namespace terrace {

// Accepts any message. Fails as EditRules::Check does, also for a field that this release does not
// know.
absl::StatusOr<EditPtr> ToEdit(const EditRules& rules, const v1::Edit& message);

// Fails at the first edit that ToEdit or EditSet::Add refuses. The order makes no difference.
absl::StatusOr<EditSet> ToEditSet(const EditRules& rules,
                                  const google::protobuf::RepeatedPtrField<v1::Edit>& messages);

// With its defaults filled in.
v1::Edit ToWire(const Edit& edit);

// 16 bytes of SHA-256 that stand for the edits in a cache key. Empty if there are none.
std::string EditsKey(std::span<const EditPtr> edits);

}  // namespace terrace
