#include "server/engine/chunk_query.h"

#include <utility>

#include "server/engine/wire.h"

namespace terrace::server {
namespace {

using Products = std::vector<std::shared_ptr<const Product>>;

template <typename Run>
absl::Status DecodeAndRun(const MapInfo& info, const Products& products, const Run& run,
                          const std::function<bool()>& cancelled) {
  std::vector<Chunk> chunks;
  for (const auto& product : products) {
    if (cancelled()) return absl::CancelledError("the caller went away");
    if (!product->status.ok()) return product->status;
    absl::StatusOr<Chunk> chunk = ParseChunk(product->message, info);
    if (!chunk.ok()) return chunk.status();
    chunks.push_back(*std::move(chunk));
  }
  return run(info, std::move(chunks), cancelled);
}

}  // namespace

Message ChunkQuery::Next() {
  if (!feed_.Planned() || errand_.Busy()) return nullptr;
  if (!std::exchange(listed_, true)) {
    absl::StatusOr<std::vector<Task>> tasks = Tasks();
    if (!tasks.ok()) {
      call_.End(tasks.status());
      return nullptr;
    }
    tasks_ = *std::move(tasks);
  }
  if (sent_ || !errand_.Status().ok()) {
    call_.End(errand_.Status());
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

  errand_.Start(feed_.Shared().store, feed_.NextLane(), task.cost, feed_.Wake(),
                [plan = feed_.SharedPlan(), products = std::move(products),
                 run = std::move(task.run)](const std::function<bool()>& cancelled, int) {
                  return DecodeAndRun(Describe(*plan), products, run, cancelled);
                });
  tasks_.pop_back();
  claims_.clear();
}

}  // namespace terrace::server
