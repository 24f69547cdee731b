#pragma once

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"

namespace terrace::recipe {

// INVALID_ARGUMENT, with the words joined as its message.
template <typename... Words>
absl::Status Refuse(const Words&... words) {
  return absl::InvalidArgumentError(absl::StrCat(words...));
}

}  // namespace terrace::recipe
