#include "core/match/build_land.h"

#include "core/drafting/draft.h"
#include "core/match/report.h"

namespace terrace {

void ClearShapes(Plan& plan) {
  plan.shapes.earthworks = {};
  plan.planned_ramps = {};
}

absl::StatusOr<std::vector<Chunk>> BuildLand(const Survey& survey, const RoadPlan& works,
                                             std::span<const Shape> shapes, Sequence& sequence,
                                             Plan& plan) {
  ClearShapes(plan);
  plan.info.warnings.clear();
  plan.planned_ramps = works.ramps;
  if (!works.strips.empty()) {
    plan.shapes.Add({.strips = works.strips, .drawn = false, .effect = GroundEffect::kLevel});
  }
  absl::Status status = DraftShapes(survey.settings, shapes, survey.cancelled, plan);
  if (!status.ok()) return status;

  const Land& land = sequence.land();
  std::vector<Chunk> chunks;
  sequence.Run(plan, plan.info.bounds, "heights", "faces", [&](const Chunk& chunk) {
    chunks.push_back(chunk);
    return !land.lacks_needed_ramp;
  });
  if (land.lacks_needed_ramp) {
    return absl::FailedPreconditionError(
        "a ramp of the match does not fit. Lower height_jitter, or raise ramps.max_slope");
  }
  status = Poll(survey.cancelled);
  status.Update(CheckSpawnGround(survey, works.spawn_level, land));
  if (!status.ok()) return status;
  return chunks;
}

std::vector<RampSite> DescribeRamps(const MapInfo& info, const Land& land) {
  std::vector<RampSite> sites;
  const Vec2 center = ToVec2(land.layout.FromMap(Point{}));
  for (const RampCut& cut : land.cuts) {
    const Ramp& ramp = cut.ramp;
    const auto end = [&](int step) {
      const Vec2 at = ramp.center - center + ramp.uphill * ((2 * step - 1) * ramp.half_length);
      return Vector{at.x * info.unit, info.levels[ramp.foot_level + step].height, at.z * info.unit};
    };
    sites.push_back({end(0), end(1), 2 * ramp.half_width * info.unit});
  }
  return sites;
}

}  // namespace terrace
