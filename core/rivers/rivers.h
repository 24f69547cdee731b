// The rivers and lakes of a map, a region at a time.
//
// A region drains an area that is twice the longest river wider on every side, which gives its own
// nodes the water that the whole world would. Each level stretch becomes an earthwork like a
// lake's. Lower ones come later, so where two meet, the upper falls into the lower.
#pragma once

#include <vector>

#include "core/features.h"
#include "core/regions/region_cache.h"
#include "core/rivers/river_rules.h"

namespace terrace {

// Whether one of the earthworks of Rivers is a lake.
bool IsLake(const Earthwork& work);

// Any number of threads may share it.
class Rivers {
 public:
  Rivers(const Settings& settings, const Plan& plan);

  // Appends the lists that have earthworks which may reach the box, from the highest level down.
  void Find(const WorldBox& box, std::vector<SharedEarthworks>& lists);

  bool Has(const WorldBox& box);

  // The earthworks of Find that may reach the box. They live as long as `lists`.
  std::vector<const Earthwork*> Near(const WorldBox& box, std::vector<SharedEarthworks>& lists);

  // The way that the nearest river on this level runs. Zero if there is none near.
  Vec2 FlowAt(WorldPoint at, int level);

  // Appends the stretches and lakes that meet the box.
  void Describe(const WorldBox& box, Features& features);

  size_t MostBytes() const { return regions_.most_bytes(); }

 private:
  // The earthworks of one level that start in one block of nodes.
  struct Bundle {
    int level = 0;
    WorldBox bounds;
    std::vector<Earthwork> works;
  };
  using Region = std::vector<Bundle>;

  // Region (0, 0) has the origin in its middle, since most worlds are first seen there.
  template <typename Visit>
  void ForEachRegionNear(const WorldBox& box, Visit visit) const;
  Region PlanRegion(WorldPoint index) const;

  const Plan& plan_;
  const RiverRules rules_;
  const int64_t side_;   // Of a region.
  const int32_t reach_;  // How far beyond its region an earthwork may change the land.
  RegionCache<WorldPoint, Region> regions_;
};

}  // namespace terrace
