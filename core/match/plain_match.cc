#include "core/match/plain_match.h"

#include <memory>
#include <utility>

#include "absl/strings/str_format.h"
#include "core/drafting/draft.h"
#include "core/match/build_land.h"
#include "core/match/match_objects.h"
#include "core/match/report.h"
#include "core/match/side_ramps.h"

namespace terrace {
namespace {

// With less dry land than this, a match would be nothing but causeways.
constexpr double kLeastDryShare = 0.1;

absl::Status CheckDryLand(const Survey& survey, const Land& land) {
  const Vec2 room = survey.seating.room;
  const Point center = land.layout.FromMap(Point{});
  int64_t inside = 0;
  int64_t dry = 0;
  land.layout.ForEachVertex([&](uint32_t vertex) {
    const Vec2 at = ToVec2(land.layout.At(vertex) - center);
    const Vec2 scaled{at.x * room.z, at.z * room.x};
    if (Dot(scaled, scaled) > room.x * room.x * room.z * room.z) return;
    ++inside;
    dry += survey.plan.terraces.levels[land.Level(vertex)].water ? 0 : 1;
  });
  if (dry >= kLeastDryShare * inside) return absl::OkStatus();
  return absl::FailedPreconditionError(absl::StrFormat(
      "the map is flooded: %.1f%% of the ground between its %d spawns is dry, and a match needs "
      "%g%%. Lower up_to of the water biomes, or raise height_curve",
      100.0 * dry / inside, survey.seating.spawns.size(), 100 * kLeastDryShare));
}

// Lays the roads, builds the land, and measures the result.
absl::Status BuildWithRoads(const Survey& survey, Relief relief, std::span<const Shape> shapes,
                            Sequence& sequence, Plan& plan) {
  ClearShapes(plan);
  RoadPlan works = LayRoads(survey, relief);
  if (plan.ramps.tried_share > 0) {
    sequence.Run(plan, plan.info.bounds, "heights", "levels");
    AddSideRamps(survey, sequence.land(), works);
  }
  absl::StatusOr<std::vector<Chunk>> chunks = BuildLand(survey, works, shapes, sequence, plan);
  if (!chunks.ok()) return chunks.status();

  NavMesh mesh(plan.info, *chunks, {}, survey.settings.agent.radius);
  if (!shapes.empty()) mesh.SetObjects(PlacedObstacles(survey));
  PathFinder finder(mesh);
  if (absl::Status status = CheckSpawns(survey, mesh, finder); !status.ok()) return status;
  const absl::StatusOr<std::vector<Deposit>> deposits = PlaceResources(survey, works, mesh, finder);
  if (!deposits.ok()) return deposits.status();
  if (absl::Status status = Poll(survey.cancelled); !status.ok()) return status;

  ClearObjects(survey, KeptClear(works, *deposits, mesh.clearance()), *chunks);
  MatchReport report{.ramps = DescribeRamps(plan.info, sequence.land())};
  for (const Deposit& deposit : *deposits) {
    report.resources.push_back(AddResource(plan, mesh, deposit, report.resources.size(), *chunks));
  }
  mesh.AddObjects(*chunks, plan.info.unit);
  mesh.Label(*chunks);
  if (absl::Status status = MeasureMatch(survey, mesh, *chunks, finder, report).status();
      !status.ok()) {
    return status;
  }
  plan.chunks = *std::move(chunks);
  plan.info.match = std::move(report);
  return absl::OkStatus();
}

// A ramp may not fit, or cliffs may leave no fair places. Level roads depend on neither.
absl::Status BuildWithAnyRelief(const Survey& survey, std::span<const Shape> shapes,
                                Sequence& sequence, Plan& plan) {
  absl::Status status;
  for (const Relief relief : {Relief::kNatural, Relief::kWideYards, Relief::kLevel}) {
    status = BuildWithRoads(survey, relief, shapes, sequence, plan);
    if (!absl::IsFailedPrecondition(status)) break;
  }
  return status;
}

}  // namespace

absl::Status BuildPlainMatch(const Settings& settings, std::span<const Shape> shapes,
                             const std::function<bool()>& cancelled, Sequence& sequence,
                             Plan& plan) {
  absl::StatusOr<Seating> seating = SeatPlayers(settings);
  if (!seating.ok()) return seating.status();
  if (!plan.symmetric_field) {
    plan.symmetric_field =
        std::make_unique<SymmetricField>(plan.field, settings, sequence.land().layout);
  }
  const SymmetryGroup symmetry(settings.match);
  const Survey survey{settings, plan, *seating, symmetry, *plan.symmetric_field, cancelled};

  // Shapes may flood a map, or drain one.
  ClearShapes(plan);
  absl::Status status = DraftShapes(settings, shapes, cancelled, plan);
  if (!status.ok()) return status;
  sequence.Run(plan, plan.info.bounds, "heights", "shapes");
  if (status = CheckDryLand(survey, sequence.land()); !status.ok()) return status;

  status = BuildWithAnyRelief(survey, shapes, sequence, plan);
  // On a deep map, the roads to far flanks meet the border at so sharp an angle that they run over
  // the contested resources. Nearer flanks come second, as released maps have the far ones.
  const Vec2 outermost = seating->spawns[0];
  const double near_flank =
      std::abs(outermost.z) + std::max(std::abs(outermost.x), 1.05 * seating->mate_gap) / 2;
  if (absl::IsFailedPrecondition(status) && seating->sides == 2 && near_flank < seating->flank) {
    seating->flank = near_flank;
    status = BuildWithAnyRelief(survey, shapes, sequence, plan);
  }
  return status;
}

}  // namespace terrace
