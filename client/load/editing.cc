#include "client/load/editing.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "client/rpc/channel.h"

namespace terrace::client {
namespace {

// Metres. Players dig what they can reach, and can see.
constexpr double kArmsLength = 10;

// Lifts or lowers a disc by one level, somewhere in the square of side `spread` around (x, z).
v1::Edit RandomDig(uint64_t id, const EditOptions& options, double x, double z, double spread,
                   Random& random) {
  v1::Edit edit;
  edit.set_id(id);
  v1::Disc& disc = *edit.mutable_shape()->mutable_disc();
  disc.set_x(x + spread * (Uniform(random) - 0.5));
  disc.set_z(z + spread * (Uniform(random) - 0.5));
  disc.set_radius(options.radius);
  edit.mutable_shape()->set_raise(Uniform(random) < 0.5 ? -1 : 1);
  return edit;
}

absl::Status CheckRestored(const HeldChunks& before, const Explorer& world, uint64_t id) {
  for (const auto& [at, chunk] : before) {
    const auto now = world.Held().find(at);
    if (now != world.Held().end() && (now->second == chunk || *now->second == *chunk)) continue;
    return absl::DataLossError(
        absl::StrCat("withdrawing edit ", id, " did not restore chunk ", at.x, ",", at.z));
  }
  return absl::OkStatus();
}

absl::StatusOr<Changes> AwaitEdit(const absl::Status& made, Explorer& world, Duration timeout) {
  if (!made.ok()) return made;
  absl::StatusOr<Changes> changes = world.CatchUp(timeout);
  if (changes.ok() && !changes->refused.empty()) return changes->refused[0].status;
  return changes;
}

}  // namespace

absl::StatusOr<WorldEdits> MakePlayedWorld(const MapRef& map, const EditOptions& options, double x,
                                           double z, Random& random) {
  absl::StatusOr<WorldEdits> edits = WorldEdits::For(map);
  for (int i = 0; edits.ok() && i < options.world_edits; ++i) {
    absl::Status status =
        edits->Add(RandomDig(edits->NextId(), options, x, z, options.spread, random));
    if (!status.ok()) return status;
  }
  return edits;
}

absl::StatusOr<Dig> DigBeside(const Viewer& viewer, const LoadOptions& options, Explorer& world,
                              Random& random) {
  const double spread = options.edit.one_spot ? 0 : std::min(2 * kArmsLength, viewer.radius);
  v1::Edit edit =
      RandomDig(world.Edits()->NextId(), options.edit, viewer.x, viewer.z, spread, random);
  if (options.edit.one_spot) {
    edit.mutable_shape()->clear_raise();
    edit.mutable_shape()->set_level(static_cast<int>(edit.id() % 2));
  }
  const bool undo = Uniform(random) < options.edit.undo_share;
  const HeldChunks before = world.Held();
  const Duration timeout = options.connection.timeout;

  const Clock::time_point start = Clock::now();
  const absl::StatusOr<Changes> dug = AwaitEdit(world.AddEdit(edit), world, timeout);
  const std::chrono::duration<double, std::milli> time = Clock::now() - start;
  if (!dug.ok()) return dug.status();
  Dig dig{.chunks = dug->added.size()};
  if (dig.chunks > 0) dig.milliseconds = time.count();
  if (!undo) return dig;

  const absl::StatusOr<Changes> undone = AwaitEdit(world.WithdrawEdit(edit.id()), world, timeout);
  if (!undone.ok()) return undone.status();
  dig.chunks += undone->added.size();
  if (absl::Status status = CheckRestored(before, world, edit.id()); !status.ok()) return status;
  return dig;
}

}  // namespace terrace::client
