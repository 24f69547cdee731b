#include "core/shapes/cover.h"

#include <algorithm>
#include <bit>
#include <cstdlib>

#include "core/math/box_index.h"

namespace terrace {
namespace {

constexpr double kLongestEdge = 2 * kLooseCircumradius;
constexpr int kMatchCellShift = 10;
// More than single precision can be off by.
constexpr float kPickSlack = 8;

bool Touches(const Capsule& capsule, Vec2 a, Vec2 b, Vec2 c) {
  const Vec2 p = capsule.a;
  // Most faces lie wholly beside the capsule, or beyond an end.
  const Vec2 axis = capsule.b - p;
  const double squared = Dot(axis, axis);
  const auto is_beyond = [&](double one, double two, double three) {
    const double least = std::min({one, two, three});
    return least > 0 && least * least > capsule.radius * capsule.radius * squared;
  };
  const std::array aside{Cross(axis, a - p), Cross(axis, b - p), Cross(axis, c - p)};
  const std::array along{Dot(axis, a - p), Dot(axis, b - p), Dot(axis, c - p)};
  if (is_beyond(aside[0], aside[1], aside[2]) || is_beyond(-aside[0], -aside[1], -aside[2]) ||
      is_beyond(-along[0], -along[1], -along[2]) ||
      is_beyond(along[0] - squared, along[1] - squared, along[2] - squared)) {
    return false;
  }
  return capsule.Nears(a, b, 0) || capsule.Nears(b, c, 0) || capsule.Nears(c, a, 0) ||
         std::min({Cross(b - a, p - a), Cross(c - b, p - b), Cross(a - c, p - c)}) >= 0;
}

}  // namespace

void CoverFinder::ForgetCovers() {
  for (const SiteCover& cover : covers_) slots_[cover.site.vertex] = kAbsent;
  covers_.clear();
  gaps_.clear();
}

void CoverFinder::Start(const ShapeRules& rules, WorldPoint origin,
                        std::span<const PointBatch> batches, uint32_t vertex_end,
                        const Layout* layout) {
  ForgetCovers();
  rules_ = &rules;
  origin_ = origin;
  batches_ = batches;
  layout_ = layout;
  extent_ = batches.empty() ? Box() : batches[0].extent;
  for (const PointBatch& batch : batches) extent_ = extent_.Joined(batch.extent);
  sites_.clear();
  if (slots_.size() < vertex_end) slots_.Assign(vertex_end, kAbsent);
}

inline std::optional<ShapeSite> CoverFinder::SiteAt(const PointBatch& batch, uint32_t point) const {
  ShapeSite site{batch.corner + Point{batch.points[point].x, batch.points[point].z},
                 batch.first_vertex + point};
  if (rules_->half == Point{}) return site;
  const WorldPoint place = origin_ + site.at;
  const int64_t inland =
      std::min(rules_->half.x - std::abs(place.x), rules_->half.z - std::abs(place.z));
  if (rules_->grounded_border && inland <= 0) return std::nullopt;
  site.by_border = inland < 2 * kLooseCircumradius;
  return site;
}

inline uint32_t CoverFinder::SlotOf(const ShapeSite& site) {
  uint32_t& slot = slots_[site.vertex];
  if (slot == kAbsent) {
    slot = covers_.size();
    covers_.push_back({site});
  }
  return slot;
}

inline void CoverFinder::AddGap(const ShapeSite& site, uint32_t strip, double gap) {
  const uint32_t slot = SlotOf(site);
  SiteCover& cover = covers_[slot];
  cover.strip = gap < cover.gap ? strip : cover.strip;
  cover.gap = std::min(cover.gap, gap);
  gaps_.push_back({slot, strip, gap});
}

// A match's strips take every site that the index gives, so its maps depend on the index's cells.
void CoverFinder::FindForMatch(const Earthwork& work) {
  if (sites_.empty()) {
    Box area;
    for (const PointBatch& batch : batches_) {
      for (uint32_t point = 0; point < batch.points.size(); ++point) {
        const std::optional<ShapeSite> site = SiteAt(batch, point);
        if (!site) continue;
        sites_.push_back(*site);
        area = area.Joined({site->at, site->at + Point{1, 1}});
      }
    }
    // A planner's few probes may lie many kilometres apart.
    const auto span =
        static_cast<uint32_t>(std::max(area.max.x - area.min.x, area.max.z - area.min.z));
    index_.Fill(sites_,
                std::max<int>(kMatchCellShift, layout_ == nullptr ? std::bit_width(span / 64) : 0));
  }
  for (uint32_t index = 0; index < work.strips.size(); ++index) {
    const Capsule& capsule = work.strips[index].capsule;
    const double reach = rules_->ReachOf(work, work.strips[index]);
    index_.ForEachNear(
        BoxAround(capsule.a, capsule.b, capsule.radius + reach).Moved(Point{} - shift_),
        [&](uint32_t site) { AddGap(sites_[site], index, capsule.GapTo(At(sites_[site].at))); });
  }
}

// Of strips with one level and one berm, only the nearest matters to a point.
void CoverFinder::FindInBatch(const Earthwork& work, const PointBatch& batch, const Sample* samples,
                              float* dampness) {
  const double near = std::max(rules_->EaseOf(work) / kLeastSteepness, kLongestEdge + 1);
  const double per_level = rules_->SkirtPerLevel(work);
  const double damp_reach = work.dampens && dampness != nullptr ? kDampReach : 0;
  for (size_t next = 0; next < strips_.size();) {
    const Strip& first = work.strips[strips_[next].first];
    const double far = rules_->ReachOf(work, first);
    const double reach = std::max(std::min(far, near), far - per_level * batch.lowest_level);
    const Box around = batch.extent.Grown(1 + static_cast<int32_t>(std::max(reach, damp_reach)));
    run_.clear();
    for (; next < strips_.size(); ++next) {
      const auto& [index, box] = strips_[next];
      const Strip& strip = work.strips[index];
      if (strip.level != first.level || strip.berm != first.berm) break;
      if (box.Meets(around)) run_.emplace_back(strip.capsule, index);
    }
    if (run_.empty()) continue;
    const PickRules pick{static_cast<float>(std::min(far, near)) + kPickSlack,
                         static_cast<float>(far) + kPickSlack, static_cast<float>(per_level),
                         batch.sure_level, static_cast<float>(damp_reach)};
    const size_t count = PickNearStrips(
        batch.points, samples + batch.first_vertex, batch.corner + shift_, run_, pick,
        picked_.data(), nearest_.data(), damp_reach > 0 ? dampness + batch.first_vertex : nullptr);
    for (const uint32_t point : std::span(picked_.data(), count)) {
      const std::optional<ShapeSite> site = SiteAt(batch, point);
      if (!site || !batch.extent.Contains(site->at)) continue;
      const double gap = work.strips[nearest_[point]].capsule.GapTo(At(site->at));
      if (gap <= far) AddGap(*site, nearest_[point], gap);
    }
  }
}

// A point is inside the polygon if an odd number of sides lie to its east.
void CoverFinder::Fill(const Earthwork& work, const PointBatch& batch) {
  const Box box = batch.extent.Moved(shift_);
  sides_.clear();
  for (const Strip& strip : work.strips) {
    const Box own = BoxAround(strip.capsule.a, strip.capsule.b, 0);
    if (own.min.z < box.max.z && own.max.z > box.min.z && own.max.x > box.min.x) {
      sides_.push_back(strip.capsule);
    }
  }
  const Box within = batch.extent.Clipped({work.bounds.min - origin_, work.bounds.max - origin_});
  for (uint32_t point = 0; point < batch.points.size() && !sides_.empty(); ++point) {
    const std::optional<ShapeSite> site = SiteAt(batch, point);
    if (!site || !within.Contains(site->at)) continue;
    const auto crosses = [at = At(site->at)](const Capsule& side) { return RayCrosses(at, side); };
    if (std::ranges::count_if(sides_, crosses) % 2 != 0) covers_[SlotOf(*site)].enclosed = true;
  }
}

// A ghost looks at the faces around its home, so the two agree.
Coverage CoverFinder::CoverageByFaces(const SiteCover& cover, double edge) const {
  const uint32_t home = layout_->Home(cover.site.vertex);
  if (home == kAbsent) return Coverage::kOutside;
  const Tile& tile = layout_->TileOf(home);
  const std::span<const uint16_t> fan = tile.Fan(PointOf(home));
  const bool open = (tile.links[PointOf(home)] & Tile::kOnOutline) != 0;
  const uint32_t* const slots = &slots_[VertexOf(SquareOf(home))];
  const auto gap_of = [&](uint32_t point) {
    return slots[point] == kAbsent ? SiteCover().gap : covers_[slots[point]].gap;
  };
  const Vec2 at = At(cover.site.at);
  const auto is_touched = [&](uint32_t right, uint32_t left) {
    const auto place = [&](uint32_t point) {
      return at + ToVec2(tile.At(point) - tile.At(PointOf(home)));
    };
    const Box face = Box{cover.site.at, cover.site.at}.Grown(1 + static_cast<int32_t>(edge));
    return std::ranges::any_of(touching_, [&](const std::pair<Box, Capsule>& each) {
      return each.first.Meets(face) && Touches(each.second, at, place(right), place(left));
    });
  };
  double least = SiteCover().gap;
  for (const uint32_t point : fan) least = std::min(least, gap_of(point));
  Coverage coverage = least <= 0 ? Coverage::kCorner : Coverage::kOutside;
  // Every place in a face is within its circumradius of a corner, and `edge` is twice the greatest.
  if ((least <= 0 ? cover.gap : std::min(least, cover.gap)) > edge / 2) return coverage;
  for (size_t i = open ? 1 : 0; i < fan.size(); ++i) {
    const uint32_t right = fan[(i == 0 ? fan.size() : i) - 1];
    const double nearest = std::min(gap_of(right), gap_of(fan[i]));
    const Coverage gives = cover.gap <= nearest ? Coverage::kInside : Coverage::kCorner;
    if (gives > coverage && std::min(nearest, cover.gap) <= edge / 2 && is_touched(right, fan[i])) {
      coverage = gives;
    }
  }
  return coverage;
}

// The covers of a square follow each other.
void CoverFinder::AddTouchedFaces(const Earthwork& work) {
  uint32_t square = kAbsent;
  for (SiteCover& cover : covers_) {
    const double edge = cover.site.by_border ? kLongestEdge : rules_->edge;
    if (cover.gap <= 0 || cover.gap > edge) continue;
    if (std::exchange(square, SquareOf(cover.site.vertex)) != SquareOf(cover.site.vertex)) {
      const Box near = layout_->squares[square].Extent().Grown(2 + 2 * kLooseCircumradius);
      touching_.clear();
      for (const auto& [index, box] : strips_) {
        if (box.Meets(near)) touching_.emplace_back(box, work.strips[index].capsule);
      }
    }
    cover.coverage = CoverageByFaces(cover, edge);
  }
}

void CoverFinder::Find(const Earthwork& work, const Sample* samples, float* dampness) {
  shift_ = origin_ - work.origin;
  ForgetCovers();
  strips_.clear();
  if (work.drawn) {
    const Box reached = extent_.Grown(1 + static_cast<int32_t>(work.reach));
    for (uint32_t index = 0; index < work.strips.size(); ++index) {
      const auto& [a, b, radius] = work.strips[index].capsule;
      const Box box = BoxAround(a, b, radius).Moved(Point{} - shift_);
      if (box.Meets(reached)) strips_.emplace_back(index, box);
    }
    const Box bounds{work.bounds.min - origin_, work.bounds.max - origin_};
    for (const PointBatch& batch : batches_) {
      if (!bounds.Meets(batch.extent)) continue;
      FindInBatch(work, batch, samples, dampness);
      if (work.filled) Fill(work, batch);
    }
  } else {
    FindForMatch(work);
  }
  for (SiteCover& cover : covers_) {
    if (cover.enclosed) cover.gap = -cover.gap;
    cover.gap = std::max(cover.gap, -kMostDepth);
    if (cover.gap <= 0) cover.coverage = Coverage::kInside;
  }
  if (work.drawn && layout_ != nullptr) AddTouchedFaces(work);
}

}  // namespace terrace
