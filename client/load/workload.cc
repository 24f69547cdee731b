#include "client/load/workload.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <thread>

#include "absl/strings/str_cat.h"
#include "client/load/editing.h"
#include "core/generator.h"
#include "core/recipe/resolve.h"

namespace terrace::client {
namespace {

constexpr ChunkRect kEndlessArea = {{-8, -8}, {7, 7}};
constexpr size_t kMaxRememberedHashes = 1 << 18;
constexpr uint64_t kMaxReportedHashes = 64;
constexpr Duration kStopPoll = std::chrono::milliseconds(50);

double MillisecondsSince(Clock::time_point start) {
  return std::chrono::duration<double, std::milli>(Clock::now() - start).count();
}

// Viewers that go straight on, and turn back at the edge of the area.
class Walkers {
 public:
  Walkers(const WalkOptions& options, const Pattern& pattern, Random& random)
      : min_x_(pattern.area.min.x * pattern.chunk_size),
        min_z_(pattern.area.min.z * pattern.chunk_size),
        width_(pattern.area.Width() * pattern.chunk_size),
        depth_(pattern.area.Depth() * pattern.chunk_size),
        radius_(options.radius) {
    for (int i = 0; i < options.viewers; ++i) {
      const double heading = 2 * std::numbers::pi * Uniform(random);
      walkers_.push_back({width_ * Uniform(random), depth_ * Uniform(random),
                          options.stride * std::cos(heading), options.stride * std::sin(heading)});
    }
  }

  std::vector<Viewer> After(int steps) const {
    std::vector<Viewer> viewers;
    for (const Walker& walker : walkers_) {
      viewers.push_back(
          {std::to_string(viewers.size()),
           min_x_ + std::abs(std::remainder(walker.x + steps * walker.dx, 2 * width_)),
           min_z_ + std::abs(std::remainder(walker.z + steps * walker.dz, 2 * depth_)), radius_});
    }
    return viewers;
  }

 private:
  struct Walker {
    double x, z, dx, dz;
  };

