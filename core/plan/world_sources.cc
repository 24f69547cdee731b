#include "core/plan/world_sources.h"

#include <memory>
#include <vector>

#include "core/rivers/rivers.h"
#include "core/settlements/settlements.h"

namespace terrace {
namespace {

template <typename Planner>
void AddSource(Planner* planner, Plan& plan) {
  const auto box_of = [halo = plan.shaped_halo](const ChunkRect& block) {
    return WorldBox::Of(block).Grown(halo);
  };
  plan.regions.push_back({[=](const ChunkRect& block, std::vector<SharedEarthworks>& lists) {
                            planner->Find(box_of(block), lists);
                          },
                          [=](const ChunkRect& block) { return planner->Has(box_of(block)); },
                          planner->MostBytes()});
}

}  // namespace

void AddWorldSources(const Settings& settings, Plan& plan) {
  if (settings.rivers.spacing > 0) {
    plan.rivers = std::make_shared<Rivers>(settings, plan);
    AddSource(plan.rivers.get(), plan);
  }
  if (!settings.sites.empty()) {
    plan.settlements = std::make_shared<Settlements>(settings, plan);
    AddSource(plan.settlements.get(), plan);
  }
}

}  // namespace terrace
