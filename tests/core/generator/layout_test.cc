#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "core/math/hash.h"
#include "core/tiles/corner_tiles.h"
#include "core/tiles/delaunay.h"
#include "core/tiles/frame.h"
#include "tests/core/generator/cgal_delaunay.h"
#include "tests/core/generator/maps.h"

namespace terrace {
namespace {

using Corners = std::array<Point, 3>;

void Canonicalize(std::vector<Corners>& triangles) {
  for (Corners& triangle : triangles) std::sort(triangle.begin(), triangle.end());
  std::sort(triangles.begin(), triangles.end());
}

std::vector<Corners> ByCgal(const std::vector<Point>& points) {
  std::vector<PlanePoint> converted;
  converted.reserve(points.size());
  for (const Point p : points) converted.push_back({1.0 * p.x, 1.0 * p.z});
  std::vector<Corners> triangles;
  for (const auto& [a, b, c] : CgalTriangles(converted)) {
    triangles.push_back({ToPoint({a[0], a[1]}), ToPoint({b[0], b[1]}), ToPoint({c[0], c[1]})});
  }
  Canonicalize(triangles);
  return triangles;
}

std::vector<Corners> ByUs(const std::vector<Point>& points) {
  Triangulator triangulator;
  const std::span<const uint32_t> corners = triangulator.Triangulate(points);
  std::vector<Corners> triangles;
  for (size_t i = 0; i < corners.size(); i += 3) {
    triangles.push_back({points[corners[i]], points[corners[i + 1]], points[corners[i + 2]]});
    EXPECT_GT(Orient(triangles.back()[0], triangles.back()[1], triangles.back()[2]), 0);
  }
  Canonicalize(triangles);
  return triangles;
}

int64_t DoubleArea(const std::vector<Corners>& triangles) {
  int64_t area = 0;
  for (const auto& [a, b, c] : triangles) area += std::abs(Orient(a, b, c));
  return area;
}

// Cocircular points have several Delaunay triangulations. All have the same area, and the same
// empty circles, which are compared by their centres.
void ExpectDelaunay(std::vector<Corners> ours, const std::vector<Point>& points) {
  Canonicalize(ours);
  const std::vector<Corners> theirs = ByCgal(points);
  ASSERT_EQ(ours.size(), theirs.size());
  EXPECT_EQ(DoubleArea(ours), DoubleArea(theirs));
  const auto centers_of_the_rest = [](const std::vector<Corners>& all,
                                      const std::vector<Corners>& shared) {
    std::vector<Corners> rest;
    std::set_difference(all.begin(), all.end(), shared.begin(), shared.end(),
                        std::back_inserter(rest));
    std::vector<Point> centers;
    centers.reserve(rest.size());
    for (const auto& [a, b, c] : rest) {
      centers.push_back(Orient(a, b, c) > 0 ? Circumcenter(a, b, c) : Circumcenter(a, c, b));
    }
    std::sort(centers.begin(), centers.end());
    return centers;
  };
  EXPECT_TRUE(centers_of_the_rest(ours, theirs) == centers_of_the_rest(theirs, ours));
}

std::vector<Point> Grid(int side, double turn) {
  std::vector<Point> points;
  for (int i = 0; i < side * side; ++i) {
    const int row = i / side;
    points.push_back(ToPoint(Turned({1000.0 * (i % side), 1000.0 * row}, Heading(turn))));
  }
  return points;
}

int64_t LeastSquaredDistance(const std::vector<Point>& sorted) {
  int64_t least = INT64_MAX;
  for (auto a = sorted.begin(); a != sorted.end(); ++a) {
    for (auto b = a + 1; b != sorted.end() && b->x - a->x <= kSpacingUnits; ++b) {
      least = std::min(least, SquaredLength(*b - *a));
    }
  }
  return least;
}

TEST(Triangulator, GivesNothingForCollinearOrTooFewPoints) {
  EXPECT_TRUE(ByUs({}).empty());
  EXPECT_TRUE(ByUs({{0, 0}, {5, 5}}).empty());
  EXPECT_TRUE(ByUs({{1, 1}, {1, 1}, {1, 1}, {1, 1}}).empty());
  EXPECT_TRUE(ByUs({{0, 0}, {3, 6}, {1, 2}, {-2, -4}, {3, 6}}).empty());
}

TEST(Triangulator, CoversTheHullOfGridsAndCircles) {
  EXPECT_EQ(DoubleArea(ByUs(Grid(20, 0))), 2 * 19000 * 19000);
  std::vector<Point> circle;
  for (int x = -325; x <= 325; ++x) {
    const auto z = static_cast<int>(std::lround(std::sqrt(325 * 325 - x * x)));
    if (x * x + z * z == 325 * 325) circle.insert(circle.end(), {{x, z}, {x, -z}});
  }
  ASSERT_GE(circle.size(), 60);
  for (const std::vector<Point>& points : {Grid(20, 0), Grid(20, 1e-4), Grid(20, 0.125), circle}) {
    ExpectDelaunay(ByUs(points), points);
  }
}

TEST(Triangulator, IsExactAndIgnoresOrderOnCrowdedPoints) {
  for (uint64_t seed = 0; seed < 200; ++seed) {
    SCOPED_TRACE(seed);
    Draws draws(seed);
    const uint32_t side = 2 + draws.Below(seed % 2 == 0 ? 8 : 100000);
    std::vector<Point> points(3 + draws.Below(100));
    for (Point& p : points)
      p = {static_cast<int>(draws.Below(side)), static_cast<int>(draws.Below(side))};
    const std::vector<Corners> triangles = ByUs(points);
    ExpectDelaunay(triangles, points);
    std::sort(points.begin(), points.end());
    EXPECT_TRUE(ByUs(points) == triangles);
  }
}

TEST(Layout, IsTheDelaunayTriangulationOfSpacedPoints) {
  for (uint64_t seed = 0; seed < 40; ++seed) {
    SCOPED_TRACE(seed);
    Settings settings = RandomSettings(seed, false);
    if (const int rings = 1 + seed % 3; seed % 2 == 1) settings.rim = {rings, 16.0 / rings};
    settings.ramps.frequency = 0;  // Ramps move the points along their sides.
    if (seed == 0) settings.width = settings.depth = 330 * settings.point_spacing;
    const BuiltMap map = Build(seed, settings);
    std::vector<Corners> ground;
    for (const MapFace& face : FacesOf(map)) {
      if (face.face.Kind() == FaceKind::kGround) ground.push_back(face.at);
    }
    const std::vector<Point> points = PointsOf(map);
    EXPECT_GE(LeastSquaredDistance(points), kSpacingUnits * kSpacingUnits);
    ExpectDelaunay(ground, points);
    size_t counted = 0;
    for (const Chunk& chunk : map.chunks) counted += chunk.point_count;
    EXPECT_EQ(counted, points.size());
  }
}

TEST(Layout, DensityDoesNotShowTheTileGrid) {
  Settings settings = PlainSettings();
  settings.endless = true;
  constexpr int kChunks = 6;
  constexpr int kColumns = 16;
  std::array<int, kColumns> counts{};
  for (const Point p :
       PointsOf(Build(1, settings, ChunkRect{{0, 0}, {kChunks - 1, kChunks - 1}}))) {
    if (Box{{}, {kChunks * kChunkUnits, kChunks * kChunkUnits}}.Contains(p))
      ++counts[p.x % kTileUnits * kColumns / kTileUnits];
  }
  for (const int count : counts)
    EXPECT_NEAR(count * kColumns / (64.0 * 64 * kChunks * kChunks), kPointDensity, 0.04);
}

TEST(Layout, RingsWidenTheOutlineByGrowingGaps) {
  Settings settings = PlainSettings();
  settings.depth = 100;
  settings.rim = {3, 2};
  const MapInfo info = Build(1, settings).Info();
  EXPECT_EQ(info.half_width, 150 + (1 + 2 + 3) * 2 * 2);
  EXPECT_EQ(info.half_depth, 50 + (1 + 2 + 3) * 2 * 2);
}

TEST(Plane, TrigonometryAgreesWithTheCLibrary) {
  for (int step = -2000; step <= 2000; ++step) {
    const double turns = step / 997.0;
    const Vec2 heading = Heading(turns);
    ASSERT_NEAR(heading.x, std::sin(turns * 2 * std::numbers::pi), 1e-13);
    ASSERT_NEAR(heading.z, std::cos(turns * 2 * std::numbers::pi), 1e-13);
    ASSERT_NEAR(std::remainder(TurnsOf(heading * 7) - turns, 1), 0, 1e-9);
  }
}

}  // namespace
}  // namespace terrace
