// What the stages need to know of a map. Only the generator includes this.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "absl/status/status.h"
#include "core/faces/face_rules.h"
#include "core/heights/height_field.h"
#include "core/heights/symmetric_field.h"
#include "core/land/terraces.h"
#include "core/map_info.h"
#include "core/objects/rules.h"
#include "core/ramps/planned_ramps.h"
#include "core/ramps/ramp_rules.h"
#include "core/reshape/kept_land.h"
#include "core/shapes/shape_rules.h"
#include "core/tiles/frame.h"

namespace terrace {

class Rivers;
class Settlements;

// A planner that works on a region at a time, when a block there is first built.
struct RegionSource {
  // Appends the lists of the regions that may change the block. Any number of threads may call it.
  std::function<void(const ChunkRect& block, std::vector<SharedEarthworks>& lists)> find;
  // Whether it has those now.
  std::function<bool(const ChunkRect& block)> has;
  size_t most_bytes = 0;  // That it keeps of regions.
};

struct Plan {
  uint64_t seed = 0;
  MapInfo info;
  Look look = Look::kTerraced;
  Terraces terraces;
  int32_t max_edge = 0;  // The longest edge that a stage walks along, in lattice units.

  // The rules of each stage, in their order.
  Frame frame;
  HeightField field;
  std::unique_ptr<const SymmetricField> symmetric_field;  // Takes its place in a match.
  ShapeRules shapes;
  std::vector<RegionSource> regions;  // Their earthworks follow those of `shapes`, in this order.
  std::shared_ptr<Rivers> rivers;     // Two of those, if the map has them.
  std::shared_ptr<Settlements> settlements;
  ScatterRules scatter;
  RampRules ramps;
  std::vector<PlannedRamp> planned_ramps;
  FaceRules faces;

  // What follows from the needs of all stages. In lattice units, how far they look beyond a block
  // that no shape reaches, and beyond one that a shape does.
  int32_t halo = 0;
  int32_t shaped_halo = 0;
  // Up to this height value there is no wall, ramp or object to look around for. May be negative.
  int32_t idle_height = -1;

  // A map with navigation or trails had to be built whole to be planned. These are its chunks,
  // along x and then z, so what is delivered is exactly what was measured.
  std::vector<Chunk> chunks;

  // The land of a match, from its first edit on.
  struct LazyLand {
    std::once_flag made;
    std::optional<KeptLand> land;
  };
  std::unique_ptr<LazyLand> kept = std::make_unique<LazyLand>();
};

// `cancelled` is that of PlanOptions.
inline absl::Status Poll(const std::function<bool()>& cancelled) {
  return cancelled && cancelled() ? absl::CancelledError("planning was cancelled")
                                  : absl::OkStatus();
}

}  // namespace terrace
