#include "core/plan/list_features.h"

#include <algorithm>
#include <tuple>
#include <vector>

#include "core/base/refuse.h"
#include "core/plan/area_on_map.h"
#include "core/regions/grid.h"
#include "core/rivers/rivers.h"
#include "core/settlements/settlements.h"

namespace terrace {
namespace {

// Gives every answer one order, and a feature that meets several districts one entry.
template <typename Feature, typename Key>
void SortAndMerge(std::vector<Feature>& features, Key key) {
  std::ranges::stable_sort(features, {}, key);
  features.erase(std::unique(features.begin(), features.end()), features.end());
}

}  // namespace

absl::StatusOr<WorldBox> FeatureBox(const Frame& frame, double unit,
                                    const std::optional<GroundArea>& area) {
  const absl::StatusOr<GroundArea> within = AreaOnMap(frame, unit, area);
  if (!within.ok()) return within.status();
  const WorldPoint min{Round(within->min_x / unit), Round(within->min_z / unit)};
  const WorldBox box{min,
                     {std::max(Round(within->max_x / unit), min.x + 1),
                      std::max(Round(within->max_z / unit), min.z + 1)}};
  const auto count = [](int64_t from, int64_t to) {
    return FloorDivide(to - 1, kDistrictSide) - FloorDivide(from, kDistrictSide) + 1;
  };
  const int64_t blocks = count(box.min.x, box.max.x) * count(box.min.z, box.max.z);
  if (blocks <= kMaxFeatureBlocks) return box;
  return Refuse(
      "area is %s, which meets %d squares of %g m; it may meet at most %d, so ask in parts",
      Text(*within), blocks, kDistrictSide * unit, kMaxFeatureBlocks);
}

absl::StatusOr<Features> ListFeatures(const Plan& plan, const WorldBox& box,
                                      const std::function<bool()>& cancelled) {
  Features features;
  absl::Status status;
  ForEachSquareIn(box, kDistrictSide, [&](WorldPoint index) {
    if (status.ok()) status = Poll(cancelled);
    if (!status.ok()) return;
    const WorldBox part = SquareAt(index, kDistrictSide).Clipped(box);
    if (plan.rivers) plan.rivers->Describe(part, features);
    if (plan.settlements) plan.settlements->Describe(part, features);
  });
  if (!status.ok()) return status;
  SortAndMerge(features.sites, &SiteFeature::id);
  SortAndMerge(features.roads,
               [](const RoadFeature& road) { return std::pair(road.from_site, road.to_site); });
  SortAndMerge(features.rivers, [](const RiverFeature& river) {
    const Vector& first = river.points[0];
    return std::tuple(-first.y, first.z, first.x, river.points[1].z, river.points[1].x);
  });
  SortAndMerge(features.lakes,
               [](const LakeFeature& lake) { return std::pair(lake.position.z, lake.position.x); });
  return features;
}

}  // namespace terrace
