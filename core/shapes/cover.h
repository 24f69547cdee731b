// Finds out how each vertex near an earthwork lies to it. Lengths are lattice units.
#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "core/math/box_index.h"
#include "core/shapes/shape_rules.h"
#include "core/shapes/site_grid.h"

namespace terrace {

enum class Coverage : uint8_t {
  kOutside,
  kCorner,  // Of a face that the outline touches, and that has another corner for its level.
  kInside,  // Within the outline, or the nearest corner of a touched face that has none within.
};

// Depths within an outline count up to this.
inline constexpr double kMostDepth = 7 * kSpacingUnits;

struct SiteCover {
  uint32_t site = 0;
  uint32_t vertex = 0;
  uint32_t strip = 0;                               // The nearest.
  double gap = std::numeric_limits<double>::max();  // To the outline; negative within it.
  Coverage coverage = Coverage::kOutside;
  bool enclosed = false;
};

// Reuses its memory from one call to the next.
class CoverFinder {
 public:
  // The sites count from `origin`, and outlive the calls that follow. With no layout they have no
  // faces, so only those within an outline are covered.
  void Start(WorldPoint origin, std::span<const ShapeSite> sites, uint32_t vertex_end,
             const Layout* layout);

  // Gives every site within the earthwork's reach, and some others. Calls `near(slot, site,
  // strip, gap)` for each strip that may reach a site, where `slot` is the index of its cover.
  template <typename Near>
  std::span<const SiteCover> Find(const ShapeRules& rules, const Earthwork& work, Near near) {
    Begin(work);
    for (uint32_t index = 0; index < work.strips.size(); ++index) {
      const Strip& strip = work.strips[index];
      const Capsule capsule = strip.capsule;
      const double reach = rules.ReachOf(work, strip);
      // A match's strips take every site that the index gives.
      const double farthest = work.drawn ? capsule.radius + reach : 0x1p31;
      ForEachNear(capsule, reach, [&](uint32_t site) {
        const double squared = capsule.a == capsule.b
                                   ? Dot(At(site) - capsule.a, At(site) - capsule.a)
                                   : SquaredDistanceToSegment(At(site), capsule.a, capsule.b);
        if (squared > farthest * farthest) return;
        const double gap = std::sqrt(squared) - capsule.radius;
        const uint32_t slot = SlotOf(site);
        SiteCover& cover = covers_[slot];
        cover.strip = gap < cover.gap ? index : cover.strip;
        cover.gap = std::min(cover.gap, gap);
        near(slot, site, strip, gap);
      });
    }
    Finish(rules, work);
    return covers_;
  }

  // Where a site is, from the origin of the latest earthwork.
  Vec2 At(uint32_t site) const { return ToVec2(sites_[site].at + shift_); }

 private:
  static constexpr int kCellShift = 10;

  template <typename Visit>
  void ForEachNear(const Capsule& capsule, double reach, Visit visit) const {
    const Box box = BoxAround(capsule.a, capsule.b, capsule.radius + reach);
    index_.ForEachNear(box.Moved(Point{} - shift_), visit);
  }
  uint32_t SlotOf(uint32_t site) {
    uint32_t& slot = slots_[sites_[site].vertex];
    if (slot == kAbsent) {
      slot = covers_.size();
      covers_.push_back({site, sites_[site].vertex});
    }
    return slot;
  }
  void ForgetCovers();
  void Begin(const Earthwork& work);
  void Fill(const Earthwork& work);
  Coverage CoverageByFaces(const Capsule& capsule, const SiteCover& cover) const;
  void Finish(const ShapeRules& rules, const Earthwork& work);

  WorldPoint origin_;
  std::span<const ShapeSite> sites_;
  const Layout* layout_ = nullptr;
  SiteGrid index_;
  Point shift_;             // From the sites' coordinates to the earthwork's.
  Buffer<uint32_t> slots_;  // Per vertex: its index in `covers_`, or kAbsent.
  std::vector<SiteCover> covers_;
};

}  // namespace terrace
