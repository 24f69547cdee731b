#include "core/settlements/road_route.h"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <optional>

#include "core/regions/bare_land.h"
#include "core/settlements/overland.h"

namespace terrace {
namespace {

// The cost of a leg, and what adds to it.
constexpr int kRoadLegCost = 24;
constexpr int kRoadTurnCost = 2;
constexpr int kSlopeCost = 10;
constexpr int kEarthCost = 4;
constexpr int kShoreCost = 24;
constexpr int kBridgeCost = 40;
// So that a road winds even on a plain, the search is drawn to a wave along the straight line. In
// legs:
constexpr double kWaveLength = 15;
constexpr double kWaveHeight = 1.7;
// The search takes each leg that is left to cost this much.
constexpr int kLegEstimate = 42;
// It gives up after so many places for each leg of the way over land.
constexpr size_t kPlacesPerLeg = 40;

bool AdmitsLeg(const RouteRules& rules, const Reservations& reservations, const Waypoint& from,
               const Waypoint& to, bool& crosses) {
  return reservations.AdmitLeg(from, to, rules.half_width, rules.slopes.step, crosses);
}

class RouteSearch {
 public:
  RouteSearch(const Plan& plan, const RouteRules& rules, const RouteTask& task,
              const Reservations& reservations)
      : plan_(plan),
        rules_(rules),
        task_(task),
        from_(task.sites.from),
        to_(task.sites.to),
        reservations_(reservations),
        goal_(task.sites.Span()),
        drawn_(plan, from_.at, BoxAround({}, goal_, task.room + rules.leg)),
        overland_(plan, from_.at, goal_, task.room),
        land_(plan, from_.at, 3 * kSpacingUnits),
        search_(rules.leg, kRoadTurnCost) {}

  RoadRoute Find() {
    const std::optional<double> distance = overland_.DistanceFrom({});
    if (!distance) return {};
    // The first leg is level until it has left the pad.
    const double start = from_.radius + 2 * rules_.skirts.edge -
                         (rules_.leg / 2 - rules_.slopes.step) + rules_.half_width;
    for (int heading = 0; heading < kHeadings; ++heading) {
      const Waypoint at{ToVec2(ToPoint(WayOfHeading(heading) * start)), from_.level};
      const std::optional<int> cost = CostOfLevelLeg({}, at);
      const std::optional<double> left = overland_.DistanceFrom(at.at);
      if (cost && left) search_.Start(at, *cost, heading, EstimateOf(at, *left));
    }
    const auto is_goal = [&](const Waypoint& before, const Waypoint& end) {
      const double left = Length(goal_ - end.at);
      return end.level == to_.level && left < to_.radius + 1.5 * rules_.leg &&
             left > rules_.stops[to_.rule] + rules_.half_width &&
             Dot(goal_ - end.at, end.at - before.at) > 0.6 * left * rules_.leg &&
             CostOfLevelLeg(end.at, {goal_, end.level});
    };
    RoadRoute route = search_.Finish(
        [this](const Waypoint& from, Vec2 to) { AddLegs(from, to); }, is_goal,
        task_.patience * kPlacesPerLeg * (8 + static_cast<size_t>(*distance / rules_.leg)));
    if (route.empty()) return route;
    const auto stop = [&](const Site& site, Vec2 middle, Vec2 towards) {
      const Vec2 at = middle + Normalized(towards - middle) * rules_.stops[site.rule];
      return Waypoint{ToVec2(ToPoint(at)), site.level};
    };
    route.push_back(stop(to_, goal_, route.back().at));
    route.insert(route.begin(), stop(from_, {}, route[0].at));
    route.shrink_to_fit();
    return route;
  }

 private:
  // What a leg passes over, on whatever level.
  struct Ground {
    std::array<int, 4> levels{};  // To the left and right of its first half, and of its second.
    int cost = 0;
    bool reserved = false;
  };

  // How many legs a place is beside the wave, up to twice its height.
  double OffWave(Vec2 at) const {
    const double length = Length(goal_) / rules_.leg;
    const double along = std::clamp(Dot(at, goal_) / Dot(goal_, goal_), 0.0, 1.0) * length;
    const double crests = 2 * along / kWaveLength + static_cast<double>(to_.id % 256) / 256;
    const auto crest = [&](int number) {
      const double size = 0.2 + static_cast<double>(Hash(from_.id, to_.id, number) % 256) / 256;
      return ((from_.id + number) % 2 == 0 ? size : -size) * kWaveHeight;
    };
    const int last = static_cast<int>(crests);
    const double wave =
        (crest(last) + (crest(last + 1) - crest(last)) * Smoothstep(crests - last)) *
        Smoothstep(std::min(along, length - along) / 5);
    return std::min(std::abs(Cross(goal_, at) / (length * rules_.leg * rules_.leg) - wave),
                    2 * kWaveHeight);
  }

  int EstimateOf(const Waypoint& point, double distance) const {
    const double legs = std::max(distance - to_.radius, 0.0) / rules_.leg;
    const double climb = std::abs(point.level - to_.level);
    return static_cast<int>(kLegEstimate * (std::max(legs, climb) + 0.45 * OffWave(point.at)) +
                            kSlopeCost * climb);
  }

