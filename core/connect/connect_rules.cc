#include "core/connect/connect_rules.h"

#include <algorithm>

#include "core/connect/bitmap.h"
#include "core/drafting/leg_search.h"
#include "core/navigation/nav_mesh.h"

namespace terrace {
namespace {

constexpr double kDiscMetres = 5;
constexpr double kSpanMetres = 256;
// With a coarse spacing, every ledge of a cliff would hold the disc.
constexpr double kLeastDisc = 2 * kSpacingUnits;
// Navigation meshes lose some room to their own cells.
constexpr double kSpareRoom = kSpacingUnits / 5.0;
constexpr int kYieldingRounds = 24;

}  // namespace

ConnectRules MakeConnectRules(const Settings& settings, const Plan& plan) {
  const double unit = plan.info.unit;
  const double agent = settings.agent.radius / unit;
  // The way between two cells may pass a corner half a cell from both.
  const auto for_cells = [](double room) { return Length({room, kBitUnits / 2.0 + 1}); };
  ConnectRules rules{.clearance = for_cells(agent + kSpareRoom),
                     .shore_clearance = for_cells(agent),
                     .max_step = MaxStep(plan.info),
                     .disc = std::max(kDiscMetres / unit, kLeastDisc),
                     .span = static_cast<int32_t>(std::min(kSpanMetres / unit, 0x1p30)),
                     .road = MakeLegRules(plan)};
  // A trail takes every face that it touches, which makes it about a spacing wider.
  rules.half_width = std::max((settings.ramps.width / unit - kSpacingUnits) / 2,
                              rules.clearance + 0.75 * kBitUnits);
  rules.verge = 0.2 * rules.half_width;
  // A narrow berm may cost a slope its outermost faces, but makes no new ledge beside it.
  rules.berm_share = 0.6;
  rules.leg = LegLength(rules.road, rules.half_width);
  return rules;
}

ConnectRules ConnectRules::WidenedFor(int round) const {
  ConnectRules wider = *this;
  const double extra = std::clamp(round - 2, 0, 6) * kSpacingUnits / 6.0;
  wider.half_width += extra;
  wider.verge += extra;
  wider.leg = LegLength(road, wider.half_width) + extra;
  if (extra > 0) wider.berm_share = 1;
  wider.yields = round < kYieldingRounds;
  return wider;
}

}  // namespace terrace
