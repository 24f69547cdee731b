#include "core/drafting/road_network.h"

#include <algorithm>
#include <cstdlib>
#include <map>

#include "absl/strings/str_format.h"
#include "core/drafting/level_solver.h"

namespace terrace {
namespace {

// Pairs of cross-sections to compare: about two seconds' work.
constexpr int64_t kMostPairs = 500'000'000;
// Two sections of one road need no room for steps between them if they are this share as far apart
// as the way along the road is long: the slopes between them make that room.
constexpr double kDirect = 0.8;
// The cosine of the most that a road may turn right beside one of its slopes.
constexpr double kAligned = 0.8;

bool IsDirect(const Road& road, const CrossSection& section, const Road& other,
              const CrossSection& near) {
  return &other == &road &&
         Length(near.at - section.at) + 1 >= kDirect * std::abs(section.along - near.along);
}

// Whether `near` is only the road going on from `section`.
bool Continues(const Road& road, const CrossSection& section, const Road& other,
               const CrossSection& near) {
  const bool at_end = near.along == 0 || near.along == other.corners.back();
  return IsDirect(road, section, other, near) && (at_end || Dot(section.way, near.way) > kAligned);
}

Capsule Moved(Capsule capsule, Vec2 by) { return {capsule.a + by, capsule.b + by, capsule.radius}; }

class Grader {
 public:
  Grader(const Plan& plan, const RoadRules& rules, std::span<Road> roads,
         const std::function<bool()>& cancelled)
      : plan_(plan), rules_(rules), roads_(roads), cancelled_(cancelled) {}

  absl::StatusOr<RoadNetwork> Grade(LandProbe& probe) {
    for (Road& road : roads_) DivideRoad(rules_, road);
    if (absl::Status status = FindCrowded(); !status.ok()) return status;
    uint32_t flats = 0;
    for (Road& road : roads_) {
      road.first_flat = flats;
      FindSlopes(rules_, road);
      flats += road.slopes.size() + 1;
    }
    LevelSolver solver(flats, rules_.lowest_level, rules_.highest_level);
    if (absl::Status status = LinkFlats(flats, solver); !status.ok()) return status;
    MeetBorder(solver);
    for (size_t index = plan_.shapes.earthworks.size(); index-- > 0;) MeetEarthwork(index, solver);
    std::vector<int> wanted;
    for (size_t index = 0; index < roads_.size(); ++index) {
      if (absl::Status status = Poll(cancelled_); !status.ok()) return status;
      const Road& road = roads_[index];
      if (road.end_level &&
          !solver.Restrict(road.sections.back().flat, *road.end_level, *road.end_level)) {
        network_.faults.push_back({index});
      }
      AddWantedLevels(road, probe, wanted);
    }
    const std::vector<int> levels = solver.Solve(wanted);
    for (const Road& road : roads_) {
      network_.earthworks.push_back(
          FinishRoad(rules_, road, std::span(levels).subspan(road.first_flat)));
    }
    return std::move(network_);
  }

 private:
  struct Entry {
    WorldPoint at;
    const Road* road;
    const CrossSection* section;
  };

  // A slope needs the vertices beside it too.
  Capsule SpanOf(const Road& road, const CrossSection& section) const {
    return road.Span(section, section.sloping ? rules_.edge : 0);
  }

  // Calls `visit(road, section, other road, other section, least gap)` for every two sections that
  // may be within `range`. A road's come in their own order.
  template <typename Visit>
  absl::Status ForEachPair(double range, Visit visit) {
    double widest = 0;
    for (const Road& road : roads_) widest = std::max(widest, road.HalfWidth() + rules_.edge);
    const auto side = static_cast<int64_t>(range + 2 * widest);
    const auto cell_of = [side](WorldPoint at) {
      return WorldPoint{FloorDivide(at.x, side), FloorDivide(at.z, side)};
    };
    std::map<WorldPoint, std::vector<Entry>> cells;
    for (const Road& road : roads_) {
      for (const CrossSection& section : road.sections) {
        const WorldPoint at = road.work.origin + ToPoint(section.at);
        cells[cell_of(at)].push_back({at, &road, &section});
      }
    }
    int64_t pairs = 0;
    for (Road& road : roads_) {
      if (absl::Status status = Poll(cancelled_); !status.ok()) return status;
      for (CrossSection& section : road.sections) {
        const WorldPoint at = road.work.origin + ToPoint(section.at);
        for (int k = 0; k < 9; ++k) {
          const auto cell = cells.find(cell_of(at) + Point{k % 3 - 1, k / 3 - 1});
          if (cell == cells.end()) continue;
          pairs += std::ssize(cell->second);
          for (const Entry& other : cell->second) {
            const double apart = Length(ToVec2(other.at - at));
            const double least =
                apart - road.HalfWidth() - other.road->HalfWidth() - 2 * rules_.edge - 2;
            if (least <= range) visit(road, section, *other.road, *other.section, least);
          }
        }
        if (pairs <= kMostPairs) continue;
        return absl::FailedPreconditionError(
            absl::StrFormat("shapes.%d and the roads around it are too dense to plan; remove some, "
                            "or give them a level",
                            road.shape));
      }
    }
    return absl::OkStatus();
  }

