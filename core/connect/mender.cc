#include "core/connect/mender.h"

#include <algorithm>
#include <iterator>
#include <map>
#include <tuple>
#include <utility>

#include "core/connect/components.h"
#include "core/connect/pits.h"
#include "core/connect/trail.h"
#include "core/drafting/outline.h"
#include "core/navigation/obstacles.h"
#include "core/settlements/settlements.h"

namespace terrace {
namespace {

constexpr size_t kMostStarts = 32;
// A trail starts this many cells from the edge of its ground.
constexpr int32_t kStartInset = 3;
// A smaller disc only asks for more, and this one is as quick as any.
constexpr double kMostDiscCells = 32;

// In cells: all that are this near to a cell in which a disc is centred are clear of its walls.
double ClearRadius(const ConnectRules& rules) {
  return std::clamp((rules.disc - rules.clearance) / kBitUnits - 0.71, 0.0, kMostDiscCells);
}

Obstacles ObstaclesOf(std::span<const Barrier> barriers) {
  std::vector<Capsule> capsules;
  capsules.reserve(barriers.size());
  for (const Barrier& each : barriers) capsules.push_back({ToVec2(each.from), ToVec2(each.to)});
  return Obstacles(std::move(capsules));
}

Bitmap WallsAndObjects(const Blockage& blocked) {
  Bitmap both = blocked.walls;
  both.Block(blocked.objects);
  return both;
}

}  // namespace

// A zone is a component of the cells that the agent can stand in. A room is one of the cells that
// have no wall within a disc, whatever objects they have.
class Mender::Round {
 public:
  Round(Mender& mender, AreaSurvey& area)
      : mender_(mender),
        plan_(mender.plan_),
        rules_(mender.rules_.WidenedFor(mender.rounds_)),
        area_(area),
        walls_(ObstaclesOf(area.barriers())),
        zones_(WallsAndObjects(area.blocked())),
        rooms_(area.blocked().walls.Dilated(ClearRadius(rules_))),
        islands_(area.blocked().shores),
        sets_(zones_.all().size()),
        goals_(zones_.all().size()) {}

  Mending Mend() {
    FindGoals();
    for (const Pit& pit : FindPits(area_)) Fill(pit);
    const std::vector<uint32_t> stranded = FindStranded();
    const std::map<uint32_t, std::vector<Vec2>> edges = EdgesOf(stranded);
    for (const uint32_t zone : stranded) Join(zone, edges);
    return std::move(mending_);
  }

 private:
  // A zone with roomy ground.
  struct Goal {
    uint32_t island = kAbsent;
    Point cell;
    bool needed = false;  // It must be joined to the main land, or is that.
  };

  void AddGoal(uint32_t zone, Point cell) {
    if (zone != kAbsent && goals_[zone].island == kAbsent) goals_[zone] = {islands_.At(cell), cell};
  }

  // The first cell of the run in which a disc can be centred. Rooms only tell where that may be.
  std::optional<Point> FindDisc(const Run& run) const {
    for (Point cell{run.first, run.z}; cell.x < run.end; ++cell.x) {
      const auto fits = [&](int x, int z, double slack) {
        const Vec2 at = MiddleOf(cell) + ToVec2({x, z}) * (kBitUnits / 3.0);
        const double radius = rules_.disc - slack * kBitUnits;
        return area_.known()
                   .Grown(static_cast<int32_t>(rules_.clearance - radius))
                   .Contains(ToPoint(at)) &&
               walls_.Admit(at, at, radius);
      };
      if (!fits(0, 0, 0.71)) continue;
      for (int i = 0; i < 9; ++i) {
        if (fits(i % 3 - 1, i / 3 - 1, 0.24)) return cell;
      }
    }
    return std::nullopt;
  }

