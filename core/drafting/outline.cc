#include "core/drafting/outline.h"

#include <algorithm>
#include <cstdlib>
#include <numbers>

#include "core/math/box_index.h"

namespace terrace {
namespace {

// Two images that differ only by rounding, or by where they start and which way they run, are one.
bool AreSame(const std::vector<WorldPoint>& one, const std::vector<WorldPoint>& other) {
  const auto near = [](WorldPoint a, WorldPoint b) {
    return std::abs(a.x - b.x) <= 2 && std::abs(a.z - b.z) <= 2;
  };
  return std::ranges::all_of(one, [&](WorldPoint a) {
    return std::ranges::any_of(other, [&](WorldPoint b) { return near(a, b); });
  });
}

double Perimeter(const Capsule& capsule) {
  return 2 * Length(capsule.b - capsule.a) + 2 * std::numbers::pi * capsule.radius;
}

// The point that is `along` from the start of the capsule's left side, going round it.
EdgePoint OnCapsule(const Capsule& capsule, double along) {
  const double length = Length(capsule.b - capsule.a);
  Vec2 way = length > 0 ? Normalized(capsule.b - capsule.a) : Vec2{0, 1};
  Vec2 from = capsule.a;
  if (along >= Perimeter(capsule) / 2) {
    along -= Perimeter(capsule) / 2;
    way = way * -1;
    from = capsule.b;
  }
  const double past = along - length;
  const Vec2 outward =
      past > 0 && capsule.radius > 0
          ? Turned(Left(way), Heading(-past / (2 * std::numbers::pi * capsule.radius)))
          : Left(way);
  return {from + way * std::min(along, length) + outward * capsule.radius, outward};
}

}  // namespace

std::vector<WorldPoint> LatticePoints(const Shape& shape, double point_spacing) {
  const double units = kSpacingUnits / point_spacing;
  std::vector<WorldPoint> points;
  points.reserve(shape.points.size());
  for (const ShapePoint& p : shape.points)
    points.push_back({Round(p.x * units), Round(p.z * units)});
  points.erase(std::unique(points.begin(), points.end()), points.end());
  if (shape.outline == OutlineKind::kPolygon && points.size() > 1 &&
      points.front() == points.back()) {
    points.pop_back();
  }
  return points;
}

std::vector<std::pair<int, std::vector<WorldPoint>>> ImagesOf(const std::vector<WorldPoint>& points,
                                                              const SymmetryGroup& symmetry) {
  std::vector<std::pair<int, std::vector<WorldPoint>>> images{{0, points}};
  for (int number = 1; number < symmetry.Count(); ++number) {
    std::vector<WorldPoint> image;
    image.reserve(points.size());
    for (const WorldPoint p : points) {
      const Vec2 moved = symmetry.Of(number, {static_cast<double>(p.x), static_cast<double>(p.z)});
      image.push_back({Round(moved.x), Round(moved.z)});
    }
    if (std::ranges::none_of(images,
                             [&](const auto& each) { return AreSame(image, each.second); })) {
      images.emplace_back(number, std::move(image));
    }
  }
  return images;
}

Earthwork OutlineOf(const std::vector<WorldPoint>& points, double radius, bool closed) {
  const auto [west, east] = std::ranges::minmax(points, {}, &WorldPoint::x);
  const auto [north, south] = std::ranges::minmax(points, {}, &WorldPoint::z);
  Earthwork work{.origin = {(west.x + east.x) / 2, (north.z + south.z) / 2}, .filled = closed};
  const size_t count = closed ? points.size() : std::max<size_t>(points.size() - 1, 1);
  for (size_t i = 0; i < count; ++i) {
    const Vec2 from = ToVec2(points[i] - work.origin);
    const Vec2 to = ToVec2(points[(i + 1) % points.size()] - work.origin);
    work.strips.push_back({{from, to, radius}});
  }
  return work;
}

std::vector<EdgePoint> PointsOnEdge(const Earthwork& work, int count) {
  double total = 0;
  for (const Strip& strip : work.strips) total += Perimeter(strip.capsule);
  // Half of the way round a polygon's sides is on the inside.
  const double step = std::max(total / (work.filled ? 2 * count : count), 1.0);
  std::vector<EdgePoint> points;
  double along = step / 2;
  for (const Strip& strip : work.strips) {
    for (; along < Perimeter(strip.capsule); along += step) {
      const EdgePoint point = OnCapsule(strip.capsule, along);
      const Vec2 beyond = point.at + point.outward * kSpacingUnits;
      if (work.GapTo({beyond, beyond}) > 0.9 * kSpacingUnits) points.push_back(point);
    }
    along -= Perimeter(strip.capsule);
  }
  if (points.empty()) points.push_back(OnCapsule(work.strips[0].capsule, 0));
  return points;
}

std::vector<Vec2> PointsWithin(const Earthwork& work) {
  constexpr int kSide = 9;
  constexpr size_t kMostCorners = 32;
  std::vector<Vec2> points;
  Box box;
  for (size_t i = 0; i < work.strips.size(); ++i) {
    const Capsule& capsule = work.strips[i].capsule;
    box = box.Joined(BoxAround(capsule.a, capsule.b, capsule.radius));
    if (i % (work.strips.size() / kMostCorners + 1) == 0)
      points.push_back((capsule.a + capsule.b) * 0.5);
  }
  const Vec2 cell = ToVec2(box.max - box.min) * (1.0 / kSide);
  for (int row = 0; row < kSide; ++row) {
    for (int column = 0; column < kSide; ++column) {
      const Vec2 at = ToVec2(box.min) + Vec2{cell.x * (column + 0.5), cell.z * (row + 0.5)};
      if (work.GapTo({at, at}) <= 0) points.push_back(at);
    }
  }
  return points;
}

}  // namespace terrace
