// Work that a handler hands to a pool, one job at a time, because it would hold up the transport's
// thread. It belongs to one thread at a time.
#pragma once

#include <atomic>
#include <exception>
#include <functional>
#include <memory>
#include <utility>

#include "absl/status/status.h"
#include "server/engine/store.h"

namespace terrace::server {

class Errand {
 public:
  // It may outlive the errand, so it shares what it writes to. Once `cancelled` returns true,
  // nobody wants its result. `worker` is as in Pool::Job.
  using Job = std::function<absl::Status(const std::function<bool()>& cancelled, int worker)>;

  Errand() = default;
  Errand(const Errand&) = delete;
  ~Errand() {
    progress_->cancelled = true;
    if (Busy()) pool_->Cancel(ticket_);
  }

  // Calls `wake` when the job is done. The job before must be.
  void Start(Store& store, Lane lane, int64_t cost, const Waker& wake, Job job) {
    Start(store.PoolFor(cost), lane, cost, wake, std::move(job));
  }
  void Start(Pool& pool, Lane lane, int64_t cost, const Waker& wake, Job job) {
    pool_ = &pool;
    progress_->busy = true;
    ticket_ =
        pool_->Submit(lane, cost, [job = std::move(job), progress = progress_, wake](int worker) {
          try {
            progress->status = job([&] { return progress->cancelled.load(); }, worker);
          } catch (const std::exception& error) {
            progress->status = absl::InternalError(error.what());
          }
          progress->busy = false;
          (*wake)();
        });
  }

  bool Busy() const { return progress_->busy; }
  // Of the latest job. Ask only when it is not busy.
  const absl::Status& Status() const { return progress_->status; }

 private:
  struct Progress {
    absl::Status status;
    std::atomic<bool> busy = false;
    std::atomic<bool> cancelled = false;
  };

  const std::shared_ptr<Progress> progress_ = std::make_shared<Progress>();
  Pool* pool_ = nullptr;  // Of the latest job, like `ticket_`.
  Pool::Ticket ticket_;
};

}  // namespace terrace::server
