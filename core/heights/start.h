// Where players start in an endless world.
#pragma once

#include "core/heights/height_field.h"

namespace terrace {

// Slides the noise until dry land of middling height is at the origin. With a clear start that is
// also open ground, and it sets `field.way_out`.
void PutStartAtOrigin(const Settings& settings, const Terraces& terraces, HeightField& field);

}  // namespace terrace
