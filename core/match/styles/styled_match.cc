#include "core/match/styles/styled_match.h"

#include <algorithm>
#include <memory>
#include <utility>

#include "absl/strings/str_format.h"
#include "core/match/build_land.h"
#include "core/match/match_objects.h"
#include "core/match/report.h"
#include "core/match/styles/draft_layout.h"
#include "core/match/styles/grading.h"
#include "core/match/styles/routes.h"

namespace terrace {
namespace {

// The most layouts that are drawn for one seed, and the most of them that are built.
constexpr int kMostLayouts = 96;
constexpr int kMostBuilds = 16;
// How often one layout is built again with its narrow places widened.
constexpr int kMostMends = 2;
// After this many builds, one that is sound will do even if it is outside its style's bands.
constexpr int kChoosyBuilds = 10;

std::optional<int> PickColoring(const MatchSettings& match, MatchStyle style, Draws& draws) {
  std::vector<int> themes;
  for (const Coloring& each : match.colorings) {
    if (each.style == style || each.style == MatchStyle::kAny) themes.push_back(each.theme);
  }
  if (themes.empty()) return std::nullopt;
  return themes[draws.Below(themes.size())];
}

// Builds one layout, and holds it to the promises.
class Attempt {
 public:
  Attempt(const StyleBrief& brief, const DraftedLayout& layout, Seating seating,
          const std::function<bool()>& cancelled, Plan& plan)
      : field_(brief.field),
        layout_(layout),
        seating_(std::move(seating)),
        survey_{brief.settings, plan, seating_, field_.symmetry, *plan.symmetric_field, cancelled},
        plan_(plan) {
    const std::vector<Vec2>& bases = layout.seats.bases();
    seating_.spawns.assign(bases.begin(), bases.begin() + brief.settings.match.players);
    for (const Vec2 spawn : seating_.spawns) seating_.facings.push_back(Normalized(spawn * -1));
  }

  // On success `report` and `chunks` are the match.
  absl::Status Build(std::span<const Shape> shapes, Sequence& sequence) {
    const RoadPlan& works = layout_.sketch.works;
    absl::StatusOr<std::vector<Chunk>> built = BuildLand(survey_, works, shapes, sequence, plan_);
    if (!built.ok()) return built.status();
    chunks = *std::move(built);
    report.ramps = DescribeRamps(plan_.info, sequence.land());

    NavMesh mesh(plan_.info, chunks, {}, survey_.settings.agent.radius);
    std::vector<Capsule> objects = PlacedObstacles(survey_);
    if (!objects.empty()) mesh.SetObjects(objects);
    PathFinder finder(mesh);
    if (layout_.sketch.wet_center) seating_.centers[0] = seating_.spawns[0];
    if (absl::Status status = CheckSpawns(survey_, mesh, finder); !status.ok()) return status;
    const absl::StatusOr<std::vector<Deposit>> deposits =
        PlaceResources(survey_, works, mesh, finder);
    if (!deposits.ok()) return deposits.status();
    for (const Deposit& deposit : *deposits)
      objects.push_back({deposit.at, deposit.at, deposit.radius});

    FoundRoutes found = FindRoutes(field_, layout_.seats, survey_.settings.match.players,
                                   layout_.sketch.wet_center, mesh, Obstacles(std::move(objects)));
    if (layout_.sketch.wet_center) seating_.centers = found.nearest_to_center;
    absl::Status status = KeepWideRoutes(shapes.empty(), found.routes);
    status.Update(CheckExpansionGround(mesh));
    status.Update(Poll(survey_.cancelled));
    if (!status.ok()) return status;

    const KeptClear kept(works, *deposits, mesh.clearance(), OpenGround(found.routes));
    RepeatBlockingObjects(survey_, kept, mesh, chunks);
    ClearObjects(survey_, kept, chunks);
    AddResources(mesh, *deposits);
    mesh.AddObjects(chunks, plan_.info.unit);
    mesh.Label(chunks);
    const absl::StatusOr<std::vector<int>> rivals =
        MeasureMatch(survey_, mesh, chunks, finder, report);
    if (!rivals.ok()) return rivals.status();
    status = MeasureExpansions(mesh, finder);
    status.Update(DescribeRoutes(mesh, found.routes, *rivals));
    status.Update(CheckSpreads());
    return status;
  }

  MatchReport report;
  std::vector<Chunk> chunks;
  std::vector<Vec2> narrows;  // The middles of the chokes that were too narrow.

 private:
  double Metres(double units) const { return units * plan_.info.unit; }

  absl::Status NoWideRoute() const {
    return absl::FailedPreconditionError(absl::StrFormat(
        "a route between rivals is narrower than match.choke_width, %g. Lower that, or raise "
        "match.openness, width and depth",
        survey_.settings.match.choke_width));
  }

