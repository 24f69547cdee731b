// The walls and objects around one face, and the places in it where an agent has room. Lengths are
// lattice units.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "core/math/point.h"
#include "core/navigation/obstacles.h"

namespace terrace {

// Reuses its memory from one face to the next.
class Surroundings {
 public:
  // A gate with this much more room than the agent needs stays where it is.
  static constexpr double kAmple = kSpacingUnits / 8.0;

  // The gates of a face that the agent can walk between.
  struct Crossing {
    // Bit k is gate k, and bit 3 + k the straight way from it to the next gate.
    uint8_t bits = 0;
    // A place in straight reach of all these gates, doubled. Only if a straight way is missing.
    Point bend;
  };

  explicit Surroundings(double clearance) : clearance_(clearance) {}

  // Moves on to a face.
  void Gather(const std::array<Point, 3>& corners, const Obstacles& walls,
              const Obstacles& objects);

  // The place for the gate of edge k, doubled, unless the agent can stand nowhere on that edge. The
  // face on its other side gives the same answer.
  std::optional<Point> PlaceGate(int k) const;

  // Joins as many as it can of the gates whose bits are set in `free`. Their places are doubled.
  Crossing Join(const std::array<Point, 3>& gates, unsigned free) const;

 private:
  Vec2 Local(Point doubled) const { return ToVec2(doubled - corners_[0] - corners_[0]) * 0.5; }
  double RoomAt(Vec2 at, double to_beat) const;
  bool Admits(Vec2 from, Vec2 to) const;
  std::optional<Point> FindBend(const std::array<Point, 3>& gates, unsigned wanted) const;

  double clearance_;
  std::array<Point, 3> corners_;
  // They count from the first corner, so that rounding does not depend on the mesh's origin.
  std::vector<Capsule> near_;
};

}  // namespace terrace
