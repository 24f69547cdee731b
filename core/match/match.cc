#include "core/match/match.h"

#include <algorithm>
#include <memory>
#include <numbers>
#include <utility>

#include "absl/strings/str_format.h"
#include "core/drafting/draft.h"
#include "core/match/report.h"
#include "core/match/resources.h"
#include "core/match/side_ramps.h"
#include "core/sequence/sequence.h"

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

bool IsPlaced(const Plan& plan, const Placement& object) {
  return std::ranges::any_of(plan.shapes.earthworks, [&](const Earthwork& work) {
    return std::ranges::any_of(work.objects,
                               [&](auto& each) { return each.placement.id == object.id; });
  });
}

// What resources and their trails have to keep clear of.
std::vector<Capsule> PlacedObstacles(const Survey& survey) {
  std::vector<Capsule> discs;
  for (const Earthwork& work : survey.plan.shapes.earthworks) {
    for (const PlacedObject& object : work.objects) {
      const Vec2 at = ToVec2(work.origin + object.at - WorldPoint());
      // As for any obstacle, the limits keep its index small.
      const double radius = std::min<double>(survey.Units(object.placement.radius), kChunkUnits);
      if (radius > 0 && survey.plan.field.LandBox().Contains(ToPoint(at)))
        discs.push_back({at, at, radius});
    }
  }
  return discs;
}

// Removes the scattered objects from lanes and from around resources, and those that block from
// the trails.
void ClearObjects(const Survey& survey, const RoadPlan& works, const std::vector<Deposit>& deposits,
                  double clearance, std::vector<Chunk>& chunks) {
  std::vector<Capsule> bare = works.lanes;
  std::vector<Capsule> trails;
  for (const Deposit& deposit : deposits) {
    bare.push_back({deposit.at, deposit.at, deposit.radius + 2 * clearance + kSpacingUnits / 2.0});
    // Contested resources stand in a row, so the way to one may have to go around the others.
    if (!deposit.owner)
      trails.push_back({deposit.at, deposit.at, bare.back().radius + kSpacingUnits});
    const std::vector<Vec2>& points = deposit.trail.points;
    for (size_t i = 1; i < points.size(); ++i) {
      trails.push_back({points[i - 1], points[i], clearance + kSpacingUnits / 2.0});
    }
  }
  const Obstacles kept_bare(std::move(bare));
  const Obstacles kept_open(std::move(trails));
  for (Chunk& chunk : chunks) {
    const Vector origin = survey.plan.info.Origin(chunk.coord);
    std::erase_if(chunk.placements, [&](const Placement& object) {
      const Vec2 at{survey.Units(origin.x + object.x), survey.Units(origin.z + object.z)};
      const double radius = survey.Units(object.radius);
      return (!kept_bare.Admit(at, at, radius + 1) ||
              (radius > 0 && !kept_open.Admit(at, at, radius))) &&
             !IsPlaced(survey.plan, object);
    });
  }
}

// Puts a resource into its chunk, and describes it.
Resource AddResource(const Plan& plan, const NavMesh& mesh, const Deposit& deposit, size_t index,
                     std::vector<Chunk>& chunks) {
  const MapInfo& info = plan.info;
  Resource resource{
      .id = PlacementId(plan.scatter.id_seed, IdKind::kResource, static_cast<int64_t>(index), 0),
      .type = deposit.type,
      .position = {deposit.at.x * info.unit, mesh.HeightAt(deposit.at) * info.height_unit,
                   deposit.at.z * info.unit},
      .radius = deposit.radius * info.unit,
      .owner = deposit.owner,
      .distance = deposit.trail.length * info.unit};
  Chunk& chunk = chunks[mesh.ChunkOf(mesh.Locate(deposit.at))];
  const Vector origin = info.Origin(chunk.coord);
  const auto type = std::find(info.object_types.begin(), info.object_types.end(), deposit.type);
  chunk.placements.push_back(
      {resource.id, static_cast<uint32_t>(type - info.object_types.begin()),
       static_cast<float>(resource.position.x - origin.x), static_cast<float>(resource.position.y),
       static_cast<float>(resource.position.z - origin.z),
       static_cast<float>(Draws(resource.id).Between(0, 2 * std::numbers::pi)), 1,
       static_cast<float>(resource.radius)});
  return resource;
}

std::vector<RampSite> DescribeRamps(const MapInfo& info, const Land& land) {
  std::vector<RampSite> sites;
  const Vec2 center = ToVec2(land.layout.FromMap(Point{}));
  for (const RampCut& cut : land.cuts) {
    const Ramp& ramp = cut.ramp;
    const auto end = [&](int step) {
      const Vec2 at = ramp.center - center + ramp.uphill * ((2 * step - 1) * ramp.half_length);
      return Vector{at.x * info.unit, info.levels[ramp.foot_level + step].height, at.z * info.unit};
    };
    sites.push_back({end(0), end(1), 2 * ramp.half_width * info.unit});
  }
  return sites;
}

// Gives the plan the match's own earthworks and ramps, and then the recipe's shapes, which win.
absl::Status SetShapes(const Survey& survey, const RoadPlan& works, std::span<const Shape> shapes,
                       Plan& plan) {
  plan.planned_ramps = works.ramps;
  plan.shapes.Add({.strips = works.strips, .drawn = false, .effect = GroundEffect::kLevel});
  return DraftShapes(survey.settings, shapes, survey.cancelled, plan);
}

void ClearShapes(Plan& plan) {
  plan.shapes.earthworks = {};
  plan.planned_ramps = {};
}

