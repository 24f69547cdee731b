// How far each vertex is from water and from a wall, for the object rules that ask.
#pragma once

#include <cstdint>
#include <vector>

#include "core/land/land.h"
#include "core/land/terraces.h"

namespace terrace {

// Sets `land.distances`, along the edges of the mesh, up to `limit` lattice units. With a limit of
// 0 it does nothing. `queue` is scratch memory. No square may be idle.
void MeasureDistances(const Terraces& terraces, int32_t limit, Land& land,
                      std::vector<uint32_t>& queue);

}  // namespace terrace
