#include "core/tiles/delaunay.h"

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

#include "core/math/hash.h"

namespace terrace {
namespace {

constexpr uint32_t kInfinity = kAbsent;
constexpr int kMostCurveBits = 14;

// The position along a Hilbert curve, which keeps consecutive points close together.
uint32_t CurvePosition(uint32_t x, uint32_t z, int bits) {
  uint32_t position = 0;
  for (int bit = bits - 1; bit >= 0; --bit) {
    const uint32_t right = (x >> bit) & 1;
    const uint32_t far = (z >> bit) & 1;
    position = position << 2 | ((3 * right) ^ far);
    const uint32_t flip = 0 - (right & ~far);
    const uint32_t swap = (x ^ z) & (far - 1);
    x ^= flip ^ swap;
    z ^= flip ^ swap;
  }
  return position;
}

}  // namespace

// Random rounds, each eight times the size of the one before, bound the expected size of cavities.
// Following a curve within each round keeps the walks short.
void Triangulator::SortForInsertion(std::span<const Point> points) {
  Box box{points[0], points[0]};
  for (const Point p : points) box = box.Joined({p, p});
  const uint32_t extent = std::max(box.max.x - box.min.x, box.max.z - box.min.z);
  // A few cells of the curve for each point are enough.
  const int bits =
      std::min(kMostCurveBits, static_cast<int>(std::bit_width(points.size())) / 2 + 1);
  const int shift = std::max(0, static_cast<int>(std::bit_width(extent)) - bits);
  order_.resize(points.size());
  for (uint32_t i = 0; i < points.size(); ++i) {
    const Point p = points[i] - box.min;
    const uint64_t round = 15 - std::min(15, std::countr_zero(Hash(0, i)) / 3);
    order_[i] = round << 60 | uint64_t{CurvePosition(p.x >> shift, p.z >> shift, bits)} << 32 | i;
  }
  std::sort(order_.begin(), order_.end());
  points_.resize(points.size());
  for (size_t i = 0; i < points.size(); ++i) points_[i] = points[static_cast<uint32_t>(order_[i])];
}

// Makes the first three points a triangle, with an infinite one beyond each edge.
bool Triangulator::Start() {
  const auto bring = [this](size_t to, auto fits) {
    const size_t from = std::find_if(points_.begin() + to, points_.end(), fits) - points_.begin();
    if (from == points_.size()) return false;
    std::swap(points_[to], points_[from]);
    std::swap(order_[to], order_[from]);
    return true;
  };
  if (!bring(1, [this](Point p) { return p != points_[0]; }) ||
      !bring(2, [this](Point p) { return Orient(points_[0], points_[1], p) != 0; })) {
    return false;
  }
  const uint32_t b = Orient(points_[0], points_[1], points_[2]) > 0 ? 1 : 2;
  const uint32_t c = 3 - b;
  // Each point adds two triangles, and a cavity's shore has no point twice.
  corners_.Resize(6 * points_.size());
  twins_.Resize(6 * points_.size());
  pending_.Resize(points_.size() + 1);
  cavity_.Resize(points_.size() + 1);
  shore_.Resize(points_.size() + 1);
  const std::array<uint32_t, 12> corners{0, b, c,         b, 0, kInfinity,
                                         c, b, kInfinity, 0, c, kInfinity};
  const std::array<uint32_t, 12> twins{3, 6, 9, 0, 11, 7, 1, 5, 10, 2, 8, 4};
  std::copy(corners.begin(), corners.end(), corners_.begin());
  std::copy(twins.begin(), twins.end(), twins_.begin());
  edges_ = corners.size();
  latest_ = 0;
  return true;
}

// Walks to a triangle that holds `p`, or to an infinite one that faces it.
uint32_t Triangulator::Locate(Point p) const {
  uint32_t first = latest_;
  while (true) {
    const uint32_t a = corners_[first];
    const uint32_t b = corners_[first + 1];
    const uint32_t c = corners_[first + 2];
    if (std::max({a, b, c}) == kInfinity) return first;
    uint32_t exit = first;
    if (Orient(points_[a], points_[b], p) >= 0) {
      if (Orient(points_[b], points_[c], p) < 0) {
        exit += 1;
      } else if (Orient(points_[c], points_[a], p) < 0) {
        exit += 2;
      } else {
        return p == points_[a] || p == points_[b] || p == points_[c] ? kAbsent : first;
      }
    }
    first = twins_[exit] / 3 * 3;
  }
}

// Whether the circumcircle of the edge's triangle holds `p`. That of an infinite triangle is the
// half-plane beyond its finite edge, together with the inside of that edge.
inline bool Triangulator::Conflicts(uint32_t edge, Point p) const {
  const uint32_t* corner = &corners_[edge / 3 * 3];
  if (std::max({corner[0], corner[1], corner[2]}) != kInfinity) {
    return InCircle(points_[corner[0]], points_[corner[1]], points_[corner[2]], p);
  }
  const int far = corner[0] == kInfinity ? 0 : corner[1] == kInfinity ? 1 : 2;
  const Point a = points_[corner[(far + 1) % 3]];
  const Point b = points_[corner[(far + 2) % 3]];
  const int64_t side = Orient(a, b, p);
  return side > 0 || (side == 0 && (a < p) == (p < b));
}

void Triangulator::Insert(uint32_t vertex) {
  const Point p = points_[vertex];
  const uint32_t first = Locate(p);
  if (first == kAbsent) return;

  // The cavity has no vertex inside it, so a depth-first search meets each of its triangles once,
  // and its shore in counter-clockwise order.
  uint32_t* const corners = corners_.data();
  uint32_t* const twins = twins_.data();
  uint32_t* const cavity = cavity_.data();
  uint32_t* const pending = pending_.data();
  Shore* const shore = shore_.data();
  size_t cavities = 0;
  size_t waiting = 0;
  size_t shores = 0;
  cavity[cavities++] = first;
  for (const uint32_t edge : {first + 2, first + 1, first}) pending[waiting++] = edge;
  while (waiting > 0) {
    const uint32_t edge = pending[--waiting];
    const uint32_t outside = twins[edge];
    if (Conflicts(outside, p)) {
      cavity[cavities++] = outside / 3 * 3;
      pending[waiting++] = PreviousEdge(outside);
      pending[waiting++] = NextEdge(outside);
    } else {
      shore[shores++] = {corners[edge], outside};
    }
  }

  cavity[cavities++] = edges_;
  cavity[cavities++] = edges_ + 3;
  edges_ += 6;
  uint32_t latest = latest_;
  uint32_t edge = cavity[shores - 1];
  Shore side = shore[shores - 1];
  for (size_t i = 0; i < shores; ++i) {
    const uint32_t next_edge = cavity[i];
    const Shore next = shore[i];
    corners[edge] = side.from;
    corners[edge + 1] = next.from;
    corners[edge + 2] = vertex;
    twins[edge] = side.outside;
    twins[side.outside] = edge;
    twins[edge + 1] = next_edge + 2;
    twins[next_edge + 2] = edge + 1;
    latest = std::max(side.from, next.from) != kInfinity ? edge : latest;
    edge = next_edge;
    side = next;
  }
  latest_ = latest;
}

std::span<const uint32_t> Triangulator::Triangulate(std::span<const Point> points) {
  if (points.size() < 3) return {};
  SortForInsertion(points);
  if (!Start()) return {};
  for (uint32_t vertex = 3; vertex < points_.size(); ++vertex) Insert(vertex);

  size_t kept = 0;
  for (size_t edge = 0; edge < edges_; edge += 3) {
    if (std::max({corners_[edge], corners_[edge + 1], corners_[edge + 2]}) == kInfinity) continue;
    for (size_t k = 0; k < 3; ++k) corners_[kept++] = order_[corners_[edge + k]];
  }
  return {corners_.data(), kept};
}

}  // namespace terrace
