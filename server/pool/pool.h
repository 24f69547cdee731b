// A fixed number of threads that run queued jobs. Safe to call from any thread, jobs included.
//
// Jobs wait in lanes, each first in, first out. The lanes that have jobs share the threads equally
// by cost (start-time fair queuing), so however long the others grow, each keeps a third of the
// pool.
#pragma once

#include <array>
#include <condition_variable>
#include <cstdint>
#include <functional>
#include <map>
#include <thread>
#include <vector>

#include "core/base/mutex.h"

namespace terrace::server {

// Of two lanes that are equally due, the earlier goes first.
enum class Lane {
  kExpress,  // Calls that need only a few chunks.
  kOpening,  // The first chunks of other calls.
  kBulk,     // The rest.
};

struct PoolLoad {
  int64_t queued = 0;
  int64_t running = 0;
  int64_t cost = 0;  // Of both.
};

class Pool {
 public:
  // Takes the index of the thread that runs it. Must not throw.
  using Job = std::function<void(int worker)>;

  struct Ticket {
    Lane lane = Lane::kExpress;
    uint64_t number = 0;
  };

  // Jobs are not interrupted. So with a `spare`, one more thread, whose index is `threads`, runs
  // express jobs while all the others are busy and some of them with another lane.
  explicit Pool(int threads, bool spare = false);
  // Waits for running jobs, and drops queued ones.
  ~Pool();

  // The caller bounds the queue, by way of `Load`. `cost` is in any unit that it likes.
  Ticket Submit(Lane lane, int64_t cost, Job job);

  // Drops a job, unless it has started. Returns whether it did.
  bool Cancel(Ticket ticket);

  PoolLoad Load() const;

 private:
  struct Queued {
    Lane lane = Lane::kExpress;
    int64_t cost = 0;
    Job job;
  };
  using Queue = std::map<uint64_t, Queued>;

  struct LaneState {
    Queue jobs;
    int64_t served = 0;  // The cost that it has started, or passed up while it was empty.
  };

  // Removes the job that is due next. There must be one.
  Queue::node_type Take() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  bool SpareIsNeeded() const ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void Work(int worker);

  const int workers_;  // Without the spare.

  mutable Mutex mutex_;  // Never held while a job runs or dies.
  std::condition_variable wake_;
  std::condition_variable wake_spare_;
  std::array<LaneState, 3> lanes_ ABSL_GUARDED_BY(mutex_);
  uint64_t submitted_ ABSL_GUARDED_BY(mutex_) = 0;
  PoolLoad load_ ABSL_GUARDED_BY(mutex_);
  int busy_workers_ ABSL_GUARDED_BY(mutex_) = 0;
  int running_express_ ABSL_GUARDED_BY(mutex_) = 0;  // Among those.
  bool stopping_ ABSL_GUARDED_BY(mutex_) = false;

  std::vector<std::thread> threads_;
};

}  // namespace terrace::server
