// Finds out how each vertex near an earthwork lies to it. Lengths are lattice units.
#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "core/shapes/nearest_strips.h"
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

// Points that earthworks may change, and that lie close together: those of a square, or a run of a
// planner's probes.
struct PointBatch {
  std::span<const TilePoint> points;  // With kMaxLanes spare entries.
  Point corner;                       // That they count from.
  uint32_t first_vertex = 0;
  Box extent;  // Those beyond it do not count.
  // No earthwork takes a point lower than this, unless it is lower already.
  int sure_level = 0;
  int lowest_level = 0;  // Nor lower than this.
};

struct SiteCover {
  ShapeSite site;
  uint32_t strip = 0;                               // The nearest.
  double gap = std::numeric_limits<double>::max();  // To the outline; negative within it.
  Coverage coverage = Coverage::kOutside;
  bool enclosed = false;
};

// A point, and the nearest of some strips that have one level and one berm.
struct StripGap {
  uint32_t cover = 0;
  uint32_t strip = 0;
  double gap = 0;
};

// Reuses its memory from one call to the next.
class CoverFinder {
 public:
  // The batches count from `origin`, and outlive the calls that follow. With no layout their points
  // have no faces, so only those within an outline are covered.
  void Start(const ShapeRules& rules, WorldPoint origin, std::span<const PointBatch> batches,
             uint32_t vertex_end, const Layout* layout);

  // Finds every point that the earthwork may change, and some others. `samples` are per vertex, and
  // so is `dampness`, which the earthwork raises if it dampens.
  void Find(const Earthwork& work, const Sample* samples, float* dampness);

  // Of the latest earthwork.
  std::span<const SiteCover> covers() const { return covers_; }
  std::span<const StripGap> gaps() const { return gaps_; }
  // Where a place is, from its origin.
  Vec2 At(Point place) const { return ToVec2(place + shift_); }

 private:
  // Nothing for a point on or beyond a grounded border.
  std::optional<ShapeSite> SiteAt(const PointBatch& batch, uint32_t point) const;
  uint32_t SlotOf(const ShapeSite& site);
  void AddGap(const ShapeSite& site, uint32_t strip, double gap);
  void ForgetCovers();

  void FindForMatch(const Earthwork& work);
  void FindInBatch(const Earthwork& work, const PointBatch& batch, const Sample* samples,
                   float* dampness);
  void Fill(const Earthwork& work, const PointBatch& batch);
  Coverage CoverageByFaces(const SiteCover& cover, double edge) const;
  void AddTouchedFaces(const Earthwork& work);

  const ShapeRules* rules_ = nullptr;
  WorldPoint origin_;
  std::span<const PointBatch> batches_;
  Box extent_;  // Of all batches.
  const Layout* layout_ = nullptr;
  Buffer<uint32_t> slots_;  // Per vertex: its index in `covers_`, or kAbsent.

  // Of the earthwork in hand.
  Point shift_;                                   // From the batches' coordinates to its own.
  std::vector<std::pair<uint32_t, Box>> strips_;  // Those that reach a batch, and the box of each.
  std::vector<SiteCover> covers_;
  std::vector<StripGap> gaps_;

  std::vector<QuickStrip> run_;
  std::vector<Capsule> sides_;
  std::vector<std::pair<Box, Capsule>> touching_;  // Those that may touch the faces of a square.
  std::array<uint32_t, kMostTilePoints + kMaxLanes> picked_;
  std::array<uint32_t, kMostTilePoints + kMaxLanes> nearest_;

  // For the strips of a match, from the first on.
  std::vector<ShapeSite> sites_;
  SiteGrid index_;
};

}  // namespace terrace