  // Where walls are the style's own, a narrow route is a fault of the layout. Among slopes, steps
  // or a designer's shapes it is no route.
  absl::Status KeepWideRoutes(bool unshaped, std::vector<FoundRoute>& routes) {
    const Settings& settings = survey_.settings;
    const auto is_narrow = [&](double width) { return Metres(width) < settings.match.choke_width; };
    const bool own_walls = unshaped && field_.climbs && settings.agent.max_step == 0;
    for (const FoundRoute& route : routes) {
      for (const Capsule& choke : route.chokes) {
        if (own_walls && is_narrow(Length(choke.b - choke.a)))
          narrows.push_back((choke.a + choke.b) * 0.5);
      }
    }
    std::erase_if(routes, [&](const FoundRoute& route) { return is_narrow(route.width); });
    return narrows.empty() ? absl::OkStatus() : NoWideRoute();
  }

  absl::Status CheckExpansionGround(const NavMesh& mesh) const {
    for (const ExpansionSite& site : layout_.sketch.expansions) {
      if (mesh.Locate(site.at) != kAbsent && mesh.HasFloorFor(site.at, field_.spawn_radius))
        continue;
      return absl::FailedPreconditionError(
          "an expansion lacks its level and empty ground. Lower match.expansions or height_jitter, "
          "or raise width and depth");
    }
    return absl::OkStatus();
  }

  // What no scattered object may block.
  std::vector<Capsule> OpenGround(const std::vector<FoundRoute>& routes) const {
    std::vector<Capsule> open;
    for (const FoundRoute& route : routes) {
      const std::vector<Vec2>& points = route.path.points;
      for (size_t i = 1; i < points.size(); ++i)
        open.push_back({points[i - 1], points[i], field_.choke / 2});
    }
    for (const Vec2 center : seating_.centers) open.push_back({center, center, field_.choke});
    return open;
  }

  void AddResources(const NavMesh& mesh, const std::vector<Deposit>& deposits) {
    const std::vector<ExpansionSite>& sites = layout_.sketch.expansions;
    for (const ExpansionSite& site : sites) {
      report.expansions.push_back(
          {site.owner, OnGround(plan_.info, mesh, site.at), Metres(field_.spawn_radius)});
    }
    const std::vector<Prize>& prizes = layout_.sketch.works.prizes;
    for (size_t i = 0; i < deposits.size(); ++i) {
      Resource resource = AddResource(plan_, mesh, deposits[i], i, chunks);
      const std::optional<Vec2> center = i < prizes.size() ? prizes[i].expansion : std::nullopt;
      if (!center) {
        report.resources.push_back(std::move(resource));
        continue;
      }
      Expansion& expansion =
          report.expansions[std::ranges::find(sites, *center, &ExpansionSite::at) - sites.begin()];
      resource.owner = expansion.owner;
      expansion.resources.push_back(std::move(resource));
    }
  }

  absl::Status MeasureExpansions(const NavMesh& mesh, PathFinder& finder) {
    for (size_t i = 0; i < report.expansions.size(); ++i) {
      const auto [owner, at] = layout_.sketch.expansions[i];
      const std::optional<Path> walk = finder.Find(seating_.spawns[owner], at);
      if (!walk || !mesh.Admits(at, at, mesh.clearance())) return Disconnected(survey_.settings);
      Expansion& expansion = report.expansions[i];
      expansion.distance = Metres(walk->length);
      for (Resource& resource : expansion.resources) resource.distance += expansion.distance;
      double& first = report.spawns[owner].expansion_distance;
      if (first == 0) first = expansion.distance;
    }
    report.terrain_spreads.push_back(
        SpreadOf(report, "expansion_distance", &Spawn::expansion_distance));
    return absl::OkStatus();
  }

  absl::Status DescribeRoutes(const NavMesh& mesh, const std::vector<FoundRoute>& routes,
                              const std::vector<int>& rivals) {
    std::vector<Capsule> listed;
    for (const FoundRoute& route : routes) {
      MatchRoute& described = report.routes.emplace_back(
          MatchRoute{route.from, route.to, {}, Metres(route.path.length), Metres(route.width)});
      for (const Vec2 p : route.path.points)
        described.points.push_back(OnGround(plan_.info, mesh, p));
      for (const Capsule& choke : route.chokes) {
        if (Length(choke.b - choke.a) < 2.5 * field_.choke) listed.push_back(choke);
      }
    }
    // Several routes may share a choke, and the two halves of one may meet in it.
    std::ranges::stable_sort(listed, {},
                             [](const Capsule& line) { return Length(line.b - line.a); });
    for (auto choke = listed.begin(); choke != listed.end(); ++choke) {
      const auto is_near = [&](const Capsule& other) { return other.GapTo(*choke) < field_.choke; };
      if (std::any_of(listed.begin(), choke, is_near)) continue;
      const double y = OnGround(plan_.info, mesh, (choke->a + choke->b) * 0.5).y;
      const auto end = [&](Vec2 p) { return Vector{Metres(p.x), y, Metres(p.z)}; };
      report.chokes.push_back({end(choke->a), end(choke->b), Metres(Length(choke->b - choke->a))});
    }

    const Seats& seats = layout_.seats;
    for (Spawn& spawn : report.spawns) {
      if (rivals[spawn.player] < 0) continue;
      const auto sides = std::minmax({spawn.team, seats.SideOf(rivals[spawn.player])});
      for (const MatchRoute& route : report.routes) {
        if (std::pair(seats.SideOf(route.from_player), seats.SideOf(route.to_player)) != sides)
          continue;
        spawn.choke_width =
            spawn.route_count++ == 0 ? route.width : std::min(spawn.choke_width, route.width);
      }
      if (spawn.route_count == 0) return NoWideRoute();
    }
    return absl::OkStatus();
  }

