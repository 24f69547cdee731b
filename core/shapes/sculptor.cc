#include "core/shapes/sculptor.h"

#include <algorithm>

#include "core/math/box_index.h"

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

// The factor, up to 1, by which a skirt at the site is gentler than the steepest. Noise keeps its
// terraces from being parallel, and the long edges by a border need the gentlest.
inline double Sculptor::SteepnessAt(const ShapeRules& rules, const ShapeSite& site) {
  if (site.by_border) return kLeastSteepness;
  if (!rules.ragged) return 1;
  return 1 - (1 - kLeastSteepness) * NoiseAt(rules.seed, origin_ + site.at);
}

void Sculptor::Apply(const ShapeRules& rules, const Earthwork& work, uint32_t number,
                     Sample* samples, Mark* marks) {
  const Brush brush(rules, work, number);
  const std::span<const SiteCover> covers = finder_.covers();
  limits_.assign(covers.size(), {});
  for (size_t slot = 0; slot < covers.size() && work.drawn && !work.footing; ++slot) {
    // Planners count on the skirt of one shape keeping its distance from the next.
    const ShapeSite& site = covers[slot].site;
    if (!marks[site.vertex].fixed) limits_[slot].steepness = SteepnessAt(rules, site);
  }
  for (const auto& [slot, strip, gap] : finder_.gaps()) {
    brush.Limit(work.strips[strip], gap, limits_[slot]);
  }
  Mark unmarked;
  for (size_t slot = 0; slot < covers.size(); ++slot) {
    const uint32_t vertex = covers[slot].site.vertex;
    brush.Apply(covers[slot], limits_[slot], samples[vertex],
                work.drawn ? marks[vertex] : unmarked);
  }
}

void Sculptor::MarkRamps(const ShapeRules& rules, const Earthwork& work, Land& land) const {
  if (work.ramps.empty()) return;
  const size_t first = land.road_ramps.size();
  const Vec2 shift = ToVec2(work.origin - origin_);
  for (const RoadRamp& each : work.ramps) {
    land.road_ramps.push_back(each.ramp);
    land.road_ramps.back().center = each.ramp.center + shift;
  }
  for (const SiteCover& cover : finder_.covers()) {
    Mark& mark = land.marks[cover.site.vertex];
    if (cover.coverage == Coverage::kOutside || (work.yields && mark.kept)) continue;
    MarkSlope(work, rules.terraces, cover.strip, finder_.At(cover.site.at), first, mark);
  }
}

void Sculptor::SetBatches(const ShapeRules& rules, std::span<const Earthwork* const> works,
                          const Land& land) {
  const Layout& layout = land.layout;
  sure_levels_.assign(layout.squares.size(), kMaxLevels);
  const auto lower = [&](const Box& box, int level) {
    const Box near = box.Grown(2 * kLooseCircumradius);
    const uint32_t first = layout.SquareAt(near.min);
    const uint32_t last = layout.SquareAt(near.max);
    for (uint32_t row = first; row <= last && near.Meets(layout.region); row += layout.columns) {
      for (uint32_t i = row; i <= row + (last - first) % layout.columns; ++i) {
        sure_levels_[i] = std::min(sure_levels_[i], level);
      }
    }
  };
  for (const Earthwork* work : works) {
    if (work->effect == GroundEffect::kNone) continue;
    if (!work->drawn || work->filled || work->effect == GroundEffect::kRaise) {
      lower({work->bounds.min - origin_, work->bounds.max - origin_},
            work->drawn && work->effect == GroundEffect::kLevel
                ? std::ranges::min(work->strips, {}, &Strip::level).level
                : 0);
      continue;
    }
    const double ease = rules.EaseOf(*work) / kLeastSteepness;
    for (const auto& [capsule, level, berm] : work->strips) {
      lower(BoxAround(capsule.a, capsule.b, capsule.radius + ease).Moved(work->origin - origin_),
            level);
    }
  }
  batches_.clear();
  for (uint32_t index = 0; index < layout.squares.size(); ++index) {
    const Square& square = layout.squares[index];
    if (square.tile.points.empty()) continue;
    const Sample* const samples = &land.samples[VertexOf(index)];
    int lowest = sure_levels_[index];
    for (size_t point = 0; point < square.tile.points.size(); ++point) {
      lowest = std::min(lowest, LevelOf(samples[point]));
    }
    // Beyond the halo no vertex counts.
    batches_.push_back(
        {square.tile.points, square.corner, VertexOf(index),
         square.Extent().Grown(1).Clipped(layout.needed.Grown(2 * kLooseCircumradius)),
         sure_levels_[index], lowest});
  }
}

void Sculptor::ShapeLand(const ShapeRules& rules, std::span<const Earthwork* const> works,
                         Land& land) {
  const Layout& layout = land.layout;
  land.marked.assign(layout.squares.size(), false);
  land.road_ramps.clear();
  land.dampnesses.Clear();
  if (works.empty()) return;
  origin_ = layout.Origin();
  SetBatches(rules, works, land);
  if (std::any_of(works.begin(), works.end(), [](auto* work) { return work->dampens; })) {
    land.dampnesses.Resize(layout.VertexEnd());
    for (const PointBatch& batch : batches_) {
      std::fill_n(&land.dampnesses[batch.first_vertex], batch.points.size() + kMaxLanes, 0.0F);
    }
  }
  finder_.Start(rules, origin_, batches_, layout.VertexEnd(), &layout);
  for (uint32_t i = 0; i < works.size(); ++i) {
    const Earthwork& work = *works[i];
    if (work.effect == GroundEffect::kNone) continue;
    finder_.Find(work, land.samples.data(), land.dampnesses.data());
    for (const SiteCover& cover : finder_.covers()) {
      if (work.drawn) land.StartMarks(SquareOf(cover.site.vertex));
    }
    Apply(rules, work, i, land.samples.data(), land.marks.data());
    MarkRamps(rules, work, land);
  }
}

void Sculptor::ShapeProbes(const ShapeRules& rules, std::span<const Earthwork* const> works,
                           const Sites& probes, Sample* samples, Mark* marks,
                           const Witness& witness) {
  if (works.empty()) return;
  origin_ = {probes.origin_x, probes.origin_z};
  probes_.resize(probes.count + kMaxLanes);
  batches_.clear();
  for (uint32_t i = 0; i < probes.count; ++i) {
    const Point at{probes.x[i], probes.z[i]};
    const Box own{at, at + Point{1, 1}};
    if (batches_.empty() || batches_.back().points.size() == kMostTilePoints ||
        !own.Grown(kChunkUnits).Contains(batches_.back().corner)) {
      batches_.push_back({{&probes_[i], 0}, at, i, own});
    }
    PointBatch& batch = batches_.back();
    probes_[i] = {static_cast<int16_t>(at.x - batch.corner.x),
                  static_cast<int16_t>(at.z - batch.corner.z)};
    batch.points = {batch.points.data(), batch.points.size() + 1};
    batch.extent = batch.extent.Joined(own);
  }
  finder_.Start(rules, origin_, batches_, probes.count, nullptr);
  for (uint32_t i = 0; i < works.size(); ++i) {
    if (works[i]->effect == GroundEffect::kNone) continue;
    finder_.Find(*works[i], samples, nullptr);
    Apply(rules, *works[i], i, samples, marks);
    if (witness) witness(*works[i], finder_.covers());
  }
}

}  // namespace terrace
