#include "core/match/roads.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/math/hash.h"
#include "core/navigation/nav_mesh.h"
#include "core/tiles/corner_tiles.h"

namespace terrace {
namespace {

// A bend leaves the straight line by at most this share of a leg, which adds under 4% to a road.
constexpr double kBend = 0.14;
// Roads keep within this many levels of the spawns.
constexpr int kMostClimb = 2;
// What a ramp costs, against the cost of 1 for each level that a knot is off the land's own.
constexpr double kRampCost = 0.4;

// The ends of roads that are not on a border have these kinds. On a border, the kind counts the
// players from the end of the V.
constexpr int kCenter = -1;
constexpr int kFlank = -2;

// From a side to a junction, with a knot at each end and each bend.
struct Road {
  std::vector<Vec2> knots;
  std::vector<bool> may_climb;  // Per leg.
  int kind = 0;
};

// The level ground around a spawn.
double YardRadius(const Survey& survey, Relief relief) {
  const MatchSettings& match = survey.settings.match;
  std::vector<double> needs;
  for (const ResourceBudget& budget : match.resources) {
    const double least = std::max(budget.min_distance, match.spawn_radius + budget.radius);
    const double share = relief == Relief::kLevel ? 0.5 : 0.1;
    needs.push_back(least + share * (budget.max_distance - least) + budget.radius +
                    2 * survey.settings.agent.radius);
  }
  double metres = match.spawn_radius;
  if (!needs.empty()) {
    const auto [least, most] = std::minmax_element(needs.begin(), needs.end());
    // Far resources lie along the roads, and a yard out to them would be most of the map.
    metres = std::min(relief == Relief::kNatural ? *least : *most,
                      (2 + static_cast<int>(relief)) * match.spawn_radius);
  }
  // Every corner of a face is within an edge's length of any point of the face.
  return survey.Units(metres) + kLongestTileEdge;
}

class Network {
 public:
  Network(const Survey& survey, Relief relief)
      : survey_(survey),
        seating_(survey.seating),
        symmetry_(survey.symmetry),
        rules_(survey.plan.ramps),
        relief_(relief),
        draws_(StreamSeed(survey.plan.seed, RandomStream::kMatch)),
        yard_(YardRadius(survey, relief)),
        lane_(rules_.half_width),
        verge_(lane_ + 0.75 * kSpacingUnits),
        ramp_reach_(*std::max_element(rules_.half_lengths.begin(), rules_.half_lengths.end()) +
                    rules_.apron) {}

  RoadPlan Lay() {
    ChooseSpawnLevel();
    for (int side = 0; side < seating_.sides / symmetry_.Count(); ++side) RouteSide(side);
    if (relief_ != Relief::kLevel && survey_.plan.look == Look::kTerraced) FindClimbs();
    for (const Road& road : roads_) Build(road);
    for (const auto& [from, to] : flat_roads_) AddFlat(from, to, JunctionLevel(from, kCenter));
    for (const auto& [from, to] : team_roads_) AddFlat(from, to, works_.spawn_level);
    AddPads();
    for (PlannedRamp& ramp : works_.ramps) ramp.needed = true;
    return std::move(works_);
  }

 private:
  void ChooseSpawnLevel() {
    int sum = 0;
    for (const Vec2 spawn : seating_.spawns) sum += survey_.field.LevelAt(spawn);
    const int count = seating_.spawns.size();
    works_.spawn_level = std::clamp((sum + count / 2) / count, seating_.lowest_level,
                                    (2 * seating_.lowest_level + seating_.highest_level) / 3);
    lowest_ = std::max(seating_.lowest_level, works_.spawn_level - kMostClimb);
    highest_ = std::min(seating_.highest_level, works_.spawn_level + kMostClimb);
  }

  void Route(Vec2 from, Vec2 to, int kind) {
    const double length = Length(to - from);
    const Vec2 way = (to - from) * (1 / length);
    const double lead_in = yard_;
    const double open = length - lead_in - verge_;
    const int legs = std::max(0, static_cast<int>(open / (2 * ramp_reach_ + 2 * kSpacingUnits)));
    Road road{{from}, {}, kind};
    for (int i = 0; i <= legs && legs > 0; ++i) {
      const double bend = i == 0 || i == legs ? 0 : draws_.Between(-kBend, kBend) * open / legs;
      road.knots.push_back(from + way * (lead_in + open * i / legs) + Left(way) * bend);
    }
    road.knots.push_back(to);
    road.may_climb.resize(road.knots.size() - 1);
    roads_.push_back(std::move(road));
  }

