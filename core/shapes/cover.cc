#include "core/shapes/cover.h"

#include <algorithm>
#include <bit>

namespace terrace {
namespace {

bool Touches(const Capsule& capsule, Vec2 a, Vec2 b, Vec2 c) {
  const Vec2 p = capsule.a;
  return std::min({capsule.GapTo({a, b}), capsule.GapTo({b, c}), capsule.GapTo({c, a})}) <= 0 ||
         std::min({Cross(b - a, p - a), Cross(c - b, p - b), Cross(a - c, p - c)}) >= 0;
}

}  // namespace

void CoverFinder::ForgetCovers() {
  for (const SiteCover& cover : covers_) slots_[cover.vertex] = kAbsent;
  covers_.clear();
}

void CoverFinder::Start(WorldPoint origin, std::span<const ShapeSite> sites, uint32_t vertex_end,
                        const Layout* layout) {
  ForgetCovers();
  origin_ = origin;
  sites_ = sites;
  layout_ = layout;
  int shift = kCellShift;
  if (layout == nullptr) {
    // A planner's few probes may lie many kilometres apart.
    Box area;
    for (const ShapeSite& site : sites) area = area.Joined({site.at, site.at + Point{1, 1}});
    const auto span =
        static_cast<uint32_t>(std::max(area.max.x - area.min.x, area.max.z - area.min.z));
    shift = std::max<int>(shift, std::bit_width(span / 64));
  }
  index_.Fill(sites, shift);
  if (slots_.size() < vertex_end) slots_.Assign(vertex_end, kAbsent);
}

void CoverFinder::Begin(const Earthwork& work) {
  shift_ = origin_ - work.origin;
  ForgetCovers();
}

// Each side flips the sites to its west, so those inside the polygon are flipped an odd number of
// times.
void CoverFinder::Fill(const Earthwork& work) {
  const double west = (work.bounds.min - work.origin).x;
  for (const Strip& strip : work.strips) {
    const Capsule& side = strip.capsule;
    ForEachNear({{west, side.a.z}, {std::max(side.a.x, side.b.x), side.b.z}}, 0,
                [&](uint32_t site) {
                  if (At(site).x <= west || !RayCrosses(At(site), side)) return;
                  SiteCover& cover = covers_[SlotOf(site)];
                  cover.enclosed = !cover.enclosed;
                });
  }
}

// A ghost looks at the faces around its home, so the two agree.
Coverage CoverFinder::CoverageByFaces(const Capsule& capsule, const SiteCover& cover) const {
  const uint32_t home = layout_->Home(sites_[cover.site].vertex);
  if (home == kAbsent) return Coverage::kOutside;
  const Tile& tile = layout_->TileOf(home);
  const std::span<const uint16_t> fan = tile.Fan(PointOf(home));
  const bool open = (tile.links[PointOf(home)] & Tile::kOnOutline) != 0;
  const auto gap_of = [&](uint32_t vertex) {
    return slots_[vertex] == kAbsent ? SiteCover().gap : covers_[slots_[vertex]].gap;
  };
  const auto at = [&](uint32_t vertex) { return ToVec2(layout_->At(vertex) + shift_); };
  Coverage coverage = Coverage::kOutside;
  for (size_t i = open ? 1 : 0; i < fan.size(); ++i) {
    const uint32_t right = VertexOf(SquareOf(home), fan[(i == 0 ? fan.size() : i) - 1]);
    const uint32_t left = VertexOf(SquareOf(home), fan[i]);
    const double nearest = std::min(gap_of(right), gap_of(left));
    if (nearest > 0 && !Touches(capsule, at(home), at(right), at(left))) continue;
    if (cover.gap <= nearest) return Coverage::kInside;
    coverage = Coverage::kCorner;
  }
  return coverage;
}

void CoverFinder::Finish(const ShapeRules& rules, const Earthwork& work) {
  if (work.filled) Fill(work);
  for (SiteCover& cover : covers_) {
    if (cover.enclosed) cover.gap = -cover.gap;
    cover.gap = std::max(cover.gap, -kMostDepth);
    if (cover.gap <= 0) cover.coverage = Coverage::kInside;
  }
  if (!work.drawn || layout_ == nullptr) return;

  constexpr double kLongestEdge = 2 * kLooseCircumradius;
  for (const Strip& strip : work.strips) {
    ForEachNear(strip.capsule, kLongestEdge, [&](uint32_t site) {
      const uint32_t slot = slots_[sites_[site].vertex];
      if (slot == kAbsent) return;
      SiteCover& cover = covers_[slot];
      const double edge = sites_[site].by_border ? kLongestEdge : rules.edge;
      if (cover.coverage == Coverage::kInside || cover.gap > edge ||
          strip.capsule.GapTo(At(site)) > edge) {
        return;
      }
      cover.coverage = std::max(cover.coverage, CoverageByFaces(strip.capsule, cover));
    });
  }
}

}  // namespace terrace
