// One side of compare.sh, which builds it from release 1's source and from the working tree's.
#include <algorithm>
#include <cstdlib>
#include <ctime>
#include <iostream>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/recipe/presets.h"
#include "tests/release/random_rows.h"
#include "tests/release/row.h"

namespace terrace {
namespace {

constexpr char kUsage[] = R"(Usage: terrace_probe COMMAND
  rows COUNT SEED   prints random rows, then a comment for each field that none of them sets
  hash              reads rows, and prints each one's id, hashes and kind, or its refusal
  presets           prints the names of the presets
  time              reads lines of PRESET SEED, and prints the processor seconds of each map
)";

void PrintRows(int count, uint64_t seed) {
  const RandomRows made = MakeRandomRows(count, seed);
  for (const Row& row : made.rows) std::cout << FormatRow(row) << "\n";
  for (const std::string& name : made.unused) std::cout << "# " << name << "\n";
}

// Words for what a row tests, such as "smooth tiles endless far".
std::string KindOf(const Row& row) {
  const RowRequest request = ReadOptions(row).value();
  const v1::Recipe recipe = ResolveRecipe(row.preset, request.overrides).value();
  const char* const looks[] = {"", "terraced", "sloped", "smooth"};
  const ChunkCoord at = request.options.chunks.value_or(ChunkRect()).min;
  return absl::StrCat(looks[recipe.look()],
                      recipe.layout() == v1::LAYOUT_DIRECT ? " direct" : " tiles",
                      recipe.endless() ? " endless" : "",
                      std::max(std::abs(at.x), std::abs(at.z)) > 10000 ? " far" : "",
                      recipe.match().players() > 0 ? " match" : "",
                      request.options.parts.navigation ? " navigation" : "");
}

void PrintHashes() {
  for (std::string line; std::getline(std::cin, line);) {
    const Row row = ParseRow(line).value();
    // Each line is flushed, so that after a crash the next row is the one at fault.
    if (const absl::StatusOr<RowHashes> hashes = HashRow(row, 1); hashes.ok()) {
      std::cout << absl::StrCat("id ", hashes->map_id, " content ", absl::Hex(hashes->content),
                                " header ", absl::Hex(hashes->header), " recipe ",
                                absl::Hex(hashes->recipe), "\t", KindOf(row))
                << std::endl;
    } else {
      std::cout << "refused " << absl::StatusCodeToString(hashes.status().code()) << "\t"
                << hashes.status().message() << std::endl;
    }
  }
}

void PrintTimes() {
  for (std::string preset, seed; std::cin >> preset >> seed;) {
    const std::clock_t start = std::clock();
    const Map map = PlanMap(seed, preset).value();
    GenerateOptions options;
    if (map.Info().Endless()) options.chunks = {{-4, -4}, {3, 3}};
    const auto keep_going = [](const EncodedChunk&) { return true; };
    if (!GenerateEncodedChunks(map, options, Encoding::kPlain, keep_going).ok()) std::abort();
    std::cout << static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC << std::endl;
  }
}

int Run(const std::vector<std::string>& words) {
  if (words.size() == 3 && words[0] == "rows") {
    PrintRows(std::stoi(words[1]), std::stoull(words[2]));
  } else if (words.size() == 1 && words[0] == "hash") {
    PrintHashes();
  } else if (words.size() == 1 && words[0] == "presets") {
    for (const std::string& name : PresetNames()) std::cout << name << "\n";
  } else if (words.size() == 1 && words[0] == "time") {
    PrintTimes();
  } else {
    std::cerr << kUsage;
    return 2;
  }
  return 0;
}

}  // namespace
}  // namespace terrace

int main(int argc, char** argv) { return terrace::Run({argv + 1, argv + argc}); }
