#include "tests/release/row.h"

#include <map>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "core/codec/header_codec.h"
#include "core/recipe/recipe_json.h"

namespace terrace {
namespace {

// Clears the fields that were added after release 1, at every depth.
void KeepReleasedFields(google::protobuf::Message& message) {
  // Release 1 numbered the fields of each message in a header from 1 to this, without gaps.
  static const std::map<std::string, int> last_number = {{"MapHeader", 14},
                                                         {"Level", 3},
                                                         {"Vector", 3},
                                                         {"MatchReport", 4},
                                                         {"Spawn", 9},
                                                         {"ResourceAccess", 4},
                                                         {"Resource", 6},
                                                         {"RampSite", 3},
                                                         {"Spread", 4},
                                                         {"Recipe", 26},
                                                         {"Noise", 7},
                                                         {"Warp", 2},
                                                         {"Ridges", 3},
                                                         {"Continents", 2},
                                                         {"CurvePoint", 2},
                                                         {"Falloff", 3},
                                                         {"Rim", 2},
                                                         {"Biome", 6},
                                                         {"ObjectRule", 10},
                                                         {"Patch", 2},
                                                         {"Clearing", 3},
                                                         {"Theme", 5},
                                                         {"BiomeColors", 3},
                                                         {"ThemeMap", 3},
                                                         {"Ramps", 4},
                                                         {"Agent", 2},
                                                         {"Match", 7},
                                                         {"ResourceBudget", 5},
                                                         {"ContestedResource", 3},
                                                         {"ChunkCoord", 2},
                                                         {"ChunkRect", 2}};
  const int last = last_number.at(std::string(message.GetDescriptor()->name()));
  const auto& access = *message.GetReflection();
  std::vector<const google::protobuf::FieldDescriptor*> fields;
  access.ListFields(message, &fields);
  for (const auto* field : fields) {
    if (field->number() > last) {
      access.ClearField(&message, field);
    } else if (field->message_type() != nullptr && field->is_repeated()) {
      for (int i = 0; i < access.FieldSize(message, field); ++i) {
        KeepReleasedFields(*access.MutableRepeatedMessage(&message, field, i));
      }
    } else if (field->message_type() != nullptr) {
      KeepReleasedFields(*access.MutableMessage(&message, field));
    }
  }
}

// This file is also compiled with release 1, which lacks these.
bool SetNewerOption(const std::string& option, auto& options) {
  if constexpr (requires { options.lod; }) {
    options.parts.collision |= option == "collision";
    return option == "collision" ||
           (option.starts_with("lod=") && absl::SimpleAtoi(option.substr(4), &options.lod));
  }
  return false;
}

}  // namespace

absl::StatusOr<Row> ParseRow(std::string_view line) {
  std::vector<std::string> cells = absl::StrSplit(std::string(line), '|');
  if (cells.size() != 4) {
    return absl::InvalidArgumentError("this needs four cells: " + std::string(line));
  }
  for (std::string& cell : cells) absl::StripAsciiWhitespace(&cell);
  return Row{cells[0], cells[1], cells[2], cells[3]};
}

std::string FormatRow(const Row& row) {
  std::string line = absl::StrJoin({row.hashes, row.preset, row.seed, row.options}, " | ");
  absl::StripTrailingAsciiWhitespace(&line);
  return line;
}

absl::StatusOr<RowRequest> ReadOptions(const Row& row) {
  RowRequest request;
  for (const std::string& option :
       std::vector<std::string>(absl::StrSplit(row.options, ' ', absl::SkipEmpty()))) {
    if (option == "navigation") {
      request.options.parts.navigation = true;
    } else if (SetNewerOption(option, request.options)) {
      continue;
    } else if (option.starts_with("chunks=")) {
      const std::vector<std::string> n = absl::StrSplit(option, absl::ByAnyChar("=,:"));
      ChunkRect& rect = request.options.chunks.emplace();
      if (n.size() != 5 || !absl::SimpleAtoi(n[1], &rect.min.x) ||
          !absl::SimpleAtoi(n[2], &rect.min.z) || !absl::SimpleAtoi(n[3], &rect.max.x) ||
          !absl::SimpleAtoi(n[4], &rect.max.z)) {
        return absl::InvalidArgumentError(option + " is not chunks=X0,Z0:X1,Z1");
      }
    } else if (absl::Status status = ApplyAssignment(row.preset, option, request.overrides);
               !status.ok()) {
      return status;
    }
  }
  return request;
}

absl::StatusOr<RowHashes> HashRow(const Row& row, int workers) {
  absl::StatusOr<RowRequest> request = ReadOptions(row);
  if (!request.ok()) return request.status();
  request->options.workers = workers;
  const absl::StatusOr<Map> map = PlanMap(row.seed, row.preset, request->overrides,
                                          {.navigation = request->options.parts.navigation});
  if (!map.ok()) return map.status();
  const auto totals = GenerateChunks(*map, request->options, [](const Chunk&) { return true; });
  if (!totals.ok()) return totals.status();

  v1::MapHeader header = EncodeHeader(map->spec, map->Info());
  KeepReleasedFields(header);
  const uint32_t recipe = Fnv1a(header.recipe().SerializeAsString());
  header.clear_recipe();
  return RowHashes{.map_id = header.map_id(),
                   .content = totals->content_hash,
                   .header = Fnv1a(header.SerializeAsString()),
                   .recipe = recipe};
}

uint32_t Fnv1a(std::string_view bytes) {
  uint32_t hash = 2166136261U;
  for (const uint8_t byte : bytes) hash = (hash ^ byte) * 16777619U;
  return hash;
}

}  // namespace terrace
