#include "core/faces/finish.h"

#include <algorithm>
#include <array>
#include <vector>

namespace terrace {
namespace {

// No triangle is thinner than this.
constexpr double kLeastAltitude = kSpacingUnits / 5.0;
constexpr int kSearchesBeforeIndex = 12;
constexpr int kFaceCellShift = 9;

struct Triangle {
  std::array<Point, 3> at;
  std::array<double, 3> y{};
};

Triangle TriangleOf(const Chunk& chunk, uint32_t face) {
  Triangle triangle;
  auto& [at, y] = triangle;
  for (int k = 0; k < 3; ++k) {
    const int16_t* position = &chunk.positions[3 * chunk.indices[3 * face + k]];
    at[k] = {position[0], position[2]};
    y[k] = position[1];
  }
  return triangle;
}

bool Holds(const std::array<Point, 3>& at, Point p, OnEdge on_edge) {
  for (int k = 0; k < 3; ++k) {
    const int64_t side = Orient(at[k], at[(k + 1) % 3], p);
    if (side < 0 || (side == 0 && on_edge == OnEdge::kOneFace && at[k] < at[(k + 1) % 3])) {
      return false;
    }
  }
  return true;
}

// By barycentric coordinates. At a lattice point, their products with the heights are whole
// numbers, and exact.
double HeightAt(const Triangle& triangle, Vec2 p) {
  const auto& [at, y] = triangle;
  const Vec2 a = ToVec2(at[0]);
  const Vec2 b = ToVec2(at[1]);
  const Vec2 c = ToVec2(at[2]);
  return (y[0] * Cross(b - p, c - p) + y[1] * Cross(p - a, c - a) + y[2] * Cross(b - a, p - a)) /
         Cross(b - a, c - a);
}

// Adding 0 turns -0 into 0.
float InMetres(const FaceRules& rules, double height) {
  return static_cast<float>(height * rules.terraces.height_unit + 0.0);
}

void Stand(const FaceRules& rules, Placement placement, Point at, double height, Chunk& chunk) {
  placement.x = static_cast<float>(at.x * rules.unit);
  placement.y = InMetres(rules, height);
  placement.z = static_cast<float>(at.z * rules.unit);
  chunk.placements.push_back(placement);
}

}  // namespace

double SteepnessOf(const Chunk& chunk, uint32_t face) {
  const Triangle triangle = TriangleOf(chunk, face);
  return Steepness(triangle.at, triangle.y);
}

void MarkSteepFaces(const FaceRules& rules, uint32_t count, Chunk& chunk) {
  const bool any = rules.look != Look::kTerraced ||
                   2 * rules.terraces.jitter > kLeastAltitude * rules.walkable_gradient;
  if (!any && rules.ramp_gradient <= rules.walkable_gradient) return;
  for (uint32_t i = 0; i < count; ++i) {
    Face& face = chunk.faces[i];
    if ((any || face.Kind() == FaceKind::kRamp) &&
        SteepnessOf(chunk, i) > rules.walkable_gradient) {
      face.bits &= ~Face::kWalkable;
    }
  }
}

// An object's triangle has one level, and no ramp has moved its corners.
void AddPlacements(const FaceRules& rules, const Land& land, uint32_t index, Chunk& chunk) {
  const Layout& layout = land.layout;
  const Point corner = layout.ChunkCorner(index);
  chunk.placements.clear();
  for (const Spot& spot : land.spots[index]) {
    Triangle triangle;
    for (int k = 0; k < 3; ++k) {
      triangle.at[k] = layout.At(spot.corners[k]);
      triangle.y[k] = rules.terraces.GroundAt(rules.look, land.samples[spot.corners[k]],
                                              layout.InWorld(triangle.at[k]));
    }
    Stand(rules,
          {.id = spot.id,
           .type = spot.type,
           .yaw = spot.yaw,
           .scale = spot.scale,
           .radius = spot.radius},
          spot.at - corner, HeightAt(triangle, ToVec2(spot.at)), chunk);
  }
}

std::optional<uint32_t> FaceFinder::At(Point at, OnEdge on_edge) {
  if (++searches_ == kSearchesBeforeIndex) {
    std::vector<Box> boxes(count_);
    for (uint32_t face = 0; face < count_; ++face) {
      const auto [a, b, c] = TriangleOf(chunk_, face).at;
      boxes[face] = Box{a, a}.Joined({b, b}).Joined({c, c}).Grown(1);
    }
    index_ = BoxIndex(boxes, kFaceCellShift, 2 * kSpacingUnits);
  }
  std::optional<uint32_t> first;
  const auto look_at = [&](uint32_t face) {
    const auto x = [&](int k) { return chunk_.positions[3 * chunk_.indices[3 * face + k]] - at.x; };
    // Nearly every face lies wholly to the west or the east.
    if ((x(0) & x(1) & x(2)) < 0 || (-x(0) & -x(1) & -x(2)) < 0) return;
    if (Holds(TriangleOf(chunk_, face).at, at, on_edge))
      first = std::min(face, first.value_or(face));
  };
  if (searches_ >= kSearchesBeforeIndex) {
    index_.ForEachNear({at, at + Point{1, 1}}, look_at);
  } else {
    for (uint32_t face = 0; face < count_ && !first; ++face) look_at(face);
  }
  return first;
}

float GroundHeight(const FaceRules& rules, const Chunk& chunk, uint32_t face, Vec2 at) {
  return InMetres(rules, HeightAt(TriangleOf(chunk, face), at));
}

void AddPlacedObject(const FaceRules& rules, const PlacedObject& object, FaceFinder& faces,
                     Chunk& chunk) {
  const Box reach = Box{{}, {kChunkUnits, kChunkUnits}}.Grown(2 * kLooseCircumradius);
  if (!reach.Contains(object.at)) return;
  if (const std::optional<uint32_t> face = faces.At(object.at, OnEdge::kOneFace)) {
    Stand(rules, object.placement, object.at, HeightAt(TriangleOf(chunk, *face), ToVec2(object.at)),
          chunk);
  }
}

}  // namespace terrace
