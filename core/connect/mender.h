// One round of `ramps.connect`: finds the ground that the agent cannot reach, and plans earthworks
// that should mend it. Only the survey of the next round can tell whether they did.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include "core/connect/survey.h"
#include "core/settlements/reservations.h"

namespace terrace {

struct Mending {
  std::vector<Earthwork> earthworks;
  std::optional<WorldPoint> fault;  // A place that is stranded, or a pit.
};

class Mender {
 public:
  // No earthwork may change anything beyond `limits`.
  Mender(const Plan& plan, const ConnectRules& rules, std::optional<WorldBox> limits)
      : plan_(plan), rules_(rules), limits_(limits) {}

  Mending Mend(AreaSurvey area);

 private:
  class Round;

  const Plan& plan_;
  const ConnectRules& rules_;
  const std::optional<WorldBox> limits_;
  std::optional<Reservations> reservations_;  // From the first trail on.
  int rounds_ = 0;
  std::set<Point> cleared_;
  std::map<std::pair<Point, size_t>, int> fills_;  // By the least corner of a pit, and their count.
  std::vector<Vec2> legs_;                         // The middles of all trails' legs.
  // Ground at the area's edge may be joined beyond it, so little of it has to be joined here. But
  // what was joined at first must stay so. These are cells of it, from each stretch of roomy
  // ground.
  std::vector<Point> once_joined_;
};

}  // namespace terrace
