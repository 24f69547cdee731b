// The requests of a load test, and the check that repeated answers agree.
#pragma once

#include <atomic>
#include <cstdint>
#include <map>
#include <utility>

#include "absl/status/statusor.h"
#include "client/client.h"
#include "client/explorer.h"
#include "client/load/options.h"
#include "client/load/report.h"
#include "client/load/seed_picker.h"
#include "client/rpc/channel.h"
#include "core/base/mutex.h"

namespace terrace::client {

// What all requests have in common.
struct Pattern {
  MapRequest request;  // Without a seed.
  ChunkRect area;      // The chunks that requests cover or choose from.
  double chunk_size = 0;
};

// Fails if no server could answer such requests.
absl::StatusOr<Pattern> MakePattern(const LoadOptions& options);

// Any number of threads may share it.
class Workload {
 public:
  // Requests in flight are cancelled once `stop` is set. It and `options` must outlive this.
  Workload(const LoadOptions& options, Pattern pattern, const std::atomic<bool>& stop);

  // Makes request number `index`, which depends only on that and the options.
  Outcome Run(const Client& client, uint64_t index, Clock::time_point intended);

  // Asks for all of the area, under a seed of the mix.
  MapRequest WholeArea(uint64_t index) const;

  // The content hashes of the lowest recurring seeds, if the requests are for whole maps.
  std::map<uint64_t, uint64_t> MapHashes();

 private:
  struct Request;

  Random RandomFor(uint64_t index) const;
  void Fetch(const Client& client, Request& request, Outcome& outcome);
  void Walk(const Client& client, Request& request, Outcome& outcome);
  absl::StatusOr<Explorer> OpenWorld(const Client& client, Request& request,
                                     std::vector<Viewer> viewers);
  void EditWorld(const std::vector<Viewer>& viewers, Explorer& world, Request& request,
                 Outcome& outcome);
  absl::Status CheckRepeat(uint64_t seed, ChunkCoord at, uint64_t hash);

  const LoadOptions& options_;
  const Pattern pattern_;
  const SeedPicker seeds_;
  const std::atomic<bool>& stop_;
  Mutex mutex_;
  std::map<std::pair<uint64_t, ChunkCoord>, uint64_t> hashes_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace terrace::client
