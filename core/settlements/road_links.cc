#include "core/settlements/road_links.h"

#include <algorithm>

#include "core/base/bytes.h"
#include "core/math/disjoint_sets.h"
#include "core/regions/grid.h"
#include "core/settlements/overland.h"

namespace terrace {
namespace {

constexpr size_t kRouteCacheBytes = size_t{3} << 20;
// A road strays from the straight line by at most this share of its length, and a few legs.
constexpr double kStrayShare = 0.3;
constexpr double kStrayLegs = 3;
constexpr double kDetourLegs = 2.5;
// A map with more squares for sites than this has no long roads, since they are planned all at
// once.
constexpr double kMostSquaresForLongRoads = 2048;
// A group of sites is given up once so many searches for a long road from it have failed.
constexpr int kMostFailedSearches = 8;
constexpr size_t kLongRoadPatience = 8;

size_t RouteBytes(const RoadRoute& route) { return BytesOf(route); }

// Whether any waypoint of a route is within `distance` of a box.
bool ComesNear(const SitePair& pair, const RoadRoute& route, const WorldBox& box, double distance) {
  return std::ranges::any_of(route, [&](const Waypoint& point) {
    return BoxAt(pair.from.at + ToPoint(point.at), static_cast<int32_t>(distance)).Meets(box);
  });
}

uint32_t SizeOf(DisjointSets& sets, uint32_t count, uint32_t root) {
  uint32_t size = 0;
  for (uint32_t item = 0; item < count; ++item) size += sets.RootOf(item) == root ? 1 : 0;
  return size;
}

}  // namespace

RoadLinks::RoadLinks(const Settings& settings, const Plan& plan, SiteFinder& sites)
    : plan_(plan),
      sites_(sites),
      rules_(MakeRouteRules(settings, plan)),
      reach_(settings.roads.reach / plan.info.unit),
      detour_(kDetourLegs * rules_.leg),
      drafts_(kRouteCacheBytes, RouteBytes),
      routes_(kRouteCacheBytes, RouteBytes),
      long_roads_(settings.endless ? 0 : kRouteCacheBytes, [](const Roads&) { return size_t{0}; }) {
}

double RoadLinks::RoomFor(double length) const {
  return kStrayShare * length + kStrayLegs * rules_.leg + sites_.most_radius();
}

std::vector<SitePair> RoadLinks::PairsNear(const WorldBox& box, double longest) {
  const std::vector<Site> sites =
      sites_.In(box.Grown(static_cast<int32_t>(longest + RoomFor(longest))));
  std::vector<SitePair> pairs;
  for (size_t i = 0; i < sites.size(); ++i) {
    for (size_t k = i + 1; k < sites.size(); ++k) {
      const SitePair pair{sites[i], sites[k]};
      const double length = Length(pair.Span());
      if (length <= longest &&
          WorldBox::Of(pair.from.at, BoxAround({}, pair.Span(), RoomFor(length))).Meets(box)) {
        pairs.push_back(pair);
      }
    }
  }
  std::ranges::sort(pairs, {}, &SitePair::Rank);
  return pairs;
}

Reservations RoadLinks::ReservationsFor(const RouteTask& task, std::vector<Reservation> roads) {
  const WorldPoint origin = task.sites.from.at;
  Box box = BoxAround({}, task.sites.Span(),
                      task.room + rules_.half_width + ReservationReach(rules_.skirts));
  if (!plan_.frame.endless) box = box.Clipped(plan_.field.LandBox().Moved(WorldPoint() - origin));
  AddWaterReservations(plan_, origin, box, roads);
  for (const Site& site :
       sites_.In(WorldBox::Of(origin, box.Grown(static_cast<int32_t>(sites_.most_radius()))))) {
    const Vec2 at = ToVec2(site.at - origin);
    roads.push_back({{at, at, site.radius}, Reservation::Kind::kFlat, site.level});
  }
  return {rules_.skirts, std::move(roads)};
}

bool RoadLinks::IsOverland(const SitePair& pair) const {
  const Overland overland(plan_, pair.from.at, pair.Span(), RoomFor(Length(pair.Span())));
  return overland.DistanceFrom({}).has_value();
}

RoadRoute RoadLinks::PlanDraft(const SitePair& pair) {
  const double length = Length(pair.Span());
  const auto half = static_cast<int32_t>(length);
  for (const Site& third : sites_.In(BoxAt(pair.from.at, half).Clipped(BoxAt(pair.to.at, half)))) {
    const SitePair first = SitePair::Of(pair.from, third);
    const SitePair second = SitePair::Of(third, pair.to);
    if (first.Rank() < pair.Rank() && second.Rank() < pair.Rank() && IsOverland(first) &&
        IsOverland(second)) {
      return {};
    }
  }
  const RouteTask task{pair, RoomFor(length)};
  return FindRoute(plan_, rules_, task, ReservationsFor(task));
}

RoadLinks::SharedRoute RoadLinks::DraftOf(const SitePair& pair) {
  return drafts_.Get(pair.Ids(), [&] { return PlanDraft(pair); });
}

std::vector<SitePair> RoadLinks::DraftsNear(const SitePair& pair, double longest, double distance) {
  const SharedRoute draft = DraftOf(pair);
  Box box;
  for (const Waypoint& point : *draft) box = box.Joined(BoxAround(point.at, point.at, distance));
  std::vector<SitePair> near = PairsNear(WorldBox::Of(pair.from.at, box), longest);
  std::erase_if(near, [&](const SitePair& other) {
    if (other.Ids() == pair.Ids()) return true;
    const SharedRoute its_draft = DraftOf(other);
    return std::ranges::none_of(*draft, [&](const Waypoint& point) {
      return ComesNear(other, *its_draft, BoxAt(pair.from.at + ToPoint(point.at), 0), distance);
    });
  });
  return near;
}

bool RoadLinks::KeepsDraft(const SitePair& pair) {
  const double distance = 2 * (rules_.leg + rules_.half_width) + ReservationReach(rules_.skirts);
  std::vector<Reservation> shorter;
  for (const SitePair& other :
       DraftsNear(pair, std::min(Length(pair.Span()) + 1, reach_), distance)) {
    if (other.Rank() > pair.Rank()) continue;
    AddRoadReservations(rules_, *DraftOf(other), ToVec2(other.from.at - pair.from.at), shorter);
  }
  return FitsReservations(rules_, *DraftOf(pair), {rules_.skirts, std::move(shorter)});
}

// A longer road that does not keep its draft fits in with this one later.
RoadRoute RoadLinks::PlanRoute(const SitePair& pair) {
  const SharedRoute draft = DraftOf(pair);
  if (draft->empty() || KeepsDraft(pair)) return *draft;
  const double distance =
      2 * (detour_ + rules_.leg + rules_.half_width) + ReservationReach(rules_.skirts);
  std::vector<Reservation> roads;
  for (const SitePair& other : DraftsNear(pair, reach_, distance)) {
    if (other.Rank() > pair.Rank() && !KeepsDraft(other)) continue;
    AddRoadReservations(rules_, *NeighbourRouteOf(other), ToVec2(other.from.at - pair.from.at),
                        roads);
  }
  const RouteTask task{pair, RoomFor(Length(pair.Span())), *draft, detour_};
  return FindRoute(plan_, rules_, task, ReservationsFor(task, std::move(roads)));
}

RoadLinks::SharedRoute RoadLinks::NeighbourRouteOf(const SitePair& pair) {
  return routes_.Get(pair.Ids(), [&] { return PlanRoute(pair); });
}

// Kruskal's algorithm, over the groups of sites that the roads between neighbours leave.
RoadLinks::Roads RoadLinks::PlanLongRoads() {
  if (plan_.frame.endless || sites_.SquareCount() > kMostSquaresForLongRoads) return {};
  const WorldBox map = WorldBox::Of({}, plan_.field.LandBox());
  const std::vector<Site> sites = sites_.In(map);
  const auto index_of = [&](const Site& site) -> uint32_t {
    return std::ranges::lower_bound(sites, site.id, {}, &Site::id) - sites.begin();
  };
  DisjointSets groups(sites.size());
  std::vector<Road> laid;
  for (const SitePair& pair : PairsNear(map, reach_)) {
    const SharedRoute route = NeighbourRouteOf(pair);
    if (route->empty()) continue;
    laid.push_back({pair, *route});
    groups.Merge(index_of(pair.from), index_of(pair.to));
  }

  std::vector<std::pair<int64_t, std::pair<uint32_t, uint32_t>>> gaps;
  for (uint32_t i = 0; i < sites.size(); ++i) {
    for (uint32_t k = i + 1; k < sites.size(); ++k) {
      if (groups.RootOf(i) == groups.RootOf(k)) continue;
      gaps.push_back({SquaredLength(sites[k].at - sites[i].at), {i, k}});
    }
  }
  std::ranges::sort(gaps);
  std::vector<int> failures(sites.size());  // By group.
  Roads roads;
  for (const auto& [squared_length, ends] : gaps) {
    const uint32_t one = groups.RootOf(ends.first);
    const uint32_t other = groups.RootOf(ends.second);
    if (one == other || std::max(failures[one], failures[other]) >= kMostFailedSearches) continue;
    const SitePair pair{sites[ends.first], sites[ends.second]};
    const RouteTask task{pair, 2 * Length(ToVec2(plan_.field.half)), {}, 0, kLongRoadPatience};
    std::vector<Reservation> reservations;
    for (const Road& road : laid) {
      AddRoadReservations(rules_, road.route, ToVec2(road.sites.from.at - pair.from.at),
                          reservations);
    }
    const Road road{pair,
                    FindRoute(plan_, rules_, task, ReservationsFor(task, std::move(reservations)))};
    if (road.route.empty()) {
      ++failures[SizeOf(groups, sites.size(), one) < SizeOf(groups, sites.size(), other) ? one
                                                                                         : other];
      continue;
    }
    laid.push_back(roads[pair.Ids()] = road);
    groups.Merge(one, other);
    failures[other] = 0;
  }
  return roads;
}

std::shared_ptr<const RoadLinks::Roads> RoadLinks::LongRoads() {
  return long_roads_.Get(0, [this] { return PlanLongRoads(); });
}

std::vector<SitePair> RoadLinks::Near(const WorldBox& box) {
  if (reach_ == 0) return {};
  const double margin = 2 * rules_.leg + sites_.most_radius();
  std::vector<SitePair> pairs = PairsNear(box, reach_);
  std::erase_if(pairs, [&](const SitePair& pair) {
    return !ComesNear(pair, *DraftOf(pair), box, detour_ + margin) ||
           NeighbourRouteOf(pair)->empty();
  });
  const std::shared_ptr<const Roads> long_roads = LongRoads();
  for (const auto& [ids, road] : *long_roads) {
    if (ComesNear(road.sites, road.route, box, margin)) pairs.push_back(road.sites);
  }
  return pairs;
}

RoadRoute RoadLinks::RouteOf(const SitePair& pair) {
  const std::shared_ptr<const Roads> long_roads = LongRoads();
  const auto found = long_roads->find(pair.Ids());
  return found != long_roads->end() ? found->second.route : *NeighbourRouteOf(pair);
}

}  // namespace terrace
