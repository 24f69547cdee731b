// The sections of a complete recipe for climate, rivers, sites and roads, as settings.
#pragma once

#include "core/settings.h"
#include "terrace/v1/recipe.pb.h"

namespace terrace::recipe {

// The settings have their themes.
void SetWorldSettings(const v1::Recipe& recipe, Settings& settings);

}  // namespace terrace::recipe