  // A zone is a goal if a disc can be centred in it, and it is large enough to be a glade of that
  // size. In a wooded room with no such zone, one disc is.
  void FindGoals() {
    std::vector<int64_t> dryness(rooms_.all().size());
    for (size_t i = 0; i < rooms_.runs().size(); ++i) {
      const Run& run = rooms_.runs()[i];
      const int sign = area_.PlotAt(MiddleOf(run.Middle())).water ? -1 : 1;
      dryness[rooms_.labels()[i]] += int64_t{sign} * (run.end - run.first);
    }
    const double glade = 2.5 * ClearRadius(rules_) * ClearRadius(rules_);
    std::vector<uint8_t> has_goal(rooms_.all().size());
    rooms_.ForEachOverlap(zones_, [&](uint32_t room, uint32_t zone, const Run& run) {
      if ((goals_[zone].island != kAbsent && has_goal[room] != 0) || dryness[room] <= 0 ||
          static_cast<double>(zones_.all()[zone].cells) < glade) {
        return;
      }
      const std::optional<Point> cell = FindDisc(run);
      if (!cell) return;
      AddGoal(zone, *cell);
      if (std::exchange(has_goal[room], 1) == 0) roomy_cells_.push_back(*cell);
    });
    for (size_t i = 0; i < rooms_.runs().size(); ++i) {
      const uint32_t room = rooms_.labels()[i];
      if (has_goal[room] != 0 || dryness[room] <= 0) continue;
      const std::optional<Point> cell = FindDisc(rooms_.runs()[i]);
      if (cell) AddWoodedGoal(*cell);
      has_goal[room] = cell ? 1 : 0;
    }
  }

  // The goal is the largest zone that reaches into the disc.
  void AddWoodedGoal(Point center) {
    const int32_t half =
        static_cast<int32_t>(0.7 * std::min(rules_.disc / kBitUnits - 1, kMostDiscCells));
    const Box box = Box{center, center + Point{1, 1}}.Grown(half);
    std::pair<int64_t, Point> best;
    for (int32_t z = box.min.z; z < box.max.z; ++z) {
      for (Point cell{box.min.x, z}; cell.x < box.max.x; ++cell.x) {
        const uint32_t zone = zones_.At(cell);
        if (zone != kAbsent) best = std::max(best, {zones_.all()[zone].cells, cell});
      }
    }
    if (best.first == 0) return Clear(center, rules_.clearance);
    AddGoal(zones_.At(best.second), best.second);
    roomy_cells_.push_back(best.second);
  }

  // Makes room for the agent among objects.
  void Clear(Point cell, double radius) {
    // To clear one place twice would mend nothing.
    if (!mender_.cleared_.insert(cell).second) return;
    Earthwork work = OutlineOf({area_.origin() + ToPoint(MiddleOf(cell))}, radius, false);
    work.clears_objects = true;
    Add(std::move(work));
  }

  // A pit with a room is a goal already, and one with a pad or a trail becomes one.
  void Fill(const Pit& pit) {
    std::vector<WorldPoint> points;
    Box box{pit.outline[0], pit.outline[0]};
    for (const Point point : pit.outline) {
      points.push_back(area_.origin() + point);
      box = box.Joined({point, point + Point{1, 1}});
    }
    if (area_.IsCutOff({CellAt(box.min), CellAt(box.max)})) return;
    Earthwork work = OutlineOf(points, 0, true);
    const auto is_inside = [&](Vec2 at) {
      return box.Contains(ToPoint(at)) && work.Encloses(at - ToVec2(work.origin - area_.origin()));
    };
    if (std::ranges::any_of(roomy_cells_, [&](Point cell) { return is_inside(MiddleOf(cell)); }) ||
        std::ranges::any_of(area_.barriers(), [&](const Barrier& barrier) {
          return barrier.shore && is_inside(ToVec2(barrier.from));
        })) {
      return;
    }
    box = box.Clipped(area_.known());
    for (int32_t z = box.min.z; z < box.max.z; z += kSpacingUnits) {
      for (int32_t x = box.min.x; x < box.max.x; x += kSpacingUnits) {
        const Plot plot = area_.PlotAt(ToVec2({x, z}));
        if (!plot.built || plot.level >= pit.rim_level || !is_inside(ToVec2({x, z}))) continue;
        if (plot.water) return;
        const Point cell = CellAt({x, z});
        if (zones_.At(cell) != kAbsent) return AddGoal(zones_.At(cell), cell);
      }
    }
    // A fill that has failed had to yield to the slope of a road. The pit is then dug wider
    // instead, until it opens onto the slope's foot.
    const int tries = mender_.fills_[{std::ranges::min(pit.outline), pit.outline.size()}]++;
    if (tries > 0) work = OutlineOf({points[0]}, (2 + tries) * kSpacingUnits, false);
    work.effect = GroundEffect::kLevel;
    work.footing = pit.rim_level - 1;
    work.yields = rules_.yields;
    for (Strip& strip : work.strips) strip.level = pit.rim_level - (tries > 0 ? 1 : 0);
    mending_.fault = points[0];
    Add(std::move(work));
  }

