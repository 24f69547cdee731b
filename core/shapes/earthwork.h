// A shape as the generator takes it, whoever planned it: an outline made of capsules, and what
// happens within it. Lengths are lattice units, and positions count from the earthwork's origin.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "core/land/land.h"
#include "core/land/terraces.h"
#include "core/math/capsule.h"
#include "core/math/world.h"

namespace terrace {

// A piece of an outline: a stretch of road, the side of a polygon, or with equal ends a disc.
struct Strip {
  Capsule capsule;
  int level = 0;
  double berm = 0;  // How much farther out the ground may be higher, but not lower.
};

// A slope that a road climbs. It takes the road's vertices that are nearest to one of these strips.
struct RoadRamp {
  Ramp ramp;
  uint32_t first_strip = 0;
  uint32_t end_strip = 0;
};

enum class GroundEffect {
  kNone,
  kLevel,  // Each vertex takes the level of the nearest strip.
  kRaise,
};

struct Earthwork {
  WorldPoint origin;
  std::vector<Strip> strips;
  bool filled = false;  // The strips are the sides of a polygon, whose inside counts too.
  // A drawn outline takes every face that it touches, and leaves marks. A match's strips take only
  // the vertices within them, and are made wider instead.
  bool drawn = true;

  GroundEffect effect = GroundEffect::kNone;
  int raise = 0;
  // A planner that knows the land around to be on this level or above ends the skirt there, and
  // checks the result. Its skirt is then as steep as can be, and the land gives way the least.
  std::optional<int> footing;
  double ease =
      0;  // The distance over which the land around gives way, if that is above the least.
  FaceSurface surface = FaceSurface::kNatural;
  std::optional<PackedColor> color;
  double verge = 0;  // How much of the outline's edge keeps the colour of the ground.
  bool clears_objects = false;
  bool dampens = false;  // The land around it, for the climate.
  // One that yields leaves alone the vertices of an earlier one that is kept, unless it only paves
  // or bridges them.
  bool kept = false;
  bool yields = false;
  std::vector<RoadRamp> ramps;
  std::vector<PlacedObject> objects;

  // Set by ShapeRules::SetReach. It changes nothing farther than `reach` from its outline.
  double reach = 0;
  WorldBox bounds;

  // Whether it may change anything in `box`.
  bool Reaches(const WorldBox& box) const;
  // Whether `p` is inside its polygon. False if it has none.
  bool Encloses(Vec2 p) const;
  // The distance from its outline; negative or 0 within it.
  double GapTo(const Capsule& other) const;
};

using SharedEarthworks = std::shared_ptr<const std::vector<Earthwork>>;

size_t EarthworkBytes(const std::vector<Earthwork>& works);

// Appends, in order, those of the lists that may change anything in `box`.
void AddReaching(std::span<const SharedEarthworks> lists, const WorldBox& box,
                 std::vector<const Earthwork*>& works);

bool AnyReaches(std::span<const Earthwork* const> works, const WorldBox& box);

// Puts a vertex of a road on the slope that it is between the ends of, if there is one. `strip` is
// its nearest, and `first_ramp` the index of the road's first in `Land::road_ramps`.
void MarkSlope(const Earthwork& road, const Terraces& terraces, uint32_t strip, Vec2 at,
               size_t first_ramp, Mark& mark);

// Whether the ray from `p` towards +x crosses a polygon's side. An odd count puts `p` inside.
inline bool RayCrosses(Vec2 p, const Capsule& side) {
  return (side.a.z > p.z) != (side.b.z > p.z) &&
         (Cross(side.b - side.a, p - side.a) < 0) == (side.b.z > side.a.z);
}

}  // namespace terrace
