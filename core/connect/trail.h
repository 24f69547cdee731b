// Finds the way for a trail over steep land, and turns it into an earthwork.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "core/connect/survey.h"
#include "core/drafting/leg_search.h"
#include "core/settlements/reservations.h"

namespace terrace {

struct TrailTask {
  std::span<const Vec2> starts;
  std::function<bool(Vec2)> is_goal;
  Box room;
  Box land;  // Legs also end within this. A trail may start on the rim around it.
  // The middles of legs that earlier rounds have laid. To lay one again would mend nothing.
  std::span<const Vec2> tried;
  const Reservations& reservations;  // Of rivers, sites and their roads.
};

// The trail that moves the least earth and spares what is built. It ends on open ground. Empty if a
// bounded search finds none.
std::vector<Waypoint> FindTrail(const Plan& plan, const ConnectRules& rules, const AreaSurvey& area,
                                const TrailTask& task);

// Its reach is not set.
Earthwork TrailWork(const ConnectRules& rules, const AreaSurvey& area,
                    std::span<const Waypoint> trail);

// Enters the trail in the area's plots, so that later ones keep off it or meet it on its level.
void EnterTrail(const ConnectRules& rules, std::span<const Waypoint> trail, AreaSurvey& area);

}  // namespace terrace
