// The block that is being built, and the memory that the stages reuse from one block to the next.
#pragma once

#include <cstdint>
#include <vector>

#include "core/faces/mesher.h"
#include "core/heights/height_grid.h"
#include "core/land/land.h"
#include "core/levels/levels.h"
#include "core/objects/scatter.h"
#include "core/ramps/ramp_cutter.h"
#include "core/sequence/edited_block.h"
#include "core/shapes/sculptor.h"

namespace terrace {

struct Workspace {
  std::vector<const Earthwork*> shapes;   // Those that reach the block or its halo, in order.
  std::vector<SharedEarthworks> regions;  // Keep those of regions alive.
  EditedBlock edited;
  Land land;
  uint32_t chunk_index = 0;  // In the block.
  Chunk chunk;

  HeightGrid grid;
  LayoutBuilder layouts;
  Sculptor sculptor;
  LevelScratch levels;
  std::vector<uint32_t> queue;
  Scatterer scatterer;
  RampCutter cutter;
  Mesher mesher;
};

}  // namespace terrace
