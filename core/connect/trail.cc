#include "core/connect/trail.h"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <queue>
#include <set>
#include <tuple>
#include <utility>

#include "core/math/box_index.h"

namespace terrace {
namespace {

constexpr int kHeadings = 16;
constexpr int kMostTurn = 2;  // Headings, from one leg to the next.
constexpr size_t kMostLegEnds = 6000;

// The cost of a leg, and what each of its probes adds.
constexpr int kLegCost = 12;
constexpr int kTurnCost = 1;
constexpr int kRampCost = 10;
constexpr int kWaterCost = 12;
constexpr int kBuiltCost = 80;
constexpr int kRepeatCost = 100;
// For a start that may lie on another level than its plot says.
constexpr int kDoubtCost = 200;

const std::array<Vec2, kHeadings>& Headings() {
  static const std::array<Vec2, kHeadings> headings = [] {
    std::array<Vec2, kHeadings> all;
    for (int i = 0; i < kHeadings; ++i) all[i] = Heading(static_cast<double>(i) / kHeadings);
    return all;
  }();
  return headings;
}

// A Dijkstra search over the ends of legs.
class TrailSearch {
 public:
  TrailSearch(const Plan& plan, const ConnectRules& rules, const AreaSurvey& area,
              const TrailTask& task)
      : plan_(plan),
        rules_(rules),
        area_(area),
        side_(rules.half_width + rules.road.edge),
        room_(task.room.Clipped(area.known())),
        tried_(task.tried) {}

  void Start(Vec2 at) {
    if (!room_.Contains(ToPoint(at))) return;
    const int level = area_.PlotAt(at).level;
    if (!area_.PlotAt(at).water) Push({{at, level}}, IsOpen({at, level}) ? 0 : kDoubtCost);
  }

  std::vector<Waypoint> Finish(const std::function<bool(Vec2)>& is_goal) {
    while (!queue_.empty() && settled_.size() < kMostLegEnds) {
      const auto [cost, index] = queue_.top();
      queue_.pop();
      const LegEnd end = ends_[index];
      const Point place = ToPoint(end.point.at * (3 / rules_.leg));
      if (end.heading >= 0 && IsOpen(end.point) && is_goal(end.point.at)) return TrailTo(index);
      if (!settled_.emplace(place.x, place.z, end.point.level).second) continue;
      const int most = end.heading < 0 ? kHeadings / 2 : kMostTurn;
      for (int turn = end.heading < 0 ? 1 - most : -most; turn <= most; ++turn) {
        const int turn_cost = end.heading < 0 ? 0 : kTurnCost * std::abs(turn);
        AddLeg(index, (end.heading + turn + kHeadings) % kHeadings, cost + turn_cost);
      }
    }
    return {};
  }

 private:
  struct LegEnd {
    Waypoint point;
    int heading = -1;  // Of the leg that led here.
    uint32_t before = kAbsent;
  };
  using Entry = std::pair<int, uint32_t>;

  // Plots are only sure where their neighbours agree.
  bool IsOpen(Waypoint point) const {
    return std::ranges::all_of(std::array<Vec2, 5>{{{}, {1, 0}, {-1, 0}, {0, 1}, {0, -1}}},
                               [&](Vec2 step) {
                                 const Plot plot = area_.PlotAt(point.at + step * kSpacingUnits);
                                 return plot.level == point.level && !plot.water && !plot.ramp;
                               });
  }

  // The cost of bringing a place to `level`. A slope is on no level, so it spoils whatever is
  // built.
  int CostAt(Vec2 at, int level, bool on_slope) const {
    if (!area_.known().Contains(ToPoint(at))) return kWaterCost;
    const Plot plot = area_.PlotAt(at);
    const int depth = plot.level - level;
    const bool spoils = plot.built && (depth != 0 || on_slope || plot.ramp || plot.water);
    return depth * depth + (spoils ? kBuiltCost * std::max(1, std::abs(depth)) : 0) +
           (plot.water ? kWaterCost : 0) + (plot.ramp ? kRampCost : 0);
  }

  void AddLeg(uint32_t index, int heading, int cost) {
    const Waypoint from = ends_[index].point;
    const Vec2 way = Headings()[heading];
    Waypoint to{ToVec2(ToPoint(from.at + way * rules_.leg)), from.level};
    if (!room_.Contains(ToPoint(to.at))) return;
    const int next = from.level + std::clamp(area_.PlotAt(to.at).level - from.level, -1, 1);
    if (!plan_.terraces.levels[next].water) to.level = next;
    for (const double share : {0.3, 0.7, 1.0}) {
      const Vec2 at = from.at + way * (share * rules_.leg);
      const int level = share < 0.5 ? from.level : to.level;
      const bool on_slope = share < 1 && to.level != from.level;
      cost += 2 * CostAt(at, level, on_slope) + CostAt(at + Left(way) * side_, level, on_slope) +
              CostAt(at - Left(way) * side_, level, on_slope);
    }
    const Vec2 middle = (from.at + to.at) * 0.5;
    for (const Vec2 earlier : tried_) {
      cost += Length(earlier - middle) < rules_.leg / 2 ? kRepeatCost : 0;
    }
    Push({to, heading, index}, cost + kLegCost);
  }