  absl::Status CheckSpreads() const {
    for (const Spread& spread : report.terrain_spreads) {
      if (spread.measure == "detour" || spread.spread <= kMostSpread) continue;
      return absl::FailedPreconditionError(absl::StrFormat(
          "the players' %s is %.0f to %.0f, which is unfair. Raise width and depth, or give "
          "match.spawns equal room",
          spread.measure, spread.min, spread.max));
    }
    return absl::OkStatus();
  }

  const Playfield& field_;
  const DraftedLayout& layout_;
  Seating seating_;
  const Survey survey_;
  Plan& plan_;
};

void WidenEverywhere(const Playfield& field, const std::vector<Vec2>& narrows,
                     Raster<float>& levels) {
  for (const Vec2 at : narrows) {
    const int level = std::max(field.floor, static_cast<int>(levels.Interpolate(at) - 0.1));
    for (int image = 0; image < field.symmetry.Count(); ++image) {
      GradeDisc(field.symmetry.Of(image, at), field.choke / 2 + kPace, level, levels);
    }
  }
}

bool IsInBands(const StyleRules& style, int sides, const MatchReport& report) {
  const Band& routes = sides == 2 ? style.routes_of_two : style.routes_of_more;
  return std::ranges::all_of(report.spawns, [&](const Spawn& spawn) {
    return spawn.route_count == 0 ||
           (style.detour.Holds(spawn.detour) && routes.Holds(spawn.route_count));
  });
}

}  // namespace

absl::Status BuildStyledMatch(const Settings& settings, std::span<const Shape> shapes,
                              const std::function<bool()>& cancelled, Sequence& sequence,
                              Plan& plan) {
  const absl::StatusOr<Seating> seating = CountSeats(settings);
  if (!seating.ok()) return seating.status();
  const MatchSettings& match = settings.match;
  // Naming the style that `any` picks gives the same map.
  Draws draws(Hash(StreamSeed(plan.seed, RandomStream::kMatch), 2));
  const std::span<const StyleRules> styles = AllStyles();
  const MatchStyle picked = styles[draws.Below(styles.size())].style;
  const StyleRules& style = *std::ranges::find(
      styles, match.style == MatchStyle::kAny ? picked : match.style, &StyleRules::style);
  draws = Draws(Hash(draws.Next(), static_cast<uint64_t>(style.style)));
  const Playfield field(settings, *seating);
  const Grain grain(draws.Next(), settings, field, style.noise_scale);
  const uint64_t layout_seed = draws.Next();
  const std::optional<int> theme = PickColoring(match, style.style, draws);
  const StyleBrief brief{settings, plan, style, field, grain};

  absl::Status status = absl::FailedPreconditionError(
      absl::StrFormat("the style %s has no room for a fair layout. Raise width and depth, or lower "
                      "match.expansions, match.choke_width or match.spawn_radius%s",
                      style.name, match.spawns.empty() ? "" : ", or space match.spawns evenly"));
  std::optional<DraftedLayout> layout;
  int mends = 0;
  for (int index = 0, builds = 0; index < kMostLayouts && builds < kMostBuilds; ++index) {
    if (absl::Status polled = Poll(cancelled); !polled.ok()) return polled;
    if (mends == 0)
      layout = DraftLayout(brief, Hash(layout_seed, index), std::min(1.0, index / 32.0));
    if (!layout) continue;
    layout->land.theme = theme;
    plan.symmetric_field =
        std::make_unique<SymmetricField>(plan.field, layout->land, sequence.land().layout);
    Attempt attempt(brief, *layout, *seating, cancelled, plan);
    const absl::Status built = attempt.Build(shapes, sequence);
    ++builds;
    // With many sides, another layout would likely have a narrow place of its own.
    mends = attempt.narrows.empty() || mends == kMostMends ? 0 : mends + 1;
    WidenEverywhere(field, attempt.narrows, layout->land.levels);
    if (!built.ok()) status = built;
    if (!built.ok() && !absl::IsFailedPrecondition(built)) break;
    const bool choosy = builds <= kChoosyBuilds && index < 2 * kMostLayouts / 3;
    if (!built.ok() || (choosy && !IsInBands(style, field.sides, attempt.report))) continue;

    attempt.report.style = style.name;
    if (theme) attempt.report.coloring = settings.themes[*theme].name;
    attempt.report.attempts = builds;
    plan.info.match = std::move(attempt.report);
    plan.chunks = std::move(attempt.chunks);
    return absl::OkStatus();
  }
  return status;
}

}  // namespace terrace
