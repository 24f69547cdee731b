// Which sites have a road between them, and where it runs.
//
// Two sites within reach get one, unless there is a way over land by a third that is nearer to
// both. That is the relative neighbourhood graph, which joins sites by few roads and still has
// loops. Each road is drafted as if it were alone. One that would spoil a shorter one is routed
// again, close to its draft. So a road depends on few others, in whatever order they are asked for.
//
// A finite map then gets whatever longer roads it takes to join the sites of each land mass.
#pragma once

#include <map>
#include <memory>
#include <utility>
#include <vector>

#include "core/settlements/road_route.h"

namespace terrace {

// Any number of threads may share it.
class RoadLinks {
 public:
  RoadLinks(const Settings& settings, const Plan& plan, SiteFinder& sites);

  // The pairs whose roads come within a leg of the box, and perhaps some more.
  std::vector<SitePair> Near(const WorldBox& box);

  // The route of a pair that Near has given.
  RoadRoute RouteOf(const SitePair& pair);

  const RouteRules& rules() const { return rules_; }
  size_t MostBytes() const {
    return drafts_.most_bytes() + routes_.most_bytes() + long_roads_.most_bytes();
  }

 private:
  using Ids = std::pair<uint64_t, uint64_t>;
  using SharedRoute = std::shared_ptr<const RoadRoute>;
  struct Road {
    SitePair sites;
    RoadRoute route;
  };
  using Roads = std::map<Ids, Road>;

  double RoomFor(double length) const;
  // The pairs, up to `longest` apart, whose roads might meet the box. The shortest come first.
  std::vector<SitePair> PairsNear(const WorldBox& box, double longest);
  // The rivers, lakes and pads that a route may meet, and then `roads`.
  Reservations ReservationsFor(const RouteTask& task, std::vector<Reservation> roads = {});

  bool IsOverland(const SitePair& pair) const;
  RoadRoute PlanDraft(const SitePair& pair);
  SharedRoute DraftOf(const SitePair& pair);
  // The other pairs, up to `longest` apart, whose drafts come within `distance` of a pair's.
  std::vector<SitePair> DraftsNear(const SitePair& pair, double longest, double distance);
  bool KeepsDraft(const SitePair& pair);
  RoadRoute PlanRoute(const SitePair& pair);
  SharedRoute NeighbourRouteOf(const SitePair& pair);

  Roads PlanLongRoads();
  std::shared_ptr<const Roads> LongRoads();

  const Plan& plan_;
  SiteFinder& sites_;
  const RouteRules rules_;
  const double reach_;
  const double detour_;  // How far a route may be from its draft.
  RegionCache<Ids, RoadRoute> drafts_;
  RegionCache<Ids, RoadRoute> routes_;
  RegionCache<int, Roads> long_roads_;  // Has one entry.
};

}  // namespace terrace
