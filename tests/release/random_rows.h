// Seeded random maps, drawn from the presets and the recipe fields of the build that runs it.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "tests/release/row.h"

namespace terrace {

struct RandomRows {
  // About a third are matches, and a few are meant to be refused.
  std::vector<Row> rows;
  // The recipe's fields and enum values that no accepted row sets.
  std::vector<std::string> unused;
};

RandomRows MakeRandomRows(int count, uint64_t seed);

}  // namespace terrace
