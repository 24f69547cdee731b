#include "core/navigation/surroundings.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace terrace {
namespace {

// A gate lies at one of this many equal steps along its edge.
constexpr int kGateSteps = 32;

// The places to try for a bend, as barycentric weights: the centroid, then ever finer grids.
constexpr int kBendWeight = 6;
constexpr std::array<std::array<int, 3>, 16> kBends{{{2, 2, 2},
                                                     {6, 0, 0},
                                                     {0, 6, 0},
                                                     {0, 0, 6},
                                                     {4, 1, 1},
                                                     {1, 4, 1},
                                                     {1, 1, 4},
                                                     {3, 3, 0},
                                                     {0, 3, 3},
                                                     {3, 0, 3},
                                                     {3, 2, 1},
                                                     {3, 1, 2},
                                                     {2, 3, 1},
                                                     {1, 3, 2},
                                                     {2, 1, 3},
                                                     {1, 2, 3}}};

// The bits of the two gates that way k runs between.
constexpr unsigned EndsOfWay(int k) { return 1U << k | 1U << (k + 1) % 3; }

}  // namespace

void Surroundings::Gather(const std::array<Point, 3>& corners, const Obstacles& walls,
                          const Obstacles& objects) {
  corners_ = corners;
  near_.clear();
  const auto [west, east] = std::minmax({corners[0].x, corners[1].x, corners[2].x});
  const auto [north, south] = std::minmax({corners[0].z, corners[1].z, corners[2].z});
  const Box box = BoxAround(ToVec2({west, north}), ToVec2({east, south}), clearance_ + kAmple + 1);
  const Vec2 origin = ToVec2(corners[0]);
  for (const Obstacles* obstacles : {&walls, &objects}) {
    obstacles->ForEachIn(box, [&](const Capsule& obstacle) {
      near_.push_back({obstacle.a - origin, obstacle.b - origin, obstacle.radius});
    });
  }
}

// The distance to the nearest obstacle beyond the clearance, in whole units and up to kAmple. Gives
// up once that is no more than `to_beat`.
double Surroundings::RoomAt(Vec2 at, double to_beat) const {
  double room = kAmple;
  for (const Capsule& obstacle : near_) {
    const double apart = obstacle.radius + clearance_;
    const double squared = SquaredDistanceToSegment(at, obstacle.a, obstacle.b);
    if (squared >= (apart + room) * std::abs(apart + room)) continue;
    room = std::floor(std::sqrt(squared) - apart);
    if (room <= to_beat) break;
  }
  return room;
}

bool Surroundings::Admits(Vec2 from, Vec2 to) const {
  return std::none_of(near_.begin(), near_.end(), [&](const Capsule& obstacle) {
    return obstacle.Nears(from, to, clearance_);
  });
}

// Samples the edge from its middle outwards, then closes in on the roomiest sample.
std::optional<Point> Surroundings::PlaceGate(int k) const {
  const Point from = std::min(corners_[k], corners_[(k + 1) % 3]);
  const Point along = std::max(corners_[k], corners_[(k + 1) % 3]) - from;
  const auto place = [&](int step) {
    return from + from + Point{2 * along.x * step / kGateSteps, 2 * along.z * step / kGateSteps};
  };
  const double step_length = Length(ToVec2(along)) / kGateSteps;
  int best = kGateSteps / 2;
  double most = RoomAt(Local(place(best)), -HUGE_VAL);
  const auto sample = [&](int step) {
    if (most >= kAmple || step < 0 || step > kGateSteps) return;
    const double room = RoomAt(Local(place(step)), most);
    if (room <= most) return;
    most = room;
    best = step;
  };
  // Room grows no faster than one moves.
  const auto is_hopeless = [&](int steps) { return most + 2 + steps * step_length < 0; };
  if (is_hopeless(kGateSteps / 2)) return std::nullopt;
  for (const int quarter : {1, 3, 0, 4}) sample(quarter * kGateSteps / 4);
  for (int stride = kGateSteps / 8; stride > 0 && !is_hopeless(2 * stride); stride /= 2) {
    const int center = best;
    sample(center - stride);
    sample(center + stride);
  }
  return most >= 0 ? std::optional(place(best)) : std::nullopt;
}

std::optional<Point> Surroundings::FindBend(const std::array<Point, 3>& gates,
                                            unsigned wanted) const {
  const Point u = corners_[1] - corners_[0];
  const Point v = corners_[2] - corners_[0];
  for (const std::array<int, 3>& weights : kBends) {
    const Point bend = corners_[0] + corners_[0] +
                       Point{2 * (u.x * weights[1] + v.x * weights[2]) / kBendWeight,
                             2 * (u.z * weights[1] + v.z * weights[2]) / kBendWeight};
    bool serves = RoomAt(Local(bend), -1) >= 0;
    for (int k = 0; k < 3 && serves; ++k) {
      serves = (wanted >> k & 1) == 0 || Admits(Local(bend), Local(gates[k]));
    }
    if (serves) return bend;
  }
  return std::nullopt;
}

Surroundings::Crossing Surroundings::Join(const std::array<Point, 3>& gates, unsigned free) const {
  unsigned ways = 0;
  for (int k = 0; k < 3; ++k) {
    const bool straight =
        (free & EndsOfWay(k)) == EndsOfWay(k) && Admits(Local(gates[k]), Local(gates[(k + 1) % 3]));
    ways |= static_cast<unsigned>(straight) << k;
  }
  const auto crossing = [ways](unsigned joined, Point bend = {}) {
    return Crossing{static_cast<uint8_t>(joined | ways << 3), bend};
  };
  if (ways == 7) return crossing(7);
  // Two ways meet at the gate that is opposite the third.
  if (std::popcount(ways) == 2) return crossing(7, gates[(std::countr_one(ways) + 2) % 3]);
  if (const std::optional<Point> bend = free == 7 ? FindBend(gates, 7) : std::nullopt) {
    return crossing(7, *bend);
  }
  if (ways != 0) return crossing(EndsOfWay(std::countr_zero(ways)));
  for (int k = 0; k < 3; ++k) {
    if ((free & EndsOfWay(k)) != EndsOfWay(k)) continue;
    if (const std::optional<Point> bend = FindBend(gates, EndsOfWay(k))) {
      return crossing(EndsOfWay(k), *bend);
    }
  }
  return crossing(free & -free);
}

}  // namespace terrace
