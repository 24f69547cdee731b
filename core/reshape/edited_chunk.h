// What edits do to a chunk once its faces stand.
#pragma once

#include <cstdint>
#include <span>

#include "core/chunk.h"
#include "core/faces/face_rules.h"
#include "core/objects/rules.h"
#include "core/reshape/reshaper.h"

namespace terrace {

// Reuses its memory from one call to the next.
class ChunkEditor {
 public:
  struct Input {
    const FaceRules& faces;
    const ScatterRules& scatter;
    std::span<const Alteration> edits;
    const Reshaper& reshaper;
    const Land& land;
    uint32_t index;  // Of the chunk in the land's block.
    // The unedited chunk, if the plan holds it. Its placements and navigation then count.
    const Chunk* planned;
  };

  // Removes the objects that no longer fit or that an edit takes away, and adds those of the edits.
  void Finish(const Input& input, Chunk& chunk);

 private:
  bool StillFits(const Input& input, const Placement& object, int32_t edge);

  Footprint footprint_;
  Earthwork disc_;
};

}  // namespace terrace
