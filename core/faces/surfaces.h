// The roads, pads and lakes of a square whose vertices have marks.
#pragma once

#include <array>
#include <cstdint>

#include "core/faces/square_mesh.h"

namespace terrace {

// Takes the jitter from paved points, and without terraces puts those of a ramp on its slope. Comes
// before the walls.
void FlattenPaving(const SquareMesh& mesh);

// Gives faces their surface and its colour.
void PaintSurfaces(const SquareMesh& mesh);

// Makes the two faces of a wall a waterfall, if a river or a lake runs over its edge into lower
// water. `ends` are the points of that edge, and `across` the third corner of the face above it.
void PaintWaterfall(const SquareMesh& mesh, std::array<uint32_t, 2> ends, uint32_t across,
                    uint32_t first_face);

}  // namespace terrace
