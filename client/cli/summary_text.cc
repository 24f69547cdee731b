#include <algorithm>
#include <cmath>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/cli/summary.h"
#include "client/flags/flags.h"

namespace terrace::client {
namespace {

using Row = std::vector<std::string>;

std::string Grouped(uint64_t number) {
  std::string digits = std::to_string(number);
  for (size_t at = digits.size(); at > 3; at -= 3) digits.insert(at - 3, 1, ',');
  return digits;
}

std::string Counted(uint64_t number, const char* one, const char* many) {
  return absl::StrCat(Grouped(number), " ", number == 1 ? one : many);
}

std::string Bytes(uint64_t bytes) {
  const auto size = static_cast<double>(bytes);
  return size < 1e6 ? absl::StrFormat("%.1f kB", size / 1e3)
                    : absl::StrFormat("%.1f MB", size / 1e6);
}

// Right-aligns the columns.
std::string Table(const std::vector<Row>& rows) {
  std::vector<int> widths;
  for (const Row& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (size_t i = 0; i < row.size(); ++i) widths[i] = std::max<int>(widths[i], row[i].size());
  }
  std::string text;
  for (const Row& row : rows) {
    for (size_t i = 0; i < row.size(); ++i) {
      absl::StrAppendFormat(&text, "%*s", widths[i] + (i == 0 ? 0 : 2), row[i]);
    }
    text += '\n';
  }
  return text;
}

std::string SpreadText(const std::vector<Spread>& spreads, const std::string& measure) {
  for (const Spread& entry : spreads) {
    if (entry.measure == measure) return absl::StrFormat("%.1f%%", 100 * entry.spread);
  }
  return "-";
}

// A measure that the match does not have is 0.
std::string TerrainTable(const MatchReport& match) {
  const auto number = [](double value, int digits) {
    return value > 0 ? absl::StrFormat("%.*f", digits, value) : "-";
  };
  std::vector<Row> rows = {{"player", "room", "detour", "expansion", "routes", "choke"}};
  for (const Spawn& spawn : match.spawns) {
    rows.push_back({std::to_string(spawn.player),
                    Grouped(static_cast<uint64_t>(spawn.building_room)), number(spawn.detour, 2),
                    number(spawn.expansion_distance, 1), number(spawn.route_count, 0),
                    number(spawn.choke_width, 1)});
  }
  rows.push_back({"spread"});
  for (const char* measure : {"building_room", "detour", "expansion_distance"}) {
    rows.back().push_back(SpreadText(match.terrain_spreads, measure));
  }
  for (Row& row : rows) {
    if (match.style.empty()) row.resize(3);
  }
  return absl::StrCat(
      "\nTerrain: level room to build in square metres, the walk to the rival over the straight "
      "line\n",
      Table(rows));
}

std::string FairnessTable(const MatchReport& match) {
  const auto metres = [](double value) {
    return absl::StrFormat("%.1f", std::abs(value) < 0.05 ? 0 : value);  // Never "-0.0".
  };
  const auto spread = [&](const std::string& measure) {
    return SpreadText(match.spreads, measure);
  };

  std::vector<Row> rows = {{"player", "team", "x", "z", "rival", "centre", "area"}};
  Row spreads = {"spread",
                 "",
                 "",
                 "",
                 spread("rival_distance"),
                 spread("center_distance"),
                 spread("reachable_area")};
  for (const ResourceAccess& access : match.spawns.front().resources) {
    rows.front().push_back(Printable(access.type));
    spreads.push_back(spread(access.type + ".nearest_distance"));
  }
  for (const Spawn& spawn : match.spawns) {
    Row row = {std::to_string(spawn.player),
               std::to_string(spawn.team),
               metres(spawn.position.x),
               metres(spawn.position.z),
               spawn.rival_distance > 0 ? metres(spawn.rival_distance) : "-",
               metres(spawn.center_distance),
               Grouped(static_cast<uint64_t>(spawn.reachable_area))};
    for (const ResourceAccess& access : spawn.resources) {
      row.push_back(absl::StrCat(access.count, " at ", metres(access.nearest_distance)));
    }
    rows.push_back(std::move(row));
  }
  rows.push_back(std::move(spreads));
  return absl::StrCat(
      "\nFairness: walks in metres, reachable area in square metres, resources by the nearest\n",
      Table(rows));
}

}  // namespace

std::string SummaryText(const Run& run) {
  const Scene& scene = run.scene;
  const Totals& totals = run.totals;
  std::string text;
  const auto line = [&](const char* label, const std::string& value) {
    absl::StrAppendFormat(&text, "%-8s%s\n", label, Printable(value));
  };

  const std::string number = std::to_string(scene.seed);
  const std::string typed(absl::StripAsciiWhitespace(run.seed_text));
  line("seed", typed == number ? number : absl::StrCat(typed, " (", number, ")"));
  line("preset", run.preset);
  if (const auto& match = scene.info.match; match && !match->style.empty()) {
    line("style", match->style + (match->coloring.empty() ? "" : ", in " + match->coloring));
  }
  line("map id", scene.map_id);
  line("hash", absl::StrFormat("%016x", totals.content_hash));
  line("chunks", absl::StrFormat("%s of %g m, %d,%d:%d,%d", Grouped(totals.chunks),
                                 scene.info.chunk_size * (1 << run.lod), run.chunks.min.x,
                                 run.chunks.min.z, run.chunks.max.x, run.chunks.max.z));
  line("holds", absl::StrCat(Counted(totals.points, "point", "points"), ", ",
                             Counted(totals.triangles, "triangle", "triangles"), ", ",
                             Counted(totals.placements, "object", "objects")));
  std::string took = run.seconds < 1 ? absl::StrFormat("%.1f ms", 1000 * run.seconds)
                                     : absl::StrFormat("%.2f s", run.seconds);
  if (run.server) {
    absl::StrAppend(&took, " for ", Bytes(run.server->bytes), " from the server, ",
                    Counted(run.server->cached_chunks, "chunk", "chunks"), " from its cache");
    if (run.server->retries > 0) took += ", " + Counted(run.server->retries, "retry", "retries");
  }
  line("took", took);
  for (const OutputFile& file : run.files) {
    line("wrote", absl::StrCat(file.name, " (", Bytes(file.bytes.size()), ")"));
  }
  const auto tiled =
      std::ranges::find_if(run.files, [](auto& file) { return file.tile.has_value(); });
  if (tiled != run.files.end()) {
    const auto& [columns, rows, area, heights] = *tiled->tile;
    line("tile",
         absl::StrFormat(
             "%d x %d samples over %.12g x %.12g m from %.12g,%.12g; heights %.9g to %.9g m",
             columns, rows, area.max_x - area.min_x, area.max_z - area.min_z, area.min_x,
             area.min_z, heights.min, heights.max));
  }
  if (scene.info.match && !scene.info.match->spawns.empty()) {
    text += FairnessTable(*scene.info.match);
    // An older server measures no terrain.
    if (!scene.info.match->terrain_spreads.empty()) text += TerrainTable(*scene.info.match);
  }
  return text;
}

std::string PresetsText(const PresetList& presets) {
  int width = 0;
  for (const auto& [name, description] : presets) width = std::max<int>(width, name.size());
  std::string text;
  for (const auto& [name, description] : presets) {
    absl::StrAppendFormat(&text, "%-*s  %s\n", width, Printable(name), Printable(description));
  }
  return text;
}

}  // namespace terrace::client
