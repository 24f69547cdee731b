#include "core/drafting/leg_search.h"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <unordered_set>

namespace terrace {
namespace {

constexpr int kMostTurn = 2;  // Headings, from one leg to the next.
// On the inside of the sharpest bend, two slopes come closer by this much of the distance from the
// middle of the way.
constexpr double kBendRoom = 0.83;

}  // namespace

Vec2 WayOfHeading(int heading) {
  static const std::array<Vec2, kHeadings> ways = [] {
    std::array<Vec2, kHeadings> all;
    for (int i = 0; i < kHeadings; ++i) all[i] = Heading(static_cast<double>(i) / kHeadings);
    return all;
  }();
  return ways[heading];
}

void LegSearch::Push(const LegEnd& end, int estimate) {
  queue_.emplace(end.cost + estimate, ends_.size());
  ends_.push_back(end);
}

void LegSearch::Start(const Waypoint& at, int cost, std::optional<int> heading, int estimate) {
  Push({at, cost, heading}, estimate);
}

void LegSearch::Offer(const Waypoint& to, int cost, int estimate) {
  Push({to, offered_.cost + cost, offered_.heading, offered_.before}, estimate);
}

// Legs that end within a third of a leg of each other, on one level, count as ending at one place.
std::vector<Waypoint> LegSearch::Finish(const Legs& legs, const IsGoal& is_goal, size_t most) {
  std::unordered_set<int64_t> settled;
  while (!queue_.empty() && settled.size() < most) {
    uint32_t index = queue_.top().second;
    queue_.pop();
    const LegEnd end = ends_[index];
    if (end.before != kAbsent && is_goal(ends_[end.before].point, end.point)) {
      std::vector<Waypoint> way;
      for (; index != kAbsent; index = ends_[index].before) way.push_back(ends_[index].point);
      std::ranges::reverse(way);
      return way;
    }
    const Point place = ToPoint(end.point.at * (3 / leg_));
    if (!settled.insert((place.x * int64_t{1 << 24} + place.z) * kMaxLevels + end.point.level)
             .second) {
      continue;
    }
    const int most_turn = end.heading ? kMostTurn : kHeadings / 2;
    for (int turn = end.heading ? -most_turn : 1 - most_turn; turn <= most_turn; ++turn) {
      const int heading = (end.heading.value_or(0) + turn + kHeadings) % kHeadings;
      offered_ = {{}, end.cost + (end.heading ? turn_cost_ * turn * turn : 0), heading, index};
      legs(end.point, end.point.at + ToVec2(ToPoint(WayOfHeading(heading) * leg_)));
    }
  }
  return {};
}

// No face may have corners on two slopes.
double LegLength(const RoadRules& rules, double side) {
  return 2 * rules.step + rules.edge + kBendRoom * side;
}

RoadRules MakeLegRules(const Plan& plan) {
  RoadRules rules = MakeRoadRules(plan);
  rules.step = std::max(
      {rules.slope_length / 2, std::ranges::max(plan.ramps.half_lengths), 0.75 * rules.edge});
  rules.half_steps = 1;
  return rules;
}

Earthwork PaveLegs(const RoadRules& rules, Earthwork work, std::span<const Waypoint> way,
                   double half_width, double rounding) {
  Road road;
  road.work = std::move(work);
  road.corners = {0};
  std::vector<int> levels{way[0].level};
  Vec2 end = way[0].at;
  const auto go_to = [&](Vec2 at) {
    if (Length(at - end) < 1) return;
    road.work.strips.push_back({{end, at, half_width}});
    road.corners.push_back(road.corners.back() + Length(at - end));
    end = at;
  };
  for (size_t i = 1; i < way.size(); ++i) {
    const Vec2 leg = way[i].at - way[i - 1].at;
    const Vec2 cut = leg * (std::min(rounding, Length(leg) / 3) / std::max(Length(leg), 1.0));
    if (i > 1) go_to(way[i - 1].at + cut);
    if (way[i].level != levels.back()) {
      road.slopes.push_back(road.corners.back() + Length(way[i - 1].at + leg * 0.5 - end));
      levels.push_back(way[i].level);
    }
    go_to(i + 1 < way.size() ? way[i].at - cut : way[i].at);
  }
  return FinishRoad(rules, road, levels);
}

}  // namespace terrace
