// Samples the height field at the nodes of a HeightGrid.
#pragma once

#include "core/heights/height_field.h"
#include "core/heights/height_grid.h"
#include "core/tiles/layout.h"

namespace terrace {

// Fills `grid` for `layout.needed`, if the field is gridded.
void FillGrid(const HeightField& field, const Layout& layout, HeightGrid& grid);

}  // namespace terrace
