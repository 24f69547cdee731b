#include "core/sequence/edited_block.h"

#include <algorithm>
#include <iterator>

#include "core/ramps/random_ramps.h"
#include "core/ramps/road_ramps.h"
#include "core/reshape/spoilt_ramps.h"
#include "core/sequence/plan.h"
#include "core/sequence/workspace.h"

namespace terrace {
namespace {

// The most hops from the edit's own pins to a vertex that they change.
int HopsOf(const Plan& plan, const Earthwork& work) {
  const int most = StepHops(plan.look, plan.terraces);
  const bool plain = work.effect == GroundEffect::kLevel && work.ramps.empty() &&
                     work.surface != FaceSurface::kLake && plan.look != Look::kSmooth;
  if (!plain) return most;
  const int level = work.strips[0].level;
  return std::min(most, std::max(level, static_cast<int>(plan.terraces.levels.size()) - 1 - level));
}

}  // namespace

bool EditedBlock::Reaches(const Plan& plan, const WorldBox& box) const {
  const int hops = StepHops(plan.look, plan.terraces);
  return std::ranges::any_of(edits, [&](const Alteration& edit) {
    return edit.ChangesGround() &&
           edit.work.bounds.Grown((1 + hops) * edit.edge + edit.margin).Meets(box);
  });
}

// The unedited land must be right for a margin around the block, and under the pins of a raise. A
// way from a pin to a vertex keeps within half of its length of one of the two.
Box EditedBlock::Needed(const Plan& plan, WorldPoint origin, const Box& own, bool margins) const {
  const int32_t fringe = TileFringe(plan.frame, plan.max_edge);
  const int32_t repair = RepairHops(plan.look, plan.terraces) * plan.max_edge;
  Box needed = own.Grown(margins ? plan.shaped_halo : 0);
  for (const Alteration& edit : edits) {
    if (!edit.ChangesGround()) continue;
    const int32_t margin = margins ? edit.margin : 0;
    const int32_t way = HopsOf(plan, edit.work) * edit.edge;
    const Box pins =
        Box{edit.work.bounds.min - origin, edit.work.bounds.max - origin}.Grown(edit.edge).Clipped(
            own.Grown(margin + way + 1));
    const int32_t around = fringe + std::max(repair, way / 2);
    needed = needed.Joined(own.Grown(margin + around));
    if (pins.Empty()) continue;
    // A lake's bank looks at the land two hops around it.
    const bool reads_land =
        edit.work.effect == GroundEffect::kRaise || edit.work.surface == FaceSurface::kLake;
    const int32_t bank = edit.work.surface == FaceSurface::kLake ? 2 * edit.edge : 0;
    needed = needed.Joined(pins.Grown(reads_land ? around + bank : fringe + edit.edge + way / 2));
  }
  return needed;
}

void EditLand(const Plan& plan, Workspace& workspace) {
  Land& land = workspace.land;
  EditedBlock& edited = workspace.edited;
  edited.random_cuts.resize(land.layout.block.Count());
  for (uint32_t chunk = 0; chunk < edited.random_cuts.size(); ++chunk) {
    if (!plan.symmetric_field) {
      CutRandomRamps(plan.ramps, plan.terraces, plan.info.unit, chunk, workspace.cutter, land);
    }
    edited.random_cuts[chunk].assign(std::make_move_iterator(land.cuts.begin() + land.block_cuts),
                                     std::make_move_iterator(land.cuts.end()));
    land.cuts.resize(land.block_cuts);
  }

  edited.reshaper.Reshape(plan.shapes, edited.edits, land, workspace.levels);

  std::erase_if(land.cuts, [](const RampCut& cut) { return cut.on_road; });
  DropSpoiltRamps(edited.reshaper, land, land.cuts);
  for (std::vector<RampCut>& cuts : edited.random_cuts) {
    DropSpoiltRamps(edited.reshaper, land, cuts);
  }
  if (plan.look == Look::kTerraced) {
    // The order of cuts decides that of vertices. Roads follow planned ramps, and precede others.
    const size_t others = land.cuts.size();
    CutRoadRamps(plan.terraces, plan.ramps.max_gradient, plan.max_edge, land);
    if (plan.planned_ramps.empty()) {
      std::rotate(land.cuts.begin(), land.cuts.begin() + others, land.cuts.end());
    }
  }
  land.block_cuts = land.cuts.size();
}

void RestoreRandomRamps(Workspace& workspace) {
  Land& land = workspace.land;
  land.cuts.resize(land.block_cuts);
  std::ranges::move(workspace.edited.random_cuts[workspace.chunk_index],
                    std::back_inserter(land.cuts));
}

void FinishEditedChunk(const Plan& plan, Workspace& workspace) {
  EditedBlock& edited = workspace.edited;
  Chunk& chunk = workspace.chunk;
  const Chunk* const planned =
      plan.chunks.empty() ? nullptr : &plan.chunks[plan.info.bounds.IndexOf(chunk.coord)];
  edited.editor.Finish({plan.faces, plan.scatter, edited.edits, edited.reshaper, workspace.land,
                        workspace.chunk_index, planned},
                       chunk);
}

}  // namespace terrace
