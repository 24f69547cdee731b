// Which theme lies where.
#pragma once

#include <cstdint>

#include "core/heights/height_field.h"

namespace terrace {

// Sets the field's theme noise, and the value of it at which each theme ends. Its heights are set.
void ShareOutThemes(uint64_t seed, const Settings& settings, const Terraces& terraces,
                    HeightField& field);

// The first theme that has none of a finite map's dry land, as far as probes tell, or -1.
int MissingTheme(const Settings& settings, const Terraces& terraces, const HeightField& field);

}  // namespace terrace