  // The goals that need a trail, the smallest first. An island's main land is its largest goal, and
  // one that goes on beyond the area counts as larger than any that does not.
  std::vector<uint32_t> FindStranded() {
    const auto rank = [&](uint32_t zone) {
      const Components::Component& its = zones_.all()[zone];
      return std::tuple(area_.IsCutOff(its.box), its.cells, zone);
    };
    std::vector<uint32_t> mains(islands_.all().size(), kAbsent);
    for (uint32_t zone = 0; zone < goals_.size(); ++zone) {
      Goal& goal = goals_[zone];
      if (goal.island == kAbsent) continue;
      const Box& box = zones_.all()[zone].box;
      const int32_t span = std::max(box.max.x - box.min.x, box.max.z - box.min.z) * kBitUnits;
      goal.needed = !area_.IsCutOff(box) || span > rules_.span;
      uint32_t& main = mains[goal.island];
      if (main == kAbsent || rank(zone) > rank(main)) main = zone;
    }
    for (const uint32_t main : mains) {
      if (main != kAbsent) goals_[main].needed = true;
    }
    for (const Point cell : mender_.once_joined_) {
      if (const uint32_t zone = zones_.At(cell); zone != kAbsent) goals_[zone].needed = true;
    }
    for (const Point cell : roomy_cells_) {
      if (mender_.rounds_ == 0 && mender_.limits_ && goals_[zones_.At(cell)].needed) {
        mender_.once_joined_.push_back(cell);
      }
    }
    std::vector<uint32_t> stranded;
    for (uint32_t zone = 0; zone < goals_.size(); ++zone) {
      const Goal& goal = goals_[zone];
      if (goal.island != kAbsent && goal.needed && mains[goal.island] != zone) {
        stranded.push_back(zone);
      }
    }
    std::ranges::sort(stranded, {}, rank);
    return stranded;
  }

  // Places just inside each zone.
  std::map<uint32_t, std::vector<Vec2>> EdgesOf(std::span<const uint32_t> zones) const {
    std::map<uint32_t, std::vector<Vec2>> edges;
    for (const uint32_t zone : zones) edges[zone];
    for (size_t i = 0; i < zones_.runs().size() && !zones.empty(); ++i) {
      const Run& run = zones_.runs()[i];
      if (run.end - run.first <= 2 * kStartInset) continue;
      const auto found = edges.find(zones_.labels()[i]);
      if (found == edges.end()) continue;
      found->second.push_back(MiddleOf({run.first + kStartInset, run.z}));
      found->second.push_back(MiddleOf({run.end - 1 - kStartInset, run.z}));
    }
    return edges;
  }

