// The earthworks of a map's sites and roads: pads, then roads and their bridges, then what stands
// on the pads.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "core/features.h"
#include "core/settlements/road_links.h"

namespace terrace {

// Any number of threads may share it.
class Settlements {
 public:
  // Adds the types of its objects to the plan's.
  Settlements(const Settings& settings, Plan& plan);

  // Appends the lists that have earthworks which may reach the box.
  void Find(const WorldBox& box, std::vector<SharedEarthworks>& lists);
  bool Has(const WorldBox& box);

  // Appends the sites and roads that meet the box.
  void Describe(const WorldBox& box, Features& features);

  size_t MostBytes() const {
    return sites_.MostBytes() + links_.MostBytes() + districts_.most_bytes() + works_.most_bytes();
  }

 private:
  // All that may reach one district, or several.
  struct Nearby {
    std::vector<Site> sites;
    std::vector<SitePair> roads;
  };

  Nearby PlanDistrict(WorldPoint index);
  // Each once, by id.
  Nearby NearbyOf(const WorldBox& box);

  Earthwork PadOf(const Site& site) const;
  // The road itself comes first.
  SharedEarthworks RoadOf(const SitePair& pair);
  std::vector<Earthwork> PlanRoad(const SitePair& pair);
  std::vector<Earthwork> PlanObjects(const Site& site);
  Earthwork ObjectAt(WorldPoint at, uint32_t type, Vec2 facing, double scale, double radius) const;

  const Plan& plan_;
  const std::vector<SiteRule> rules_;
  const double road_width_;    // Metres.
  const double agent_radius_;  // Lattice units.
  // By rule, by object, and then by variant.
  std::vector<std::vector<std::vector<uint32_t>>> types_;
  uint32_t bridge_type_ = 0;
  SiteFinder sites_;
  RoadLinks links_;
  const int32_t reach_;  // Of any pad or road, from its edge.
  RegionCache<WorldPoint, Nearby> districts_;
  // A road by the ids of its sites, and the objects of a site by its id twice.
  RegionCache<std::pair<uint64_t, uint64_t>, std::vector<Earthwork>> works_;
};

}  // namespace terrace