  void Push(const LegEnd& end, int cost) {
    queue_.emplace(cost, ends_.size());
    ends_.push_back(end);
  }

  std::vector<Waypoint> TrailTo(uint32_t index) const {
    std::vector<Waypoint> trail;
    for (; index != kAbsent; index = ends_[index].before) trail.push_back(ends_[index].point);
    return trail;
  }

  const Plan& plan_;
  const ConnectRules& rules_;
  const AreaSurvey& area_;
  const double side_;  // How far to each side of a leg the ground is levelled.
  const Box room_;
  const std::span<const Vec2> tried_;
  std::vector<LegEnd> ends_;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue_;
  std::set<std::tuple<int32_t, int32_t, int>> settled_;
};

// Calls `visit(at, share)` for a place in each known plot that is within `radius` of a leg, and for
// how far along the leg that is.
template <typename Visit>
void ForEachPlotNear(const AreaSurvey& area, Vec2 from, Vec2 to, double radius, Visit visit) {
  const Box box = BoxAround(from, to, radius).Clipped(area.known());
  for (int32_t z = box.min.z; z < box.max.z; z += kSpacingUnits) {
    for (int32_t x = box.min.x; x < box.max.x; x += kSpacingUnits) {
      const Vec2 at = ToVec2({x, z});
      if (SquaredDistanceToSegment(at, from, to) <= radius * radius) {
        visit(at, NearestShare(at, from, to));
      }
    }
  }
}

// The lowest ground that the trail's skirt may meet.
int FootingOf(const ConnectRules& rules, const AreaSurvey& area, std::span<const Waypoint> trail) {
  int footing = trail[0].level;
  for (size_t i = 1; i < trail.size(); ++i) {
    footing = std::min(footing, trail[i].level);
    ForEachPlotNear(
        area, trail[i - 1].at, trail[i].at, rules.half_width + 3 * rules.road.edge,
        [&](Vec2 at, double) { footing = std::min<int>(footing, area.PlotAt(at).level); });
  }
  return footing;
}

}  // namespace

std::vector<Waypoint> FindTrail(const Plan& plan, const ConnectRules& rules, const AreaSurvey& area,
                                const TrailTask& task) {
  TrailSearch search(plan, rules, area, task);
  for (const Vec2 start : task.starts) search.Start(start);
  return search.Finish(task.is_goal);
}

Earthwork TrailWork(const ConnectRules& rules, const AreaSurvey& area,
                    std::span<const Waypoint> trail) {
  Road road;
  road.work = {.origin = area.origin() + ToPoint(trail[0].at),
               .effect = GroundEffect::kLevel,
               .footing = FootingOf(rules, area, trail),
               .surface = FaceSurface::kRoad,
               .verge = rules.verge,
               .clears_objects = true};
  road.corners = {0};
  std::vector<int> levels{trail[0].level};
  for (size_t i = 1; i < trail.size(); ++i) {
    const Capsule leg{trail[i - 1].at - trail[0].at, trail[i].at - trail[0].at, rules.half_width};
    road.work.strips.push_back({leg});
    road.slopes.push_back(road.corners.back() + Length(leg.b - leg.a) / 2);
    road.corners.push_back(road.corners.back() + Length(leg.b - leg.a));
    levels.push_back(trail[i].level);
  }
  Earthwork work = FinishRoad(rules.road, road, levels);
  for (Strip& strip : work.strips) strip.berm *= rules.berm_share;
  return work;
}

void EnterTrail(const ConnectRules& rules, std::span<const Waypoint> trail, AreaSurvey& area) {
  for (size_t i = 1; i < trail.size(); ++i) {
    const Waypoint from = trail[i - 1];
    const Waypoint to = trail[i];
    ForEachPlotNear(
        area, from.at, to.at, rules.half_width + rules.road.edge / 2, [&](Vec2 at, double share) {
          const bool slope = std::abs(share - 0.5) * rules.leg < rules.road.step;
          area.SetPlot(at, {.level = static_cast<uint8_t>(share < 0.5 ? from.level : to.level),
                            .built = true,
                            .ramp = slope && from.level != to.level});
        });
  }
}

}  // namespace terrace
