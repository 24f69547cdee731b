// The built-in models, for the page to draw.
#pragma once

#include <string>

namespace terrace::server {

// {"models": {name: model}, "stand_in": model}. A model has `positions` (x, y, z per vertex),
// `colors` (one sRGB 0xRRGGBB per vertex) and `indices`.
const std::string& ModelsJson();

}  // namespace terrace::server
