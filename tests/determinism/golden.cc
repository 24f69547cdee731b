// Makes the maps of golden.txt with every Highway target that this processor runs, on 1 and 8
// workers, and compares their hashes with the file's. --refresh fills in the rows that have none.
// With EDITS, every map gets the edits of that file, as those of golden_edits.txt do.
// Usage: terrace_golden [--refresh] FILE [EDITS]
#include <hwy/targets.h>

#include <fstream>
#include <iostream>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/recipe/edit_file.h"
#include "core/recipe/presets.h"
#include "tests/release/row.h"

namespace terrace {
namespace {

// The file starts with the rows whose hashes release 1 gives. This is the hash of their text.
constexpr int kReleasedRows = 46;
constexpr uint32_t kReleasedRowsHash = 0xd3f2c2f;

using Edits = std::optional<v1::EditFile>;

// A line of the file: a map, or else a comment.
struct Line {
  std::string text;
  std::optional<Row> row;
};

absl::StatusOr<std::vector<Line>> ReadLines(const std::string& path, const Edits& edits) {
  std::ifstream file(path);
  if (!file) return absl::NotFoundError("cannot read " + path);
  std::vector<Line> lines;
  int rows = 0;
  std::string released;
  for (std::string text; std::getline(file, text);) {
    lines.push_back({.text = text});
    if (text.empty() || text[0] == '#') continue;
    const absl::StatusOr<Row> row = ParseRow(text);
    if (!row.ok()) return row.status();
    lines.back().row = *row;
    if (++rows <= kReleasedRows) released += FormatRow(*row) + "\n";
  }
  if (edits || Fnv1a(released) == kReleasedRowsHash) return lines;
  return absl::DataLossError(
      absl::StrCat("the first ", kReleasedRows, " rows of ", path,
                   " are no longer those of release 1; restore them, and add new rows at the end"));
}

// Edits leave the header as it is, so only the content is pinned.
absl::StatusOr<std::string> EditedHash(const Row& row, const v1::EditFile& file, int workers) {
  absl::StatusOr<RowRequest> request = ReadOptions(row);
  if (!request.ok()) return request.status();
  const absl::StatusOr<Map> map = PlanMap(row.seed, row.preset, request->overrides,
                                          {.navigation = request->options.parts.navigation});
  if (!map.ok()) return map.status();
  const absl::StatusOr<EditSet> edits = ToEditSet(map->RulesForEdits(), file.edits());
  if (!edits.ok()) return edits.status();
  request->options.workers = workers;
  request->options.edits = &*edits;
  const auto totals = GenerateChunks(*map, request->options, [](const Chunk&) { return true; });
  if (!totals.ok()) return totals.status();
  return absl::StrCat(absl::Hex(totals->content_hash, absl::kZeroPad16));
}

absl::StatusOr<std::string> Hashes(const Row& row, const Edits& edits, int workers) {
  if (edits) return EditedHash(row, *edits, workers);
  const absl::StatusOr<RowHashes> hashes = HashRow(row, workers);
  if (!hashes.ok()) return hashes.status();
  return absl::StrCat(absl::Hex(hashes->content, absl::kZeroPad16), " ",
                      absl::Hex(hashes->header, absl::kZeroPad8));
}

std::vector<std::string> PresetsWithoutRow(const std::vector<Line>& lines, const Edits& edits) {
  if (edits) return {};
  std::vector<std::string> names = PresetNames();
  for (const Line& line : lines) {
    if (line.row) std::erase(names, line.row->preset);
  }
  return names;
}

absl::Status Refresh(std::vector<Line> lines, const Edits& edits, const std::string& path) {
  for (const std::string& name : PresetsWithoutRow(lines, edits)) {
    const absl::StatusOr<v1::Recipe> recipe = ResolveRecipe(name, {});
    const bool endless = recipe.ok() && recipe->endless();
    lines.push_back({name, Row{"", name, "1", endless ? "chunks=-2,-2:1,1" : ""}});
  }
  std::string text;
  for (Line& line : lines) {
    if (line.row) {
      const absl::StatusOr<std::string> hashes = Hashes(*line.row, edits, 1);
      if (!hashes.ok()) return absl::UnknownError(line.text + ": " + hashes.status().ToString());
      if (!line.row->hashes.empty() && line.row->hashes != *hashes) {
        return absl::DataLossError(
            absl::StrCat(line.text, "\n  gives ", *hashes,
                         ", but a pinned row may not change; see docs/compatibility.md"));
      }
      line.row->hashes = *hashes;
      line.text = FormatRow(*line.row);
    }
    absl::StrAppend(&text, line.text, "\n");
  }
  if (std::ofstream(path) << text << std::flush) return absl::OkStatus();
  return absl::UnknownError("cannot write " + path);
}

absl::Status Compare(const std::vector<Line>& lines, const Edits& edits) {
  if (const std::vector<std::string> missing = PresetsWithoutRow(lines, edits); !missing.empty()) {
    return absl::NotFoundError("no hash is pinned for " + absl::StrJoin(missing, ", "));
  }
  int all_differences = 0;
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    int same = 0;
    int different = 0;
    for (const auto& [text, row] : lines) {
      if (!row) continue;
      for (const int workers : {1, 8}) {
        const absl::StatusOr<std::string> hashes = Hashes(*row, edits, workers);
        const std::string found = hashes.ok() ? *hashes : hashes.status().ToString();
        ++(found == row->hashes ? same : different);
        if (found == row->hashes) continue;
        std::cout << text << "\n  gives " << found << " with " << workers << " workers\n";
      }
    }
    std::cout << hwy::TargetName(target) << ": " << same << " runs agree, " << different
              << " differ" << std::endl;
    all_differences += different;
  }
  if (all_differences == 0) return absl::OkStatus();
  return absl::DataLossError("maps have changed; see docs/compatibility.md");
}

absl::Status Run(bool refresh, const std::vector<std::string>& paths) {
  Edits edits;
  if (paths.size() > 1) {
    absl::StatusOr<v1::EditFile> file = ReadEditFile(paths[1]);
    if (!file.ok()) return file.status();
    edits = *std::move(file);
  }
  const absl::StatusOr<std::vector<Line>> lines = ReadLines(paths[0], edits);
  if (!lines.ok()) return lines.status();
  return refresh ? Refresh(*lines, edits, paths[0]) : Compare(*lines, edits);
}

}  // namespace
}  // namespace terrace

int main(int argc, char** argv) {
  const bool refresh = argc > 1 && std::string_view(argv[1]) == "--refresh";
  const std::vector<std::string> paths(argv + (refresh ? 2 : 1), argv + argc);
  if (paths.empty() || paths.size() > 2) {
    std::cerr << "Usage: terrace_golden [--refresh] FILE [EDITS]\n";
    return 2;
  }
  const absl::Status status = terrace::Run(refresh, paths);
  if (!status.ok()) std::cerr << status.message() << "\n";
  return status.ok() ? 0 : 1;
}
