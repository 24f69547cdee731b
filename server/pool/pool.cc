#include "server/pool/pool.h"

#include <algorithm>
#include <cassert>
#include <utility>

namespace terrace::server {

Pool::Pool(int threads, bool spare) : workers_(threads) {
  const int all = threads + (spare ? 1 : 0);
  threads_.reserve(all);
  for (int worker = 0; worker < all; ++worker) threads_.emplace_back(&Pool::Work, this, worker);
}

Pool::~Pool() {
  {
    const MutexLock lock(mutex_);
    stopping_ = true;
  }
  wake_.notify_all();
  wake_spare_.notify_one();
  for (std::thread& thread : threads_) thread.join();
}

Pool::Ticket Pool::Submit(Lane lane, int64_t cost, Job job) {
  MutexLock lock(mutex_);
  const Ticket ticket{lane, ++submitted_};
  lanes_[static_cast<size_t>(lane)].jobs.emplace(ticket.number, Queued{lane, cost, std::move(job)});
  ++load_.queued;
  load_.cost += cost;
  std::condition_variable& wake = lane == Lane::kExpress && SpareIsNeeded() ? wake_spare_ : wake_;
  lock.Unlock();
  wake.notify_one();
  return ticket;
}

bool Pool::Cancel(Ticket ticket) {
  Queue::node_type dropped;
  const MutexLock lock(mutex_);
  dropped = lanes_[static_cast<size_t>(ticket.lane)].jobs.extract(ticket.number);
  if (dropped.empty()) return false;
  --load_.queued;
  load_.cost -= dropped.mapped().cost;
  return true;
}

PoolLoad Pool::Load() const {
  const MutexLock lock(mutex_);
  return load_;
}

Pool::Queue::node_type Pool::Take() {
  LaneState* due = nullptr;
  for (LaneState& lane : lanes_) {
    if (!lane.jobs.empty() && (due == nullptr || lane.served < due->served)) due = &lane;
  }
  assert(due != nullptr);
  // A lane cannot save up a share while it has no use for it.
  for (LaneState& lane : lanes_) lane.served = std::max(lane.served, due->served);
  Queue::node_type next = due->jobs.extract(due->jobs.begin());
  due->served += next.mapped().cost;
  return next;
}

bool Pool::SpareIsNeeded() const {
  return !lanes_.front().jobs.empty() && busy_workers_ == workers_ && running_express_ < workers_;
}

void Pool::Work(int worker) {
  const bool spare = worker == workers_;
  MutexLock lock(mutex_);
  while (true) {
    while (!stopping_ && (spare ? !SpareIsNeeded() : load_.queued == 0)) {
      lock.Wait(spare ? wake_spare_ : wake_);
    }
    if (stopping_) return;
    Queue& express = lanes_.front().jobs;
    Queue::node_type next = spare ? express.extract(express.begin()) : Take();
    const int64_t cost = next.mapped().cost;
    const int busy = spare ? 0 : 1;
    const int busy_with_express = next.mapped().lane == Lane::kExpress ? busy : 0;
    --load_.queued;
    ++load_.running;
    busy_workers_ += busy;
    running_express_ += busy_with_express;
    if (SpareIsNeeded()) wake_spare_.notify_one();

    lock.Unlock();
    next.mapped().job(worker);
    next = {};
    lock.Lock();

    --load_.running;
    load_.cost -= cost;
    busy_workers_ -= busy;
    running_express_ -= busy_with_express;
  }
}

}  // namespace terrace::server
