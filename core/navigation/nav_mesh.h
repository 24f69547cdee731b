// Where an agent can walk, worked out from the arrays of chunks alone. So the planner of a match
// and a client's path query see the same ground. Lengths are lattice units.
//
// An edge that two walkable faces share has a gate. A gate is open only if the agent can walk from
// it to the other open gates of both faces. That rules out shared corners and gaps that are too
// narrow, at the price of some gaps that would just do.
//
// In version 1 a gate is the middle of its edge, and the ways between gates are straight. The strip
// that a wide agent's centre can follow through a gap often misses those middles. So from version 2
// a gate slides along its edge to where there is room, and a way may bend once within its face.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/chunk.h"
#include "core/map_info.h"
#include "core/math/box_index.h"
#include "core/navigation/obstacles.h"

namespace terrace {

// The most room that paths keep. The margin lets navigation meshes built on voxels find them.
inline double Clearance(double agent_radius) { return agent_radius + kSpacingUnits / 6.0; }

// The highest wall that the agent steps over, in height units. It is rounded as the rise of a
// terrace is, so a step of just that rise will do.
int32_t MaxStep(const MapInfo& info);

ChunkRect RectAround(std::span<const Chunk> chunks);

// Faces count the walkable faces of all chunks in order, and edges as in point.h.
class NavMesh {
 public:
  // Takes in the terrain, without its objects. Coordinates count from the corner of `origin`.
  // `agent_radius` is in metres.
  NavMesh(const MapInfo& info, std::span<const Chunk> chunks, ChunkCoord origin,
          double agent_radius);

  // Blocks the ground under the chunks' placements. They include any objects that it had.
  void AddObjects(std::span<const Chunk> chunks, double unit);
  // The same for objects that are in no chunk yet.
  void SetObjects(std::vector<Capsule> discs);

  // Sets `navigation` in the chunks that it was made from.
  void Label(std::span<Chunk> chunks) const;

  double clearance() const { return clearance_; }
  // The edges that bound walkable ground.
  const Obstacles& walls() const { return walls_; }
  uint32_t EdgeCount() const { return corners_.size(); }
  uint32_t Twin(uint32_t edge) const { return twins_[edge]; }
  bool IsOpen(uint32_t edge) const { return (open_[edge / 3] >> (edge % 3) & 1) != 0; }
  Vec2 Gate(uint32_t edge) const { return ToVec2(gates_[edge]) * 0.5; }
  // Where the way between two open gates of one face bends, unless it is straight.
  std::optional<Vec2> Bend(uint32_t edge, uint32_t other) const {
    const uint32_t way = NextEdge(edge) == other ? edge : other;
    if ((free_[way / 3] >> (3 + way % 3) & 1) != 0) return std::nullopt;
    return ToVec2(bends_[way / 3]) * 0.5;
  }

  // From 1, by falling area. 0 for a face with no open gate.
  uint32_t RegionOf(uint32_t face) const { return regions_[face]; }
  double AreaOf(uint32_t region) const { return areas_[region]; }

  // The face that covers `at`, or kAbsent.
  uint32_t Locate(Vec2 at) const;
  // In height units; 0 where there is no face.
  double HeightAt(Vec2 at) const;
  // The index of the chunk that a face came from.
  uint32_t ChunkOf(uint32_t face) const;

  // Whether a disc of radius `room` can slide from one place to the other.
  bool Admits(Vec2 from, Vec2 to, double room) const {
    return walls_.Admit(from, to, room) && objects_.Admit(from, to, room);
  }
  // Whether a disc is clear of all walls and objects, even of walls that the agent can step over.
  bool HasFloorFor(Vec2 at, double radius) const {
    return Admits(at, at, radius) && steps_.Admit(at, at, radius);
  }
  // Whether the line leaves walkable ground nowhere. Objects do not count.
  bool Sees(Vec2 from, Vec2 to) const { return walls_.Admit(from, to, 0.25); }

  // The open gates within `reach`, nearest first. Each has the lesser of its edges in its low half.
  void GatesNear(Vec2 at, double reach, std::vector<uint64_t>& gates) const;

 private:
  // A circle around the middles of a face's edges. Twice as wide, it holds the face.
  struct Hub {
    Point center;
    int32_t radius;
  };

  Point CornerOf(ChunkCoord at) const;
  void AddFaces(const Chunk& chunk);
  void JoinEdges(int32_t max_step);
  void Block(const Obstacles& obstacles);
  void BlockMiddles(const Obstacles& obstacles);
  void SlideGates(const Obstacles& obstacles);
  void OpenGates();
  void FindRegions();

  ChunkCoord origin_;
  double clearance_;
  bool gates_slide_;
  std::vector<uint32_t> chunk_starts_;

  // Per edge.
  std::vector<Point> corners_;
  std::vector<int16_t> heights_;
  std::vector<Point> gates_;  // Doubled.
  std::vector<uint32_t> twins_;

  // Per face. In `free_`, bit k is gate k and bit 3 + k the straight way to the next gate.
  std::vector<Hub> hubs_;
  std::vector<uint8_t> free_;
  std::vector<Point> bends_;  // Doubled. Empty unless gates slide.
  std::vector<uint8_t> open_;
  std::vector<uint32_t> regions_;

  std::vector<double> areas_;
  BoxIndex faces_;
  Obstacles walls_;
  Obstacles steps_;  // The walls that are no obstacle to the agent.
  Obstacles objects_;
};

}  // namespace terrace
