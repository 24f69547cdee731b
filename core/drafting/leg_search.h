// Finds the cheapest way over terraced land, as a chain of straight legs of one length.
//
// Each leg may climb or fall one level in its middle, and turn a little from the one before. So a
// way is one ramp at a single wall, a stair of ramps up a hill, and a traverse or a switchback on a
// cliff. Lengths are lattice units.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <queue>
#include <span>
#include <utility>
#include <vector>

#include "core/drafting/road.h"

namespace terrace {

inline constexpr int kHeadings = 16;

// The unit vector of a heading, from 0 to kHeadings.
Vec2 WayOfHeading(int heading);

struct Waypoint {
  Vec2 at;
  int level = 0;
};

class LegSearch {
 public:
  // Is told of each place that a leg from `from` may end at, and calls Offer for each level that
  // the leg may have there.
  using Legs = std::function<void(const Waypoint& from, Vec2 to)>;

  // Whether a way may end with this leg.
  using IsGoal = std::function<bool(const Waypoint& from, const Waypoint& to)>;

  // `turn_cost` is for each heading that a leg turns by.
  LegSearch(double leg, int turn_cost) : leg_(leg), turn_cost_(turn_cost) {}

  // Without a heading, the first leg may go any way.
  void Start(const Waypoint& at, int cost, std::optional<int> heading = {}, int estimate = 0);

  // `estimate` is of the cost from there to a goal. One that is too high finds a way sooner.
  void Offer(const Waypoint& to, int cost, int estimate = 0);

  // The way from a start to a goal. Empty if there is none among the `most` cheapest places.
  std::vector<Waypoint> Finish(const Legs& legs, const IsGoal& is_goal, size_t most);

  // Within `legs`: whether `holds` is true of each waypoint on the way so far, but the last
  // `skipped`.
  template <typename Holds>
  bool AllEarlier(int skipped, Holds holds) const {
    for (uint32_t index = offered_.before; index != kAbsent; index = ends_[index].before) {
      if (--skipped < 0 && !holds(ends_[index].point)) return false;
    }
    return true;
  }

 private:
  struct LegEnd {
    Waypoint point;
    int cost = 0;
    std::optional<int> heading;  // Of the leg that led here.
    uint32_t before = kAbsent;
  };
  using Entry = std::pair<int, uint32_t>;

  void Push(const LegEnd& end, int estimate);

  const double leg_;
  const int turn_cost_;
  LegEnd offered_;  // What the legs in hand have in common.
  std::vector<LegEnd> ends_;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue_;
};

// The least leg that has room for a slope, where the slopes of two legs must stay apart up to
// `side` from the middle of the way.
double LegLength(const RoadRules& rules, double side);

// Rules whose slopes fit any rise between dry levels, and are no longer than that takes.
RoadRules MakeLegRules(const Plan& plan);

// Gives `work` the strips and ramps of a way, whose places count from the earthwork's origin. Its
// corners are cut, up to `rounding` from each.
Earthwork PaveLegs(const RoadRules& rules, Earthwork work, std::span<const Waypoint> way,
                   double half_width, double rounding);

}  // namespace terrace
