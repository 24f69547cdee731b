// What the calls have in common that read chunks and give one answer: each task's chunks are
// claimed, and once they are all there another thread decodes them and runs the task.
#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/engine/feed.h"

namespace terrace::server {

class ChunkQuery : public Handler {
 public:
  ~ChunkQuery() override;

  Message Next() final;

 protected:
  struct Task {
    // The chunks that it reads, in lists of about a block each.
    std::vector<std::vector<ChunkCoord>> blocks;
    int64_t cost = 0;
    // May outlive the handler, so it shares what it writes to. Once `cancelled` returns true,
    // nobody wants its result.
    std::function<absl::Status(const MapInfo& info, std::vector<Chunk> chunks,
                               const std::function<bool()>& cancelled)>
        run;
  };

  explicit ChunkQuery(Call& call) : call_(call), feed_(call) {}

  // Asked once the plan is there. Tasks run one at a time, from the last to the first.
  virtual absl::StatusOr<std::vector<Task>> Tasks() = 0;
  // Asked once every task has succeeded.
  virtual std::string Answer() = 0;

  Call& call_;
  Feed feed_;  // Receive opens it.

 private:
  // Shared with the job of the running task. The handler leaves `status` alone while `busy`.
  struct Progress {
    absl::Status status;
    std::atomic<bool> busy = false;
    std::atomic<bool> cancelled = false;
  };

  void Advance();

  const std::shared_ptr<Progress> progress_ = std::make_shared<Progress>();
  std::vector<Task> tasks_;    // Not yet handed to a pool.
  std::vector<Claim> claims_;  // On the chunks of the last.
  Pool* pool_ = nullptr;       // Of the latest job, like `ticket_`.
  Pool::Ticket ticket_;
  bool listed_ = false;
  bool sent_ = false;
};

}  // namespace terrace::server
