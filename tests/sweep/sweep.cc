// Makes many matches, and checks each one's mesh, connectivity and fairness.
// Usage: terrace-sweep [arena|skirmish] [COUNT [FIRST_SEED]]. Fails on a fault, if over 0.1% are
// refused, or if a skirmish is outside the bands of its style.
#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <string>
#include <vector>

#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"
#include "core/check/check_match.h"
#include "core/check/check_mesh.h"
#include "core/math/hash.h"
#include "core/terrace.h"

namespace terrace {
namespace {

// Every way to play with this many players.
std::vector<MatchSettings> Modes(MatchSettings match, int players) {
  std::vector<MatchSettings> modes;
  match.players = players;
  for (int sides = 2; sides <= players; ++sides) {
    if (players % sides != 0) continue;
    match.teams = sides == players ? 0 : sides;
    for (const Symmetry symmetry : {Symmetry::kRotation, Symmetry::kNone, Symmetry::kMirror}) {
      match.symmetry = symmetry;
      if (symmetry != Symmetry::kMirror || sides % 2 == 0) modes.push_back(match);
    }
  }
  return modes;
}

struct Tally {
  int maps = 0;
  int refused = 0;
  int faulty = 0;
  double resource_spread = 0;
  double symmetric_rival_spread = 0;
  double free_rival_spread = 0;

  void AddSpreads(const MatchReport& report, Symmetry symmetry) {
    for (const Spread& spread : report.spreads) {
      double* most = spread.measure.find('.') != std::string::npos ? &resource_spread
                     : spread.measure != "rival_distance"          ? nullptr
                     : symmetry == Symmetry::kNone                 ? &free_rival_spread
                                                                   : &symmetric_rival_spread;
      if (most != nullptr) *most = std::max(*most, spread.spread);
    }
  }
};

struct Range {
  double least = 1e300;
  double most = -1e300;

  void Add(double value) { *this = {std::min(least, value), std::max(most, value)}; }
  bool Holds(double value) const { return value >= least && value <= most; }
};

// Of every player. Lengths are metres.
struct Measures {
  Range room;
  Range detour;
  Range choke;
  Range routes_of_two;  // With two sides.
  Range routes_of_more;
};

// What docs/matches.md states for the preset.
const std::map<std::string, Measures>& Bands() {
  static const auto& bands = *new std::map<std::string, Measures>{
      {"open", {{3000, 5200}, {0.99, 1.6}, {8, 40}, {2, 9}, {1, 6}}},
      {"plateau", {{1000, 5200}, {0.99, 2.1}, {8, 13}, {1, 9}, {1, 6}}},
      {"lanes", {{2400, 5200}, {0.99, 1.4}, {8, 24}, {3, 3}, {3, 3}}},
      {"river", {{2800, 5200}, {0.99, 1.8}, {8, 40}, {2, 3}, {1, 2}}},
      {"hill", {{3000, 5200}, {0.99, 1.4}, {8, 40}, {3, 9}, {1, 6}}},
      {"lake", {{2800, 5200}, {0.99, 1.8}, {8, 40}, {2, 4}, {1, 3}}},
      {"islands", {{3000, 5200}, {0.99, 2.4}, {8, 40}, {2, 3}, {1, 2}}}};
  return bands;
}

struct StyleTally {
  int maps = 0;
  int builds = 0;
  Measures seen;
  std::map<std::string, double> spreads;

