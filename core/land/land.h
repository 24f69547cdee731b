// A block of terrain as the stages hand it on: the layout, and what each stage found out about it.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/base/buffer.h"
#include "core/land/color.h"
#include "core/land/sample.h"
#include "core/tiles/layout.h"

namespace terrace {

// A triangle of a tile with one or two corners on the level above its own.
struct Step {
  static constexpr std::array<uint8_t, 8> kFrom{0, 0, 0, 0, 0, 2, 1, 0};
  static constexpr std::array<uint8_t, 8> kTo{0, 0, 0, 1, 0, 0, 2, 0};

  uint16_t bits = 0;

  static Step Of(uint32_t triangle, uint32_t high_corners) {
    return {static_cast<uint16_t>(triangle << 3 | high_corners)};
  }
  uint32_t Triangle() const { return bits >> 3; }
  bool IsHigh(uint32_t corner) const { return (bits >> corner & 1) != 0; }
  // If two corners are high, a wall may stand on the edge from one to the other.
  bool HasHighEdge() const { return From() != To(); }
  uint32_t From() const { return kFrom[bits & 7]; }
  uint32_t To() const { return kTo[bits & 7]; }
};

// The triangles of one square of the block.
struct Ground {
  Sample least = 0;  // Of its used points.
  Sample most = 0;
  Buffer<Sample> floors;  // Per triangle, unless it is uniform.
  Buffer<Step> steps;

  // Whether it has one level and one theme.
  bool Uniform() const { return (least ^ most) >> kThemeShift == 0; }
};

// A rectangle in lattice units.
struct Ramp {
  Vec2 center;
  Vec2 uphill;             // Of unit length.
  double half_length = 0;  // Of the slope, without its aprons.
  double half_width = 0;
  double apron = 0;
  int foot_level = 0;

  // z is the distance uphill from the centre, and x that to the left.
  Vec2 Local(Vec2 p) const { return {Dot(p - center, Left(uphill)), Dot(p - center, uphill)}; }
};

// The level of a vertex that is part of the way up a ramp.
inline constexpr int kOnRamp = kMaxLevels;

// What a ramp changes. It names points by where the layout has them, which holds for every tile.
struct RampCut {
  // A point that was moved, or that is a corner of the slope.
  struct Post {
    Point point;
    Point at;
    int level = -1;  // Of the slope there: its foot's, kOnRamp or its top's. Otherwise negative.
    int32_t y = 0;
  };
  // A triangle of the slope, or of the level path at either end.
  struct Piece {
    Point from;  // The ends of its first edge.
    Point to;
    bool slope = false;
    uint32_t ground_share = 256;  // In 256ths: how much of its own colour shows through the path's.
  };
  // An edge between the slope and the ground. The lower of the two is on its left.
  struct Side {
    Point from;
    Point to;
    bool slope_is_lower = false;
  };

  Ramp ramp;
  Box box;  // Holds all of its points.
  std::vector<Post> posts;
  std::vector<Piece> pieces;
  std::vector<Side> sides;
  bool on_road = false;
};

// In point spacings, the most ground that a scattered object may block, and in lattice units how
// far from its vertex that may reach.
inline constexpr int32_t kMostObjectRadius = 8;
inline constexpr int32_t kMostObjectReach = (kMostObjectRadius + 2) * kSpacingUnits;

// An object before it gets its height.
struct Spot {
  uint64_t id = 0;
  std::array<uint32_t, 3> corners{};  // Of the triangle that it stands on. The first is at home.
  Point at;
  uint32_t type = 0;
  float yaw = 0;
  float scale = 0;
  float radius = 0;  // Metres.
};

// An object that a shape puts at a place.
struct PlacedObject {
  Point at;
  Placement placement;  // With no position yet.
};

inline bool IsPaved(FaceSurface surface) { return surface >= FaceSurface::kRoad; }
inline bool IsWater(FaceSurface surface) {
  return surface == FaceSurface::kRiver || surface == FaceSurface::kLake;
}

// What shapes have made of a vertex, beyond its sample.
struct Mark {
  // The shape that gave it its surface. A later one has a greater number.
  uint32_t shape = 0;
  std::optional<PackedColor> color;  // That shape's own.
  FaceSurface surface = FaceSurface::kNatural;
  int16_t gap = 0;  // Lattice units to the edge of that surface; negative within it.
  // It is a corner of a face that a shape has levelled, so no later easing and no ramp may move it.
  bool fixed = false;
  uint8_t least_level = 0;  // Any lower, and level repair would take an earlier shape down with it.
  // The same two, for the earthworks that are kept.
  bool kept = false;
  uint8_t kept_level = 0;

  // Part of the way up one of a road's ramps: its index in `Land::road_ramps`, and the height.
  int32_t ramp = -1;
  int16_t y = 0;

  // Paved ground has no jitter.
  bool Paved() const { return IsPaved(surface); }
};

// In lattice units. The default stands for any distance beyond those that were measured.
struct Distances {
  uint16_t water = UINT16_MAX;
  uint16_t wall = UINT16_MAX;
};

// The two themes that the climate gives a vertex's colour from.
struct ThemeBlend {
  uint32_t bits = 0;

  int First() const { return bits & 15; }
  int Second() const { return bits >> 4 & 15; }
  uint32_t Share() const { return bits >> 8; }  // The second's, in 256ths.

  template <typename ColorOfTheme>
  PackedColor Mix(ColorOfTheme color_of) const {
    if (Share() == 0) return color_of(First());
    return MixColors(color_of(First()), color_of(Second()), Share());
  }
};

struct ClimateAt {
  float* temperature;
  float* moisture;
};

struct Land {
  Layout layout;
  Buffer<Sample> samples;       // Per vertex. A ghost has the same as its home.
  std::vector<Ground> grounds;  // Per square. Not for the smooth look.

  // Per vertex, if the map has a climate.
  Buffer<float> temperatures;
  Buffer<float> moistures;
  Buffer<float> dampnesses;  // From 1 beside a river or a lake to 0. Empty if none is near.
  Buffer<ThemeBlend> blends;
  bool blended = false;

  // Per square: whether a drawn shape may have changed it. Only then do its vertices have marks.
  std::vector<bool> marked;
  Buffer<Mark> marks;  // Per vertex. A ghost has the same as its home.
  std::vector<Ramp> road_ramps;

  Buffer<Distances> distances;  // Per vertex at home, if any object rule asks for them.

  // Those of the whole block, and then those of the chunk in hand.
  std::vector<RampCut> cuts;
  size_t block_cuts = 0;
  bool lacks_needed_ramp = false;  // One that was planned did not fit the facets.

  std::vector<std::vector<Spot>> spots;  // Per chunk of the block.
  std::vector<PlacedObject> placed;      // In and around the block.

  int Level(uint32_t vertex) const { return LevelOf(samples[vertex]); }
  // The marks of a square's points, or null if it has none.
  const Mark* MarksOf(uint32_t square) const {
    return marked[square] ? &marks[VertexOf(square)] : nullptr;
  }
  // Gives the points of a square empty marks, unless they have some.
  void StartMarks(uint32_t square) {
    if (marked[square]) return;
    marked[square] = true;
    marks.Resize(layout.VertexEnd());
    // A copy takes a third of the time of filling them field by field.
    static const std::array<Mark, kMostTilePoints> kEmpty{};
    std::copy_n(kEmpty.begin(), layout.squares[square].tile.points.size(),
                &marks[VertexOf(square)]);
  }
  bool IsFixed(uint32_t vertex) const { return marked[SquareOf(vertex)] && marks[vertex].fixed; }
};

}  // namespace terrace
