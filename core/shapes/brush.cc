#include "core/shapes/brush.h"

namespace terrace {
namespace {

// The top of a band. In the smooth look that is the height of the level's floor.
constexpr double kTopFraction = 0.99999;

double ToLevels(const Terraces& terraces, Sample sample) {
  const Terrace& level = terraces.levels[LevelOf(sample)];
  return LevelOf(sample) + (HeightOf(sample) - level.from + 0.5) / (level.up_to - level.from + 1);
}

Sample FromLevels(const Terraces& terraces, double levels, Sample sample) {
  levels = std::clamp(levels, 0.0, static_cast<double>(terraces.levels.size() - 1) + kTopFraction);
  const int index = static_cast<int>(levels);
  const Terrace& level = terraces.levels[index];
  const auto within = static_cast<int32_t>((levels - index) * (level.up_to - level.from + 1));
  return terraces.OnLevel(index, sample, level.from + within);
}

// Easing one shape never takes away the ground that holds up an earlier one.
double Supported(double eased, double own, const Mark& mark) {
  return mark.least_level == 0 ? eased : std::max(eased, std::min(own, mark.least_level + 0.01));
}

}  // namespace

Brush::Brush(const ShapeRules& rules, const Earthwork& work, uint32_t number)
    : rules_(rules), work_(work), number_(number), ease_(rules.EaseOf(work)) {
  const bool smooth = rules.look == Look::kSmooth;
  // Only the smooth look shows heights within a level.
  if (smooth) least_ = most_ = work.drawn ? kTopFraction : 0.5;
  if (!work.drawn) return;
  per_run_ = 1 / rules.run;
  if (work.footing) least_floor_ = *work.footing + 1;
  // Covered vertices lie up to an edge beyond the outline, and their neighbours a level lower.
  lead_ = smooth ? rules.edge / 2 : rules.edge;
  notch_ = smooth ? 0 : 2 * hold_;
  hold_ = smooth ? kTopFraction : hold_;
  cuts_slopes_ = smooth;
  if (IsWater(work.surface)) hold_ += smooth ? 0.5 : 1;
}

// A terraced face lies on the level of its lowest corner, so the others need only be no lower. That
// keeps a hollow close to its outline.
bool Brush::Takes(const SiteCover& cover) const {
  if (cover.coverage != Coverage::kCorner) return cover.coverage == Coverage::kInside;
  return rules_.look != Look::kTerraced || work_.raise > 0 || IsPaved(work_.surface);
}

void Brush::Level(const SiteCover& cover, Sample& sample, Mark& mark) const {
  const int level = work_.strips[cover.strip].level;
  const bool unchanged = level == LevelOf(sample);
  // On the level of the sea a river has no surface of its own.
  const bool river = mark.surface == FaceSurface::kRiver ||
                     (mark.kept && rules_.terraces.levels[LevelOf(sample)].water);
  if (work_.yields) {
    const bool bridges = river && IsPaved(work_.surface) && level == LevelOf(sample) + 1;
    const bool paves = unchanged && mark.surface == FaceSurface::kNatural;
    if (level < mark.kept_level || (mark.kept && !bridges && !paves)) return;
  }
  const double own = ToLevels(rules_.terraces, sample);
  sample = FromLevels(rules_.terraces, std::clamp(own, level + least_, level + most_), sample);
  if (!work_.drawn) return;

  const Mark before = mark;
  // Paving that is already on this level stays, and so does the ramp of a road that only passes by.
  const bool beside = cover.gap > 0 && before.Paved();
  if (before.Paved() && unchanged && work_.surface == FaceSurface::kNatural) {
    if (!beside) mark.ramp = -1;
    return;
  }
  mark = {.shape = number_,
          .color = work_.color,
          .surface = work_.surface,
          .gap = static_cast<int16_t>(std::min(cover.gap + work_.verge, kMostDepth)),
          .fixed = true,
          .least_level = static_cast<uint8_t>(level),
          .kept = work_.kept || (before.kept && (unchanged || work_.yields)),
          .kept_level = before.kept_level};
  // A river runs on under whatever is paved over it.
  if (mark.Paved() && (river || before.surface == FaceSurface::kCrossing)) {
    mark.surface = FaceSurface::kCrossing;
  }
  // Rivers end at a lake's shore, and roads at the edge of a site.
  if (work_.kept && unchanged &&
      before.surface == (mark.Paved() ? FaceSurface::kPad : FaceSurface::kLake)) {
    mark.surface = before.surface;
  }
  // Surfaces that overlap show no seam.
  if (mark.Paved() ? before.Paved() : before.surface == mark.surface) {
    mark.gap = std::min(mark.gap, before.gap);
  }
  if (beside && mark.Paved()) {
    mark.ramp = before.ramp;
    mark.y = before.y;
  }
}

void Brush::Ease(const SiteCover& cover, GroundLimits limits, Sample& sample, Mark& mark) const {
  const double gap = cover.gap * limits.steepness;
  const int level = work_.strips[cover.strip].level;
  const bool corner = cover.coverage == Coverage::kCorner;
  if (corner) limits.floor = std::max(limits.floor, level + hold_);
  if (gap >= ease_ && limits.floor <= 0 && limits.ceiling >= kMaxLevels) return;
  const int least_level = std::min<int>(static_cast<int>(limits.floor), kMaxLevels - 1);

  if (mark.fixed) {
    // An earlier shape only yields where level repair would otherwise take this one down.
    const bool shares_water =
        IsWater(work_.surface) && IsWater(mark.surface) && LevelOf(sample) >= level;
    if (rules_.look == Look::kSmooth || shares_water || (work_.yields && mark.kept) ||
        least_level <= LevelOf(sample))
      return;
    mark = {};
  }
  const double own = ToLevels(rules_.terraces, sample);
  const double wanted = std::clamp(own, level + least_, level + most_);
  const double share = std::clamp(1 - gap / ease_, 0.0, 1.0);
  const double eased = Supported(own + (wanted - own) * share * share, own, mark);
  const double result = std::max(std::min(eased, limits.ceiling), limits.floor);
  if (result != own) sample = FromLevels(rules_.terraces, result, sample);
  if (!work_.drawn) return;
  mark.fixed = corner;
  mark.least_level = std::max<int>(mark.least_level, least_level);
  mark.kept = corner && work_.kept;
  if (!work_.kept) return;
  GroundLimits steepest;
  Limit(work_.strips[cover.strip], cover.gap, steepest);
  mark.kept_level = std::max<int>(mark.kept_level, static_cast<int>(steepest.floor));
}

void Brush::Raise(const SiteCover& cover, double steepness, Sample& sample, Mark& mark) const {
  const double own = ToLevels(rules_.terraces, sample);
  if (Takes(cover)) {
    sample = FromLevels(rules_.terraces, own + work_.raise, sample);
    mark = {};
    return;
  }
  const double gap = cover.gap * steepness - (work_.raise > 1 ? lead_ : 0);
  const double share = std::clamp(1 - gap / ease_, 0.0, 1.0);
  if (mark.fixed || share == 0) return;
  sample =
      FromLevels(rules_.terraces, Supported(own + work_.raise * share * share, own, mark), sample);
}

void Brush::Apply(const SiteCover& cover, const GroundLimits& limits, Sample& sample,
                  Mark& mark) const {
  if (work_.effect == GroundEffect::kRaise) return Raise(cover, limits.steepness, sample, mark);
  return Takes(cover) ? Level(cover, sample, mark) : Ease(cover, limits, sample, mark);
}

}  // namespace terrace
