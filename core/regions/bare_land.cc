#include "core/regions/bare_land.h"

#include <algorithm>
#include <cstdlib>

#include "core/heights/sample_field.h"
#include "core/math/box_index.h"

namespace terrace {
namespace {

template <typename Sampler>
std::vector<Sample> SampleWith(Sampler sampler, const Plan& plan, WorldPoint origin,
                               std::span<const Point> places) {
  if (places.empty()) return {};
  SiteList list(places.size());
  for (const Point place : places) list.Add(place);
  std::vector<Sample> samples(places.size() + kMaxLanes);
  sampler(plan.field, list.View(origin), samples.data());
  samples.resize(places.size());
  return samples;
}

}  // namespace

std::vector<Sample> SampleLand(const Plan& plan, WorldPoint origin, std::span<const Point> places) {
  return SampleWith(SampleSites, plan, origin, places);
}

std::vector<Sample> SampleThemedLand(const Plan& plan, WorldPoint origin,
                                     std::span<const Point> places) {
  return SampleWith([](const HeightField& field, const Sites& sites,
                       Sample* samples) { SampleSitesAndThemes(field, sites, samples, nullptr); },
                    plan, origin, places);
}

bool IsInland(const Plan& plan, WorldPoint at, double room) {
  const Point half = plan.field.half;
  return plan.frame.endless ||
         static_cast<double>(std::min(half.x - std::abs(at.x), half.z - std::abs(at.z))) >= room;
}

DrawnShapes::DrawnShapes(const Plan& plan, WorldPoint origin, const Box& box) : origin_(origin) {
  plan.shapes.FindNear(WorldBox::Of(origin, box), works_);
  std::erase_if(works_, [](const Earthwork* work) {
    return work->effect == GroundEffect::kNone && work->objects.empty();
  });
}

bool DrawnShapes::Meet(const Capsule& capsule) const {
  return std::ranges::any_of(works_, [&](const Earthwork* work) {
    if (!work->bounds.Meets(
            WorldBox::Of(origin_, BoxAround(capsule.a, capsule.b, capsule.radius)))) {
      return false;
    }
    const Vec2 shift = ToVec2(origin_ - work->origin);
    const double reach = work->effect == GroundEffect::kNone ? 0 : work->reach;
    return work->GapTo({capsule.a + shift, capsule.b + shift, capsule.radius}) < reach;
  });
}

}  // namespace terrace
