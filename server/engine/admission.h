// Decides which calls get in, and shares out the memory that open calls may hold. Safe to call from
// any thread.
#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <unordered_map>

#include "core/base/mutex.h"
#include "server/config/options.h"
#include "server/telemetry/call_record.h"
#include "server/telemetry/metrics.h"

namespace terrace::server {

// What a call is expected to take.
struct Estimate {
  int64_t cost = 0;  // In chunks, with planning. 0 if it is all cached or ordered.
  bool long_plan = false;
  int64_t bytes = 0;  // What it needs in order to run at a useful speed.
};

struct Refusal {
  Limit limit = Limit::kStreams;
  std::chrono::milliseconds retry_after{0};
};

class Admission {
 public:
  // A call that costs more chunks than this is large. Large calls are refused while a quarter of
  // each limit is still free, so that they cannot crowd out small ones.
  static constexpr int64_t kSmallCost = 64;

  Admission(const Options& options, int planners);

  int64_t Streams() const;
  int64_t Bytes() const;

 private:
  friend class Lease;

  struct Pinned {
    int leases = 0;
    int64_t bytes = 0;
  };

  double Milliseconds(int64_t backlog) const;

  const int workers_;
  const int64_t max_streams_;
  const int64_t max_backlog_;
  const int64_t max_bytes_;
  const int64_t max_long_plans_;

  mutable Mutex mutex_;
  int64_t streams_ ABSL_GUARDED_BY(mutex_) = 0;
  int64_t bytes_ ABSL_GUARDED_BY(mutex_) = 0;  // Of every lease, and of each pinned object once.
  std::unordered_map<const void*, Pinned> pins_ ABSL_GUARDED_BY(mutex_);
  uint32_t refusals_ ABSL_GUARDED_BY(mutex_) = 0;
};

// One call's place among the open calls, and its share of their memory. It belongs to one thread at
// a time.
class Lease {
 public:
  explicit Lease(Admission& admission) : admission_(admission) {}
  Lease(const Lease&) = delete;
  ~Lease() { Release(); }

  // Takes a place, when the call arrives.
  std::optional<Refusal> Enter();
  // Refuses if Admit would refuse any call that needs work. It takes no estimate, so it is cheap.
  std::optional<Refusal> Screen(int64_t backlog);
  // Reserves `estimate.bytes`, when the request has been read.
  std::optional<Refusal> Admit(const Estimate& estimate, const StoreStats& load);

  // States what the call holds now.
  void Hold(int64_t bytes);
  // As Hold, unless that would grow the total of all calls past a share of the budget.
  bool TryHold(int64_t bytes, double share);
  // Counts an object that other calls may hold too. It replaces the lease's last one.
  void Pin(const void* object, int64_t bytes);
  // Whether all calls together hold more than a share of the budget.
  bool Over(double share) const;

  void Release();

 private:
  Refusal Refuse(Limit limit, double wait_ms) ABSL_EXCLUSIVE_LOCKS_REQUIRED(admission_.mutex_);
  void Unpin() ABSL_EXCLUSIVE_LOCKS_REQUIRED(admission_.mutex_);

  Admission& admission_;
  bool entered_ = false;
  int64_t bytes_ = 0;
  const void* pinned_ = nullptr;
};

}  // namespace terrace::server
