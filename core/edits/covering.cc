// An edit pins every corner of the faces that it touches, and a later edit that sets a level
// replaces the pins that it meets. Only the pins that remain shape the land, so an edit within
// such a later one has no effect on the ground.
#include <algorithm>

#include "core/drafting/outline.h"
#include "core/edits/edit.h"
#include "core/edits/effects.h"

namespace terrace {
namespace {

// In lattice units: more than rounding can make of a distance.
constexpr double kCoverSlack = 1;

bool HasSameLine(const Earthwork& one, const Earthwork& other) {
  return one.origin == other.origin && one.filled == other.filled &&
         std::ranges::equal(one.strips, other.strips, [](const Strip& a, const Strip& b) {
           return a.capsule.a == b.capsule.a && a.capsule.b == b.capsule.b;
         });
}

// Whether the outline of `inner` lies within that of `outer`, both with their verges and without.
bool Holds(const Earthwork& outer, const Earthwork& inner) {
  const double spare = outer.strips[0].capsule.radius - inner.strips[0].capsule.radius;
  const double least_spare = std::min(spare, spare - outer.verge + inner.verge);
  if (HasSameLine(outer, inner)) return least_spare >= 0;
  const Vec2 shift = ToVec2(inner.origin - outer.origin);
  if (outer.filled) {
    return std::ranges::all_of(inner.strips, [&](const Strip& strip) {
      const Capsule moved{strip.capsule.a + shift, strip.capsule.b + shift, strip.capsule.radius};
      return outer.Encloses(moved.a) && std::ranges::all_of(outer.strips, [&](const Strip& side) {
               return side.capsule.GapTo(moved) >= kCoverSlack;
             });
    });
  }
  // A capsule is convex, so it holds whatever lies between points that it holds.
  return std::ranges::any_of(outer.strips, [&](const Strip& holder) {
    const Capsule line{holder.capsule.a, holder.capsule.b};
    return std::ranges::all_of(inner.strips, [&](const Strip& strip) {
      return std::max(line.GapTo(strip.capsule.a + shift), line.GapTo(strip.capsule.b + shift)) <=
             least_spare - kCoverSlack;
    });
  });
}

// 1 for scattered objects, and 2 for all.
int ClearingOf(const Shape& shape) { return shape.clear_objects ? 2 : HasSurface(shape) ? 1 : 0; }

// Paving and water merge with what of their own kind is beneath them, so they cover only that kind.
// Whether water is a lake or the sea depends on the land, so it covers only its very repeat.
bool ReplacesGround(const Shape& later, const Shape& earlier) {
  if (!SetsLevel(later) || later.water) return false;
  return later.surface == FaceSurface::kNatural || earlier.surface != FaceSurface::kNatural;
}

}  // namespace

bool Covers(const Edit& later, const Edit& earlier) {
  if (later.id <= earlier.id || !later.outline->bounds.Meets(earlier.outline->bounds)) return false;
  if (earlier.shape && earlier.shape->object) return false;
  const bool shifts = earlier.shape && ShiftsLevel(*earlier.shape);
  if (!shifts && later.content == earlier.content) return true;
  if (!later.shape || !earlier.shape) return false;
  const Shape& top = *later.shape;
  const Shape& bottom = *earlier.shape;
  // Grading cuts a road into other strips, which round differently.
  if (IsGradedRoad(top) || IsGradedRoad(bottom)) return false;
  return ClearingOf(top) >= ClearingOf(bottom) &&
         (!ChangesGround(bottom) || ReplacesGround(top, bottom)) &&
         Holds(*later.outline, *earlier.outline);
}

}  // namespace terrace