  double min_x_, min_z_, width_, depth_, radius_;
  std::vector<Walker> walkers_;
};

}  // namespace

absl::StatusOr<Pattern> MakePattern(const LoadOptions& options) {
  absl::StatusOr<MapRequest> request = MakeRequest(options.map);
  if (!request.ok()) return request.status();
  if (options.no_decode && options.Walks()) {
    return absl::InvalidArgumentError("--no-decode is for maps and chunks; a walk always decodes");
  }
  request->decode = !options.no_decode;
  const absl::StatusOr<MapSpec> spec = ResolveMap("1", request->map.preset, request->map.recipe);
  if (!spec.ok()) return spec.status();
  const Settings& settings = spec->settings;
  const ChunkRect bounds = MapBounds(settings);
  const ChunkRect area = request->chunks.value_or(settings.endless ? kEndlessArea : bounds);
  absl::Status status = CheckChunks(bounds, area);
  status.Update(CheckBuildable(settings, request->parts.navigation));
  if (!status.ok()) return status;
  if (settings.endless) request->chunks = area;
  return Pattern{*std::move(request), area, settings.point_spacing * kChunkUnits / kSpacingUnits};
}

struct Workload::Request {
  Clock::time_point intended;
  Random random;
  uint64_t seed = 0;
  std::optional<double> cancel_at;  // The share of the request to let pass first.
};

Workload::Workload(const LoadOptions& options, Pattern pattern, const std::atomic<bool>& stop)
    : options_(options), pattern_(std::move(pattern)), seeds_(options.seeds), stop_(stop) {}

Random Workload::RandomFor(uint64_t index) const {
  return Random(options_.random_seed * 0x9E3779B97F4A7C15 + index);
}

MapRequest Workload::WholeArea(uint64_t index) const {
  Random random = RandomFor(~index);
  MapRequest request = pattern_.request;
  request.map.seed = std::to_string(seeds_.Pick(index, random));
  return request;
}

Outcome Workload::Run(const Client& client, uint64_t index, Clock::time_point intended) {
  Request request{intended, RandomFor(index)};
  request.seed = seeds_.Pick(index, request.random);
  if (Uniform(request.random) < options_.cancel_share) request.cancel_at = Uniform(request.random);
  Outcome outcome{.one_off = SeedPicker::OneOff(request.seed)};
  if (options_.Walks()) {
    Walk(client, request, outcome);
  } else {
    Fetch(client, request, outcome);
  }
  outcome.whole = MillisecondsSince(intended);
  return outcome;
}

void Workload::Fetch(const Client& client, Request& request, Outcome& outcome) {
  MapRequest map = pattern_.request;
  map.map.seed = std::to_string(request.seed);
  ChunkRect chunks = pattern_.area;
  if (options_.workload == WorkloadKind::kChunk) {
    const ChunkCoord at = {static_cast<int32_t>(chunks.min.x + request.random() % chunks.Width()),
                           static_cast<int32_t>(chunks.min.z + request.random() % chunks.Depth())};
    map.chunks = chunks = {at, at};
  }

  // A cancellation comes after 0 messages, just as the request has left, up to all but the summary.
  const int64_t last_message = request.cancel_at
                                   ? static_cast<int64_t>(*request.cancel_at * (chunks.Count() + 2))
                                   : INT64_MAX;
  int64_t messages = 0;
  int polls = 0;
  MapHandlers handlers;
  handlers.on_header = [&](const Header&) {
    ++messages;
    return true;
  };
  handlers.on_chunk = [&](const Chunk&) {
    if (++messages == 2) outcome.first_chunk = MillisecondsSince(request.intended);
    return true;
  };
  handlers.cancelled = [&] {
    return outcome.cancelled = stop_ || (polls++ > 0 && messages >= last_message);
  };

  Transfer transfer;
  outcome.status = client.GenerateMap(map, handlers, &transfer).status();
  outcome.chunks = transfer.totals.chunks;
  outcome.cached_chunks = transfer.cached_chunks;
  outcome.bytes = transfer.bytes;
  outcome.retries = transfer.retries;
  if (outcome.status.ok()) {
    outcome.status = CheckRepeat(request.seed, chunks.min, transfer.totals.content_hash);
  }
}

absl::StatusOr<Explorer> Workload::OpenWorld(const Client& client, Request& request,
                                             std::vector<Viewer> viewers) {
  WorldRequest world{pattern_.request.map, pattern_.request.parts, pattern_.request.encoding,
                     std::move(viewers)};
  world.map.seed = std::to_string(request.seed);
  if (options_.workload != WorkloadKind::kEdit) return Explorer::Open(client, world);
  const auto& [min, max] = pattern_.area;
  // With numbers of its own, the count of these edits does not change where the players dig.
  Random random(request.random());
  const absl::StatusOr<WorldEdits> edits =
      MakePlayedWorld(world.map, options_.edit, (min.x + max.x + 1) * pattern_.chunk_size / 2,
                      (min.z + max.z + 1) * pattern_.chunk_size / 2, random);
  if (!edits.ok()) return edits.status();
  world.edits = &*edits;
  return Explorer::Open(client, world);
}

void Workload::EditWorld(const std::vector<Viewer>& viewers, Explorer& world, Request& request,
                         Outcome& outcome) {
  for (const Viewer& viewer : viewers) {
    const absl::StatusOr<Dig> dig = DigBeside(viewer, options_, world, request.random);
    outcome.status = dig.status();
    if (!dig.ok()) return;
    outcome.chunks += dig->chunks;
    if (dig->milliseconds) outcome.edits.push_back(*dig->milliseconds);
  }
}

void Workload::Walk(const Client& client, Request& request, Outcome& outcome) {
  const WalkOptions& walk = options_.walk;
  const Walkers walkers(walk, pattern_, request.random);
  absl::StatusOr<Explorer> explorer = OpenWorld(client, request, walkers.After(0));
  outcome.status = explorer.status();
  if (!explorer.ok()) return;

  const int last_step =
      request.cancel_at ? static_cast<int>(*request.cancel_at * (walk.steps + 1)) : -1;
  const auto going = [&] { return outcome.status.ok() && !outcome.cancelled; };
  for (int step = 0; step <= walk.steps && going(); ++step) {
    for (const Clock::time_point due = After(walk.pause);
         step > 0 && !stop_ && Clock::now() < due;) {
      std::this_thread::sleep_until(std::min(due, After(kStopPoll)));
    }
    const Clock::time_point moved = Clock::now();
    for (const Viewer& viewer : walkers.After(step)) {
      outcome.status.Update(explorer->SetViewer(viewer));
    }
    if (!going()) break;
    do {
      const absl::StatusOr<Changes> changes =
          explorer->Poll(step == last_step || explorer->CaughtUp() ? Duration() : kStopPoll);
      outcome.cancelled = changes.ok() && (stop_ || step == last_step);
      outcome.status = changes.status();
      if (!going()) break;
      for (const auto& chunk : changes->added) {
        if (outcome.chunks++ == 0) outcome.first_chunk = MillisecondsSince(request.intended);
        // Each request has edits of its own.
        if (!explorer->EditsIn(chunk->coord).empty()) continue;
        outcome.status.Update(
            CheckRepeat(request.seed, chunk->coord, ContentHash(*chunk, pattern_.request.parts)));
      }
      for (const RefusedEdit& edit : changes->refused) outcome.status.Update(edit.status);
      if (Clock::now() > After(options_.connection.timeout, moved)) {
        outcome.status.Update(absl::DeadlineExceededError("a move was not answered in time"));
      }
    } while (going() && !explorer->CaughtUp());
    if (step > 0) outcome.steps.push_back(MillisecondsSince(moved));
    if (step > 0 && going() && options_.workload == WorkloadKind::kEdit) {
      EditWorld(walkers.After(step), *explorer, request, outcome);
    }
  }
  outcome.bytes = explorer->BytesReceived();
  outcome.retries = explorer->Retries();
}

absl::Status Workload::CheckRepeat(uint64_t seed, ChunkCoord at, uint64_t hash) {
  if (SeedPicker::OneOff(seed)) return absl::OkStatus();
  const MutexLock lock(mutex_);
  const auto earlier = hashes_.find({seed, at});
  if (earlier == hashes_.end()) {
    if (hashes_.size() < kMaxRememberedHashes) hashes_[{seed, at}] = hash;
  } else if (earlier->second != hash) {
    return absl::DataLossError(absl::StrCat("seed ", seed, " from chunk ", at.x, ",", at.z,
                                            " had the hash ",
                                            absl::Hex(earlier->second, absl::kZeroPad16),
                                            " and now has ", absl::Hex(hash, absl::kZeroPad16)));
  }
  return absl::OkStatus();
}

std::map<uint64_t, uint64_t> Workload::MapHashes() {
  std::map<uint64_t, uint64_t> hashes;
  if (options_.workload != WorkloadKind::kMap) return hashes;
  const MutexLock lock(mutex_);
  for (const auto& [key, hash] : hashes_) {
    if (key.first <= kMaxReportedHashes) hashes[key.first] = hash;
  }
  return hashes;
}

}  // namespace terrace::client
