// Walls and discs on the ground plane, in lattice units.
#pragma once

#include <vector>

#include "core/math/box_index.h"
#include "core/math/capsule.h"

namespace terrace {

class Obstacles {
 public:
  Obstacles() = default;
  explicit Obstacles(std::vector<Capsule> capsules);

  // Whether a disc of radius `room` can slide from one place to the other.
  bool Admit(Vec2 from, Vec2 to, double room) const;

  // Visits each one whose own box meets `box`, and a large one perhaps more than once.
  template <typename Visit>
  void ForEachIn(const Box& box, Visit visit) const {
    index_.ForEachNear(box, [&](uint32_t index) {
      if (boxes_[index].Meets(box)) visit(capsules_[index]);
    });
  }

  const std::vector<Capsule>& capsules() const { return capsules_; }

 private:
  std::vector<Capsule> capsules_;
  std::vector<Box> boxes_;
  BoxIndex index_;
};

}  // namespace terrace
