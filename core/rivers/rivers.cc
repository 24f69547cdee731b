#include "core/rivers/rivers.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>
#include <utility>

#include "core/base/bytes.h"
#include "core/regions/bare_land.h"
#include "core/regions/grid.h"
#include "core/rivers/course.h"

namespace terrace {
namespace {

constexpr size_t kRiverBytes = size_t{12} << 20;
constexpr size_t kMostPiecesInStretch = 24;

Earthwork StartStretch(const Plan& plan, WorldPoint origin, const WaterPiece& piece) {
  Earthwork work;
  work.origin = origin + ToPoint(piece.capsule.a);
  work.effect = GroundEffect::kLevel;
  work.clears_objects = true;
  work.kept = true;
  work.dampens = plan.field.climate.On();
  // On the level of the sea it is just more of the sea.
  if (!plan.terraces.levels[piece.level].water) {
    work.surface = piece.lake ? FaceSurface::kLake : FaceSurface::kRiver;
  }
  return work;
}

}  // namespace

// A lake's lobes all start at its middle. A river's pieces follow each other.
bool IsLake(const Earthwork& work) {
  return work.strips.size() > 1 && work.strips[0].capsule.a == work.strips[1].capsule.a &&
         work.strips[0].capsule.b != work.strips[1].capsule.a;
}

Rivers::Rivers(const Settings& settings, const Plan& plan)
    : plan_(plan),
      rules_(MakeRiverRules(settings, plan)),
      side_(int64_t{kRiverRegionSide} * rules_.pitch),
      reach_(static_cast<int32_t>(
          3 * rules_.pitch + 1.5 * std::max(rules_.lake_radius, rules_.most_radius) +
          (2 * rules_.road.edge +
           static_cast<double>(plan.terraces.levels.size() + 1) * rules_.road.step) /
              kLeastSteepness +
          2 * kDampReach)),
      regions_(kRiverBytes, [](const Region& region) {
        size_t bytes = BytesOf(region);
        for (const Bundle& bundle : region) bytes += EarthworkBytes(bundle.works);
        return bytes;
      }) {}

Rivers::Region Rivers::PlanRegion(WorldPoint index) const {
  static_assert(kRiverRegionSide / 2 % kBasinSide == 0);
  const WorldPoint own{index.x * kRiverRegionSide - kRiverRegionSide / 2,
                       index.z * kRiverRegionSide - kRiverRegionSide / 2};
  WorldBox area =
      WorldBox{own, own + Point{kRiverRegionSide, kRiverRegionSide}}.Grown(2 * kLongestRiver);
  if (!plan_.frame.endless) {
    const auto nodes = [&](int32_t half) {
      return (half / rules_.pitch + 1 + kBasinSide) / kBasinSide * int64_t{kBasinSide};
    };
    const WorldPoint most{nodes(plan_.field.half.x), nodes(plan_.field.half.z)};
    area = area.Clipped({{-most.x, -most.z}, most});
    if (area.Empty()) return {};
  }
  const WorldPoint origin{index.x * side_, index.z * side_};
  const Box owned = Box{{}, {kRiverRegionSide, kRiverRegionSide}}.Moved(own - area.min);
  const std::vector<RiverNode> nodes =
      Drain(plan_, rules_, area.min, area.max - area.min, owned.Grown(kBasinSide), origin);
  const std::vector<WaterPiece> pieces = LayCourses(plan_, rules_, origin, nodes);

  std::vector<uint32_t> order;
  for (uint32_t i = 0; i < pieces.size(); ++i) {
    if (owned.Contains(nodes[pieces[i].node].cell)) order.push_back(i);
  }
  std::ranges::stable_sort(order, {}, [&](uint32_t i) { return pieces[i].node; });
  std::vector<uint8_t> left(pieces.size());
  for (const uint32_t i : order) left[i] = 1;

  std::map<std::pair<int, Point>, Bundle> bundles;
  for (const uint32_t first : order) {
    if (left[first] == 0) continue;
    const WaterPiece& start = pieces[first];
    Earthwork work = StartStretch(plan_, origin, start);
    const auto goes_on = [&](uint32_t i) {
      return i != kAbsent && left[i] != 0 && pieces[i].level == start.level &&
             pieces[i].lake == start.lake && work.strips.size() < kMostPiecesInStretch &&
             // A tributary stops where it meets its river.
             (start.lake || pieces[i].capsule.radius <= 1.2 * start.capsule.radius);
    };
    for (uint32_t i = first; goes_on(i); i = pieces[i].next) {
      const auto& [a, b, radius] = pieces[i].capsule;
      work.strips.push_back({{a - start.capsule.a, b - start.capsule.a, radius},
                             start.level,
                             work.surface == FaceSurface::kNatural ? 0 : 1.5 * rules_.road.edge});
      left[i] = 0;
    }
    plan_.shapes.SetReach(work);
    work.strips.shrink_to_fit();
    const Point cell = nodes[start.node].cell;
    Bundle& bundle = bundles
                         .try_emplace({start.level, {cell.x / kBasinSide, cell.z / kBasinSide}},
                                      Bundle{start.level, work.bounds})
                         .first->second;
    bundle.bounds = bundle.bounds.Joined(work.bounds);
    bundle.works.push_back(std::move(work));
  }
  Region region;
  region.reserve(bundles.size());
  for (auto& [key, bundle] : bundles) region.push_back(std::move(bundle));
  return region;
}

template <typename Visit>
void Rivers::ForEachRegionNear(const WorldBox& box, Visit visit) const {
  const Point half{static_cast<int32_t>(side_ / 2), static_cast<int32_t>(side_ / 2)};
  ForEachSquareIn(WorldBox{box.min + half, box.max + half}.Grown(reach_), side_, visit);
}

bool Rivers::Has(const WorldBox& box) {
  bool has = true;
  ForEachRegionNear(box, [&](WorldPoint index) { has &= regions_.Has(index); });
  return has;
}

void Rivers::Find(const WorldBox& box, std::vector<SharedEarthworks>& lists) {
  std::vector<std::shared_ptr<const Bundle>> near;
  ForEachRegionNear(box, [&](WorldPoint index) {
    const auto region = regions_.Get(index, [&] { return PlanRegion(index); });
    for (const Bundle& bundle : *region) {
      if (bundle.bounds.Meets(box)) near.emplace_back(region, &bundle);
    }
  });
  std::ranges::stable_sort(near, {}, [](const auto& bundle) { return -bundle->level; });
  for (const auto& bundle : near) lists.emplace_back(bundle, &bundle->works);
}

std::vector<const Earthwork*> Rivers::Near(const WorldBox& box,
                                           std::vector<SharedEarthworks>& lists) {
  Find(box, lists);
  std::vector<const Earthwork*> works;
  for (const SharedEarthworks& list : lists) {
    for (const Earthwork& work : *list) {
      if (work.bounds.Meets(box)) works.push_back(&work);
    }
  }
  return works;
}

Vec2 Rivers::FlowAt(WorldPoint at, int level) {
  std::vector<SharedEarthworks> lists;
  double least_gap = HUGE_VAL;
  Vec2 way;
  for (const Earthwork* work : Near(BoxAt(at, 0), lists)) {
    if (work->surface != FaceSurface::kRiver || work->strips[0].level != level) continue;
    for (const Strip& strip : work->strips) {
      const Capsule& piece = strip.capsule;
      const double gap = piece.GapTo(ToVec2(at - work->origin));
      if (gap >= least_gap || piece.a == piece.b) continue;
      least_gap = gap;
      way = Normalized(piece.b - piece.a);
    }
  }
  return way;
}

void Rivers::Describe(const WorldBox& box, Features& features) {
  std::vector<SharedEarthworks> lists;
  for (const Earthwork* work : Near(box, lists)) {
    if (!OutlineMeets(*work, box)) continue;
    const int level = work->strips[0].level;
    if (IsLake(*work)) {
      double radius = 0;
      for (const Strip& lobe : work->strips) {
        radius = std::max(radius, Length(lobe.capsule.b) + lobe.capsule.radius);
      }
      features.lakes.push_back({InMetres(plan_, work->origin, level), radius * plan_.info.unit});
      continue;
    }
    RiverFeature& river = features.rivers.emplace_back();
    river.points.push_back(InMetres(plan_, work->origin, level));
    for (const Strip& strip : work->strips) {
      river.points.push_back(InMetres(plan_, work->origin + ToPoint(strip.capsule.b), level));
      river.width = std::max(river.width, 2 * strip.capsule.radius * plan_.info.unit);
    }
  }
}

}  // namespace terrace