  // Lays a trail from the zone, or one that this round has joined to it, to any other.
  void Join(uint32_t zone, const std::map<uint32_t, std::vector<Vec2>>& edges) {
    const Goal goal = goals_[zone];
    mending_.fault = area_.origin() + ToPoint(MiddleOf(goal.cell));
    std::vector<Vec2> places;
    for (const auto& [member, its_places] : edges) {
      if (sets_.RootOf(member) == zone) {
        places.insert(places.end(), its_places.begin(), its_places.end());
      }
    }
    // Each round tries other starts, in case the last one's trail failed.
    std::vector<Vec2> starts{MiddleOf(goal.cell)};
    const size_t stride = places.size() / kMostStarts | 1;
    for (size_t i = mender_.rounds_ % stride; i < places.size(); i += stride) {
      starts.push_back(places[i]);
    }
    const auto zone_at = [&](Vec2 at) { return zones_.At(CellAt(ToPoint(at))); };
    const auto is_goal = [&](Vec2 at) {
      const uint32_t other = zone_at(at);
      return other != kAbsent && goals_[other].needed && goals_[other].island == goal.island &&
             sets_.RootOf(other) != zone;
    };
    std::vector<Vec2> tried;
    const Box near = zones_.all()[zone].box.Grown(static_cast<int32_t>(4 * rules_.leg / kBitUnits));
    std::ranges::copy_if(mender_.legs_, std::back_inserter(tried),
                         [&](Vec2 at) { return near.Contains(CellAt(ToPoint(at))); });
    const std::vector<Waypoint> trail =
        FindTrail(plan_, rules_, area_,
                  {starts, is_goal, RoomForTrails(), LandForTrails(), tried, ReservationsOfArea()});
    // An islet may have no room for a trail, and only objects in the way.
    if (trail.empty()) return Clear(goal.cell, rules_.leg);
    if (!Add(TrailWork(rules_, area_, trail))) return;
    for (size_t i = 1; i < trail.size(); ++i) {
      mender_.legs_.push_back((trail[i - 1].at + trail[i].at) * 0.5);
    }
    sets_.Merge(zone, zone_at(trail.back().at));
    EnterTrail(rules_, trail, area_);
  }

  const Reservations& ReservationsOfArea() {
    if (mender_.reservations_) return *mender_.reservations_;
    const WorldBox box = WorldBox::Of(area_.origin(), area_.known());
    std::vector<Reservation> reservations;
    AddWaterReservations(plan_, area_.origin(), area_.known(), reservations);
    std::vector<SharedEarthworks> lists;
    if (plan_.settlements) plan_.settlements->Find(box, lists);
    for (const SharedEarthworks& list : lists) {
      for (const Earthwork& work : *list) AddReservationsOf(work, area_.origin(), reservations);
    }
    return mender_.reservations_.emplace(MakeRoadRules(plan_), std::move(reservations));
  }

  Box RoomForTrails() const {
    Box room = area_.known();
    if (mender_.limits_) {
      const WorldBox& limits = *mender_.limits_;
      const auto reach = static_cast<int32_t>(rules_.half_width + kUsualReach);
      room = Box{limits.min - area_.origin(), limits.max - area_.origin()}.Grown(-reach);
    }
    return room;
  }

  // No shape changes a grounded border.
  Box LandForTrails() const {
    if (!plan_.shapes.grounded_border) return area_.known();
    const Point half = plan_.shapes.half;
    return Box{Point{} - half, half}.Moved(WorldPoint() - area_.origin());
  }

  bool Add(Earthwork work) {
    plan_.shapes.SetReach(work);
    if (const std::optional<WorldBox>& limits = mender_.limits_) {
      if (work.bounds.min.x < limits->min.x || work.bounds.min.z < limits->min.z ||
          work.bounds.max.x > limits->max.x || work.bounds.max.z > limits->max.z) {
        return false;
      }
    }
    mending_.earthworks.push_back(std::move(work));
    return true;
  }

  Mender& mender_;
  const Plan& plan_;
  const ConnectRules rules_;
  AreaSurvey& area_;
  const Obstacles walls_;
  const Components zones_;
  const Components rooms_;
  const Components islands_;
  DisjointSets sets_;               // Of the zones that this round's trails join.
  std::vector<Goal> goals_;         // Per zone. Most have no island, and are no goal.
  std::vector<Point> roomy_cells_;  // One in a goal for each dry room.
  Mending mending_;
};

Mending Mender::Mend(AreaSurvey area) {
  Mending mending = Round(*this, area).Mend();
  ++rounds_;
  return mending;
}

}  // namespace terrace
