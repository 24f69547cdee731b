#include "core/shapes/shape_rules.h"

#include <algorithm>
#include <cassert>
#include <cstdlib>

#include "core/math/box_index.h"

namespace terrace {

double ShapeRules::EaseOf(const Earthwork& work) const {
  if (work.footing) return edge;
  // Easing is quadratic, so it starts twice as steep as its mean.
  const double least = std::max(kLeastEase, 2 * std::abs(work.raise) * run);
  return std::max(least, std::min(work.ease, kMostEase));
}

double ShapeRules::ReachOf(const Earthwork& work, const Strip& strip) const {
  if (!work.drawn) return std::max(kLeastEase, strip.berm + strip.level * kStepRun);
  if (work.effect == GroundEffect::kNone) return 0;
  if (work.effect == GroundEffect::kRaise) return (edge + EaseOf(work)) / kLeastSteepness;
  if (work.footing) {
    // By a border, the faces that it touches are larger.
    const double skirt = std::max(strip.berm, edge) + (strip.level - *work.footing - 1) * run;
    return std::max(skirt, 2.0 * kLooseCircumradius) + 1;
  }
  // A lake's bank is a level above it. The smooth look has no level repair to slope a cutting.
  int steps = strip.level + (IsWater(work.surface) ? 1 : 0);
  if (look == Look::kSmooth)
    steps = std::max<int>(strip.level + 2, terraces.levels.size() - strip.level);
  return std::max(EaseOf(work), std::max(strip.berm, edge) + steps * run) / kLeastSteepness;
}

void ShapeRules::SetReach(Earthwork& work) const {
  assert(!work.strips.empty());
  Box box = BoxAround(work.strips[0].capsule.a, work.strips[0].capsule.a, 0);
  for (const Strip& strip : work.strips) {
    const double reach =
        std::max(ReachOf(work, strip), work.dampens ? kDampReach : kMostObjectReach);
    work.reach = std::max(work.reach, reach);
    box = box.Joined(BoxAround(strip.capsule.a, strip.capsule.b, strip.capsule.radius + reach));
  }
  // Which vertices a match's strips visit depends on all that are indexed, so it takes the map.
  if (!work.drawn) box = Box{Point{} - half, half}.Grown(kChunkUnits * 4);
  work.bounds = WorldBox::Of(work.origin, box);
}

void ShapeRules::FindNear(const WorldBox& box, std::vector<const Earthwork*>& near) const {
  near.clear();
  for (const Earthwork& work : earthworks) {
    if (work.bounds.Meets(box) && work.Reaches(box)) near.push_back(&work);
  }
}

ShapeRules MakeShapeRules(uint64_t seed, const Settings& settings, const Terraces& terraces,
                          const HeightField& field) {
  const bool direct = settings.layout == LayoutKind::kDirect;
  const double edge = direct ? 2 * kDirectCircumradius : kLongestTileEdge;
  return {.look = settings.look,
          .terraces = terraces,
          .seed = StreamSeed(seed, RandomStream::kShapes),
          .ragged = SymmetryGroup(settings.match).Count() == 1,
          .edge = edge,
          .run = edge + (kStepRun - kLongestTileEdge),
          .half = field.half,
          .grounded_border = field.grounded_border};
}

}  // namespace terrace
