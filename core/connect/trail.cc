#include "core/connect/trail.h"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <utility>

#include "core/math/box_index.h"

namespace terrace {
namespace {

constexpr size_t kMostLegEnds = 6000;

// The cost of a leg, and what each of its probes adds.
constexpr int kLegCost = 12;
constexpr int kTurnCost = 1;
constexpr int kRampCost = 10;
constexpr int kWaterCost = 12;
constexpr int kBuiltCost = 80;
constexpr int kCrossingCost = 60;
constexpr int kReservationCost = 2000;
constexpr int kRepeatCost = 100;
// For a start that may lie on another level than its plot says.
constexpr int kDoubtCost = 200;

// A leg climbs or falls only if the land at its end is higher or lower.
class TrailSearch {
 public:
  TrailSearch(const Plan& plan, const ConnectRules& rules, const AreaSurvey& area,
              const TrailTask& task)
      : plan_(plan),
        rules_(rules),
        area_(area),
        task_(task),
        room_(task.room.Clipped(area.known())),
        search_(rules.leg, kTurnCost) {}

  std::vector<Waypoint> Find() {
    for (const Vec2 at : task_.starts) {
      const Plot plot = area_.PlotAt(at);
      if (!room_.Contains(ToPoint(at)) || plot.water) continue;
      search_.Start({at, plot.level}, IsOpen({at, plot.level}) ? 0 : kDoubtCost);
    }
    return search_.Finish([this](const Waypoint& from, Vec2 to) { AddLeg(from, to); },
                          [this](const Waypoint&, const Waypoint& end) {
                            return IsOpen(end) && task_.is_goal(end.at);
                          },
                          kMostLegEnds);
  }

 private:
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

  // A trail may cross a river on the level of its banks.
  int CostOfReservations(const Waypoint& from, const Waypoint& to) const {
    bool crosses = false;
    if (!task_.reservations.AdmitLeg(from, to, rules_.half_width, rules_.road.step, crosses)) {
      return kReservationCost;
    }
    return crosses ? kCrossingCost : 0;
  }

  void AddLeg(const Waypoint& from, Vec2 end) {
    if (!room_.Contains(ToPoint(end)) || !task_.land.Contains(ToPoint(end))) return;
    const int next = from.level + std::clamp(area_.PlotAt(end).level - from.level, -1, 1);
    const Waypoint to{end, plan_.terraces.levels[next].water ? from.level : next};
    const Vec2 leg = end - from.at;
    // The ground is levelled up to an edge beyond the trail's own.
    const Vec2 side = Left(leg) * ((rules_.half_width + rules_.road.edge) / rules_.leg);
    int cost = kLegCost;
    for (const double share : {0.3, 0.7, 1.0}) {
      const Vec2 at = from.at + leg * share;
      const int level = share < 0.5 ? from.level : to.level;
      const bool on_slope = share < 1 && to.level != from.level;
      cost += 2 * CostAt(at, level, on_slope) + CostAt(at + side, level, on_slope) +
              CostAt(at - side, level, on_slope);
    }
    for (const Vec2 earlier : task_.tried) {
      cost += Length(earlier - from.at - leg * 0.5) < rules_.leg / 2 ? kRepeatCost : 0;
    }
    search_.Offer(to, cost + CostOfReservations(from, to));
  }

  const Plan& plan_;
  const ConnectRules& rules_;
  const AreaSurvey& area_;
  const TrailTask& task_;
  const Box room_;
  LegSearch search_;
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
  return TrailSearch(plan, rules, area, task).Find();
}

Earthwork TrailWork(const ConnectRules& rules, const AreaSurvey& area,
                    std::span<const Waypoint> trail) {
  std::vector<Waypoint> way(trail.begin(), trail.end());
  for (Waypoint& point : way) point.at = point.at - trail[0].at;
  Earthwork work;
  work.origin = area.origin() + ToPoint(trail[0].at);
  work.effect = GroundEffect::kLevel;
  work.footing = FootingOf(rules, area, trail);
  work.surface = FaceSurface::kRoad;
  work.verge = rules.verge;
  work.clears_objects = true;
  work.yields = rules.yields;
  work = PaveLegs(rules.road, std::move(work), way, rules.half_width, 0);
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