  void RouteSide(int side) {
    const int size = seating_.side_size;
    const Vec2* const spawns = &seating_.spawns[side * size];
    for (int i = 1; i < size; ++i) team_roads_.emplace_back(spawns[i - 1], spawns[i]);
    // Between two even sides, the roads of the middle players pass the centre anyway.
    const bool passing = seating_.sides == 2 && size % 2 == 0;
    if (!passing) Route((spawns[(size - 1) / 2] + spawns[size / 2]) * 0.5, {}, kCenter);
    if (seating_.sides == 1) return;

    for (const int hand : {-1, 1}) {
      const Vec2 border = seating_.Border(side, hand);
      const Vec2 outermost = spawns[hand < 0 ? 0 : size - 1];
      for (int kind = 0; kind < (size + 1) / 2; ++kind) {
        const Vec2 spawn = spawns[hand < 0 ? kind : size - 1 - kind];
        const Vec2 junction = border * Dot(spawn, border);
        const bool middle = passing && kind == size / 2 - 1;
        if (Length(junction) > 1) Route(spawn, junction, middle ? kCenter : kind);
        if (middle) flat_roads_.emplace_back(junction, Vec2{});
      }
      // Two sides would otherwise have both of their sites near the centre.
      double site = Dot(outermost, border);
      int kind = passing && size == 2 ? kCenter : 0;
      const double flank = seating_.flank;
      if (seating_.sides == 2 && (size == 1 || flank > site + seating_.mate_gap / 2)) {
        site = flank;
        kind = kFlank;
        Route(outermost, border * site, kind);
      }
      // The other border is the next side's, unless the mirror maps it onto itself.
      if (hand > 0 || (symmetry_.mirror() && side == 0)) sites_.emplace_back(border * site, kind);
    }
  }

  // Whether a ramp from `from` to `to` keeps clear of every other road.
  bool HasRoom(const Road& own, Vec2 from, Vec2 to) const {
    const Capsule ramp{from, to, RampShoulder(rules_)};
    for (int image = 0; image < symmetry_.Count(); ++image) {
      const auto nears = [&](Vec2 a, Vec2 b) {
        return ramp.Nears(symmetry_.Of(image, a), symmetry_.Of(image, b), lane_);
      };
      for (const auto& [a, b] : team_roads_) {
        if (nears(a, b)) return false;
      }
      for (const Road& road : roads_) {
        // The road that carries straight on beyond a junction is in nobody's way.
        const Vec2 start = symmetry_.Of(image, road.knots.front());
        const Vec2 end = symmetry_.Of(image, road.knots.back());
        const Vec2 own_way = Normalized(own.knots.back() - own.knots.front());
        if (Length(end - own.knots.back()) < 1 &&
            std::abs(Dot(Normalized(end - start), own_way)) > 0.999) {
          continue;
        }
        if (nears(road.knots.front(), road.knots.back())) return false;
      }
    }
    return true;
  }

  void FindClimbs() {
    for (Road& road : roads_) {
      for (size_t leg = 1; leg + 2 < road.knots.size(); ++leg) {
        const Vec2 middle = (road.knots[leg] + road.knots[leg + 1]) * 0.5;
        const Vec2 reach = Normalized(road.knots[leg + 1] - road.knots[leg]) * ramp_reach_;
        road.may_climb[leg] = HasRoom(road, middle - reach, middle + reach);
      }
    }
  }

  // The land's own level, as far as every road to a junction of this kind can climb.
  int JunctionLevel(Vec2 at, int kind) const {
    int climbs = kMostClimb;
    for (const Road& road : roads_) {
      if (road.kind != kind) continue;
      climbs =
          std::min<int>(climbs, std::count(road.may_climb.begin(), road.may_climb.end(), true));
    }
    int level = highest_;
    for (int image = 0; image < symmetry_.Count() && climbs > 0; ++image) {
      level = std::min(level,
                       survey_.field.LevelAt(kind == kCenter ? Vec2{} : symmetry_.Of(image, at)));
    }
    return std::clamp(std::max(level, lowest_), works_.spawn_level - climbs,
                      works_.spawn_level + climbs);
  }

  // The level at each knot that moves the least ground.
  std::vector<int> Profile(const Road& road) const {
    const size_t count = road.knots.size();
    std::vector<std::array<int, kMaxLevels>> came_from(count);
    std::array<double, kMaxLevels> costs{};
    costs.fill(1e9);
    costs[works_.spawn_level] = 0;
    for (size_t knot = 1; knot < count; ++knot) {
      const int own = survey_.field.LevelAt(road.knots[knot]);
      const int step = road.may_climb[knot - 1] ? 1 : 0;
      const std::array<double, kMaxLevels> before = costs;
      for (int level = lowest_; level <= highest_; ++level) {
        const auto cost = [&](int from) { return before[from] + (from == level ? 0 : kRampCost); };
        int best = level;
        for (const int from : {std::max(lowest_, level - step), std::min(highest_, level + step)}) {
          if (cost(from) < cost(best)) best = from;
        }
        costs[level] = cost(best) + std::abs(level - own);
        came_from[knot][level] = best;
      }
    }
    std::vector<int> levels(count, JunctionLevel(road.knots.back(), road.kind));
    for (size_t knot = count - 1; knot > 0; --knot)
      levels[knot - 1] = came_from[knot][levels[knot]];
    return levels;
  }

