#include "core/edits/alterations.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <numbers>
#include <utility>

#include "core/drafting/land_probe.h"
#include "core/drafting/outline.h"
#include "core/drafting/road_network.h"
#include "core/edits/effects.h"
#include "core/edits/reach.h"

namespace terrace {
namespace {

constexpr int kLakeProbes = 128;

// One below its lowest shore, unless it reaches other water, which it joins.
int LevelOfLake(const Plan& plan, const Earthwork& outline) {
  std::vector<Vec2> shore;
  for (const EdgePoint& point : PointsOnEdge(outline, kLakeProbes)) shore.push_back(point.at);
  int level = kMaxLevels;
  for (const ProbedGround& ground : LandProbe(plan).At(outline.origin, shore)) {
    level = std::min(level, ground.level - (ground.water ? 0 : 1));
  }
  return level;
}

int LevelOfShape(const Plan& plan, const Shape& shape, const Earthwork& outline) {
  if (shape.level) return *shape.level;
  const int top = static_cast<int>(plan.terraces.levels.size()) - 1;
  if (shape.water) return std::clamp(LevelOfLake(plan, outline) + shape.raise, 0, top);
  std::array<int, kMaxLevels> votes{};
  for (const ProbedGround& ground : LandProbe(plan).At(outline.origin, PointsWithin(outline))) {
    ++votes[std::min(ground.level + (ground.lake ? 1 : 0), top)];
  }
  const RoadRules dry = MakeRoadRules(plan);
  const int commonest = std::ranges::max_element(votes) - votes.begin();
  return std::clamp(commonest + shape.raise, dry.lowest_level, dry.highest_level);
}

Earthwork Graded(const Plan& plan, Earthwork work, int raise) {
  const WorldBox extent = work.bounds;
  plan.shapes.SetReach(work);
  Road road{.position = plan.shapes.earthworks.size(), .work = std::move(work), .raise = raise};
  LandProbe probe(plan);
  // An edit's road is too short to be too dense.
  work = GradeRoads(plan, MakeRoadRules(plan), {&road, 1}, probe, {}).value().earthworks[0];
  work.bounds = extent;
  return work;
}

Earthwork EarthworkOfEdit(const Plan& plan, const Edit& edit) {
  const Shape& shape = *edit.shape;
  Earthwork work = *edit.outline;
  work.clears_objects = shape.clear_objects || HasSurface(shape);
  if (ShiftsLevel(shape)) {
    work.effect = GroundEffect::kRaise;
    work.raise = shape.raise;
  }
  if (!SetsLevel(shape)) return work;
  work.effect = GroundEffect::kLevel;
  work.surface = shape.surface;
  if (shape.color) work.color = Pack(*shape.color);
  if (IsGradedRoad(shape)) return Graded(plan, std::move(work), shape.raise);
  const int level = LevelOfShape(plan, shape, work);
  for (Strip& strip : work.strips) strip.level = level;
  // Water on a level of water is just more of the sea.
  if (shape.water && (shape.color || !plan.terraces.levels[level].water)) {
    work.surface = FaceSurface::kLake;
  }
  return work;
}

void AddObjectsOfEdit(const Plan& plan, const Edit& edit, std::vector<Alteration>& alterations) {
  const ShapeObject& object = *edit.shape->object;
  const std::vector<std::string>& types = plan.info.object_types;
  const auto type = std::ranges::find(types, object.type);
  // The type is only that of a recipe's shape that lies off the map.
  if (type == types.end()) return;
  const double radius = object.radius * object.scale;
  const double degrees = object.yaw < 0 ? object.yaw + 360 : object.yaw;
  uint32_t index = 0;
  for (const WorldPoint place : ObjectPlaces(*edit.shape, plan.info.unit * kSpacingUnits)) {
    Earthwork work = OutlineOf({place}, radius / plan.info.unit, false);
    work.bounds = ExtentOf(work);
    work.clears_objects = true;
    work.objects.push_back(
        {{},
         {.id = PlacementIdOf(plan.seed, edit.id, index++),
          .type = static_cast<uint32_t>(type - types.begin()),
          .yaw = static_cast<float>(degrees < 360 ? degrees * std::numbers::pi / 180 : 0),
          .scale = static_cast<float>(object.scale),
          .radius = static_cast<float>(radius)}});
    alterations.push_back({.work = std::move(work)});
  }
}

}  // namespace

void PlanEdits(const Plan& plan, const ChunkRect& block, std::span<const EditPtr> edits,
               std::vector<Alteration>& alterations) {
  assert(std::ranges::is_sorted(edits, {}, [](const EditPtr& edit) { return edit->id; }));
  for (const EditPtr& edit : edits) {
    if (!edit->Reaches(block)) continue;
    if (edit->removal) {
      alterations.push_back({.work = *edit->outline, .removes = edit->removal->id});
      continue;
    }
    const Shape& shape = *edit->shape;
    if (ChangesGround(shape) || shape.clear_objects) {
      alterations.push_back({.work = EarthworkOfEdit(plan, *edit),
                             .clears_placed = shape.clear_objects,
                             .edge = edit->longest_edge,
                             .margin = edit->margin});
    }
    if (shape.object) AddObjectsOfEdit(plan, *edit, alterations);
  }
}

}  // namespace terrace
