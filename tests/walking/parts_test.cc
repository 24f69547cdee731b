// The bitmaps that trails are planned on, and the cache of regions.

#include <gmock/gmock.h>

#include <atomic>
#include <set>
#include <thread>
#include <vector>

#include "core/connect/components.h"
#include "core/math/hash.h"
#include "core/regions/region_cache.h"

namespace terrace {
namespace {

constexpr Box kCells{{-64, -20}, {64, 30}};

std::set<Point> ClearCells(const Bitmap& bitmap) {
  std::set<Point> cells;
  for (const Run& run : bitmap.ClearRuns()) {
    for (int32_t x = run.first; x < run.end; ++x) cells.insert({x, run.z});
  }
  return cells;
}

template <typename Visit>
void ForEachCell(Visit visit) {
  for (int32_t z = kCells.min.z; z < kCells.max.z; ++z) {
    for (int32_t x = kCells.min.x; x < kCells.max.x; ++x) visit(Point{x, z});
  }
}

TEST(Bitmap, BlocksTheCellsWithinACapsule) {
  Draws draws(1);
  const auto place = [&] { return Vec2{draws.Between(-9000, 9000), draws.Between(-3000, 4000)}; };
  for (int i = 0; i < 90; ++i) {
    Capsule capsule{place(), place(), draws.Between(60, 900)};
    if (i % 3 == 1) capsule.b.z = capsule.a.z;
    if (i % 9 == 1) capsule.b = capsule.a;
    Bitmap bitmap(kCells);
    bitmap.Block(capsule);
    const std::set<Point> clear = ClearCells(bitmap);
    ForEachCell([&](Point cell) {
      const double gap = capsule.GapTo(MiddleOf(cell));
      if (std::abs(gap) < 0.01) return;
      ASSERT_EQ(clear.contains(cell), gap > 0) << i << ": " << cell.x << "," << cell.z;
    });
  }
}

TEST(Bitmap, DilatesByADisc) {
  Bitmap bitmap(kCells);
  bitmap.BlockOutside(kCells.Grown(-1));
  const Point dot{-1, 5};
  bitmap.Block({MiddleOf(dot), MiddleOf(dot), 10});
  const std::set<Point> clear = ClearCells(bitmap.Dilated(4.3));
  ForEachCell([&](Point cell) {
    EXPECT_EQ(clear.contains(cell),
              kCells.Grown(-5).Contains(cell) && SquaredLength(cell - dot) > 18);
  });
}

TEST(Components, CellsThatOnlyShareACornerAreApart) {
  Bitmap bitmap(kCells);
  bitmap.Block({MiddleOf({-30, -30}), MiddleOf({40, 40}), 10});
  const Components components(bitmap);
  ASSERT_EQ(components.all().size(), 2);
  EXPECT_EQ(components.At({3, 3}), kAbsent);
  EXPECT_NE(components.At({4, 3}), components.At({3, 4}));
  EXPECT_EQ(components.At({4, 3}), components.At({63, 29}));
  EXPECT_EQ(components.all()[0].cells + components.all()[1].cells, 127 * 50);
}

TEST(RegionCache, MakesAValueOnceHoweverManyAsk) {
  RegionCache<int, int> cache(1 << 20, [](const int&) { return sizeof(int); });
  std::atomic<int> made = 0;
  std::vector<std::thread> threads(8);
  for (std::thread& thread : threads) {
    thread = std::thread([&] {
      for (int key = 0; key < 200; ++key) {
        const auto make = [&] {
          ++made;
          std::this_thread::yield();
          return 3 * key;
        };
        EXPECT_EQ(*cache.Get(key, make), 3 * key);
      }
    });
  }
  for (std::thread& thread : threads) thread.join();
  EXPECT_EQ(made, 200);
}

TEST(RegionCache, DropsTheLeastRecentlyUsed) {
  RegionCache<int, int> cache(35'000, [](const int&) { return size_t{10'000}; });
  std::vector<int> made;
  for (const int key : {1, 2, 3, 1, 4, 1, 3, 2}) {
    cache.Get(key, [&] { return made.emplace_back(key); });
  }
  EXPECT_THAT(made, testing::ElementsAre(1, 2, 3, 4, 2));
}

}  // namespace
}  // namespace terrace
