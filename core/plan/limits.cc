#include "core/plan/limits.h"

#include <algorithm>
#include <string>

#include "core/base/refuse.h"
#include "core/drafting/check_shapes.h"
#include "core/land/terraces.h"
#include "core/match/match.h"
#include "core/plan/field_ranges.h"
#include "core/plan/world_limits.h"
#include "core/ramps/ramp_rules.h"
#include "core/tiles/frame.h"

namespace terrace {
namespace {

// In point spacings.
constexpr double kLeastSide = 4;
constexpr double kMostSide = 32768;
constexpr double kMostRimGap = 16;
constexpr double kMostObjectDistance = 16;
constexpr double kMostRampWidth = 16;
constexpr double kMostRampLength = 32;

constexpr int64_t kMostPoints = 50'000'000;
constexpr int64_t kMostDirectPoints = 2'000'000;
constexpr int64_t kMostNavigationPoints = 500'000;
constexpr double kLeastConnectSpacing = 1;  // Metres. Regions would otherwise hold too many points.
constexpr double kMostJitter = 0.4;         // Of the smallest rise.

absl::Status CheckEndless(const Settings& settings, bool navigation) {
  if (settings.layout == LayoutKind::kDirect) {
    return Refuse("layout is direct, which needs a finite map; use tiles, or set endless to false");
  }
  if (settings.match.players > 0) {
    return Refuse("match.players is %d, but a match needs a finite map; set endless to false",
                  settings.match.players);
  }
  if (navigation) return Refuse("parts.navigation needs a finite map, but the recipe is endless");
  return absl::OkStatus();
}

absl::Status CheckSize(const Settings& settings, bool navigation) {
  const double spacing = settings.point_spacing;
  for (const auto& [name, side] :
       {std::pair("width", settings.width), std::pair("depth", settings.depth)}) {
    if (side < kLeastSide * spacing || side > kMostSide * spacing) {
      return Refuse("%s is %g; with point_spacing %g it must be %g to %g (%g to %g spacings)", name,
                    side, spacing, kLeastSide * spacing, kMostSide * spacing, kLeastSide,
                    kMostSide);
    }
  }
  std::pair<int64_t, const char*> most{kMostPoints, "a finite map"};
  if (settings.layout == LayoutKind::kDirect) most = {kMostDirectPoints, "the direct layout"};
  if (navigation) most = {kMostNavigationPoints, "a map with navigation"};
  if (settings.match.players > 0) most = {kMostNavigationPoints, "a match"};
  if (EstimatePoints(settings) > most.first) {
    return Refuse(
        "point_spacing is %g, which gives about %d points at width %g and depth %g; %s may have at "
        "most %d. Raise the spacing or shrink the map",
        spacing, EstimatePoints(settings), settings.width, settings.depth, most.second, most.first);
  }
  if (settings.rim.rings * settings.rim.growth > kMostRimGap) {
    return Refuse("rim.growth is %g; with %d rings it must be 1.5 to %g", settings.rim.growth,
                  settings.rim.rings, kMostRimGap / settings.rim.rings);
  }
  return absl::OkStatus();
}

absl::Status CheckRises(const Settings& settings) {
  double least = RiseAbove(settings, 0);
  double most = least;
  for (int level = 1; level + 1 < LevelCount(settings); ++level) {
    least = std::min(least, RiseAbove(settings, level));
    most = std::max(most, RiseAbove(settings, level));
  }
  if (settings.height_jitter > kMostJitter * least) {
    return Refuse(
        "height_jitter is %g; with terrace_height %g it must be 0 to %g (%g of the smallest rise)",
        settings.height_jitter, settings.terrace_height, kMostJitter * least, kMostJitter);
  }
  if (settings.look != Look::kTerraced ||
      (settings.ramps.frequency == 0 && !settings.ramps.connect && settings.roads.reach == 0 &&
       settings.match.players == 0)) {
    return absl::OkStatus();
  }
  const double spacing = settings.point_spacing;
  if (settings.ramps.width > kMostRampWidth * spacing) {
    return Refuse(
        "ramps.width is %g; with point_spacing %g it must be at most %g, or ramps.frequency 0",
        settings.ramps.width, spacing, kMostRampWidth * spacing);
  }
  const double length = SlopeLength(settings, most) + 2 * ApronLength(settings);
  if (length > kMostRampLength * spacing) {
    const bool for_agent = RampSlope(settings) < settings.ramps.max_slope;
    return Refuse(
        "%s.max_slope is %g, so a ramp up a rise of %g is %.3g long with its level ends; with "
        "point_spacing %g it may be at most %g. Raise the slope, lower terrace_height or "
        "agent.radius, or set ramps.frequency to 0",
        for_agent ? "agent" : "ramps", RampSlope(settings), most, length, spacing,
        kMostRampLength * spacing);
  }
  return absl::OkStatus();
}

absl::Status CheckConnect(const Settings& settings) {
  if (!settings.ramps.connect) return absl::OkStatus();
  if (settings.look != Look::kTerraced) {
    return Refuse("ramps.connect needs ramps, which only the terraced look has; set it to false");
  }
  if (settings.match.players > 0) {
    return Refuse("ramps.connect is true, but a match lays out its own ways; set it to false");
  }
  if (!CanHaveNavigation(settings) && settings.point_spacing < kLeastConnectSpacing) {
    return Refuse(
        "point_spacing is %g; with ramps.connect, an endless map or one of over %d points needs at "
        "least %g",
        settings.point_spacing, kMostNavigationPoints, kLeastConnectSpacing);
  }
  return absl::OkStatus();
}

absl::Status CheckObjects(const Settings& settings) {
  for (const Theme& theme : settings.themes) {
    for (const ObjectRule& object : theme.objects) {
      const double most = kMostObjectRadius * settings.point_spacing / object.max_scale;
      const double distance = std::max(
          {object.near_water, object.away_from_water, object.near_wall, object.away_from_wall});
      if (distance > kMostObjectDistance * settings.point_spacing) {
        return Refuse(
            "objects: %s has a distance of %g to water or a wall; with point_spacing %g it must be "
            "0 to %g",
            object.type, distance, settings.point_spacing,
            kMostObjectDistance * settings.point_spacing);
      }
      if (object.radius > most) {
        return Refuse(
            "objects: the radius of %s is %g; with point_spacing %g and max_scale %g it must be 0 "
            "to %g",
            object.type, object.radius, settings.point_spacing, object.max_scale, most);
      }
    }
  }
  return absl::OkStatus();
}

}  // namespace

int64_t EstimatePoints(const Settings& settings) {
  return Round(settings.width * settings.depth / (settings.point_spacing * settings.point_spacing) *
               kPointDensity);
}

bool CanHaveNavigation(const Settings& settings) {
  return !settings.endless && EstimatePoints(settings) <= kMostNavigationPoints;
}

absl::Status CheckLimits(const Settings& settings, bool navigation) {
  if (absl::Status status = CheckFieldRanges(settings); !status.ok()) return status;
  absl::Status status =
      settings.endless ? CheckEndless(settings, navigation) : CheckSize(settings, navigation);
  status.Update(CheckRises(settings));
  status.Update(CheckObjects(settings));
  status.Update(CheckConnect(settings));
  status.Update(CheckWorldLimits(settings));
  if (status.ok()) status = CheckShapes(settings);
  if (status.ok() && settings.match.players > 0) return CheckMatchSettings(settings);
  return status;
}

}  // namespace terrace
