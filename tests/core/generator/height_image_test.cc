#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/check/check_match.h"
#include "tests/core/generator/maps.h"
#include "tests/core/generator/shaped_maps.h"

namespace terrace {
namespace {

TEST(HeightImage, ReplacesTheNoiseWithNorthAtTheTop) {
  for (const bool endless : {false, true}) {
    Settings settings = PlainSettings();
    settings.endless = endless;
    settings.depth = 200;
    // White in the north-east, grey in the south-west, and black between.
    settings.height_image = {
        4, 4, {0, 0, 65535, 65535, 0, 0, 65535, 65535, 38000, 38000, 0, 0, 38000, 38000, 0, 0}};
    const ChunkRect rect{{-2, -1}, {1, 0}};
    const BuiltMap map = Build(1, settings, rect);
    EXPECT_EQ(Faults(map), "");
    EXPECT_TRUE(Build(1, settings, rect, 1).chunks == map.chunks);
    const GroundLookup ground(map);
    EXPECT_EQ(ground.Level(100, -60), 5);
    EXPECT_EQ(ground.Level(-100, 60), 3);
    EXPECT_EQ(ground.Level(-100, -60), 0);
    EXPECT_EQ(ground.Level(100, 60), 0);
    if (!endless) continue;
    const ChunkRect beyond{{3, 0}, {4, 1}};
    const std::vector<Chunk> painted = Build(1, settings, beyond).chunks;
    settings.height_image = {};
    EXPECT_TRUE(Build(1, settings, beyond).chunks == painted);
  }
}

TEST(HeightImage, BlendsAndMasks) {
  Settings settings = Plain(8);
  settings.height_image = {1, 1, {0}, HeightImageMode::kBlend, 0.25};
  EXPECT_EQ(GroundLookup(Build(1, settings)).Level(0, 0), 6);

  // The mask takes the place of a falloff that would sink all but the middle.
  settings.falloff = {FalloffShape::kRound, 0, 0.2};
  settings.height_image = {4, 1, {0, 0, 65535, 65535}, HeightImageMode::kMask};
  const GroundLookup ground(Build(1, settings));
  EXPECT_EQ(ground.Level(-100, 50), 0);
  EXPECT_EQ(ground.Level(0, 50), 4);
  EXPECT_EQ(ground.Level(100, 50), 8);
}

TEST(HeightImage, IsMadeSymmetricInAMatch) {
  Settings settings = Arena(2, Symmetry::kMirror, Look::kTerraced);
  settings.height_image = {2, 1, {20000, 55000}};
  const BuiltMap map = Build(1, settings);
  EXPECT_EQ(CheckMatch(settings, map.Info(), map.chunks).message(), "");
  const GroundLookup ground(map);
  EXPECT_EQ(ground.Level(-140, 120), 3);
  EXPECT_EQ(ground.Level(140, 120), 3);
}

}  // namespace
}  // namespace terrace
