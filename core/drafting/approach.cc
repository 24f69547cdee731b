#include "core/drafting/approach.h"

#include <array>
#include <cstdlib>

#include "core/drafting/outline.h"

namespace terrace {
namespace {

constexpr int kDirections = 24;
// A road over water, or off a sheer place, may need more slopes than it has levels to climb.
constexpr int kSpareSlopes = 3;
// In steps from the road's end, ahead and to the left: where the land should have the end's level.
constexpr std::array<Vec2, 7> kLanding{
    {{0, 0}, {0, 1}, {0, 2}, {1.5, 1}, {-1.5, 1}, {1, 3}, {-1, 3}}};

// What counts against a road, where a slope counts 1.
constexpr double kPerUnevenProbe = 0.75;
constexpr double kPerWetProbe = 0.25;
constexpr double kNotDown = 4;

struct Choice {
  double cost = 0;
  Vec2 from;
  Vec2 to;
  int end_level = 0;
};

// The road with room for `slopes` that leaves the pad at `start`, if it can be built.
std::optional<Choice> Rate(const Plan& plan, const RoadRules& rules, const Earthwork& pad,
                           double half_width, const EdgePoint& start, int slopes,
                           LandProbe& probe) {
  // The first slope starts two steps from the road's start, which must be an edge clear of the pad.
  const Vec2 from = start.at - start.outward * (0.75 * rules.step);
  const double steps = slopes * (2.0 * rules.half_steps + 2) + 1.5;
  if (steps * rules.step > kMostShapeSpan / 4.0 * kSpacingUnits) return std::nullopt;
  const Vec2 to = from + start.outward * (steps * rules.step);
  const Vec2 clear = start.at + start.outward * (2 * rules.step + half_width);
  if (pad.GapTo({clear, to}) < 0.95 * Length(clear - start.at)) return std::nullopt;

  std::vector<Vec2> places;
  places.reserve(kLanding.size() + 2 * static_cast<size_t>(steps));
  for (const Vec2 offset : kLanding)
    places.push_back(to + Turned(offset * rules.step, start.outward));
  for (int step = 2; step < steps; ++step) {
    for (const double side : {-1.0, 1.0}) {
      places.push_back(
          from + Turned({side * (half_width + rules.edge), step * rules.step}, start.outward));
    }
  }
  const Box land = plan.field.LandBox().Grown(-static_cast<int32_t>(half_width + 5 * rules.step));
  if (!plan.frame.endless && !land.Contains(pad.origin + ToPoint(to) - WorldPoint()))
    return std::nullopt;

  const std::vector<ProbedGround> grounds = probe.At(pad.origin, places);
  const int level = grounds[0].level;
  const int climb = pad.strips[0].level - level;
  if (grounds[0].water || grounds[1].level != level || std::abs(climb) > slopes ||
      level < rules.lowest_level || level > rules.highest_level) {
    return std::nullopt;
  }
  double cost = slopes + (climb > 0 ? 0 : kNotDown);
  for (size_t i = 0; i < grounds.size(); ++i) {
    if (grounds[i].levelled) return std::nullopt;
    cost += i < kLanding.size() ? (grounds[i].level != level ? kPerUnevenProbe : 0)
                                : (grounds[i].water ? kPerWetProbe : 0);
  }
  return Choice{cost, from, to, level};
}

}  // namespace

std::optional<Approach> FindApproach(const Plan& plan, const RoadRules& rules, const Earthwork& pad,
                                     double half_width, LandProbe& probe) {
  const std::vector<EdgePoint> starts = PointsOnEdge(pad, kDirections);
  const int level = pad.strips[0].level;
  const int most = std::max(level - rules.lowest_level, rules.highest_level - level) + kSpareSlopes;
  std::optional<Choice> best;
  for (int slopes = 1; slopes <= most && (!best || slopes < best->cost); ++slopes) {
    for (const EdgePoint& start : starts) {
      const std::optional<Choice> choice = Rate(plan, rules, pad, half_width, start, slopes, probe);
      if (choice && (!best || choice->cost < best->cost)) best = choice;
    }
  }
  if (!best) return std::nullopt;
  return Approach{{pad.origin + ToPoint(best->from), pad.origin + ToPoint(best->to)},
                  best->end_level};
}

}  // namespace terrace
