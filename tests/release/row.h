// A map written as one line of text, and the hashes that pin it. golden.txt is made of such rows,
// and so is the comparison with release 1. This folder also compiles against release 1's source.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "core/terrace.h"

namespace terrace {

// "hashes | preset | seed | options". An option is FIELD=VALUE as for --set, chunks=X0,Z0:X1,Z1, or
// navigation.
struct Row {
  std::string hashes;
  std::string preset;
  std::string seed;
  std::string options;
};

absl::StatusOr<Row> ParseRow(std::string_view line);
std::string FormatRow(const Row& row);

struct RowRequest {
  v1::Recipe overrides;
  GenerateOptions options;
};

absl::StatusOr<RowRequest> ReadOptions(const Row& row);

struct RowHashes {
  std::string map_id;
  uint64_t content = 0;
  // These two cover only the fields that release 1 had. `header` leaves the recipe out.
  uint32_t header = 0;
  uint32_t recipe = 0;
};

// Makes the row's map, or fails as that does.
absl::StatusOr<RowHashes> HashRow(const Row& row, int workers);

uint32_t Fnv1a(std::string_view bytes);

}  // namespace terrace
