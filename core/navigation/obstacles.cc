#include "core/navigation/obstacles.h"

#include <algorithm>
#include <utility>

namespace terrace {
namespace {

constexpr int kObstacleCellShift = 9;
constexpr double kStride = 3 * kSpacingUnits;

}  // namespace

Obstacles::Obstacles(std::vector<Capsule> capsules) : capsules_(std::move(capsules)) {
  boxes_.reserve(capsules_.size());
  for (const Capsule& capsule : capsules_) {
    boxes_.push_back(BoxAround(capsule.a, capsule.b, capsule.radius));
  }
  index_ = BoxIndex(boxes_, kObstacleCellShift, kSpacingUnits / 2);
}

bool Obstacles::Admit(Vec2 from, Vec2 to, double room) const {
  if (capsules_.empty()) return true;
  const int steps = 1 + static_cast<int>(Length(to - from) / kStride);
  const Vec2 step = (to - from) * (1.0 / steps);
  for (int i = 0; i < steps; ++i) {
    const Box box = BoxAround(from + step * i, from + step * (i + 1), room);
    const bool open = index_.AllNear(box, [&](uint32_t index) {
      return !boxes_[index].Meets(box) || !capsules_[index].Nears(from, to, room);
    });
    if (!open) return false;
  }
  return true;
}

}  // namespace terrace
