// Matches with a style, on the presets. The sweep covers far more seeds.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstdio>
#include <functional>
#include <map>
#include <set>
#include <string>

#include "absl/strings/str_cat.h"
#include "core/check/check_match.h"
#include "core/check/check_mesh.h"
#include "core/math/hash.h"
#include "core/recipe/recipe_json.h"
#include "core/recipe/resolve.h"
#include "tests/core/generator/maps.h"

namespace terrace {
namespace {

using Place = std::complex<double>;
using testing::HasSubstr;

constexpr const char* kStyles[] = {"open", "plateau", "lanes", "river", "hill", "lake", "islands"};

Place PlaceOf(const Vector& v) { return {v.x, v.z}; }

absl::StatusOr<MapSpec> Resolved(const std::string& json, const char* preset = "skirmish") {
  return ResolveMap("1", preset, ParseRecipe(json).value());
}

// `match` and `rest` are the insides of JSON objects.
Settings Skirmish(const std::string& match, const std::string& rest = "") {
  return Resolved("{match: {" + match + "}, " + rest + "}").value().settings;
}

std::string StyleField(const char* style) { return "style: '" + std::string(style) + "', "; }

MatchReport ReportOf(const BuiltMap& map) { return map.Info().match.value_or(MatchReport()); }

MatchReport Sound(uint64_t seed, const Settings& settings) {
  const BuiltMap map = Build(seed, settings);
  EXPECT_EQ(CheckMesh(settings, map.Info(), map.chunks), absl::OkStatus());
  EXPECT_EQ(CheckMatch(settings, map.Info(), map.chunks), absl::OkStatus());
  return ReportOf(map);
}

std::string Refusal(const std::string& json, const char* preset = "skirmish") {
  const absl::Status status = Resolved(json, preset).status();
  EXPECT_EQ(status.code(), absl::StatusCode::kInvalidArgument) << json;
  return std::string(status.message());
}

double Median(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

// The share of the ground within `radius` of a place that is water.
double WetShare(const BuiltMap& map, Place center, double radius) {
  int wet = 0;
  int all = 0;
  for (const MapFace& face : FacesOf(map)) {
    const Place at = Place(face.at[0].x, face.at[0].z) * map.Info().unit;
    if (face.face.Kind() != FaceKind::kGround || std::abs(at - center) > radius) continue;
    wet += face.face.Water() ? 1 : 0;
    ++all;
  }
  return 1.0 * wet / all;
}

TEST(Style, SixtySeedsOfTwoPlayersDiffer) {
  const Settings settings = Skirmish("players: 2");
  std::vector<Place> layouts;
  std::vector<double> detours;
  std::map<std::string, std::set<std::string>> colorings;
  for (uint64_t seed = 1; seed <= 60; ++seed) {
    const MatchReport report = ReportOf(Build(seed, settings));
    const Place at = PlaceOf(report.spawns[0].position);
    // Layouts count as one if their spawns overlap, or only the players are swapped.
    const auto is_same = [&](Place other) {
      return std::min(std::abs(other - at), std::abs(other + at)) < report.spawns[0].radius;
    };
    if (std::ranges::none_of(layouts, is_same)) layouts.push_back(at);
    detours.push_back(report.spawns[0].rival_distance /
                      std::abs(PlaceOf(report.spawns[1].position) - at));
    EXPECT_NEAR(report.spawns[0].detour, detours.back(), 1e-9);
    colorings[report.style].insert(report.coloring);
  }
  const auto long_ones = std::ranges::count_if(detours, [](double detour) { return detour > 1.4; });
  std::printf("%zu spawn layouts; detours: median %.3f, %td over 1.4, most %.2f\n", layouts.size(),
              Median(detours), long_ones, std::ranges::max(detours));
  EXPECT_GE(layouts.size(), 30);
  EXPECT_GE(Median(detours), 1.15);
  EXPECT_GE(long_ones, 2);
  for (const char* style : kStyles) EXPECT_GE(colorings[style].size(), 2) << style;
}

TEST(Style, NamingWhatAnyPickedGivesTheSameLand) {
  const BuiltMap any = Build(9, Skirmish(""));
  EXPECT_EQ(Build(9, Skirmish(StyleField(ReportOf(any).style.c_str()))).chunks, any.chunks);
}

TEST(Style, APlateauHasOneRampAndAnExpansionBelowIt) {
  const MatchReport report = Sound(3, Skirmish("style: 'plateau', players: 4, teams: 2"));
  ASSERT_EQ(report.ramps.size(), 4);
  for (const Spawn& spawn : report.spawns) {
    EXPECT_EQ(std::ranges::count_if(report.ramps,
                                    [&](const RampSite& ramp) {
                                      return std::abs(PlaceOf(ramp.top) - PlaceOf(spawn.position)) <
                                             45;
                                    }),
              1);
    const Expansion& first = report.expansions[2 * spawn.player];
    EXPECT_EQ(first.owner, spawn.player);
    EXPECT_LT(first.position.y, spawn.position.y - 2);
    EXPECT_LT(first.distance, 75);
  }
}

TEST(Style, AHillHoldsAllContestedResourcesAboveThePlayers) {
  const MatchReport report = Sound(4, Skirmish("style: 'hill', players: 3"));
  EXPECT_GE(report.ramps.size(), 3);
  for (const Resource& resource : report.resources) {
    EXPECT_EQ(resource.position.y > report.spawns[0].position.y + 2, !resource.owner);
  }
}

TEST(Style, ALakeFloodsTheCentreAndIslandsMuchOfTheMap) {
  EXPECT_GT(WetShare(Build(5, Skirmish("style: 'lake', players: 6")), {}, 50), 0.9);
  EXPECT_GT(WetShare(Build(5, Skirmish("style: 'islands'")), {}, 190), 0.35);
  EXPECT_LT(WetShare(Build(5, Skirmish("style: 'open'")), {}, 190), 0.1);
}

// The routes are measured, not copied from the drawing: one that a shape floods is gone.
TEST(Style, ARouteThatAShapeCutsIsNotReported) {
  Settings settings = Skirmish("style: 'lanes'");
  const MatchReport whole = Sound(2, settings);
  ASSERT_EQ(whole.spawns[0].route_count, 3);
  const auto outermost = [](const MatchRoute& route) {
    return std::abs(PlaceOf(route.points[route.points.size() / 2]));
  };
  const MatchRoute& flank = *std::ranges::max_element(whole.routes, {}, outermost);
  const Vector at = flank.points[flank.points.size() / 3];
  settings.shapes = {{.points = {{at.x, at.z}}, .radius = 18, .level = 0}};
  const MatchReport cut = Sound(2, settings);
  ASSERT_EQ(cut.spawns[0].position, whole.spawns[0].position);
  for (const MatchRoute& route : cut.routes) {
    for (const Vector& point : route.points) EXPECT_GT(std::abs(PlaceOf(point) - PlaceOf(at)), 18);
  }
}

TEST(Style, OpennessAddsWalkableGround) {
  for (const char* style : {"open", "lanes", "hill"}) {
    const auto area = [&](const char* openness) {
      return Sound(6, Skirmish(StyleField(style) + "openness: " + openness))
          .spawns[0]
          .reachable_area;
    };
    EXPECT_GT(area("1"), 1.15 * area("0")) << style;
  }
}

TEST(Style, NoRouteIsNarrowerThanTheDial) {
  for (const char* style : {"plateau", "river", "islands"}) {
    EXPECT_LT(ReportOf(Build(7, Skirmish(StyleField(style)))).spawns[0].choke_width, 18) << style;
    EXPECT_GE(Sound(7, Skirmish(StyleField(style) + "choke_width: 18")).spawns[0].choke_width, 18)
        << style;
  }
}

TEST(Style, EveryPlayerGetsTheExpansionsAskedFor) {
  for (const int count : {0, 1, 4}) {
    EXPECT_EQ(
        Sound(8, Skirmish("players: 3, expansions: " + std::to_string(count))).expansions.size(),
        3 * count);
  }
}

TEST(Style, EachTakesSpawnsInTheCorners) {
  for (const char* style : kStyles) {
    SCOPED_TRACE(style);
    const MatchReport report =
        Sound(1, Skirmish(StyleField(style) + "players: 4, spawns: [{x: 145, z: 145}]"));
    EXPECT_EQ(report.style, style);
    for (const Spawn& spawn : report.spawns) {
      EXPECT_NEAR(std::abs(spawn.position.x), 145, 1e-6);
      EXPECT_NEAR(std::abs(spawn.position.z), 145, 1e-6);
    }
  }
}

TEST(Style, GivenSpawnsKeepTheirOrder) {
  const MatchReport report =
      Sound(2, Skirmish("players: 4, symmetry: 'mirror', spawns: [{x: 130, z: 130}, {x: -130, z: "
                        "130}, {x: -130, z: -130}, {x: 130, z: -130}]"));
  EXPECT_LT(std::abs(PlaceOf(report.spawns[1].position) - Place(-130, 130)), 1e-6);
  Sound(3, Skirmish("players: 3, symmetry: 'none', spawns: [{x: 140, z: 120}, {x: 10, z: -140}, "
                    "{x: -130, z: 90}]"));
}

TEST(Style, AColoringCoversTheWholeMap) {
  const BuiltMap map = Build(1, Skirmish("colorings: [{theme: 'desert'}]"));
  EXPECT_EQ(ReportOf(map).coloring, "desert");
  std::set<std::string> seen;
  for (const MapFace& face : FacesOf(map)) seen.insert(map.Info().themes[face.face.Theme()]);
  EXPECT_THAT(seen, testing::ElementsAre("desert"));
  EXPECT_EQ(Sound(1, Skirmish("colorings: []")).coloring, "");
}

TEST(Style, SymmetricSpawnsHaveEqualTrees) {
  const BuiltMap map = Build(13, Skirmish("style: 'open', players: 4"));
  std::set<ptrdiff_t> counts;
  for (const Spawn& spawn : ReportOf(map).spawns) {
    counts.insert(std::ranges::count_if(PlacementsOf(map), [&](const Placement& object) {
      return object.radius > 0 &&
             std::abs(Place(object.x, object.z) - PlaceOf(spawn.position)) < 60;
    }));
  }
  EXPECT_THAT(counts, testing::ElementsAre(testing::Gt(20)));
}

TEST(Style, UnequalRoomShowsInAnArenaAndIsEvenedOutByAStyle) {
  const auto spread = [](const std::string& style) {
    const std::string json = "{match: {players: 2, symmetry: 'none', style: '" + style + "'}}";
    return Sound(18, Resolved(json, "arena").value().settings).terrain_spreads.at(0).spread;
  };
  EXPECT_GT(spread("none"), 0.5);
  EXPECT_LE(spread("open"), 0.1);
}

TEST(Style, TwoSidedArenasMayBeDeep) {
  uint64_t seed = 0;
  for (const char* match : {"players: 2", "players: 2, symmetry: 'mirror'", "players: 4, teams: 2",
                            "players: 6, teams: 2, symmetry: 'none'", "players: 8, teams: 2"}) {
    for (const char* size : {"depth: 323", "depth: 900", "width: 170, depth: 440"}) {
      const std::string json = absl::StrCat("{", size, ", match: {", match, "}}");
      SCOPED_TRACE(json);
      Sound(++seed, Resolved(json, "arena").value().settings);
    }
  }
}

TEST(Style, RandomRecipesAreDeliveredSoundOrRefusedWithAdvice) {
  int delivered = 0;
  for (uint64_t seed = 0; seed < 42; ++seed) {
    SCOPED_TRACE(seed);
    Settings settings = RandomSettings(seed, false);
    Draws draws(~seed);
    const double spacing = settings.point_spacing;
    settings.width = draws.Between(140, 200) * spacing;
    settings.depth = draws.Between(140, 200) * spacing;
    const int sides = 1 + static_cast<int>(draws.Below(3));
    settings.match = {
        .players = sides * (1 + static_cast<int>(draws.Below(2))),
        .teams = sides,
        .symmetry = static_cast<Symmetry>(draws.Below(sides == 2 ? 3 : 2) * (sides == 2 ? 1 : 2)),
        .spawn_radius = draws.Between(3, 5) * spacing,
        .resources = {{"gold", 2, 0, draws.Between(10, 30) * spacing, 0.5 * spacing}},
        .contested = {{"gem", 1 + static_cast<int>(draws.Below(3)), 0.5 * spacing}},
        .style = static_cast<MatchStyle>(2 + seed % 7),
        .openness = draws.Between(0, 1),
        .choke_width = draws.Between(1, 5) * spacing,
        .expansions = static_cast<int>(draws.Below(3)),
        .expansion_resources = {{"ore", 2, 0.4 * spacing}}};
    const absl::Status status = MakePlan(seed, settings).status();
    if (!status.ok()) {
      EXPECT_THAT(std::string(status.message()),
                  testing::ContainsRegex("([Rr]aise|[Ll]ower|need) "));
      continue;
    }
    Sound(seed, settings);
    ++delivered;
  }
  EXPECT_GE(delivered, 21);
}

TEST(Style, ASmallMapIsRefusedWithASizeThatWorks) {
  for (const int players : {2, 5, 8}) {
    const std::string match = "players: " + std::to_string(players);
    const std::string message = Refusal("{width: 100, depth: 90, match: {" + match + "}}");
    ASSERT_THAT(message, HasSubstr("at least "));
    const int side = std::stoi(message.substr(message.find("at least ") + 9));
    for (const char* style : kStyles) {
      const Settings settings =
          Skirmish(StyleField(style) + match, absl::StrCat("width: ", side, ", depth: ", side));
      EXPECT_EQ(MakePlan(players, settings).status(), absl::OkStatus()) << style << " at " << side;
    }
  }
}

TEST(Style, ConflictsAreNamed) {
  const std::pair<const char*, const char*> cases[] = {
      {"{match: {choke_width: 40}}",
       "match.choke_width is 40; with point_spacing 2 it must be at most 28"},
      {"{match: {colorings: [{theme: 'desrt'}]}}", "did you mean \"desert\"?"},
      {"{match: {players: 4, spawns: [{x: 99}, {z: 99}]}}", "it must have 1 or 4"},
      {"{match: {spawns: [{x: 190}]}}", "too near the edge"},
      {"{match: {spawns: [{x: 20}]}}", "at least 44 from the centre"},
      {"{match: {spawns: [{x: 120}, {z: 120}]}}", "player 0 needs its image at -120.0"},
      {"{match: {players: 4, teams: 2, symmetry: 'none', spawns: [{x: 120}, {x: -120}, {z: 120}, "
       "{z: -120}]}}",
       "mixes the teams"},
      {"{match: {style: 'none', spawns: [{x: 120}]}}", "match.spawns needs a style"},
      {"{match: {expansion_resources: [{type: 'ore', count: 8, radius: 3}]}}",
       "Raise that to at least 19"},
      {"{themes: [], match: {colorings: []}, level_rises: [], biomes: [{name: 'all', up_to: 1, "
       "colors: ['#080']}]}",
       "two dry levels"},
      {"{height_image: {columns: 1, rows: 1, samples: 'AAA='}}", "takes no height_image"},
  };
  for (const auto& [json, words] : cases) EXPECT_THAT(Refusal(json), HasSubstr(words));
  const BuiltMap plain = Build(1, Resolved("{match: {openness: 1}}", "arena").value().settings);
  EXPECT_THAT(plain.Info().warnings, testing::Contains(HasSubstr("match.openness does nothing")));
}

TEST(Style, PlanningCanBeCancelled) {
  int polls = 0;
  const auto plan = MakePlan(1, Skirmish(""), {.cancelled = [&] { return ++polls > 2; }});
  EXPECT_EQ(plan.status().code(), absl::StatusCode::kCancelled);
}

TEST(CheckMatch, FindsWhatAStyleGetsWrong) {
  const BuiltMap map = Build(1, Skirmish("style: 'river'"));
  const auto fault = [&](const std::function<void(MatchReport&, std::vector<Chunk>&)>& spoil) {
    MatchReport report = ReportOf(map);
    std::vector<Chunk> chunks = map.chunks;
    spoil(report, chunks);
    MapInfo info = map.Info();
    info.match = report;
    return std::string(CheckMatch(map.settings, info, chunks).message());
  };
  EXPECT_THAT(fault([](MatchReport& r, auto&) { r.spawns[0].building_room *= 0.8; }),
              HasSubstr("room differs"));
  EXPECT_THAT(fault([](MatchReport& r, auto&) { r.spawns[0].building_room *= 1.5; }),
              HasSubstr("level ground"));
  EXPECT_THAT(fault([](MatchReport& r, auto&) { r.expansions[0].distance *= 1.2; }),
              HasSubstr("first expansion"));
  EXPECT_THAT(fault([](MatchReport& r, auto&) {
                r.routes[0].points[1] = {500, 0, 500};
              }),
              HasSubstr("cannot be walked"));
  EXPECT_THAT(fault([](MatchReport& r, auto&) { r.chokes.at(0).left = r.spawns[0].position; }),
              HasSubstr("wall to wall"));
  EXPECT_THAT(fault([](MatchReport&, std::vector<Chunk>& chunks) {
                for (Placement& object : chunks[5].placements) object.radius *= 0.99F;
              }),
              HasSubstr("has no image"));
}

}  // namespace
}  // namespace terrace
