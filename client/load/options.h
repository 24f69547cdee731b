// The command line of `terrace-load`.
#pragma once

#include <cstdint>
#include <optional>

#include "client/flags/flags.h"
#include "client/options.h"

namespace terrace::client {

enum class WorkloadKind { kMap, kChunk, kWalk, kEdit };
enum class SeedMix { kHot, kZipf, kCold };

struct SeedOptions {
  SeedMix mix = SeedMix::kHot;
  int maps = 1;  // The recurring seeds are 1 to `maps`.
  double zipf_exponent = 1;
  double cold_share = 0;  // Of requests, which get a one-off seed instead.
};

struct WalkOptions {
  int viewers = 1;
  int steps = 20;
  double stride = 50;   // Metres.
  double radius = 300;  // Metres.
  Duration pause{0};
};

struct EditOptions {
  double radius = 3;  // Metres.
  double undo_share = 0.1;
  bool one_spot = false;
  int world_edits = 0;
  double spread = 32000;  // Metres.
};

// Each limit that is set must hold for the run to pass.
struct Thresholds {
  double max_error_share = 0;
  std::optional<double> min_rate;
  std::optional<double> max_p50_ms;
  std::optional<double> max_p99_ms;
  std::optional<double> max_p999_ms;
  std::optional<double> max_first_p99_ms;
  std::optional<double> max_edit_p99_ms;
};

struct LoadOptions {
  // Whether a request is an ExploreWorld stream.
  bool Walks() const { return workload == WorkloadKind::kWalk || workload == WorkloadKind::kEdit; }

  ClientOptions connection = {.timeout = std::chrono::seconds(30), .retries = 0};
  MapFlags map;
  WorkloadKind workload = WorkloadKind::kMap;
  SeedOptions seeds;
  WalkOptions walk;
  EditOptions edit;
  bool no_decode = false;
  uint64_t random_seed = 0;

  int concurrency = 0;
  int connections = 0;
  double rate = 0;  // Starts per second. 0 means a closed loop.
  uint64_t warmup = 0;
  uint64_t count = 0;    // 0 means no bound, if there is a duration.
  Duration duration{0};  // 0 means no bound, if there is a count.

  double cancel_share = 0;
  int stalled = 0;

  Thresholds thresholds;
  bool json = false;
};

// Fills in every default. Gives an exit status if the program has nothing more to do, having
// printed help or an error.
std::optional<int> ParseLoadOptions(int argc, char** argv, LoadOptions& options);

}  // namespace terrace::client
