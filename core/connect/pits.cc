#include "core/connect/pits.h"

#include <bit>
#include <span>
#include <utility>

#include "core/math/hash.h"

namespace terrace {
namespace {

// Looks barriers up by where they start.
class BarrierIndex {
 public:
  explicit BarrierIndex(std::span<const Barrier> barriers)
      : barriers_(barriers),
        bits_(std::bit_width(barriers.size()) + 1),
        heads_(size_t{1} << bits_, kAbsent),
        links_(barriers.size()) {
    for (uint32_t i = 0; i < barriers.size(); ++i) {
      links_[i] = std::exchange(heads_[SlotOf(barriers[i].from)], i);
    }
  }

  // The barrier that goes on around the same low ground, or kAbsent. Where two stretches of low
  // ground touch at a corner, that is the one that turns most to the left.
  uint32_t Next(const Barrier& barrier) const {
    const Vec2 way = ToVec2(barrier.to - barrier.from);
    const auto turn = [&](uint32_t index) {
      const Vec2 next = ToVec2(barriers_[index].to - barriers_[index].from);
      return TurnsOf({-Cross(way, next), -Dot(way, next)});
    };
    uint32_t best = kAbsent;
    for (uint32_t i = heads_[SlotOf(barrier.to)]; i != kAbsent; i = links_[i]) {
      if (barriers_[i].from != barrier.to || barriers_[i].level != barrier.level) continue;
      if (best == kAbsent || turn(i) > turn(best)) best = i;
    }
    return best;
  }

 private:
  size_t SlotOf(Point at) const { return (at.x * kHashX + at.z * kHashZ) >> (32 - bits_); }

  std::span<const Barrier> barriers_;
  int bits_;
  std::vector<uint32_t> heads_;
  std::vector<uint32_t> links_;
};

}  // namespace

// Walls form loops, except where a ramp or the area's edge breaks one. A loop that runs
// counter-clockwise has the low ground inside.
std::vector<Pit> FindPits(const AreaSurvey& area) {
  const std::span<const Barrier> barriers = area.barriers();
  const BarrierIndex index(barriers);
  std::vector<uint32_t> traced_from(barriers.size(), kAbsent);
  std::vector<Pit> pits;
  std::vector<Point> outline;
  for (uint32_t first = 0; first < barriers.size(); ++first) {
    if (barriers[first].shore) continue;
    // The side of a ramp may lead into a loop, and so the loop need not start with the first.
    uint32_t start = first;
    for (; start != kAbsent && traced_from[start] == kAbsent; start = index.Next(barriers[start])) {
      traced_from[start] = first;
    }
    if (start == kAbsent || traced_from[start] != first) continue;
    outline.clear();
    int64_t doubled_area = 0;
    for (uint32_t next = start; outline.empty() || next != start;
         next = index.Next(barriers[next])) {
      outline.push_back(barriers[next].from);
      doubled_area += Cross(barriers[next].from, barriers[next].to);
    }
    if (doubled_area > 0) pits.push_back({outline, barriers[start].level});
  }
  return pits;
}

}  // namespace terrace
