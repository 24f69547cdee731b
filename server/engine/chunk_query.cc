#include "server/engine/chunk_query.h"

#include <exception>
#include <utility>

#include "server/engine/wire.h"

namespace terrace::server {
namespace {

using Products = std::vector<std::shared_ptr<const Product>>;

template <typename Run>
absl::Status DecodeAndRun(const MapInfo& info, const Products& products, const Run& run,
                          const std::function<bool()>& cancelled) try {
  std::vector<Chunk> chunks;
  for (const auto& product : products) {
    if (cancelled()) return absl::CancelledError("the caller went away");
    if (!product->status.ok()) return product->status;
    absl::StatusOr<Chunk> chunk = ParseChunk(product->message, info);
    if (!chunk.ok()) return chunk.status();
    chunks.push_back(*std::move(chunk));
  }
  return run(info, std::move(chunks), cancelled);
} catch (const std::exception& error) {
  return absl::InternalError(error.what());
}

}  // namespace

ChunkQuery::~ChunkQuery() {
  progress_->cancelled = true;
  if (progress_->busy) pool_->Cancel(ticket_);
}

Message ChunkQuery::Next() {
  if (!feed_.Planned() || progress_->busy) return nullptr;
  if (!std::exchange(listed_, true)) {
    absl::StatusOr<std::vector<Task>> tasks = Tasks();
    progress_->status = tasks.status();
    if (tasks.ok()) tasks_ = *std::move(tasks);
  }
  if (sent_ || !progress_->status.ok()) {
    call_.End(progress_->status);
    return nullptr;
  }
  if (!tasks_.empty()) {
    Advance();
    return nullptr;
  }
  sent_ = true;
  std::string message = Answer();
  feed_.EndAnalysis();
  feed_.Hold(std::ssize(message));
  return std::make_shared<const std::string>(std::move(message));
}

// Claims the last task's chunks, and once they are all there hands the task to a pool.
void ChunkQuery::Advance() {
  Task& task = tasks_.back();
  for (const std::vector<ChunkCoord>& block : std::exchange(task.blocks, {})) {
    for (Claim& claim : feed_.ClaimChunks(block)) claims_.push_back(std::move(claim));
  }
  int64_t bytes = 0;
  Products products;
  for (Claim& claim : claims_) {
    bytes += feed_.Bytes(claim);
    if (claim.Get()) products.push_back(claim.Get());
  }
  feed_.Hold(bytes);
  if (products.size() < claims_.size()) return;

  pool_ = &feed_.Shared().store.PoolFor(task.cost);
  progress_->busy = true;
  ticket_ =
      pool_->Submit(feed_.NextLane(), task.cost,
                    [plan = feed_.SharedPlan(), products = std::move(products),
                     run = std::move(task.run), progress = progress_, wake = feed_.Wake()](int) {
                      progress->status = DecodeAndRun(Describe(*plan), products, run,
                                                      [&] { return progress->cancelled.load(); });
                      progress->busy = false;
                      (*wake)();
                    });
  tasks_.pop_back();
  claims_.clear();
}

}  // namespace terrace::server
