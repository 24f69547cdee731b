#include "core/drafting/road.h"

#include <cassert>
#include <cmath>

namespace terrace {
namespace {

// A face across the end of a slope is steeper than the slope by up to 1 / sine of its widest angle,
// which the greatest circumradius bounds.
constexpr double kTileAllowance = 1.25;
constexpr double kDirectAllowance = 1.6;
// The sine of the most that a road may turn from the line of its slope.
constexpr double kMostBend = 0.5;
// The cosine of a corner that is too sharp for cross-sections to stand for it.
constexpr double kSharpCorner = 0.5;

size_t StripAt(const Road& road, double along) {
  const auto next = std::upper_bound(road.corners.begin() + 1, road.corners.end() - 1, along);
  return next - road.corners.begin() - 1;
}

Vec2 WayOf(const Road& road, size_t strip) {
  const Capsule& capsule = road.work.strips[strip].capsule;
  return capsule.a == capsule.b ? Vec2{} : Normalized(capsule.b - capsule.a);
}

Vec2 PointAt(const Road& road, double along) {
  const size_t strip = StripAt(road, along);
  return road.work.strips[strip].capsule.a + WayOf(road, strip) * (along - road.corners[strip]);
}

// Whether a slope with this middle, and a step of level road at both ends, is straight enough.
bool IsStraight(const RoadRules& rules, const Road& road, double middle) {
  const double half = rules.half_steps * rules.step;
  const Vec2 chord = PointAt(road, middle + half) - PointAt(road, middle - half);
  if (Length(chord) < std::max(rules.slope_length, 1.5 * rules.edge)) return false;
  // A vertex takes the level of the nearest strip, which must be on its own side of the slope.
  const double bend = std::min(kMostBend, 0.45 * Length(chord) / (road.HalfWidth() + rules.edge));
  const Vec2 way = Normalized(chord);
  for (size_t strip = StripAt(road, middle - half - rules.step + 1);
       strip <= StripAt(road, middle + half + rules.step - 1); ++strip) {
    if (Dot(WayOf(road, strip), way) <= 0 || std::abs(Cross(WayOf(road, strip), way)) > bend)
      return false;
  }
  return true;
}

// The line across the road where a slope starts (-1) or ends (1), as wide as the vertices on it.
Capsule EndOfSlope(const RoadRules& rules, const Road& road, double middle, int end) {
  const double half = end * rules.half_steps * rules.step;
  const Vec2 at = PointAt(road, middle + half);
  return road.Span({at, Normalized(at - PointAt(road, middle - half))}, rules.edge);
}

// No face may have corners on two slopes. On a bend they come closest along the inner side.
bool ClearsLastSlope(const RoadRules& rules, const Road& road, double middle) {
  return road.slopes.empty() ||
         EndOfSlope(rules, road, road.slopes.back(), 1).GapTo(EndOfSlope(rules, road, middle, -1)) >
             rules.edge;
}

uint32_t FlatAt(const Road& road, double along) {
  return std::lower_bound(road.slopes.begin(), road.slopes.end(), along) - road.slopes.begin();
}

}  // namespace

RoadRules MakeRoadRules(const Plan& plan) {
  const std::vector<Terrace>& levels = plan.terraces.levels;
  RoadRules rules{.highest_level = -1, .edge = plan.shapes.edge, .step = plan.shapes.run};
  for (int level = 0, first = 0; level < std::ssize(levels); ++level) {
    if (levels[level].water) first = level + 1;
    if (level - first <= rules.highest_level - rules.lowest_level) continue;
    rules.lowest_level = first;
    rules.highest_level = level;
  }
  int32_t rise = 0;
  for (int level = rules.lowest_level + 1; level <= rules.highest_level; ++level) {
    rise = std::max(rise, levels[level].rise);
  }
  const double gradient = std::min(plan.ramps.max_gradient, plan.faces.walkable_gradient);
  rules.slope_length = (plan.frame.direct ? kDirectAllowance : kTileAllowance) * rise / gradient;
  // A slope on a bend is a little shorter than the road.
  rules.half_steps = 1 + static_cast<int>(std::min(0.52 * rules.slope_length / rules.step, 1e6));
  return rules;
}

Capsule Road::Span(const CrossSection& section, double extra) const {
  if (section.way == Vec2{}) return {section.at, section.at, HalfWidth()};
  const Vec2 side = Left(section.way) * (HalfWidth() + extra);
  return {section.at - side, section.at + side};
}

void DivideRoad(const RoadRules& rules, Road& road) {
  const std::vector<Strip>& strips = road.work.strips;
  road.corners = {0};
  for (const Strip& strip : strips) {
    road.corners.push_back(road.corners.back() + Length(strip.capsule.b - strip.capsule.a));
  }
  for (int i = 0; i * rules.step < road.corners.back(); ++i) {
    const double along = i * rules.step;
    road.sections.push_back({PointAt(road, along), WayOf(road, StripAt(road, along)), along});
  }
  road.even_sections = road.sections.size();
  for (size_t i = 0; i < strips.size(); ++i) {
    if (i > 0 && Dot(WayOf(road, i - 1), WayOf(road, i)) > kSharpCorner) continue;
    road.sections.push_back({strips[i].capsule.a, {}, road.corners[i]});
  }
  road.sections.push_back({strips.back().capsule.b, {}, road.corners.back()});
}

void FindSlopes(const RoadRules& rules, Road& road) {
  const size_t half = rules.half_steps;
  std::vector<CrossSection>& sections = road.sections;
  for (size_t middle = half + 1; middle + half + 1 < road.even_sections; ++middle) {
    const std::span<CrossSection> slope(&sections[middle - half], 2 * half + 1);
    const double along = sections[middle].along;
    if (std::ranges::any_of(slope, &CrossSection::crowded) || !IsStraight(rules, road, along) ||
        !ClearsLastSlope(rules, road, along))
      continue;
    for (CrossSection& section : slope) section.sloping = true;
    road.slopes.push_back(along);
    middle += 2 * half + 1;
  }
  for (size_t i = 0, count = sections.size(); i < count; ++i) {
    sections[i].flat = road.first_flat + FlatAt(road, sections[i].along);
    if (!std::binary_search(road.slopes.begin(), road.slopes.end(), sections[i].along)) continue;
    // The middle of a slope belongs to both flats.
    sections.push_back(sections[i]);
    ++sections.back().flat;
  }
  std::ranges::stable_sort(sections, {}, &CrossSection::flat);
}

Earthwork FinishRoad(const RoadRules& rules, const Road& road, std::span<const int> levels) {
  const double half = rules.half_steps * rules.step;
  // A strip starts at each corner, and at both ends of the lower half of each slope.
  std::vector<double> starts = road.corners;
  for (size_t i = 0; i < road.slopes.size(); ++i) {
    assert(std::abs(levels[i + 1] - levels[i]) <= 1);
    if (levels[i] == levels[i + 1]) continue;
    starts.insert(starts.end(),
                  {road.slopes[i], road.slopes[i] - (levels[i + 1] - levels[i]) * half});
  }
  std::sort(starts.begin(), starts.end());

  Earthwork work = road.work;
  work.strips.clear();
  for (size_t i = 0; i + 1 < starts.size(); ++i) {
    const double middle = (starts[i] + starts[i + 1]) / 2;
    const uint32_t flat = FlatAt(road, middle);
    const bool climbs =
        (flat < road.slopes.size() && road.slopes[flat] - middle < half &&
         levels[flat + 1] > levels[flat]) ||
        (flat > 0 && middle - road.slopes[flat - 1] < half && levels[flat - 1] > levels[flat]);
    // No neighbour of a vertex on a slope may be below its foot.
    work.strips.push_back(
        {{PointAt(road, starts[i]), PointAt(road, starts[i + 1]), road.HalfWidth()},
         levels[flat],
         climbs ? 2 * rules.edge : 0});
  }
  const auto strip_at = [&starts](double along) -> uint32_t {
    return std::upper_bound(starts.begin() + 1, starts.end() - 1, along) - starts.begin() - 1;
  };
  for (size_t i = 0; i < road.slopes.size(); ++i) {
    const int rise = levels[i + 1] - levels[i];
    if (rise == 0) continue;
    const double middle = road.slopes[i];
    const Vec2 foot = PointAt(road, middle - rise * half);
    const Vec2 top = PointAt(road, middle + rise * half);
    work.ramps.push_back({{.center = (foot + top) * 0.5,
                           .uphill = Normalized(top - foot),
                           .half_length = Length(top - foot) / 2,
                           .half_width = road.HalfWidth(),
                           .foot_level = std::min(levels[i], levels[i + 1])},
                          strip_at(middle - half - rules.step + 1),
                          strip_at(middle + half + rules.step - 1) + 1});
  }
  return work;
}

}  // namespace terrace
