// Messages as strict JSON, with snake_case keys and short enum names.
#pragma once

#include <string>

#include "core/recipe/fields.h"

namespace terrace::recipe {

// In quotes, and escaped.
std::string PrintText(const std::string& text);

// Indented, and with no line break at its end.
std::string PrintRecipe(const v1::Recipe& recipe);

// On one line.
std::string PrintLine(const Message& message);

}  // namespace terrace::recipe
