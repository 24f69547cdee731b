// How far an edit can change a map. Lengths are lattice units.
//
//    outline | faces that it touches | steps, one to an edge | what reads the changed vertices
//            |<------- edge -------->|<-- StepHops edges --->|<---------- margin ----------->|
//
// The steps are as many for every edit, since even a shallow one may fill in a deep one.
#pragma once

#include <cstdint>
#include <vector>

#include "core/objects/rules.h"
#include "core/ramps/ramp_rules.h"
#include "core/settings.h"
#include "core/shapes/earthwork.h"

namespace terrace {

// A removal finds its placement within this of the place that it names. A scattered object's id
// names its vertex, from which it strays by a spacing at most.
inline constexpr int32_t kRemovalRoom = 2 * kSpacingUnits;

// An object stands at most this far from the square of its chunk.
inline constexpr int32_t kObjectOverhang = 2 * kLooseCircumradius;

struct EditReach {
  EditReach() = default;
  EditReach(const Settings& settings, const Terraces& terraces, const ScatterRules& scatter,
            const RampRules& ramps);

  // The longest edge that an edit within this box can work along.
  int32_t EdgeNear(const WorldBox& box) const;

  // How far beyond its square a chunk depends on the levels of vertices.
  int32_t Margin(int32_t edge) const;
  // From an outline that changes the ground: to the last vertex that may change, and to the last
  // face or object.
  int32_t ToVertices(int32_t edge) const { return (1 + step_hops) * edge; }
  int32_t ToFaces(int32_t edge) const;

  int step_hops = 0;
  int32_t inland_edge = 0;
  Point half;                 // Of a finite map's land.
  int32_t object_radius = 0;  // Of the widest scattered object.
  // How far a ramp may stick out of a chunk that it is in, and the most that one measures.
  int32_t ramp_overhang = 0;
  int32_t ramp_size = 0;
};

// Appends the chunks of `bounds` whose squares are within `reach` of the outline.
void AddChunksNear(const Earthwork& outline, int32_t reach, const ChunkRect& bounds,
                   std::vector<ChunkCoord>& chunks);

// Holds the outline, without any reach.
WorldBox ExtentOf(const Earthwork& outline);

}  // namespace terrace