  absl::Status Add(const MatchReport& report) {
    ++maps;
    builds += report.attempts;
    for (const Spread& each : report.terrain_spreads) {
      spreads[each.measure] = std::max(spreads[each.measure], each.spread);
    }
    const auto routes =
        report.spawns.back().team == 1 ? &Measures::routes_of_two : &Measures::routes_of_more;
    const Measures& band = Bands().at(report.style);
    absl::Status status;
    for (const Spawn& spawn : report.spawns) {
      for (const auto& [range, value] : {std::pair(&Measures::room, spawn.building_room),
                                         {&Measures::detour, spawn.detour},
                                         {&Measures::choke, spawn.choke_width},
                                         {routes, spawn.route_count}}) {
        (seen.*range).Add(value);
        if ((band.*range).Holds(value)) continue;
        status = absl::OutOfRangeError(absl::StrFormat("%g is outside a band of %s, %g to %g",
                                                       value, report.style, (band.*range).least,
                                                       (band.*range).most));
      }
    }
    return status;
  }
};

struct Results {
  std::map<int, Tally> by_players;
  std::map<std::string, StyleTally> by_style;
};

void Try(const std::string& preset, uint64_t seed, const Settings& settings, Results& results) {
  Tally& tally = results.by_players[settings.match.players];
  ++tally.maps;
  const auto plan = MakePlan(seed, settings);
  absl::Status status = plan.status();
  if (plan.ok()) {
    const MapInfo& info = Describe(**plan);
    std::vector<Chunk> chunks;
    ChunkBuilder().Build(**plan, info.bounds, [&](const Chunk& chunk) {
      chunks.push_back(chunk);
      return true;
    });
    status.Update(CheckMesh(settings, info, chunks));
    status.Update(CheckMatch(settings, info, chunks));
    const MatchReport report = info.match.value_or(MatchReport());
    tally.AddSpreads(report, settings.match.symmetry);
    if (!report.style.empty()) status.Update(results.by_style[report.style].Add(report));
  }
  if (status.ok()) return;
  ++(plan.ok() ? tally.faulty : tally.refused);
  const char* const symmetries[] = {"none", "mirror", "rotation"};
  const char* const falloffs[] = {"square", "round", "none"};
  absl::PrintF(
      "--preset %s --seed %d --set match.players=%d --set match.teams=%d --set match.symmetry=%s "
      "--set width=%g --set depth=%g --set falloff.shape=%s: %s\n",
      preset, seed, settings.match.players, settings.match.teams,
      symmetries[static_cast<int>(settings.match.symmetry)], settings.width, settings.depth,
      falloffs[static_cast<int>(settings.falloff.shape)], status.ToString());
  std::fflush(stdout);
}

// A quarter of the skirmishes are wide and a quarter deep, and two in five have a sea.
void VaryOutline(uint64_t seed, Settings& settings) {
  Draws draws(seed);
  const uint32_t shape = draws.Below(4);
  if (shape < 2) (shape == 0 ? settings.width : settings.depth) += 16 * (1 + draws.Below(10));
  const uint32_t coast = draws.Below(5);
  if (coast < 2) settings.falloff.shape = coast == 0 ? FalloffShape::kSquare : FalloffShape::kRound;
}

void PrintStyles(const std::map<std::string, StyleTally>& tallies) {
  std::puts(
      "\n| style | maps | builds a map | room | detour | choke | routes, two sides | and more | "
      "worst room spread | worst "
      "expansion spread |\n| --- | --- | --- | --- | --- | --- | --- | --- | --- | --- |");
  for (const auto& [style, tally] : tallies) {
    const auto& [room, detour, choke, of_two, of_more] = tally.seen;
    absl::PrintF(
        "| `%s` | %d | %.2f | %.0f to %.0f | %.2f to %.2f | %.1f to %.1f | %g to %g | %g to %g | "
        "%.1f%% | %.1f%% |\n",
        style, tally.maps, 1.0 * tally.builds / tally.maps, room.least, room.most, detour.least,
        detour.most, choke.least, choke.most, of_two.least, of_two.most, of_more.least,
        of_more.most, 100 * tally.spreads.at("building_room"),
        100 * tally.spreads.at("expansion_distance"));
  }
}

int Sweep(const std::string& preset, int count, uint64_t first_seed) {
  const Settings plain = ResolveMap("0", preset, {}).value().settings;
  Results results;
  for (uint64_t seed = first_seed; seed < first_seed + count; ++seed) {
    const std::vector<MatchSettings> modes = Modes(plain.match, 2 + static_cast<int>(seed % 7));
    Settings settings = plain;
    settings.match = modes[seed / 7 % modes.size()];
    if (settings.match.style != MatchStyle::kNone) VaryOutline(seed, settings);
    Try(preset, seed, settings, results);
  }

  std::printf(
      "| players | maps | refused | faulty | worst resource spread | worst rival spread, symmetric "
      "| and not |\n| --- | --- | --- | --- | --- | --- | --- |\n");
  int refused = 0;
  int faulty = 0;
  for (const auto& [players, tally] : results.by_players) {
    std::printf("| %d | %d | %d | %d | %.1f%% | %.1f%% | %.1f%% |\n", players, tally.maps,
                tally.refused, tally.faulty, 100 * tally.resource_spread,
                100 * tally.symmetric_rival_spread, 100 * tally.free_rival_spread);
    refused += tally.refused;
    faulty += tally.faulty;
  }
  if (!results.by_style.empty()) PrintStyles(results.by_style);
  return faulty == 0 && refused <= count / 1000 ? 0 : 1;
}

}  // namespace
}  // namespace terrace

int main(int argc, char** argv) {
  std::vector<std::string> words(argv + 1, argv + argc);
  if (words.empty() || (words[0] != "arena" && words[0] != "skirmish"))
    words.insert(words.begin(), "arena");
  int count = 10000;
  uint64_t first_seed = 0;
  if (words.size() > 3 ||
      (words.size() > 1 && !(absl::SimpleAtoi(words[1], &count) && count > 0)) ||
      (words.size() > 2 && !absl::SimpleAtoi(words[2], &first_seed))) {
    std::fputs(
        "Usage: terrace-sweep [arena|skirmish] [COUNT [FIRST_SEED]], with a count of 1 or more\n",
        stderr);
    return 2;
  }
  return terrace::Sweep(words[0], count, first_seed);
}
