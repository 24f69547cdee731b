#include "core/reshape/footprint.h"

#include <algorithm>
#include <array>
#include <limits>

#include "core/math/box_index.h"
#include "core/shapes/cover.h"

namespace terrace {
namespace {

// So that an outline with no width touches the faces on both sides of an edge that it lies on.
constexpr double kTouchRoom = 0.5;

// With more cells than this, it is quicker to look at all of a tile's points.
constexpr int32_t kMostCellsToLookUp = 256;

// The cells of a tile's grid, counted from its corner, and where one starts.
Point CellPlace(Point at) { return {3 * at.x >> 9, 3 * at.z >> 9}; }
int32_t CellStart(int32_t cell) { return FloorDivide(512 * cell + 2, 3); }

// Whether a capsule touches a face around one of the tile's own points. `shift` leads from the
// tile's coordinates to the capsule's.
bool TouchesFan(const Capsule& capsule, const Tile& tile, uint32_t point, Point shift,
                int32_t edge) {
  const std::span<const uint16_t> fan = tile.Fan(point);
  const auto at = [&](uint32_t any) { return ToVec2(tile.At(any) + shift); };
  const Vec2 center = at(point);
  const bool open = (tile.links[point] & Tile::kOnOutline) != 0;
  if (open && (capsule.Nears(center, at(fan.front()), kTouchRoom) ||
               capsule.Nears(center, at(fan.back()), kTouchRoom))) {
    return true;
  }
  // An edge comes no nearer to a disc's centre than its ends do, less what its length allows.
  const Vec2 p = capsule.a;
  const double within = (capsule.radius + 1) * (capsule.radius + 1);
  const bool may_hold = Dot(p - center, p - center) <= 1.0 * edge * edge;
  Vec2 right = at(open ? fan.front() : fan.back());
  for (const uint32_t next : fan.subspan(open ? 1 : 0)) {
    const Vec2 left = at(next);
    const double ends = std::min(Dot(right - p, right - p), Dot(left - p, left - p));
    const bool may_near = p != capsule.b || ends - Dot(left - right, left - right) / 4 <= within;
    if ((may_near && capsule.Nears(right, left, kTouchRoom)) ||
        (may_hold && std::min({Cross(right - center, p - center), Cross(left - right, p - right),
                               Cross(center - left, p - left)}) >= 0)) {
      return true;
    }
    right = left;
  }
  return false;
}

// Lists the tile's own points in a box, and some ghosts. Returns the end of the list.
uint16_t* ListPoints(const Tile& tile, const Box& box, uint16_t* end) {
  // The loops have no branch, which would be hard to predict.
  const auto holds = [](const Box& area, Point at) {
    const Point size = area.max - area.min;
    return int{static_cast<uint32_t>(at.x - area.min.x) < static_cast<uint32_t>(size.x)} &
           int{static_cast<uint32_t>(at.z - area.min.z) < static_cast<uint32_t>(size.z)};
  };
  const Box own = box.Clipped(kTileBox.Grown(1));
  if (own.Empty()) return end;
  const Point first = CellPlace(own.min);
  const Point last = CellPlace(own.max);
  if ((last.x - first.x + 1) * (last.z - first.z + 1) > kMostCellsToLookUp) {
    for (uint32_t point = 0; point < tile.own_end; ++point) {
      *end = point;
      end += holds(own, tile.At(point));
    }
    return end;
  }
  for (int32_t z = first.z; z <= last.z; ++z) {
    for (int32_t x = first.x; x <= last.x; ++x) {
      const uint32_t cell = CellOf({CellStart(x), CellStart(z)});
      const uint32_t point = std::min<uint32_t>(tile.cells[cell], tile.own_end - 1);
      *end = point;
      end += holds(own, tile.At(point)) & int{CellOf(tile.At(point)) == cell};
    }
  }
  return end;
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
  if (tile.own_end == 0 || (strips_.empty() && !work.filled)) return;

  const Box near = Box{work.bounds.min - corner, work.bounds.max - corner}.Grown(edge + 1);
  std::array<uint16_t, kMostTilePoints + 1> points;
  for (const uint32_t point : std::span(points.data(), ListPoints(tile, near, points.data()))) {
    if (!tile.Owns(point)) continue;
    const Vec2 at = ToVec2(tile.At(point) + shift);
    TakenVertex taken{VertexOf(square, point), 0, std::numeric_limits<double>::max()};
    bool touched = false;
    for (const uint32_t strip : strips_) {
      const Capsule& capsule = work.strips[strip].capsule;
      const double gap = capsule.GapTo(at);
      touched = touched || gap <= 0 ||
                (gap <= edge + 1 && TouchesFan(capsule, tile, point, shift, edge + 1));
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
