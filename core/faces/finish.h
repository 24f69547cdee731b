// What is added to a chunk once its faces stand.
#pragma once

#include <cstdint>
#include <optional>

#include "core/chunk.h"
#include "core/faces/face_rules.h"
#include "core/land/land.h"
#include "core/math/box_index.h"

namespace terrace {

// Rise over run, in height units per lattice unit. The face is no wall.
double SteepnessOf(const Chunk& chunk, uint32_t face);

// Clears the walkable bit of those of the first `count` faces that are too steep.
void MarkSteepFaces(const FaceRules& rules, uint32_t count, Chunk& chunk);

// Stands the chunk's objects on the ground. `index` counts the chunks of the land's block.
void AddPlacements(const FaceRules& rules, const Land& land, uint32_t index, Chunk& chunk);

// Which of the two faces at an edge hold a point on it.
enum class OnEdge { kOneFace, kBothFaces };

// Finds places on a chunk's first `count` faces, which stay as they are while it lives. Here and
// below, places count lattice units from the chunk's corner.
class FaceFinder {
 public:
  FaceFinder(const Chunk& chunk, uint32_t count) : chunk_(chunk), count_(count) {}

  // The first face that holds the place.
  std::optional<uint32_t> At(Point at, OnEdge on_edge);

 private:
  const Chunk& chunk_;
  uint32_t count_;
  int searches_ = 0;
  BoxIndex index_;  // Once there have been enough searches to pay for it.
};

// In metres.
float GroundHeight(const FaceRules& rules, const Chunk& chunk, uint32_t face, Vec2 at);

// Adds the object if it stands on one of the finder's faces.
void AddPlacedObject(const FaceRules& rules, const PlacedObject& object, FaceFinder& faces,
                     Chunk& chunk);

}  // namespace terrace
