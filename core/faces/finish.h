// What is added to a chunk once its faces stand.
#pragma once

#include <cstdint>
#include <optional>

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

// Which of the two faces at an edge hold a point on it.
enum class OnEdge { kOneFace, kBothFaces };

// Among the chunk's first `count` faces, the first that holds a place. Here and below, places count
// lattice units from the chunk's corner.
std::optional<uint32_t> FaceAt(const Chunk& chunk, uint32_t count, Point at, OnEdge on_edge);

// In metres.
float GroundHeight(const FaceRules& rules, const Chunk& chunk, uint32_t face, Vec2 at);

// Adds the object if it stands on one of the chunk's first `count` faces.
void AddPlacedObject(const FaceRules& rules, const PlacedObject& object, uint32_t count,
                     Chunk& chunk);

}  // namespace terrace
