// A change to a map while it is played, checked against that map. Nothing here needs a plan, and
// all of it is safe to call from any thread. core/recipe/edit_wire.h makes edits from messages.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/chunk.h"
#include "core/settings.h"

namespace terrace {

// In point spacings, the most that an edit may measure along x or z.
inline constexpr int kMaxEditSpan = 1024;
// The most that the loads of the edits which reach one chunk may add up to.
inline constexpr int kMaxChunkEditLoad = 8192;

struct Earthwork;

struct Removal {
  uint64_t id = 0;
  std::optional<ShapePoint> at;  // Only a scattered object can be found without it.
};

struct Edit {
  uint64_t id = 0;
  // It has one of these. A new placement is a disc of radius 0 with an object.
  std::optional<Shape> shape;
  std::optional<Removal> removal;
  // Its message without the id. Two edits with the same content do the same.
  std::string content;

  // EditRules::Check sets the rest.

  // In metres: no face or object that is farther from its outline changes.
  double reach = 0;
  // The chunks whose bits may depend on it, sorted. There are none if it lies off the map.
  std::vector<ChunkCoord> chunks;
  // What it adds to the work of each: 1 for a small disc, and more for a large or long outline.
  int load = 0;

  // For the generator: the outline on the lattice, two lengths as in Alteration, and how many
  // repeats of a `raise` take any ground to the highest or lowest level (0 for other edits).
  std::shared_ptr<const Earthwork> outline;
  int32_t longest_edge = 0;
  int32_t margin = 0;
  int repeats_to_limit = 0;
  uint64_t rules_hash = 0;

  int most_lod = 0;  // Of the far chunks that show it. It is too small to see in coarser ones.

  bool Reaches(ChunkCoord at) const;
  bool Reaches(const ChunkRect& area) const;
};

// An edit counts for a far chunk if it reaches these ordinary ones, and its `most_lod` allows.
ChunkRect EditedArea(ChunkKey chunk);

using EditPtr = std::shared_ptr<const Edit>;
// In order of id, wherever one is taken or given.
using EditList = std::vector<EditPtr>;

// What one map allows of edits, and how far they reach on it. Copies are cheap.
class EditRules {
 public:
  // The settings must be buildable.
  EditRules(uint64_t seed, const Settings& settings);

  // For ToEdit, which has set the content and checked each field against its own limits. Fails with
  // INVALID_ARGUMENT, and a message that starts with "edit <id>: ".
  absl::StatusOr<EditPtr> Check(Edit edit) const;

  // Fails likewise if one of the edits was checked for a map on which it would mean something else.
  absl::Status CheckOwn(std::span<const EditPtr> edits) const;

 private:
  struct Facts;
  std::shared_ptr<const Facts> facts_;
};

// Whether `later` leaves no trace of `earlier` in any chunk, whatever other edits there are.
bool Covers(const Edit& later, const Edit& earlier);

// The id of the placement that an edit adds. `index` counts the points of a path with an object.
uint64_t PlacementIdOf(uint64_t seed, uint64_t edit_id, uint32_t index = 0);

// An estimate of what edits add to building a chunk that they reach, where the chunk costs 1.
int64_t EditCost(std::span<const EditPtr> edits);

}  // namespace terrace
