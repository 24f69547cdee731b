// The edits of the block in hand, and the parts of the sequence that only they need.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/reshape/edited_chunk.h"
#include "core/reshape/reshaper.h"

namespace terrace {

struct Plan;
struct Workspace;

struct EditedBlock {
  std::span<const Alteration> edits;              // Empty for most blocks.
  std::vector<std::vector<RampCut>> random_cuts;  // Per chunk.
  Reshaper reshaper;
  ChunkEditor editor;

  // Whether an edit may change a vertex in the box, or anything that reads one.
  bool Reaches(const Plan& plan, const WorldBox& box) const;

  // The land that it takes to edit `own`, and with `margins` the faces of chunks there. Both count
  // from `origin`.
  Box Needed(const Plan& plan, WorldPoint origin, const Box& own, bool margins) const;
};

// Cuts the random ramps of every chunk into the unedited land, changes the ground, and takes away
// the ramps that this spoils.
void EditLand(const Plan& plan, Workspace& workspace);

// Gives the land the random ramps that the chunk in hand has kept.
void RestoreRandomRamps(Workspace& workspace);

void FinishEditedChunk(const Plan& plan, Workspace& workspace);

}  // namespace terrace
