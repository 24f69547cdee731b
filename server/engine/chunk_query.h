// What the calls have in common that read chunks and give one answer: each task's chunks are
// claimed, and once they are all there another thread decodes them and runs the task.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/engine/errand.h"
#include "server/engine/feed.h"

namespace terrace::server {

class ChunkQuery : public Handler {
 public:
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
  void Advance();

  Errand errand_;
  std::vector<Task> tasks_;    // Not yet handed to a pool.
  std::vector<Claim> claims_;  // On the chunks of the last.
  bool listed_ = false;
  bool sent_ = false;
};

}  // namespace terrace::server