  double GapBetween(const Road& road, const Capsule& span, const Road& other,
                    const CrossSection& section) const {
    return span.GapTo(Moved(SpanOf(other, section), ToVec2(other.work.origin - road.work.origin)));
  }

  // Calls `visit(section, shift)` for the sections of a road that the earthwork may reach. `shift`
  // leads from the road's coordinates to the earthwork's.
  template <typename Visit>
  void ForEachSectionNear(const Earthwork& work, Road& road, Visit visit) const {
    const WorldBox bounds =
        work.bounds.Grown(static_cast<int32_t>(road.HalfWidth() + kMaxLevels * rules_.step));
    if (!bounds.Meets(road.work.bounds)) return;
    const Vec2 shift = ToVec2(road.work.origin - work.origin);
    for (CrossSection& section : road.sections) {
      const WorldPoint at = road.work.origin + ToPoint(section.at);
      if (bounds.Meets({at, at + Point{1, 1}})) visit(section, shift);
    }
  }

  // How far a span keeps within a finite map's land. Negative beyond it.
  double Inland(const Road& road, const Capsule& span) const {
    const Vec2 half = ToVec2(plan_.shapes.half);
    const Vec2 origin{static_cast<double>(road.work.origin.x),
                      static_cast<double>(road.work.origin.z)};
    const auto inland = [&](Vec2 at) {
      return std::min(half.x - std::abs(at.x), half.z - std::abs(at.z));
    };
    return std::min(inland(origin + span.a), inland(origin + span.b)) - span.radius;
  }

  absl::Status FindCrowded() {
    for (Road& road : roads_) {
      for (const Earthwork& work : plan_.shapes.earthworks) {
        if (work.effect != GroundEffect::kLevel) continue;
        ForEachSectionNear(work, road, [&](CrossSection& section, Vec2 shift) {
          section.crowded = section.crowded ||
                            work.GapTo(Moved(road.Span(section, rules_.edge), shift)) < rules_.edge;
        });
      }
      // The faces along a map's border are too large for a slope.
      for (CrossSection& section : road.sections) {
        section.crowded |= !plan_.frame.endless &&
                           Inland(road, road.Span(section, rules_.edge)) < 3 * kLooseCircumradius;
      }
    }
    const auto crowd = [&](const Road& road, CrossSection& section, const Road& other,
                           const CrossSection& near, double) {
      if (section.crowded || Continues(road, section, other, near)) return;
      section.crowded =
          GapBetween(road, road.Span(section, rules_.edge), other, near) < rules_.edge;
    };
    return ForEachPair(rules_.edge, crowd);
  }

