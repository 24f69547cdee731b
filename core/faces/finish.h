// What is added to a chunk once its faces stand.
#pragma once

#include <cstdint>

#include "core/chunk.h"
#include "core/faces/face_rules.h"
#include "core/land/land.h"

namespace terrace {

// Rise over run, in height units per lattice unit. The face is no wall.
double SteepnessOf(const Chunk& chunk, uint32_t face);

// Clears the walkable bit of those of the first `count` faces that are too steep.
void MarkSteepFaces(const FaceRules& rules, uint32_t count, Chunk& chunk);

// Stands the chunk's objects on the ground. `index` counts the chunks of the land's block.
void AddPlacements(const FaceRules& rules, const Land& land, uint32_t index, Chunk& chunk);

// Adds those of `land.placed` that stand on one of the chunk's first `count` faces.
void AddPlacedObjects(const FaceRules& rules, const Land& land, uint32_t index, uint32_t count,
                      Chunk& chunk);

}  // namespace terrace
