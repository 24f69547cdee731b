#pragma once

#include <cstddef>

namespace terrace {

// The memory that some vectors hold, without any that their entries point to.
template <typename... Vectors>
size_t BytesOf(const Vectors&... vectors) {
  return ((vectors.capacity() * sizeof(typename Vectors::value_type)) + ...);
}

}  // namespace terrace