  absl::Status LinkFlats(uint32_t flats, LevelSolver& solver) {
    for (const Road& road : roads_) {
      for (uint32_t i = 0; i < road.slopes.size(); ++i)
        solver.Link(road.first_flat + i, road.first_flat + i + 1, 1);
    }
    // The tightest link from the flat in hand to each earlier one.
    const int span = rules_.highest_level - rules_.lowest_level;
    std::vector<int> tightest(flats, span);
    std::vector<uint32_t> linked;
    uint32_t flat = 0;
    const auto move_on = [&](uint32_t next) {
      for (const uint32_t other : linked)
        solver.Link(flat, other, std::exchange(tightest[other], span));
      linked.clear();
      flat = next;
    };
    absl::Status status =
        ForEachPair(2 * rules_.edge + span * rules_.step,
                    [&](const Road& road, const CrossSection& section, const Road& other,
                        const CrossSection& near, double least) {
                      if (near.flat >= section.flat || IsDirect(road, section, other, near)) return;
                      if (section.flat != flat) move_on(section.flat);
                      if (rules_.StepsAcross(least) >= tightest[near.flat]) return;
                      const int steps =
                          rules_.StepsAcross(GapBetween(road, SpanOf(road, section), other, near));
                      if (steps >= tightest[near.flat]) return;
                      if (std::exchange(tightest[near.flat], steps) == span)
                        linked.push_back(near.flat);
                    });
    move_on(0);
    return status;
  }

  // Level repair brings the land down to a grounded border.
  void MeetBorder(LevelSolver& solver) const {
    for (const Road& road : roads_) {
      for (const CrossSection& section : road.sections) {
        if (!plan_.shapes.grounded_border) return;
        const double room = Inland(road, SpanOf(road, section)) - 2 * rules_.edge;
        solver.Restrict(section.flat, 0,
                        static_cast<int>(std::clamp<double>(room / rules_.step, 0, kMaxLevels)));
      }
    }
  }

  void MeetEarthwork(size_t index, LevelSolver& solver) {
    const Earthwork& work = plan_.shapes.earthworks[index];
    if (work.effect == GroundEffect::kNone) return;
    const bool lake = work.surface == FaceSurface::kLake;
    const int top = static_cast<int>(plan_.terraces.levels.size()) - 1;
    for (size_t number = 0; number < roads_.size(); ++number) {
      Road& road = roads_[number];
      const bool later = index >= road.position;
      bool broken = false;
      ForEachSectionNear(work, road, [&](const CrossSection& section, Vec2 shift) {
        const Capsule span = Moved(SpanOf(road, section), shift);
        const auto meet = [&](int level, double gap) {
          if (work.effect == GroundEffect::kRaise) {
            // An earlier hill or hollow is simply part of the land.
            broken |= later && rules_.StepsAcross(gap) < std::abs(work.raise);
            return;
          }
          // A road meets a lake's bank, which is a level up and an edge wider.
          const int steps = rules_.StepsAcross(lake ? gap - rules_.edge : gap);
          const int wanted = lake ? std::min(level + 1, top) : level;
          const bool met = solver.Restrict(section.flat, wanted - steps, wanted + steps);
          // A later road crosses earlier water on a causeway, and wins over a match's roads.
          const bool leads_here =
              steps == 0 && work.drawn && !lake && !plan_.terraces.levels[level].water;
          broken |= (!met && (later || leads_here)) || (later && lake && gap < 2 * rules_.edge);
        };
        if (work.drawn) return meet(work.strips[0].level, work.GapTo(span));
        for (const Strip& strip : work.strips) meet(strip.level, strip.capsule.GapTo(span));
      });
      if (broken) network_.faults.push_back({number, index});
    }
  }

  // Each flat wants the mean level of the land under it, and to be above any lake.
  static void AddWantedLevels(const Road& road, LandProbe& probe, std::vector<int>& wanted) {
    std::vector<Vec2> places;
    places.reserve(road.sections.size());
    for (const CrossSection& section : road.sections) places.push_back(section.at);
    const std::vector<ProbedGround> grounds = probe.At(road.work.origin, places);
    for (size_t i = 0; i < grounds.size();) {
      int64_t sum = 0;
      int64_t count = 0;
      for (; i < grounds.size() && road.sections[i].flat == wanted.size(); ++i, ++count) {
        sum += grounds[i].level + (grounds[i].lake ? 1 : 0);
      }
      wanted.push_back((sum + count / 2) / count + road.raise);
    }
  }

  const Plan& plan_;
  const RoadRules& rules_;
  std::span<Road> roads_;
  const std::function<bool()>& cancelled_;
  RoadNetwork network_;
};

}  // namespace

absl::StatusOr<RoadNetwork> GradeRoads(const Plan& plan, const RoadRules& rules,
                                       std::span<Road> roads, LandProbe& probe,
                                       const std::function<bool()>& cancelled) {
  return Grader(plan, rules, roads, cancelled).Grade(probe);
}

}  // namespace terrace
