#include "core/match/styles/check_style.h"

#include <algorithm>
#include <cmath>

#include "core/base/refuse.h"
#include "core/match/styles/seats.h"

namespace terrace {
namespace {

constexpr double kMostChokePaces = 14;

absl::Status CheckExpansionResources(const Settings& settings) {
  const MatchSettings& match = settings.match;
  double widest = 0;
  int count = 0;
  for (const ExpansionResource& rule : match.expansion_resources) {
    widest = std::max(widest, rule.radius);
    count += rule.count;
  }
  // They stand in an arc within the expansion's edge, which leaves a way in and room in the middle.
  const double ring = std::max(count * (2 * widest + settings.point_spacing / 2) / 3.5,
                               widest + settings.agent.radius + settings.point_spacing / 2);
  if (count == 0 || match.expansions == 0 || ring + widest <= match.spawn_radius)
    return absl::OkStatus();
  return Refuse(
      "match.expansion_resources do not fit an expansion, whose radius is match.spawn_radius, %g. "
      "Raise that to at least %g, or lower their count or radius",
      match.spawn_radius, std::ceil(ring + widest));
}

// The least reach of a playfield on which every style finds room.
double LeastReachFor(const Playfield& field, int expansions) {
  const double base =
      field.yard + (0.6 + 0.22 * expansions) * field.spawn_radius + field.choke / 2 + 2 * kPace;
  const int players = field.sides * field.side_size;
  return base * std::max({2.6 + 0.2 * players, 0.53 * players, 1.2 + 0.75 * field.side_size});
}

}  // namespace

absl::Status CheckStyle(const Settings& settings) {
  const absl::StatusOr<Seating> seating = CountSeats(settings);
  if (!seating.ok()) return seating.status();
  const MatchSettings& match = settings.match;
  const Playfield field(settings, *seating);
  if (field.top <= field.floor) {
    return Refuse(
        "match.style needs two dry levels in a row above the lowest level, for ground and cliffs. "
        "Raise the levels of a dry biome, or set match.style to none");
  }
  if (!settings.height_image.samples.empty()) {
    return Refuse("match.style draws the land itself, so it takes no height_image; set it to none");
  }
  if (match.choke_width > kMostChokePaces * settings.point_spacing) {
    return Refuse("match.choke_width is %g; with point_spacing %g it must be at most %g",
                  match.choke_width, settings.point_spacing,
                  kMostChokePaces * settings.point_spacing);
  }
  if (absl::Status status = CheckExpansionResources(settings); !status.ok()) return status;

  const double least = LeastReachFor(field, match.expansions);
  if (field.LeastReach() < least) {
    Settings larger{.point_spacing = settings.point_spacing,
                    .falloff = settings.falloff,
                    .rim = settings.rim,
                    .match = match};
    larger.width = larger.depth = std::ceil(std::min(settings.width, settings.depth));
    while (Playfield(larger, *seating).LeastReach() < least)
      larger.width = larger.depth = std::ceil(larger.width * 1.02);
    return Refuse(
        "match.players is %d, too many for a style on a map of %g by %g. Raise width and depth to "
        "at least %g, or lower match.players, match.expansions, match.choke_width or "
        "match.spawn_radius",
        match.players, settings.width, settings.depth, larger.width);
  }
  return match.spawns.empty() ? absl::OkStatus() : Seats::Given(field, settings).status();
}

}  // namespace terrace
