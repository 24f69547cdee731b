#include "core/sequence/stages.h"

#include <algorithm>
#include <array>

#include "core/base/bytes.h"
#include "core/distances/distances.h"
#include "core/heights/fill_grid.h"
#include "core/heights/sample_field.h"
#include "core/objects/shaped_objects.h"
#include "core/patches/patches.h"
#include "core/ramps/random_ramps.h"
#include "core/ramps/road_ramps.h"

namespace terrace {
namespace {

constexpr StageTimer kHeightsTimer{"heights", &StageTimes::heights};
constexpr StageTimer kShapesTimer{"shapes", &StageTimes::shapes};
constexpr StageTimer kScatterTimer{"scatter", &StageTimes::scatter};
constexpr StageTimer kRampsTimer{"ramps", &StageTimes::ramps};
constexpr auto kPerBlock = Stage::Scope::kBlock;
constexpr auto kPerChunk = Stage::Scope::kChunk;

// clang-format off
constexpr std::array kStages{
    // Noise on a coarse grid, which already tells where there is nothing but open water.
    Stage("noise", kHeightsTimer, kPerBlock,
          [](const Plan&) { return StageNeeds(); },
          [](const Plan& plan, Workspace& w) { FillGrid(plan.field, w.land.layout, w.grid); }),

    // Poisson-disc points, and their Delaunay triangulation.
    Stage("tiles", {"layout", &StageTimes::layout}, kPerBlock,
          [](const Plan& plan) {
            return StageNeeds{.reach = TileFringe(plan.frame, plan.max_edge),
                              .plan_bytes = BytesOf(plan.frame.points, plan.frame.square_starts)};
          },
          [](const Plan& plan, Workspace& w) {
            w.layouts.Build(plan.frame, w.land.layout, [&](const Box& box) {
              const WorldBox in_world = WorldBox::Of(w.land.layout.Origin(), box);
              return StaysBelow(plan.field, w.land.layout, w.grid, box, plan.idle_height) &&
                     !AnyReaches(w.shapes, in_world) && !w.edited.Reaches(plan, in_world);
            });
          }),

    // A height value, a band and a theme for every vertex.
    Stage("heights", kHeightsTimer, kPerBlock,
          [](const Plan& plan) {
            const size_t painted = plan.symmetric_field ? plan.symmetric_field->Bytes() : 0;
            return StageNeeds{.plan_bytes = BytesOf(plan.field.image.picture.samples) + painted};
          },
          [](const Plan& plan, Workspace& w) {
            if (plan.symmetric_field) return plan.symmetric_field->Apply(w.land);
            SampleField(plan.field, w.grid, w.land);
          }),

    // Pads, roads, lakes and hills. An earthwork's own reach decides which blocks have it.
    Stage("shapes", kShapesTimer, kPerBlock,
          [](const Plan& plan) { return StageNeeds{.plan_bytes = plan.shapes.Bytes()}; },
          [](const Plan& plan, Workspace& w) {
            w.sculptor.ShapeLand(plan.shapes, w.shapes, w.land);
          }),

    // Themes by temperature and moisture, now that the rivers are known.
    Stage("climate", kHeightsTimer, kPerBlock,
          [](const Plan&) { return StageNeeds(); },
          [](const Plan& plan, Workspace& w) { ApplyClimate(plan.field.climate, w.land); }),

    // Forests and veins of ore, grown along the edges.
    Stage("patches", kScatterTimer, kPerBlock,
          [](const Plan& plan) {
            return StageNeeds{.reach = plan.scatter.patches.max_reach * plan.max_edge};
          },
          [](const Plan& plan, Workspace& w) {
            if (plan.scatter.rules.empty()) return;
            GrowPatches(plan.scatter.patches, plan.max_edge, plan.scatter.RivalReach(), w.land,
                        w.scatterer.state());
          }),

    // Level repair, until no triangle spans more than one step.
    Stage("levels", {"levels", &StageTimes::levels}, kPerBlock,
          [](const Plan& plan) {
            const bool terraced = plan.look == Look::kTerraced;
            return StageNeeds{.reach = RepairHops(plan.look, plan.terraces) * plan.max_edge,
                              .beside_previous = true,
                              .idle_up_to = terraced ? plan.terraces.levels[0].up_to : -1};
          },
          [](const Plan& plan, Workspace& w) {
            AssignLevels(plan.look, plan.terraces, w.land, w.levels);
          }),

    // How far water and walls are, for the objects that keep near them or away.
    Stage("distances", kScatterTimer, kPerBlock,
          [](const Plan& plan) {
            const int32_t limit = plan.scatter.max_distance;
            return limit == 0 ? StageNeeds()
                              : StageNeeds{.reach = limit + plan.max_edge, .idle_up_to = -1};
          },
          [](const Plan& plan, Workspace& w) {
            MeasureDistances(plan.terraces, plan.scatter.max_distance, w.land, w.queue);
          }),

    // Trees and rocks, apart from each other, from the edges of terraces and from shapes.
    Stage("objects", kScatterTimer, kPerBlock,
          [](const Plan& plan) {
            const ScatterRules& rules = plan.scatter;
            return StageNeeds{.reach = std::max(plan.max_edge, rules.RivalReach()),
                              .idle_up_to = rules.IdleHeight(),
                              .plan_bytes = BytesOf(rules.rules, rules.bucket_odds)};
          },
          [](const Plan& plan, Workspace& w) {
            w.scatterer.Scatter(plan.scatter, w.land);
            ShapeObjects(w.shapes, plan.scatter.units_per_metre, w.land);
          }),

    // The ramps of a match and of roads, which may cross from one chunk into the next.
    Stage("planned ramps", kRampsTimer, kPerBlock,
          [](const Plan& plan) {
            return StageNeeds{.reach_near_shapes = kRoadRampHops * plan.max_edge,
                              .beside_previous = true};
          },
          [](const Plan& plan, Workspace& w) {
            w.land.cuts.clear();
            w.cutter.Clear();
            CutPlannedRamps(plan.planned_ramps, plan.ramps, plan.terraces, w.cutter, w.land);
            if (plan.look == Look::kTerraced) {
              CutRoadRamps(plan.terraces, plan.ramps.max_gradient, plan.max_edge, w.land);
            }
          }),

    // Ramps at random walls across the borders of chunks. A match has planned its own.
    Stage("border ramps", kRampsTimer, kPerBlock,
          [](const Plan& plan) {
            return StageNeeds{.reach = plan.ramps.border_room, .beside_previous = true};
          },
          [](const Plan& plan, Workspace& w) {
            if (!plan.symmetric_field) {
              CutBorderRamps(plan.ramps, plan.terraces, plan.info.unit, w.cutter, w.land);
            }
            w.land.block_cuts = w.land.cuts.size();
            w.cutter.Keep();
          }),

    // Players' changes to the ground. They come last, so that they move no ramp and no object. A
    // block that has any widens its own halo.
    Stage("edits", kShapesTimer, kPerBlock,
          [](const Plan& plan) {
            const size_t kept = KeptLand::Bytes(plan.chunks.size(), plan.shapes.AnyDrawn());
            return StageNeeds{.plan_bytes = plan.symmetric_field ? kept : 0};
          },
          [](const Plan& plan, Workspace& w) {
            if (!w.edited.edits.empty()) EditLand(plan, w);
          }),

    // Ramps at random walls, each within one chunk.
    Stage("random ramps", kRampsTimer, kPerChunk,
          [](const Plan& plan) {
            const bool from_level_0 = plan.ramps.half_lengths[0] > 0 && plan.ramps.tried_share > 0;
            return StageNeeds{.idle_up_to = from_level_0 ? -1 : kTopHeight};
          },
          [](const Plan& plan, Workspace& w) {
            if (!w.edited.edits.empty()) return RestoreRandomRamps(w);
            if (plan.symmetric_field) return;
            CutRandomRamps(plan.ramps, plan.terraces, plan.info.unit, w.chunk_index, w.cutter,
                           w.land);
          }),

    // Floors, walls and their colours, and the objects that stand on them.
    Stage("faces", {"mesh", &StageTimes::mesh}, kPerChunk,
          [](const Plan& plan) {
            const Palette& palette = plan.faces.palette;
            return StageNeeds{.plan_bytes = BytesOf(palette.walls, palette.shades)};
          },
          [](const Plan& plan, Workspace& w) {
            w.mesher.Build(plan.faces, w.land, w.chunk_index, w.chunk);
            if (!w.edited.edits.empty()) FinishEditedChunk(plan, w);
          }),
};
// clang-format on

}  // namespace

std::span<const Stage> Stages() { return kStages; }

}  // namespace terrace
