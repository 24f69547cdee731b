#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <limits>

#include "tests/core/generator/maps.h"
#include "tests/core/generator/shaped_maps.h"

namespace terrace {
namespace {

TEST(Settings, SlipsInThoseFilledInByHandAreRefused) {
  EXPECT_EQ(MakePlan(1, Settings{}).status().code(), absl::StatusCode::kInvalidArgument);
  const std::vector<void (*)(Settings&)> slips{
      [](Settings& s) { s.biomes.clear(); },
      [](Settings& s) { s.biomes[1].levels = 0; },
      [](Settings& s) { s.biomes[1].levels = 32; },
      [](Settings& s) { s.themes.clear(); },
      [](Settings& s) { s.themes[0].colors.pop_back(); },
      [](Settings& s) { s.themes[0].colors[0].gradient.clear(); },
      [](Settings& s) { s.themes[0].objects[0].variants = 0; },
      [](Settings& s) { s.noise = {}; },
      [](Settings& s) { s.terrace_height = 0; },
      [](Settings& s) { s.point_spacing = std::numeric_limits<double>::quiet_NaN(); },
      [](Settings& s) {
        s.rim = {2, 0};
      },
      [](Settings& s) { s.match.players = 2; },
      [](Settings& s) { s.shapes = {Shape()}; },
      [](Settings& s) {
        s.height_image = {3, 3, {1, 2}};
      }};
  for (size_t i = 0; i < slips.size(); ++i) {
    Settings settings = Plain(2);
    slips[i](settings);
    EXPECT_EQ(MakePlan(1, settings).status().code(), absl::StatusCode::kInvalidArgument) << i;
  }
}

}  // namespace
}  // namespace terrace
