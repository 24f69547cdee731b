// Runs the stages on a block of chunks.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <string_view>

#include "core/sequence/stages.h"

namespace terrace {

// The chunks of the map that are nearest to the box's corners, and those between.
ChunkRect ChunksUnder(const ChunkRect& bounds, const WorldBox& box);

// Sets the plan's halos and idle height, from the needs of its stages.
void SumUpNeeds(Plan& plan);

// The memory that the rules of the plan's stages hold.
size_t RuleBytes(const Plan& plan);

// Reuses its memory from one block to the next. It is large, so keep it on the heap.
class Sequence {
 public:
  // Takes each chunk, which lives only for the call. Returns false to stop.
  using Sink = std::function<bool(const Chunk&)>;

  // Runs every stage.
  StageTimes Build(const Plan& plan, const ChunkRect& block, const Sink& sink);

  // The same with edits, which are not none.
  StageTimes Build(const Plan& plan, const ChunkRect& block, std::span<const Alteration> edits,
                   const Sink& sink);

  // As Reshaper::FindDifference, which here needs only the land around `zone`. Nothing if the
  // difference may reach the edge of that. `both` has the list before, and then the list after.
  std::optional<WorldBox> FindDifference(const Plan& plan, const WorldBox& zone,
                                         std::span<const Alteration> both, size_t count_before,
                                         std::span<const Alteration> outlines);

  // Runs every stage for the planner of a region, which leaves out all but the first `sources` of
  // the plan's, and tries earthworks of its own after them.
  void Try(const Plan& plan, const ChunkRect& block, size_t sources,
           std::span<const SharedEarthworks> own, const Sink& sink);

  // Runs the stages from one name to another, both included. A planner may look at the land, change
  // the plan, and run some again. Only stages that run per chunk need `sink`.
  StageTimes Run(const Plan& plan, const ChunkRect& block, std::string_view first,
                 std::string_view last, const Sink& sink = {});

  const Land& land() const { return workspace_.land; }

 private:
  void FindShapes(const Plan& plan, const ChunkRect& block, const Box& needed, size_t sources,
                  std::span<const SharedEarthworks> own);
  // Takes the place of the stages before "edits".
  void RestoreMatch(const Plan& plan);
  // Finds the block's earthworks, and sets its region.
  void Start(const Plan& plan, const ChunkRect& block, size_t sources,
             std::span<const SharedEarthworks> own = {}, std::span<const Alteration> edits = {});
  StageTimes Run(const Plan& plan, std::span<const Stage> stages, const Sink& sink);

  Workspace workspace_;
};

}  // namespace terrace
