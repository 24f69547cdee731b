// The route of one road, from the middle of one site to that of another. Lengths are lattice units.
#pragma once

#include <span>
#include <vector>

#include "core/drafting/leg_search.h"
#include "core/settlements/reservations.h"
#include "core/settlements/sites.h"

namespace terrace {

struct RouteRules {
  RoadRules skirts;  // How far apart two levels must be.
  RoadRules slopes;
  double half_width = 0;
  double leg = 0;
  // For each rule of sites, how far from the middle a road ends, short of whatever stands there.
  std::vector<double> stops;
};

RouteRules MakeRouteRules(const Settings& settings, const Plan& plan);

// Two sites, of which `from` has the lesser id.
struct SitePair {
  Site from;
  Site to;

  static SitePair Of(const Site& a, const Site& b) {
    return a.id < b.id ? SitePair{a, b} : SitePair{b, a};
  }
  std::pair<uint64_t, uint64_t> Ids() const { return {from.id, to.id}; }
  Vec2 Span() const { return ToVec2(to.at - from.at); }
  // Orders all pairs, the shortest first.
  auto Rank() const { return std::pair(SquaredLength(to.at - from.at), Ids()); }
};

// Its places count from the first site.
using RoadRoute = std::vector<Waypoint>;

struct RouteTask {
  SitePair sites;
  double room = 0;  // How far it may stray from the straight line.
  // If there are any, its legs end within `detour` of one of these.
  std::span<const Waypoint> guide;
  double detour = 0;
  size_t patience = 1;  // Multiplies how long the search goes on.
};

// A route that moves little earth and crosses few rivers. Reservations count from the first site.
// Empty if a bounded search finds none.
RoadRoute FindRoute(const Plan& plan, const RouteRules& rules, const RouteTask& task,
                    const Reservations& reservations);

// Appends the reservations of a route, moved by `shift`.
void AddRoadReservations(const RouteRules& rules, const RoadRoute& route, Vec2 shift,
                         std::vector<Reservation>& reservations);

// Whether a route changes none of the reservations' ground.
bool FitsReservations(const RouteRules& rules, const RoadRoute& route,
                      const Reservations& reservations);

}  // namespace terrace
