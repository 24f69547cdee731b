#pragma once

#include <cstddef>
#include <vector>

#include "core/base/bytes.h"
#include "core/shapes/earthwork.h"

namespace terrace {

inline size_t EarthworkBytes(const std::vector<Earthwork>& works) {
  size_t bytes = BytesOf(works);
  for (const Earthwork& work : works) bytes += BytesOf(work.strips, work.ramps, work.objects);
  return bytes;
}

}  // namespace terrace
