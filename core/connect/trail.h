// Finds the way for a trail over steep land, and turns it into an earthwork.
//
// A trail is a chain of straight legs of one length. Each leg climbs or falls a level if the land at
// its end is higher or lower, and may turn a little from the one before. So a trail is one ramp at
// a single wall, a stair of ramps up a hill, and a traverse or a switchback on a cliff.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "core/connect/survey.h"

namespace terrace {

struct Waypoint {
  Vec2 at;
  int level = 0;
};

struct TrailTask {
  std::span<const Vec2> starts;
  std::function<bool(Vec2)> is_goal;
  Box room;
  // The middles of legs that earlier rounds have laid. To lay one again would mend nothing.
  std::span<const Vec2> tried;
};

// The trail that moves the least earth and spares what is built, from its goal back to its start.
// It ends on open ground. Empty if a bounded search finds none.
std::vector<Waypoint> FindTrail(const Plan& plan, const ConnectRules& rules, const AreaSurvey& area,
                                const TrailTask& task);

// Its reach is not set.
Earthwork TrailWork(const ConnectRules& rules, const AreaSurvey& area,
                    std::span<const Waypoint> trail);

// Enters the trail in the area's plots, so that later ones keep off it or meet it on its level.
void EnterTrail(const ConnectRules& rules, std::span<const Waypoint> trail, AreaSurvey& area);

}  // namespace terrace
