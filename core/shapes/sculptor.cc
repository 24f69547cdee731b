#include "core/shapes/sculptor.h"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <cstdlib>

namespace terrace {

// Value noise from 0 to 1, with a cell of 8 point spacings.
inline double Sculptor::NoiseAt(uint64_t seed, WorldPoint at) {
  constexpr int kShift = 11;
  const WorldPoint place{at.x >> kShift, at.z >> kShift};
  NoiseCell& cell =
      noise_[(place.z & (kNoiseCells - 1)) * kNoiseCells + (place.x & (kNoiseCells - 1))];
  if (cell.place != place || cell.seed != seed) {
    cell = {seed, place};
    for (int k = 0; k < 4; ++k) {
      cell.corners[k] =
          static_cast<double>(Hash(seed, place.x + k % 2, place.z + k / 2) >> 11) * 0x1p-53;
    }
  }
  const auto share = [](int64_t units) {
    return Smoothstep(static_cast<double>(units & ((1 << kShift) - 1)) / (1 << kShift));
  };
  const auto row = [&](int z) {
    return cell.corners[2 * z] + (cell.corners[2 * z + 1] - cell.corners[2 * z]) * share(at.x);
  };
  const double north = row(0);
  return north + (row(1) - north) * share(at.z);
}

// Drops the sites on and beyond a grounded border, and notes those beside any border.
void Sculptor::MindBorder(const ShapeRules& rules) {
  if (rules.half == Point{}) return;
  ShapeSite* end = sites_.data();
  for (const ShapeSite site : sites_) {
    const WorldPoint place = origin_ + site.at;
    const int64_t inland =
        std::min(rules.half.x - std::abs(place.x), rules.half.z - std::abs(place.z));
    if (rules.grounded_border && inland <= 0) continue;
    *end++ = {site.at, site.vertex, inland < 2 * kLooseCircumradius};
  }
  sites_.Resize(end - sites_.data());
}

// The factor, up to 1, by which a skirt at the site is gentler than the steepest. Noise keeps its
// terraces from being parallel, and the long edges by a border need the gentlest.
inline double Sculptor::SteepnessAt(const ShapeRules& rules, uint32_t site) {
  if (sites_[site].by_border) return kLeastSteepness;
  if (!rules.ragged) return 1;
  return 1 - (1 - kLeastSteepness) * NoiseAt(rules.seed, origin_ + sites_[site].at);
}

std::span<const SiteCover> Sculptor::Apply(const ShapeRules& rules, const Earthwork& work,
                                           uint32_t number, Sample* samples, Mark* marks) {
  if (work.effect == GroundEffect::kNone) return {};
  const Brush brush(rules, work, number);
  limits_.clear();
  const std::span<const SiteCover> covers =
      finder_.Find(rules, work, [&](uint32_t slot, uint32_t site, const Strip& strip, double gap) {
        if (slot == limits_.size()) {
          limits_.emplace_back();
          // Planners count on the skirt of one shape keeping its distance from the next.
          if (work.drawn && !work.footing && !marks[sites_[site].vertex].fixed) {
            if (steepnesses_[site] == 0) steepnesses_[site] = SteepnessAt(rules, site);
            limits_.back().steepness = steepnesses_[site];
          }
        }
        brush.Limit(strip, gap, limits_[slot]);
      });
  limits_.resize(covers.size());
  Mark unmarked;
  for (size_t slot = 0; slot < covers.size(); ++slot) {
    const uint32_t vertex = covers[slot].vertex;
    brush.Apply(covers[slot], limits_[slot], samples[vertex],
                work.drawn ? marks[vertex] : unmarked);
  }
  return covers;
}

void Sculptor::MarkRamps(const ShapeRules& rules, const Earthwork& work,
                         std::span<const SiteCover> covers, Land& land) const {
  if (work.ramps.empty()) return;
  const size_t first = land.road_ramps.size();
  const Vec2 shift = ToVec2(work.origin - origin_);
  for (const RoadRamp& each : work.ramps) {
    land.road_ramps.push_back(each.ramp);
    land.road_ramps.back().center = each.ramp.center + shift;
  }
  for (const SiteCover& cover : covers) {
    if (cover.coverage == Coverage::kOutside) continue;
    MarkSlope(work, rules.terraces, cover.strip, finder_.At(cover.site), first,
              land.marks[cover.vertex]);
  }
}

void Sculptor::ShapeLand(const ShapeRules& rules, std::span<const Earthwork* const> works,
                         Land& land) {
  const Layout& layout = land.layout;
  land.marked.assign(layout.squares.size(), false);
  land.road_ramps.clear();
  if (works.empty()) return;
  origin_ = layout.Origin();
  sites_.Clear();
  const bool drawn = std::any_of(works.begin(), works.end(), [](auto* w) { return w->drawn; });
  for (uint32_t index = 0; index < layout.squares.size(); ++index) {
    const Square& square = layout.squares[index];
    const WorldBox box = WorldBox::Of(origin_, square.Extent());
    // Where a vertex of the square may change. Beyond the halo none counts.
    Box reached;
    for (const Earthwork* work : works) {
      if (work->effect == GroundEffect::kNone || !work->Reaches(box)) continue;
      const Box bounds = work->drawn
                             ? Box{work->bounds.min - origin_, work->bounds.max - origin_}.Clipped(
                                   layout.needed.Grown(2 * kLooseCircumradius))
                             : layout.region.Grown(4 * kChunkUnits);
      if (!bounds.Empty()) reached = reached.Empty() ? bounds : reached.Joined(bounds);
    }
    if (reached.Empty()) continue;
    assert(!square.idle);
    if (drawn) land.StartMarks(index);
    const uint32_t first = sites_.size();
    const uint32_t count = square.tile.points.size();
    sites_.Resize(first + count);
    // With no branch, which would be hard to predict.
    ShapeSite* end = &sites_[first];
    const Point size = reached.max - reached.min;
    for (uint32_t point = 0; point < count; ++point) {
      const Point at = square.corner + square.tile.At(point);
      *end = {at, VertexOf(index, point)};
      end += int{static_cast<uint32_t>(at.x - reached.min.x) < static_cast<uint32_t>(size.x)} &
             int{static_cast<uint32_t>(at.z - reached.min.z) < static_cast<uint32_t>(size.z)};
    }
    sites_.Resize(end - sites_.data());
  }
  MindBorder(rules);
  if (sites_.empty()) return;
  steepnesses_.assign(drawn ? sites_.size() : 0, 0);
  finder_.Start(origin_, sites_, layout.VertexEnd(), &layout);
  for (uint32_t i = 0; i < works.size(); ++i) {
    MarkRamps(rules, *works[i], Apply(rules, *works[i], i, land.samples.data(), land.marks.data()),
              land);
  }
}

void Sculptor::ShapeProbes(const ShapeRules& rules, std::span<const Earthwork* const> works,
                           const Sites& probes, Sample* samples, Mark* marks) {
  if (works.empty()) return;
  origin_ = {probes.origin_x, probes.origin_z};
  sites_.Clear();
  for (uint32_t i = 0; i < probes.count; ++i) sites_.Push({{probes.x[i], probes.z[i]}, i});
  MindBorder(rules);
  steepnesses_.assign(sites_.size(), 0);
  finder_.Start(origin_, sites_, probes.count, nullptr);
  for (uint32_t i = 0; i < works.size(); ++i) Apply(rules, *works[i], i, samples, marks);
}

}  // namespace terrace
