#pragma once

#include "absl/status/status.h"
#include "absl/strings/str_format.h"

namespace terrace {

// INVALID_ARGUMENT, with a message as printf would make it.
template <typename... Arguments>
absl::Status Refuse(const absl::FormatSpec<Arguments...>& format, const Arguments&... arguments) {
  return absl::InvalidArgumentError(absl::StrFormat(format, arguments...));
}

}  // namespace terrace
