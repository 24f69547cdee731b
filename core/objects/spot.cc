#include "core/objects/spot.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

#include "core/base/compiler.h"
#include "core/math/hash.h"

namespace terrace {
namespace {

// An object strays at most this share of the way to the far edge of its triangle.
constexpr double kMostStray = 0.75;

// Sixteen bits of a hash, as a fraction from 0 to 1.
double Share(uint64_t bits, int field) {
  return static_cast<double>((bits >> (16 * field)) & 0xFFFF) * 0x1p-16;
}

// Whether a triangle at `from` belongs to the chunk that this point is in.
bool StaysInChunk(Point from, Point right, Point left) {
  const Point corner{from.x & -kChunkUnits, from.z & -kChunkUnits};
  const Box chunk{corner, corner + Point{kChunkUnits, kChunkUnits}};
  return chunk.Grown(-kLooseCircumradius).Contains(from) ||
         chunk.Contains(Circumcenter(from, from + right, from + left));
}

// Moves the object off its vertex, into one of the triangles around it.
void Stray(const Layout& layout, uint32_t vertex, double offset, Spot& spot) {
  // The difference of two random points of a square has nearly the same odds for every direction.
  const auto byte = [bits = spot.id](int index) {
    return static_cast<int32_t>((bits >> (8 * index)) & 0xFF);
  };
  const Point direction{2 * (byte(0) - byte(1)) + 1, 2 * (byte(2) - byte(3))};
  const Tile& tile = layout.TileOf(vertex);
  const Point center = tile.At(PointOf(vertex));
  const std::span<const uint16_t> fan = tile.Fan(PointOf(vertex));
  // One bit per neighbour that is to the left of the direction. The row's padding is not.
  uint64_t lefts = 0;
  for (uint32_t row = 0; row < tile.row_length; row += Tile::kRow) {
    TERRACE_UNROLL(8)
    for (uint32_t i = 0; i < Tile::kRow; ++i) {
      const Point edge = tile.At(fan.data()[row + i]) - center;
      lefts |= static_cast<uint64_t>(direction.z * edge.x > direction.x * edge.z) << (row + i);
    }
  }
  const size_t slot = std::countr_zero(lefts & ~(lefts << 1 | lefts >> (fan.size() - 1)));
  const uint32_t before = fan[(slot == 0 ? fan.size() : slot) - 1];
  spot.corners = {vertex, VertexOf(SquareOf(vertex), before),
                  VertexOf(SquareOf(vertex), fan[slot])};

  const Point right = tile.At(before) - center;
  const Point left = tile.At(fan[slot]) - center;
  const double to_far_edge =
      static_cast<double>(Cross(right, left)) / static_cast<double>(Cross(direction, left - right));
  const double wanted =
      offset * std::sqrt(Share(spot.id, 2) / static_cast<double>(SquaredLength(direction)));
  const Point step = ToPoint(ToVec2(direction) * std::min(wanted, kMostStray * to_far_edge));
  // Rounding may cross a side of the triangle.
  if (Cross(right, step) >= 0 && Cross(step, left) >= 0 && StaysInChunk(spot.at, right, left)) {
    spot.at = spot.at + step;
  }
}

}  // namespace

std::optional<Spot> MakeSpot(const ScatterRules& rules, const ScatterRule& rule,
                             const Layout& layout, uint32_t vertex) {
  if (PointOf(vertex) >= layout.TileOf(vertex).used_end) return std::nullopt;
  Spot spot;
  spot.at = layout.At(vertex);
  // A cell of half a spacing holds at most one vertex, so the id is unique.
  spot.id = PlacementId(rules.id_seed, IdKind::kScattered, (layout.origin_x + spot.at.x) >> 7,
                        (layout.origin_z + spot.at.z) >> 7);
  const uint64_t bits = Mix64(spot.id);
  spot.type = rule.types[(bits >> 48) * rule.types.size() >> 16];
  spot.yaw = static_cast<float>(Share(bits, 0) * 2 * std::numbers::pi);
  spot.scale = static_cast<float>(rule.min_scale +
                                  (double{rule.max_scale} - rule.min_scale) * Share(bits, 1));
  spot.radius = rule.radius * spot.scale;
  Stray(layout, vertex, rule.offset, spot);

  const Vec2 origin{static_cast<double>(layout.origin_x), static_cast<double>(layout.origin_z)};
  for (const ClearedDisc& disc : rules.clearings) {
    if (Length(disc.center - origin - ToVec2(spot.at)) <
        disc.radius + spot.radius * rules.units_per_metre) {
      return std::nullopt;
    }
  }
  return spot;
}

}  // namespace terrace
