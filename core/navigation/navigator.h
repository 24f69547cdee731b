// Finds paths on chunks that have geometry and placements, from any finite or endless map.
//
//   absl::StatusOr<Navigator> navigator = Navigator::Make(info, chunks, /*agent_radius=*/0.5);
//   const std::optional<Route> route = navigator->FindPath(spawn.position, rival.position);
//
// It errs on the safe side: it keeps a sixth of a point spacing (from generator version 2, a
// sixteenth) more than the agent's radius from walls, water, steep faces, objects and missing
// chunks, and may overlook a gap that is only just wide enough. Given a whole map and the recipe's
// agent, it has the regions of `Chunk::navigation`. The agent steps up and down dry walls that are
// no higher than `MapInfo::max_step`.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "core/chunk.h"
#include "core/map_info.h"

namespace terrace {

struct Route {
  // On the ground. The way from each to the next is straight when seen from above.
  std::vector<Vector> points;
  double length = 0;  // Metres, seen from above.
};

// One thread at a time may use it. A copy is cheap, shares the mesh, and can serve another thread.
class Navigator {
 public:
  // The chunks may be in any order, and need not outlive the call. Fails with INVALID_ARGUMENT if
  // one has no geometry, or the rectangle around them has over 4,096 chunks.
  static absl::StatusOr<Navigator> Make(const MapInfo& info, std::span<const Chunk> chunks,
                                        double agent_radius);

  Navigator(const Navigator& other);
  Navigator(Navigator&& other) noexcept;
  Navigator& operator=(Navigator other) noexcept;
  ~Navigator();

  // The connected region of the face at (x, z), counted from 1 by falling area, or 0 if the agent
  // cannot stand on that face.
  int RegionAt(double x, double z) const;

  // A short walk, though not always the shortest, or nothing if there is none. Heights are ignored.
  // If the agent cannot stand at `to`, as at an object, the walk may end up to `reach` metres
  // short.
  std::optional<Route> FindPath(const Vector& from, const Vector& to, double reach = 0);

 private:
  struct Ground;
  struct Scratch;

  explicit Navigator(std::shared_ptr<const Ground> ground);

  std::shared_ptr<const Ground> ground_;
  std::unique_ptr<Scratch> scratch_;
};

}  // namespace terrace
