// A road that follows the land, while it is being planned. Lengths are lattice units.
//
//    flat 0           slope          flat 1           slope          flat 2
//    |-----|-----|=====|=====|-----|-----|=====|=====|-----|-----|      | is a cross-section
//
// Slopes go wherever the road is straight enough and nothing else is near. The stretches between
// their middles are flats, and each gets one level. A slope between equal levels is just more road.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/sequence/plan.h"

namespace terrace {

// Beside the agent, a road has this much room on each side, so that its faces always leave a way.
inline constexpr double kRoadMargin = 1.25 * kSpacingUnits;

// What all roads of a map have in common.
struct RoadRules {
  // Roads keep to the longest run of dry levels, since no ramp leads into water.
  int lowest_level = 0;
  int highest_level = 0;
  double edge = 0;  // As in ShapeRules.
  double step = 0;  // From one cross-section to the next. It is the run of a skirt.
  // The shortest slope that the agent can climb, and the steps from a slope's middle to either end.
  double slope_length = 0;
  int half_steps = 0;

  // The most levels that two shapes can differ by across a gap, without one changing the other.
  int StepsAcross(double gap) const {
    // The nearest point of a road may lie between two of its cross-sections.
    const double room = gap - 2 * edge - 0.08 * step;
    return room <= 0 ? 0 : 1 + static_cast<int>(std::min<double>(room / step, kMaxLevels));
  }
  // The gap that they need to differ by this many.
  double GapFor(int steps) const { return 2 * edge + (steps - 0.92) * step; }
};

RoadRules MakeRoadRules(const Plan& plan);

struct CrossSection {
  Vec2 at;
  Vec2 way;          // Of unit length. Zero at an end or a sharp corner, where the road is round.
  double along = 0;  // From the road's start.
  bool crowded = false;  // Something is too near for a slope.
  bool sloping = false;
  uint32_t flat = 0;
};

struct Road {
  size_t shape = 0;     // The index of the recipe's shape that it is for.
  size_t position = 0;  // It goes before this earthwork of the plan.
  Earthwork work;       // Until the road is finished, a strip for each segment of its line.
  int raise = 0;
  std::optional<int> end_level;

  std::vector<double> corners;         // How far along each strip starts, and the last ends.
  std::vector<CrossSection> sections;  // First those that are evenly spaced, then the round ones.
  size_t even_sections = 0;
  std::vector<double> slopes;  // How far along their middles are.
  uint32_t first_flat = 0;     // Among those of all roads.

  double HalfWidth() const { return work.strips[0].capsule.radius; }
  // The ground that a cross-section takes, with `extra` to both sides.
  Capsule Span(const CrossSection& section, double extra = 0) const;
};

// Sets the road's corners and cross-sections.
void DivideRoad(const RoadRules& rules, Road& road);

// Once the crowded sections are known, sets the road's slopes and the flat of each section.
void FindSlopes(const RoadRules& rules, Road& road);

// The earthwork of the road, given the levels of its own flats.
Earthwork FinishRoad(const RoadRules& rules, const Road& road, std::span<const int> levels);

}  // namespace terrace
