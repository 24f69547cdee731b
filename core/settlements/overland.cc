#include "core/settlements/overland.h"

#include <algorithm>
#include <array>
#include <functional>
#include <queue>
#include <utility>

#include "core/math/box_index.h"
#include "core/regions/bare_land.h"

namespace terrace {
namespace {

constexpr int32_t kOverlandPitch = 8 * kSpacingUnits;
constexpr int32_t kStraightCost = 5;
constexpr int32_t kDiagonalCost = 7;
constexpr int32_t kWetFactor = 4;
// The flood goes on for this much after it has come to the origin.
constexpr int32_t kSpareCost = 10 * kStraightCost;
constexpr int32_t kUnreached = INT32_MAX;
constexpr std::array<Point, 8> kNodeSteps{
    {{1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, 1}, {-1, 1}, {1, -1}, {-1, -1}}};

}  // namespace

Overland::Overland(const Plan& plan, WorldPoint origin, Vec2 goal, double room)
    : goal_(goal), land_(plan, origin, kOverlandPitch) {
  if (!IsLineDry(plan, origin)) Flood(plan, origin, room);
}

bool Overland::IsLineDry(const Plan& plan, WorldPoint origin) const {
  std::vector<Point> places(2 + static_cast<size_t>(Length(goal_) / kOverlandPitch));
  for (size_t i = 0; i < places.size(); ++i) {
    places[i] = ToPoint(goal_ * (static_cast<double>(i) / static_cast<double>(places.size())));
  }
  return std::ranges::none_of(SampleLand(plan, origin, places), [&](Sample sample) {
    return plan.terraces.levels[LevelOf(sample)].water;
  });
}

// Dijkstra's algorithm from the goal. A node of water is passable if one beside it is dry.
void Overland::Flood(const Plan& plan, WorldPoint origin, double room) {
  Box box = BoxAround({}, goal_, room);
  if (!plan.frame.endless) box = box.Clipped(plan.field.LandBox().Moved(WorldPoint() - origin));
  nodes_ = Box{land_.NodeNear(ToVec2(box.min)), land_.NodeNear(ToVec2(box.max))}.Grown(1);
  costs_.assign(IndexOf({nodes_.min.x, nodes_.max.z}), kUnreached);
  std::priority_queue<std::pair<int32_t, Point>, std::vector<std::pair<int32_t, Point>>,
                      std::greater<>>
      queue;
  queue.emplace(costs_[IndexOf(land_.NodeNear(goal_))] = 0, land_.NodeNear(goal_));
  while (!queue.empty() && queue.top().first - kSpareCost < costs_[IndexOf({})]) {
    const auto [cost, node] = queue.top();
    queue.pop();
    if (cost > costs_[IndexOf(node)] ||
        SquaredDistanceToSegment(ToVec2(node) * kOverlandPitch, {}, goal_) > room * room) {
      continue;
    }
    const bool wet = land_.IsWaterAt(node);
    if (wet && std::all_of(kNodeSteps.begin(), kNodeSteps.begin() + 4,
                           [this, at = node](Point step) { return land_.IsWaterAt(at + step); })) {
      continue;
    }
    for (const Point step : kNodeSteps) {
      const int32_t length = step.x == 0 || step.z == 0 ? kStraightCost : kDiagonalCost;
      const int32_t total = cost + length * (wet ? kWetFactor : 1);
      if (!nodes_.Contains(node + step) || total >= costs_[IndexOf(node + step)]) continue;
      queue.emplace(costs_[IndexOf(node + step)] = total, node + step);
    }
  }
}

std::optional<double> Overland::DistanceFrom(Vec2 at) const {
  const double straight = Length(goal_ - at);
  if (costs_.empty()) return straight;
  const Point node = land_.NodeNear(at);
  if (!nodes_.Contains(node) || costs_[IndexOf(node)] == kUnreached) return std::nullopt;
  return std::max(straight, (1.0 * costs_[IndexOf(node)] / kStraightCost - 1) * kOverlandPitch);
}

}  // namespace terrace