  void AddFlat(Vec2 from, Vec2 to, int level) {
    for (int image = 0; image < symmetry_.Count(); ++image) {
      const Vec2 a = symmetry_.Of(image, from);
      const Vec2 b = symmetry_.Of(image, to);
      works_.strips.push_back({{a, b, verge_}, level});
      works_.lanes.push_back({a, b, lane_});
    }
  }

  void Build(const Road& road) {
    const std::vector<int> levels = Profile(road);
    for (size_t leg = 0; leg + 1 < levels.size(); ++leg) {
      if (levels[leg] == levels[leg + 1]) {
        AddFlat(road.knots[leg], road.knots[leg + 1], levels[leg]);
        continue;
      }
      const size_t foot = levels[leg] < levels[leg + 1] ? leg : leg + 1;
      const size_t top = 2 * leg + 1 - foot;
      for (int image = 0; image < symmetry_.Count(); ++image) {
        AddRamp(rules_, symmetry_.Of(image, road.knots[foot]), symmetry_.Of(image, road.knots[top]),
                levels[foot], works_);
      }
    }
  }

  // Contested resources stand on the border itself, to both sides of the road that crosses it.
  void AddSite(Vec2 center, int level) {
    const double walkway = 2 * Clearance(survey_.Units(survey_.settings.agent.radius));
    const Vec2 outward = Normalized(center);
    std::array<double, 2> taken{lane_, lane_};
    double widest = 0;
    size_t placed = 0;
    for (const ContestedResource& rule : survey_.settings.match.contested) {
      const double radius = survey_.Units(rule.radius);
      widest = std::max(widest, radius);
      for (int i = 0; i < rule.count; ++i, ++placed) {
        const double along = taken[placed % 2] + radius + kSpacingUnits / 4.0;
        taken[placed % 2] = along + radius;
        works_.prizes.push_back({center + outward * (placed % 2 == 0 ? along : -along), &rule});
      }
    }
    const Vec2 outer = center + outward * taken[0];
    const Vec2 inner = center - outward * taken[1];
    if (placed > 0)
      works_.strips.push_back({{outer, inner, widest + walkway + kLongestTileEdge}, level});
  }

  void AddPads() {
    for (const Vec2 spawn : seating_.spawns) {
      works_.strips.push_back({{spawn, spawn, yard_}, works_.spawn_level});
      works_.lanes.push_back({spawn, spawn, seating_.spawn_radius});
    }
    for (const auto& [site, kind] : sites_) {
      const int level = JunctionLevel(site, kind);
      AddSite(site, level);
      for (int image = 1; image < symmetry_.Count(); ++image) {
        if (Length(symmetry_.Of(image, site) - site) > 1) AddSite(symmetry_.Of(image, site), level);
      }
    }
  }

  const Survey& survey_;
  const Seating& seating_;
  const SymmetryGroup& symmetry_;
  const RampRules& rules_;
  const Relief relief_;
  Draws draws_;
  const double yard_;
  // Half the width of what is kept clear, and of what is kept level.
  const double lane_;
  const double verge_;
  // From the centre of the longest ramp to the end of its apron.
  const double ramp_reach_;
  int lowest_ = 0;
  int highest_ = 0;

  // Of the first sides only. The rest are their images.
  std::vector<Road> roads_;
  std::vector<std::pair<Vec2, Vec2>> team_roads_;
  std::vector<std::pair<Vec2, Vec2>> flat_roads_;  // On the centre's level.
  std::vector<std::pair<Vec2, int>> sites_;        // With the kind of their junction.

  RoadPlan works_;
};

}  // namespace

double RampShoulder(const RampRules& rules) { return rules.half_width + 1.5 * kSpacingUnits; }

void AddRamp(const RampRules& rules, Vec2 foot, Vec2 top, int foot_level, RoadPlan& works) {
  const Vec2 center = (foot + top) * 0.5;
  works.ramps.push_back({rules.At(center, Normalized(top - foot), foot_level)});
  works.strips.push_back({{foot, center, RampShoulder(rules)}, foot_level, 1.25 * kSpacingUnits});
  works.strips.push_back({{center, top, RampShoulder(rules)}, foot_level + 1});
  works.lanes.push_back({foot, top, rules.half_width});
}

RoadPlan LayRoads(const Survey& survey, Relief relief) { return Network(survey, relief).Lay(); }

}  // namespace terrace
