// The roads, pads and lakes of a square whose vertices have marks.
#pragma once

#include "core/faces/square_mesh.h"

namespace terrace {

// Takes the jitter from paved points, and without terraces puts those of a ramp on its slope. Comes
// before the walls.
void FlattenPaving(const SquareMesh& mesh);

// Gives faces their surface and its colour.
void PaintSurfaces(const SquareMesh& mesh);

}  // namespace terrace
