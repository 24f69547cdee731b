#include "core/reshape/footprint.h"

#include <algorithm>
#include <limits>

#include "core/math/box_index.h"
#include "core/shapes/cover.h"

namespace terrace {
namespace {

// So that an outline with no width touches the faces on both sides of an edge that it lies on.
constexpr double kTouchRoom = 0.5;

// Whether a capsule touches a face around one of the tile's own points. `shift` leads from the
// tile's coordinates to the capsule's.
bool TouchesFan(const Capsule& capsule, const Tile& tile, uint32_t point, Point shift) {
  const std::span<const uint16_t> fan = tile.Fan(point);
  const auto at = [&](uint32_t any) { return ToVec2(tile.At(any) + shift); };
  const Vec2 center = at(point);
  const bool open = (tile.links[point] & Tile::kOnOutline) != 0;
  if (open && (capsule.Nears(center, at(fan.front()), kTouchRoom) ||
               capsule.Nears(center, at(fan.back()), kTouchRoom))) {
    return true;
  }
  const Vec2 p = capsule.a;
  Vec2 right = at(open ? fan.front() : fan.back());
  for (const uint32_t next : fan.subspan(open ? 1 : 0)) {
    const Vec2 left = at(next);
    if (capsule.Nears(right, left, kTouchRoom) ||
        std::min({Cross(right - center, p - center), Cross(left - right, p - right),
                  Cross(center - left, p - left)}) >= 0) {
      return true;
    }
    right = left;
  }
  return false;
}

}  // namespace

void Footprint::AddSquare(const Layout& layout, uint32_t square, const Earthwork& work,
                          int32_t edge) {
  const Tile& tile = layout.squares[square].tile;
  const WorldPoint corner = layout.Origin() + layout.squares[square].corner;
  const Point shift = corner - work.origin;
  // The depth within a polygon is the distance to its sides.
  const double room = work.filled ? std::max<double>(edge, kMostDepth) : edge;
  strips_.clear();
  for (uint32_t i = 0; i < work.strips.size(); ++i) {
    const Capsule& c = work.strips[i].capsule;
    if (BoxAround(c.a, c.b, c.radius + room + 1).Meets(kTileBox.Moved(shift))) strips_.push_back(i);
  }
  if (strips_.empty() && !work.filled) return;

  const Box near = Box{work.bounds.min - corner, work.bounds.max - corner}.Grown(edge + 1);
  const auto width = static_cast<uint32_t>(near.max.x - near.min.x);
  const auto depth = static_cast<uint32_t>(near.max.z - near.min.z);
  for (uint32_t point = 0; point < tile.own_end; ++point) {
    const Point from = tile.At(point) - near.min;
    // One test that is nearly always false costs less than two that are hard to predict.
    const int outside =
        int{static_cast<uint32_t>(from.x) >= width} | int{static_cast<uint32_t>(from.z) >= depth};
    if (outside != 0 || !tile.Owns(point)) continue;
    const Vec2 at = ToVec2(tile.At(point) + shift);
    TakenVertex taken{VertexOf(square, point), 0, std::numeric_limits<double>::max()};
    bool touched = false;
    for (const uint32_t strip : strips_) {
      const Capsule& capsule = work.strips[strip].capsule;
      const double gap = capsule.GapTo(at);
      touched = touched || gap <= 0 || (gap <= edge + 1 && TouchesFan(capsule, tile, point, shift));
      if (gap < taken.gap) taken = {taken.vertex, strip, gap};
    }
    if (work.filled && work.Encloses(at)) {
      touched = true;
      taken.gap = -taken.gap;
    }
    taken.gap = std::max(taken.gap, -kMostDepth);
    if (touched) taken_.push_back(taken);
  }
}

std::span<const TakenVertex> Footprint::Find(const Layout& layout, const Earthwork& work,
                                             int32_t edge) {
  taken_.clear();
  const Box box = Box{work.bounds.min - layout.Origin(), work.bounds.max - layout.Origin()}
                      .Grown(edge + 1)
                      .Clipped(layout.region.Grown(1));
  if (box.Empty()) return {};
  const uint32_t first = layout.SquareAt(box.min);
  const uint32_t last = layout.SquareAt(box.max);
  const uint32_t columns = (last - first) % layout.columns + 1;
  for (uint32_t row = first; row <= last; row += layout.columns) {
    for (uint32_t square = row; square < row + columns; ++square) {
      if (!layout.squares[square].idle) AddSquare(layout, square, work, edge);
    }
  }
  return taken_;
}

}  // namespace terrace
