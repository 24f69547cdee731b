// The parts of Settings for climate, rivers, sites and roads. Each is off as it is constructed.
#pragma once

#include <string>
#include <vector>

namespace terrace {

struct ClimateSettings {
  double scale = 0;
  double blend = 60;
  double height_chill = 0.5;
  double river_moisture = 0.4;
};

// Where a theme is at home, and what it makes of the land there.
struct ThemeClimate {
  double temperature = 0.5;
  double moisture = 0.5;
  double relief = 1;
  double mesas = 0;
};

struct RiverSettings {
  double spacing = 0;
  double width = 3;
  double max_width = 14;
  double meander = 0.7;
  double lake_radius = 30;
};

struct SiteObject {
  std::string type;
  int variants = 1;
  int count = 1;
  double distance = 0;
  double scale = 1;
  double radius = 0;
};

struct SiteRule {
  std::string type;
  double radius = 0;
  double spacing = 0;
  std::vector<std::string> themes;
  double from = 0;
  double up_to = 1;
  double near_water = 0;
  double near_river = 0;
  bool highest = false;
  std::vector<SiteObject> objects;
};

// The object that stands where a road crosses a river.
inline constexpr const char* kBridgeType = "bridge";

struct RoadSettings {
  double reach = 0;
  double width = 5;
};

}  // namespace terrace
