#include "core/connect/whole_map.h"

#include <memory>
#include <utility>
#include <vector>

#include "absl/strings/str_format.h"
#include "core/blocks.h"
#include "core/connect/rounds.h"
#include "core/sequence/sequence.h"

namespace terrace {

absl::Status ConnectWholeMap(const Settings& settings, const std::function<bool()>& cancelled,
                             Plan& plan) {
  const ConnectRules rules = MakeConnectRules(settings, plan);
  const ChunkRect& all = plan.info.bounds;
  std::vector<Chunk> chunks(all.Count());
  std::vector<SharedSurvey> surveys(all.Count());
  const auto sequence = std::make_unique<Sequence>();
  absl::Status status;
  const Resurvey resurvey = [&](const ChunkRect& block, const SharedEarthworks& earthworks) {
    sequence->Try(plan, block, plan.regions.size(), {&earthworks, 1}, [&](const Chunk& chunk) {
      const int64_t index = all.IndexOf(chunk.coord);
      if (surveys[index] && chunks[index] == chunk) return true;
      chunks[index] = chunk;
      surveys[index] = SurveyChunk(plan, rules, chunk);
      return true;
    });
    status = Poll(cancelled);
    return status.ok();
  };
  const SharedEarthworks none = std::make_shared<std::vector<Earthwork>>();
  const bool small = all.Count() <= kLargestBlock;
  for (int64_t block = 0; block < (small ? 1 : BlockCount(all)); ++block) {
    if (!resurvey(small ? all : BlockAt(all, block), none)) return status;
  }
  Mending mending = MendInRounds(plan, rules, all, std::nullopt, surveys, resurvey);
  if (!status.ok()) return status;
  if (mending.fault) {
    return absl::FailedPreconditionError(absl::StrFormat(
        "ramps.connect finds no room for a trail to the ground at (%.0f, %.0f). Raise "
        "agent.max_slope and ramps.max_slope, lower terrace_height or agent.radius, or move the "
        "shapes there",
        static_cast<double>(mending.fault->x) * plan.info.unit,
        static_cast<double>(mending.fault->z) * plan.info.unit));
  }
  for (Earthwork& work : mending.earthworks) plan.shapes.Add(std::move(work));
  plan.chunks = std::move(chunks);
  return absl::OkStatus();
}

}  // namespace terrace
