#include "core/tiles/loose.h"

#include <algorithm>
#include <cstring>

#include "core/tiles/zipper.h"

namespace terrace {
namespace {

// Farther than this and the overhang from the map's corners, one side does not affect the next.
constexpr int32_t kCornerZone = 10 * kSpacingUnits;

// The box with these two corners, both included.
Box Spanning(Point a, Point b) {
  return {{std::min(a.x, b.x), std::min(a.z, b.z)},
          {std::max(a.x, b.x) + 1, std::max(a.z, b.z) + 1}};
}

Point Times(Point a, Point b) { return {a.x * b.x, a.z * b.z}; }

}  // namespace

// The points of the corner tiles that can be the nearest one to a place outside `frame.tiled`.
void LooseTriangles::CollectTileEdge(const Frame& frame, const Box& window,
                                     std::vector<Point>& points) {
  const Box box = window.Clipped(frame.sampled);
  if (frame.tiled.Empty() || box.Empty()) return;
  for (int32_t z = box.min.z & -kTileUnits; z < box.max.z; z += kTileUnits) {
    for (int32_t x = box.min.x & -kTileUnits; x < box.max.x; x += kTileUnits) {
      const CornerTile& tile = CornerTileAt(frame.seed, x, z);
      tile.FindCovers(frame.tiled.Moved({-x, -z}), covers_.data());
      const Cover* const end = covers_.data() + tile.own_end;
      for (const Cover* next = covers_.data();; ++next) {
        next = static_cast<const Cover*>(
            std::memchr(next, static_cast<int>(Cover::kAcross), end - next));
        if (next == nullptr) break;
        const Point p = tile.At(next - covers_.data()) + Point{x, z};
        if (box.Contains(p)) points.push_back(p);
      }
    }
  }
}

// The nearest point to any place in the map is within the overhang, so the result is exact.
void LooseTriangles::Triangulate(const Frame& frame, const Box& zone) {
  if (zone.Empty()) return;
  std::vector<Point>& points = inner_;
  points.clear();
  CollectLoosePoints(frame, zone.Grown(frame.overhang + 2), points);
  CollectTileEdge(frame, zone.Grown(kLooseCircumradius), points);
  const std::span<const uint32_t> corners = triangulator_.Triangulate(points);

  const int64_t longest = 4 * int64_t{frame.overhang} * frame.overhang;
  const size_t first = triangles_.size();
  for (size_t edge = 0; edge < corners.size(); edge += 3) {
    const std::array at{points[corners[edge]], points[corners[edge + 1]],
                        points[corners[edge + 2]]};
    if (std::max(SquaredLength(at[1] - at[0]), SquaredLength(at[2] - at[0])) > longest) continue;
    const LooseTriangle triangle = LooseTriangle::Of(at);
    if (zone.Contains(triangle.center) && !frame.tiled.Contains(triangle.center)) {
      triangles_.push_back(triangle);
    }
  }
  // The triangulator's order depends on what else it was given.
  std::sort(triangles_.begin() + first, triangles_.end(), kAlongBands);
}

// `zone` lies beyond `frame.tiled`, in the direction of the unit step `outward`.
void LooseTriangles::ZipSide(const Frame& frame, Point outward, const Box& zone) {
  if (zone.Empty()) return;
  const Point across = Times(outward, outward);
  // The strip beside the zone from one distance to another, and `margin` longer at each end.
  const auto strip = [&](Point near, Point far, int32_t margin) {
    const Box longer = zone.Grown(margin);
    const Point along{across.z, across.x};
    return Spanning(Times(near, outward) + Times(longer.min, along),
                    Times(far, outward) + Times(longer.max, along));
  };
  for (size_t index = 0; index < frame.rings.size(); ++index) {
    const Ring& ring = frame.rings[index];
    const Point deepest = index == 0 ? frame.tiled.max - Point{1, 1} : frame.rings[index - 1].half;
    if (!strip(deepest, ring.half, 0).Meets(zone)) continue;
    const int32_t margin = ZipMargin(ring.gap);
    inner_.clear();
    outer_.clear();
    CollectRing(ring, strip(ring.half, ring.half, margin), outer_);
    if (index == 0) {
      const Point reach{kTileCircumradius + 1, kTileCircumradius + 1};
      CollectTileEdge(frame, strip(deepest - reach, deepest + reach, margin), inner_);
    } else {
      CollectRing(frame.rings[index - 1], strip(deepest, deepest, margin), inner_);
    }
    Zip(inner_, outer_, outward, index == 0, zone, triangles_);
  }
}

std::span<const LooseTriangle> LooseTriangles::Find(const Frame& frame, const Box& wanted) {
  triangles_.clear();
  const Point outline = frame.rings.back().half;
  const Box all = wanted.Clipped(Spanning(Point{} - outline, outline));
  const int32_t corner = kCornerZone + frame.overhang;
  const Point middle = frame.rings[0].half - Point{corner, corner};
  if (frame.direct || std::min(middle.x, middle.z) < 0) {
    Triangulate(frame, all);
    return triangles_;
  }
  for (const Point outward : {Point{1, 0}, Point{0, 1}, Point{-1, 0}, Point{0, -1}}) {
    const Point along{outward.z, -outward.x};
    ZipSide(frame, outward,
            all.Clipped(Spanning(Times(frame.tiled.max, outward) + Times(middle, along),
                                 Times(outline, outward) - Times(middle, along))));
    const Point diagonal = outward + along;
    Triangulate(frame, all.Clipped(Spanning(Times(middle + Point{1, 1}, diagonal),
                                            Times(outline, diagonal))));
  }
  return triangles_;
}

}  // namespace terrace
