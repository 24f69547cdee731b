#include "core/tiles/frame.h"

#include <algorithm>
#include <numeric>

#include "core/math/hash.h"
#include "core/tiles/corner_tiles.h"
#include "core/tiles/poisson.h"

namespace terrace {
namespace {

// The longest edge at the land's border.
constexpr int32_t kLooseEdge = 4 * kSpacingUnits;
constexpr int32_t kBorderGap = 3 * kSpacingUnits / 2;
// Wide enough that it next to never adds to what Bridson's sampler made.
constexpr GapLimit kDirectGaps{kSpacingUnits / 2, kDirectCircumradius};

// The tile square that holds `p`, or the nearest one, counted from the map's least corner.
Point SquareOf(const Frame& frame, Point p) {
  const auto square = [](int32_t units, int32_t first_chunk, int64_t chunks) {
    return static_cast<int32_t>(
        std::clamp<int64_t>(FloorDivide(units, kTileUnits) - 2 * first_chunk, 0, 2 * chunks - 1));
  };
  return {square(p.x, frame.bounds.min.x, frame.bounds.Width()),
          square(p.z, frame.bounds.min.z, frame.bounds.Depth())};
}

size_t IndexOf(const Frame& frame, Point square) {
  return square.z * 2 * frame.bounds.Width() + square.x;
}

// Calls `add` with the evenly spaced coordinates from -half to half that lie in [from, to).
template <typename Add>
void SpaceAlong(int32_t half, int32_t gap, int32_t from, int32_t to, Add add) {
  const int64_t length = 2 * int64_t{half};
  const int64_t steps = (length + gap - 1) / gap;
  for (int64_t i = std::max<int64_t>(0, (int64_t{from} + half) * steps / length); i <= steps; ++i) {
    const auto at = static_cast<int32_t>(i * length / steps - half);
    if (at >= to) break;
    if (at >= from) add(at);
  }
}

}  // namespace

Point LandHalf(const Settings& settings) {
  return ToPoint(Vec2{settings.width, settings.depth} *
                 (kSpacingUnits / 2.0 / settings.point_spacing));
}

Frame MakeFrame(uint64_t seed, const Settings& settings) {
  Frame frame;
  frame.endless = settings.endless;
  frame.direct = settings.layout == LayoutKind::kDirect;
  frame.seed = StreamSeed(seed, frame.direct ? RandomStream::kPoints : RandomStream::kTiles);
  if (frame.endless) {
    frame.bounds = {{-kMaxChunkCoord, -kMaxChunkCoord}, {kMaxChunkCoord, kMaxChunkCoord}};
    frame.overhang = kTileCircumradius;
    return frame;
  }

  Point half = LandHalf(settings);
  frame.sampled = Box{Point{} - half, half + Point{1, 1}}.Grown(-kSpacingUnits);
  frame.tiled = frame.sampled.Grown(-kTileCircumradius);
  if (frame.direct || frame.tiled.Empty()) frame.tiled = {};
  frame.rings.push_back({half, kBorderGap});
  for (int ring = 1; ring <= settings.rim.rings; ++ring) {
    const auto gap = static_cast<int32_t>(Round(ring * settings.rim.growth * kSpacingUnits));
    half = half + Point{gap, gap};
    frame.rings.push_back({half, gap});
  }
  frame.overhang = std::max(kLooseCircumradius, frame.rings.back().gap);
  const ChunkCoord last{(half.x - 1) / kChunkUnits, (half.z - 1) / kChunkUnits};
  frame.bounds = {{-last.x - 1, -last.z - 1}, last};
  return frame;
}

void SampleDirectly(Frame& frame, const std::function<bool()>& cancelled) {
  const std::vector<Point> points =
      SamplePoissonDisc(frame.sampled, {}, kDirectGaps, frame.seed, cancelled);
  std::vector<uint32_t>& starts = frame.square_starts;
  starts.assign(4 * frame.bounds.Count() + 1, 0);
  for (const Point p : points) ++starts[IndexOf(frame, SquareOf(frame, p))];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  frame.points.resize(points.size());
  for (const Point p : points) frame.points[--starts[IndexOf(frame, SquareOf(frame, p))]] = p;
}

int32_t MaxEdge(const Frame& frame, bool grounded_border) {
  return frame.direct || (!frame.endless && !grounded_border) ? kLooseEdge : kLongestTileEdge;
}

int32_t TileFringe(const Frame& frame, int32_t max_edge) {
  return frame.endless ? 2 * kTileCircumradius : kLooseEdge + 3 * (kLooseEdge - max_edge);
}

void CollectRing(const Ring& ring, const Box& window, std::vector<Point>& points) {
  for (const int32_t z : {-ring.half.z, ring.half.z}) {
    if (z < window.min.z || z >= window.max.z) continue;
    SpaceAlong(ring.half.x, ring.gap, window.min.x, window.max.x, [&](int32_t x) {
      points.push_back({x, z});
    });
  }
  for (const int32_t x : {-ring.half.x, ring.half.x}) {
    if (x < window.min.x || x >= window.max.x) continue;
    SpaceAlong(ring.half.z, ring.gap, std::max(window.min.z, 1 - ring.half.z),
               std::min(window.max.z, ring.half.z), [&](int32_t z) {
                 points.push_back({x, z});
               });
  }
}

void CollectLoosePoints(const Frame& frame, const Box& window, std::vector<Point>& points) {
  if (frame.direct) {
    const Point first = SquareOf(frame, window.min);
    const Point last = SquareOf(frame, window.max);
    for (int32_t z = first.z; z <= last.z; ++z) {
      std::copy_if(frame.points.begin() + frame.square_starts[IndexOf(frame, {first.x, z})],
                   frame.points.begin() + frame.square_starts[IndexOf(frame, {last.x, z}) + 1],
                   std::back_inserter(points), [&](Point p) { return window.Contains(p); });
    }
  }
  for (const Ring& ring : frame.rings) CollectRing(ring, window, points);
}

}  // namespace terrace
