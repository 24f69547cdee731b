#include "core/drafting/land_probe.h"

#include "core/heights/sample_field.h"
#include "core/math/box_index.h"
#include "core/sequence/sequence.h"

namespace terrace {

std::vector<ProbedGround> LandProbe::At(WorldPoint origin, std::span<const Vec2> places) {
  if (places.empty()) return {};
  SiteList list(places.size());
  Box box = BoxAround(places[0], places[0], 0);
  for (const Vec2 place : places) {
    list.Add(ToPoint(place));
    box = box.Joined(BoxAround(place, place, 0));
  }
  const Sites sites = list.View(origin);
  std::vector<Sample> samples(places.size() + kMaxLanes);
  if (plan_.symmetric_field) {
    plan_.symmetric_field->SampleSites(sites, samples.data());
  } else {
    SampleSites(plan_.field, sites, samples.data());
  }
  std::vector<Mark> marks(places.size());
  const WorldBox world = WorldBox::Of(origin, box);
  plan_.shapes.FindNear(world, works_);
  std::vector<SharedEarthworks> lists;
  for (const RegionSource& source : plan_.regions) {
    source.find(ChunksUnder(plan_.info.bounds, world), lists);
  }
  AddReaching(lists, world, works_);
  sculptor_.ShapeProbes(plan_.shapes, works_, sites, samples.data(), marks.data());

  std::vector<ProbedGround> grounds(places.size());
  for (size_t i = 0; i < places.size(); ++i) {
    const int level = LevelOf(samples[i]);
    const bool lake = IsWater(marks[i].surface);
    grounds[i] = {level, lake || plan_.terraces.levels[level].water, lake, marks[i].fixed};
  }
  return grounds;
}

}  // namespace terrace