  void AddLegs(const Waypoint& from, Vec2 to) {
    if (SquaredDistanceToSegment(to, {}, goal_) > task_.room * task_.room) return;
    const auto is_near = [&](const Waypoint& point) {
      return Dot(point.at - to, point.at - to) <= task_.detour * task_.detour;
    };
    if (!task_.guide.empty() && std::ranges::none_of(task_.guide, is_near)) return;
    const std::optional<double> left = overland_.DistanceFrom(to);
    const std::optional<Ground> ground = left ? GroundOf(from.at, to) : std::nullopt;
    if (!ground) return;
    const int rise = land_.At(land_.NodeNear(to)) - from.level;
    for (int step = -1; step <= 1; ++step) {
      const Waypoint end{to, from.level + step};
      // A road leaves the level of the land only for a bridge, a pad or another road.
      const bool follows = step == 0 || step * rise > 0;
      if (end.level < rules_.skirts.lowest_level || end.level > rules_.skirts.highest_level ||
          (!follows && (!ground->reserved || std::abs(rise - step) > 3))) {
        continue;
      }
      const std::optional<int> cost = CostOf(from, end, *ground);
      if (cost && KeepsFromItself(end)) search_.Offer(end, *cost, EstimateOf(end, *left));
    }
  }

  // Only after some legs can a road have turned far enough to come back.
  bool KeepsFromItself(const Waypoint& end) const {
    return search_.AllEarlier(3, [&](const Waypoint& earlier) {
      const double room = rules_.skirts.GapFor(std::max(std::abs(earlier.level - end.level), 1)) +
                          2 * rules_.half_width + rules_.leg / 2;
      return Dot(earlier.at - end.at, earlier.at - end.at) >= room * room;
    });
  }

  std::optional<Ground> GroundOf(Vec2 from, Vec2 to) {
    const Capsule whole{from, to, rules_.half_width};
    if (drawn_.Meet(whole)) return std::nullopt;
    Ground ground{.cost = kRoadLegCost, .reserved = reservations_.AnyNear(whole)};
    const Vec2 side = Left(Normalized(to - from)) * (rules_.half_width + rules_.skirts.edge / 2);
    for (size_t i = 0; i < ground.levels.size(); ++i) {
      const Vec2 at = from + (to - from) * (i < 2 ? 0.3 : 0.85) + side * (i % 2 == 0 ? 1 : -1);
      ground.levels[i] = land_.At(land_.NodeNear(at));
      ground.cost += plan_.terraces.levels[ground.levels[i]].water ? kShoreCost : 0;
    }
    return ground;
  }

  std::optional<int> CostOf(const Waypoint& from, const Waypoint& to, const Ground& ground) const {
    bool crosses = false;
    if (!IsInland(plan_, from_.at + ToPoint(to.at),
                  rules_.half_width + (to.level + 1) * rules_.skirts.step) ||
        !AdmitsLeg(rules_, reservations_, from, to, crosses)) {
      return std::nullopt;
    }
    int cost =
        ground.cost + (to.level != from.level ? kSlopeCost : 0) + (crosses ? kBridgeCost : 0);
    for (size_t i = 0; i < ground.levels.size(); ++i) {
      const int depth = ground.levels[i] - (i < 2 ? from.level : to.level);
      cost += kEarthCost * depth * depth;
    }
    return cost;
  }

  std::optional<int> CostOfLevelLeg(Vec2 from, const Waypoint& to) {
    const std::optional<Ground> ground = GroundOf(from, to.at);
    return ground ? CostOf({from, to.level}, to, *ground) : std::nullopt;
  }

  const Plan& plan_;
  const RouteRules& rules_;
  const RouteTask& task_;
  const Site& from_;
  const Site& to_;
  const Reservations& reservations_;
  const Vec2 goal_;
  const DrawnShapes drawn_;
  const Overland overland_;
  LevelGrid land_;
  LegSearch search_;
};

}  // namespace

RouteRules MakeRouteRules(const Settings& settings, const Plan& plan) {
  const double unit = plan.info.unit;
  RouteRules rules{MakeRoadRules(plan), MakeLegRules(plan)};
  // Its faces make a road about a spacing wider.
  rules.half_width = std::max((settings.roads.width / unit - kSpacingUnits / 2.0) / 2,
                              settings.agent.radius / unit + 0.75 * kSpacingUnits);
  rules.leg = LegLength(rules.slopes, rules.half_width + rules.slopes.edge);
  for (const SiteRule& rule : settings.sites) {
    double blocked = 0;
    for (const SiteObject& object : rule.objects) {
      if (object.distance == 0) blocked = std::max(blocked, object.radius * object.scale);
    }
    rules.stops.push_back((blocked + settings.agent.radius) / unit + kSpacingUnits);
  }
  return rules;
}

RoadRoute FindRoute(const Plan& plan, const RouteRules& rules, const RouteTask& task,
                    const Reservations& reservations) {
  return RouteSearch(plan, rules, task, reservations).Find();
}

void AddRoadReservations(const RouteRules& rules, const RoadRoute& route, Vec2 shift,
                         std::vector<Reservation>& reservations) {
  for (size_t i = 1; i < route.size(); ++i) {
    AllReservationsOfLeg({route[i - 1].at + shift, route[i - 1].level},
                         {route[i].at + shift, route[i].level}, rules.half_width, rules.slopes.step,
                         [&](const Reservation& reservation) {
                           reservations.push_back(reservation);
                           return true;
                         });
  }
}

bool FitsReservations(const RouteRules& rules, const RoadRoute& route,
                      const Reservations& reservations) {
  bool crosses = false;
  for (size_t i = 1; i < route.size(); ++i) {
    if (!AdmitsLeg(rules, reservations, route[i - 1], route[i], crosses)) return false;
  }
  return true;
}

}  // namespace terrace