// Shapes the land, builds it, and measures the result. On success the plan has chunks and a report.
absl::Status BuildMatch(const Survey& survey, Relief relief, std::span<const Shape> shapes,
                        Sequence& sequence, Plan& plan) {
  const Settings& settings = survey.settings;
  const std::function<bool()>& cancelled = survey.cancelled;
  const Land& land = sequence.land();
  ClearShapes(plan);
  plan.info.warnings.clear();
  RoadPlan works = LayRoads(survey, relief);
  if (plan.ramps.tried_share > 0) {
    sequence.Run(plan, plan.info.bounds, "heights", "levels");
    AddSideRamps(survey, land, works);
  }
  if (absl::Status status = SetShapes(survey, works, shapes, plan); !status.ok()) return status;
  std::vector<Chunk> chunks;
  sequence.Run(plan, plan.info.bounds, "heights", "faces", [&](const Chunk& chunk) {
    chunks.push_back(chunk);
    return !land.lacks_needed_ramp;
  });
  if (land.lacks_needed_ramp) return absl::FailedPreconditionError("a road's ramp does not fit");
  if (absl::Status status = Poll(cancelled); !status.ok()) return status;
  if (absl::Status status = CheckSpawnGround(survey, works.spawn_level, land); !status.ok())
    return status;

  NavMesh mesh(plan.info, chunks, {}, settings.agent.radius);
  if (!shapes.empty()) mesh.SetObjects(PlacedObstacles(survey));
  PathFinder finder(mesh);
  if (absl::Status status = CheckSpawns(survey, mesh, finder); !status.ok()) return status;
  const absl::StatusOr<std::vector<Deposit>> deposits = PlaceResources(survey, works, mesh, finder);
  if (!deposits.ok()) return deposits.status();
  if (absl::Status status = Poll(cancelled); !status.ok()) return status;

  ClearObjects(survey, works, *deposits, mesh.clearance(), chunks);
  MatchReport report{.ramps = DescribeRamps(plan.info, land)};
  for (const Deposit& deposit : *deposits) {
    report.resources.push_back(AddResource(plan, mesh, deposit, report.resources.size(), chunks));
  }
  mesh.AddObjects(chunks, plan.info.unit);
  if (absl::Status status = MeasureMatch(survey, mesh, finder, report); !status.ok()) return status;
  mesh.Label(chunks);
  plan.chunks = std::move(chunks);
  plan.info.match = std::move(report);
  return absl::OkStatus();
}

absl::Status BuildWithAnyRelief(const Survey& survey, std::span<const Shape> shapes,
                                Sequence& sequence, Plan& plan) {
  // Shapes may flood a map, or drain one.
  ClearShapes(plan);
  absl::Status status = DraftShapes(survey.settings, shapes, survey.cancelled, plan);
  if (!status.ok()) return status;
  sequence.Run(plan, plan.info.bounds, "heights", "shapes");
  if (status = CheckDryLand(survey, sequence.land()); !status.ok()) return status;

  // A ramp may not fit, or cliffs may leave no fair places. Level roads depend on neither.
  for (const Relief relief : {Relief::kNatural, Relief::kWideYards, Relief::kLevel}) {
    status = BuildMatch(survey, relief, shapes, sequence, plan);
    if (!absl::IsFailedPrecondition(status)) break;
  }
  return status;
}

// The match fails with all of the recipe's shapes. Bisection finds one without which, and without
// those after it, the match can be met.
absl::Status BlameShape(const Survey& survey, absl::Status failure, Sequence& sequence,
                        Plan& plan) {
  const std::span<const Shape> shapes = survey.settings.shapes;
  if (absl::Status bare = BuildWithAnyRelief(survey, {}, sequence, plan); !bare.ok()) return bare;
  size_t sound = 0;
  for (size_t broken = shapes.size(); broken - sound > 1;) {
    const size_t count = (sound + broken) / 2;
    absl::Status status = BuildWithAnyRelief(survey, shapes.first(count), sequence, plan);
    if (absl::IsCancelled(status)) return status;
    (status.ok() ? sound : broken) = count;
    if (!status.ok()) failure = status;
  }
  return absl::FailedPreconditionError(absl::StrFormat(
      "shapes.%d breaks a promise of the match, so move, shrink or remove it. With it, %s", sound,
      failure.message()));
}

}  // namespace

absl::Status PlanMatch(const Settings& settings, const std::function<bool()>& cancelled,
                       Plan& plan) {
  const absl::StatusOr<Seating> seating = SeatPlayers(settings);
  if (!seating.ok()) return seating.status();
  for (const auto& rule : settings.match.resources) InternType(rule.type, plan.info.object_types);
  for (const auto& rule : settings.match.contested) InternType(rule.type, plan.info.object_types);

  // The whole map is one block, and every vertex of it is sampled.
  plan.field.gridded = false;
  plan.idle_height = -1;
  const auto sequence = std::make_unique<Sequence>();
  sequence->Run(plan, plan.info.bounds, "tiles", "tiles");
  plan.symmetric_field =
      std::make_unique<SymmetricField>(plan.field, settings, sequence->land().layout);
  const SymmetryGroup symmetry(settings.match);
  const Survey survey{settings, plan, *seating, symmetry, *plan.symmetric_field, cancelled};

  absl::Status status = BuildWithAnyRelief(survey, settings.shapes, *sequence, plan);
  if (absl::IsFailedPrecondition(status) && !settings.shapes.empty()) {
    status = BlameShape(survey, status, *sequence, plan);
  }
  ClearShapes(plan);
  plan.symmetric_field = nullptr;
  return status;
}

}  // namespace terrace
