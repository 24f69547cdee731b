// The generator: seed and settings become a plan, and a plan gives chunks.
//
// A chunk is a pure function of seed, settings, coordinates and the edits that reach it. It does
// not depend on the block that it was built in, on the thread, or on the processor.
//
//   const auto plan = MakePlan(seed, settings);
//   ChunkBuilder builder;
//   const ChunkRect all = Describe(**plan).bounds;
//   for (int64_t i = 0; i < BlockCount(all); ++i) {
//     builder.Build(**plan, BlockAt(all, i), [](const Chunk& chunk) { ...; return true; });
//   }
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "core/blocks.h"
#include "core/chunk.h"
#include "core/edits/edit_set.h"
#include "core/features.h"
#include "core/map_info.h"
#include "core/settings.h"
#include "core/stage_times.h"

namespace terrace {

// The whole-map facts of one map. Any number of threads may share it.
struct Plan;

struct PlanOptions {
  // Labels every face with its connected region, which takes a pass over the whole map. Chunks
  // are otherwise the same. A match is always planned with navigation.
  bool navigation = false;
  // Polled during long work. Once it returns true, planning ends with CANCELLED.
  std::function<bool()> cancelled;
};

// Checks that each field has a value that the generator can work with, and the limits that tie one
// field to another, such as jitter to terrace height. Its time does not depend on the size of the
// map. Fails with INVALID_ARGUMENT.
absl::Status CheckBuildable(const Settings& settings, bool navigation = false);

// Every chunk that the map will have. Takes constant time. The settings must be buildable.
ChunkRect MapBounds(const Settings& settings);

// The ground points that planning will visit: 0, unless the layout is direct, there is a match,
// navigation is wanted, or a map that could have navigation has `ramps.connect`.
int64_t PlanningPoints(const Settings& settings, bool navigation);

// Fails as CheckBuildable does, or with FAILED_PRECONDITION when a match cannot be met.
absl::StatusOr<std::shared_ptr<const Plan>> MakePlan(uint64_t seed, const Settings& settings,
                                                     const PlanOptions& options = {});

const MapInfo& Describe(const Plan& plan);

// The chunks under the area of FeaturesIn. Takes constant time. Fails with INVALID_ARGUMENT, or
// with OUT_OF_RANGE if the area is beyond the map.
absl::StatusOr<ChunkRect> ChunksForFeatures(const Settings& settings,
                                            const std::optional<GroundArea>& area);

// The sites, roads, rivers and lakes that meet an area, each one whole. The default area is the
// whole map. It plans their regions, and builds no chunk. Fails as ChunksForFeatures does, or with
// CANCELLED once `cancelled` returns true.
absl::StatusOr<Features> FeaturesIn(const Plan& plan, const std::optional<GroundArea>& area = {},
                                    const std::function<bool()>& cancelled = {});

// The way that the water runs at a place on this face: level, and of unit length. Zero unless the
// face is river.
Vector FlowAt(const Plan& plan, double x, double z, Face face);

// Rivers, sites, roads and trails are planned a region at a time, when a chunk there is first
// built. A program that knows where its players are heading can do that beforehand, on a thread of
// its own.
void PlanRegions(const Plan& plan, const ChunkRect& chunks);

// Whether building these chunks would find their regions planned.
bool HasRegions(const Plan& plan, const ChunkRect& chunks);

// The memory that a plan holds.
size_t PlanBytes(const Plan& plan);

// Fails with INVALID_ARGUMENT if the corners are swapped, or OUT_OF_RANGE if `chunks` leaves
// `bounds`.
absl::Status CheckChunks(const ChunkRect& bounds, const ChunkRect& chunks);

// The chunks of a `lod` that a request stands for: `chunks`, or all of a finite map. `bounds` are
// the map's. Fails as CheckChunks does, or with INVALID_ARGUMENT if far chunks cannot have the
// parts.
absl::StatusOr<ChunkRect> ChooseChunks(const ChunkRect& bounds,
                                       const std::optional<ChunkRect>& chunks, int64_t lod,
                                       Parts parts);

// What else a build may give.
struct BuildOptions {
  int lod = 0;             // Far chunks have only geometry and colours.
  bool collision = false;  // Not of far chunks.
};

// Builds chunks, reusing its memory from one call to the next. Keep one per thread.
class ChunkBuilder {
 public:
  // Takes each chunk, which lives only for the call. Returns false to stop the build.
  using Sink = std::function<bool(const Chunk&)>;

  ChunkBuilder();
  ~ChunkBuilder();

  // Builds `block`, along x and then along z, and hands over each chunk as soon as it is done.
  // The block must lie within the map's bounds. It may have any size; memory grows with it.
  StageTimes Build(const Plan& plan, const ChunkRect& block, const Sink& sink);

  // The same with edits, in order of id, that this map's EditRules have checked. They must include
  // every live edit that reaches the block; any others change nothing. Regions are no local fact,
  // so a chunk's navigation stays that of the unedited map, with 0 on each face that has changed.
  StageTimes Build(const Plan& plan, const ChunkRect& block, std::span<const EditPtr> edits,
                   const Sink& sink);

  // The same with options. The block counts in chunks of their `lod`, and the edits must include
  // those that EditSet::Showing gives for it.
  StageTimes Build(const Plan& plan, const ChunkRect& block, std::span<const EditPtr> edits,
                   const BuildOptions& options, const Sink& sink);

  // The chunks whose bits may differ after `change`, which is the latest to `edits`. They are
  // sorted, and among those that its edits reach. For a small edit of the ground it looks at the
  // land, which takes less than half as long as a chunk and usually leaves one or two.
  std::vector<ChunkCoord> FindChanged(const Plan& plan, const EditSet& edits,
                                      const EditSet::Change& change);

 private:
  struct Scratch;
  std::unique_ptr<Scratch> scratch_;
};

}  // namespace terrace
