#include "core/match/match.h"

#include <memory>

#include "absl/strings/str_format.h"
#include "core/base/refuse.h"
#include "core/match/plain_match.h"
#include "core/match/seating.h"
#include "core/match/styles/check_style.h"
#include "core/match/styles/styled_match.h"

namespace terrace {
namespace {

using BuildWithShapes = std::function<absl::Status(std::span<const Shape>)>;

// The match fails with all of the recipe's shapes. Bisection finds one without which, and without
// those after it, the match can be met.
absl::Status BlameShape(std::span<const Shape> shapes, absl::Status failure,
                        const BuildWithShapes& build) {
  if (absl::Status bare = build({}); !bare.ok()) return bare;
  size_t sound = 0;
  for (size_t broken = shapes.size(); broken - sound > 1;) {
    const size_t count = (sound + broken) / 2;
    absl::Status status = build(shapes.first(count));
    if (absl::IsCancelled(status)) return status;
    (status.ok() ? sound : broken) = count;
    if (!status.ok()) failure = status;
  }
  return absl::FailedPreconditionError(absl::StrFormat(
      "shapes.%d breaks a promise of the match, so move, shrink or remove it. With it, %s", sound,
      failure.message()));
}

void WarnOfIdleDials(const MatchSettings& match, std::vector<std::string>& warnings) {
  const MatchSettings unset;
  for (const auto& [name, is_set] :
       {std::pair("openness", match.openness != unset.openness),
        std::pair("choke_width", match.choke_width != unset.choke_width),
        std::pair("expansions", match.expansions != unset.expansions),
        std::pair("expansion_resources", !match.expansion_resources.empty()),
        std::pair("colorings", !match.colorings.empty())}) {
    if (is_set) warnings.push_back(absl::StrFormat("match.%s does nothing; set match.style", name));
  }
}

}  // namespace

absl::Status CheckMatchSettings(const Settings& settings) {
  if (settings.match.style != MatchStyle::kNone) return CheckStyle(settings);
  if (!settings.match.spawns.empty()) {
    return Refuse("match.spawns needs a style; set match.style, or set match.spawns to []");
  }
  return SeatPlayers(settings).status();
}

absl::Status PlanMatch(const Settings& settings, const std::function<bool()>& cancelled,
                       Plan& plan) {
  const MatchSettings& match = settings.match;
  const bool styled = match.style != MatchStyle::kNone;
  std::vector<std::string>& types = plan.info.object_types;
  for (const auto& rule : match.resources) InternType(rule.type, types);
  for (const auto& rule : match.contested) InternType(rule.type, types);
  for (const auto& rule : match.expansion_resources) {
    if (styled) InternType(rule.type, types);
  }

  // The whole map is one block, and every vertex of it is sampled.
  plan.field.gridded = false;
  plan.idle_height = -1;
  const auto sequence = std::make_unique<Sequence>();
  sequence->Run(plan, plan.info.bounds, "tiles", "tiles");
  const BuildWithShapes build = [&](std::span<const Shape> shapes) {
    return (styled ? BuildStyledMatch : BuildPlainMatch)(settings, shapes, cancelled, *sequence,
                                                         plan);
  };
  absl::Status status = build(settings.shapes);
  if (absl::IsFailedPrecondition(status) && !settings.shapes.empty()) {
    status = BlameShape(settings.shapes, status, build);
  }
  if (!styled) WarnOfIdleDials(match, plan.info.warnings);
  return status;
}

}  // namespace terrace
