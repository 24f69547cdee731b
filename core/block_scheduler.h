// Builds blocks on several threads, and delivers their chunks in order on the thread that calls
// Run. That thread builds too, and delivers what is ready after each chunk of its own. So few
// chunks wait at a time, and their memory stays in the cache.
#pragma once

#include <algorithm>
#include <cassert>
#include <condition_variable>
#include <cstdint>
#include <deque>
#include <exception>
#include <functional>
#include <thread>
#include <utility>
#include <vector>

#include "core/base/mutex.h"
#include "core/edits/edit_set.h"
#include "core/generator.h"

namespace terrace {

template <typename Item>
class BlockScheduler {
 public:
  // Turns a chunk into what the caller gets. Runs on any worker, and may reuse the item's memory.
  using Pack = std::function<void(const Chunk&, Item&)>;
  using Deliver = std::function<bool(Item&)>;

  // `edits` may be null.
  BlockScheduler(const Plan& plan, const ChunkRect& chunks, const EditSet* edits,
                 BuildOptions options, int workers, Pack pack)
      : plan_(plan),
        edits_(edits),
        options_(options),
        chunks_(chunks),
        blocks_(BlockCount(chunks)),
        workers_(std::min<int64_t>(workers, blocks_)),
        pack_(std::move(pack)),
        window_(kBlocksPerWorker * workers_),
        spares_(workers_) {}

  ~BlockScheduler() {
    {
      const MutexLock lock(mutex_);
      stopped_ = true;
    }
    room_.notify_all();
    for (std::thread& helper : helpers_) helper.join();
  }

  // Returns false if `deliver` did. Throws what a helper threw, such as a lack of memory.
  bool Run(const Deliver& deliver) {
    // The first block is this thread's, so that its first chunk leaves as soon as it is built.
    int64_t block = 0;
    for (int worker = 1; worker < workers_; ++worker) {
      helpers_.emplace_back([this, worker] { Help(worker); });
    }
    ChunkBuilder builder;
    for (bool wanted = true;;) {
      Build(builder, block, [&](const Chunk& chunk) {
        Add(0, block, chunk);
        return wanted = DeliverReady(deliver);
      });
      MutexLock lock(mutex_);
      while (wanted && delivered_ < blocks_ && !CanStart()) {
        while (!failure_ && QueueOf(delivered_).empty()) lock.Wait(ready_);
        lock.Unlock();
        wanted = DeliverReady(deliver);
        lock.Lock();
      }
      if (!wanted || delivered_ == blocks_) return wanted;
      block = started_++;
    }
  }

 private:
  static constexpr int kBlocksPerWorker = 3;

  struct Packed {
    Item item;
    int worker = 0;
  };

  std::deque<Packed>& QueueOf(int64_t block) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    assert(block >= delivered_ && block < delivered_ + std::ssize(window_));
    return window_[block % window_.size()];
  }
  bool CanStart() const ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    return started_ < std::min(blocks_, delivered_ + std::ssize(window_));
  }

  void Build(ChunkBuilder& builder, int64_t block, const ChunkBuilder::Sink& sink) const {
    const ChunkRect area = BlockAt(chunks_, block);
    builder.Build(plan_, area, edits_ != nullptr ? edits_->Showing(area, options_.lod) : EditList(),
                  options_, sink);
  }

  // Returns false once nobody wants more.
  bool Add(int worker, int64_t block, const Chunk& chunk) {
    Item item;
    MutexLock lock(mutex_);
    if (!spares_[worker].empty()) {
      item = std::move(spares_[worker].back());
      spares_[worker].pop_back();
    }
    lock.Unlock();
    pack_(chunk, item);
    lock.Lock();
    QueueOf(block).push_back({std::move(item), worker});
    if (block == delivered_) ready_.notify_one();
    return !stopped_;
  }

  bool DeliverReady(const Deliver& deliver) {
    MutexLock lock(mutex_);
    if (failure_) std::rethrow_exception(failure_);
    while (!QueueOf(delivered_).empty()) {
      auto [item, worker] = std::move(QueueOf(delivered_).front());
      QueueOf(delivered_).pop_front();
      if (++taken_ == BlockAt(chunks_, delivered_).Count()) {
        taken_ = 0;
        ++delivered_;
        room_.notify_one();
      }
      lock.Unlock();
      if (!deliver(item)) return false;
      lock.Lock();
      spares_[worker].push_back(std::move(item));
    }
    return true;
  }

  void Help(int worker) try {
    ChunkBuilder builder;
    for (;;) {
      MutexLock lock(mutex_);
      while (!stopped_ && started_ != blocks_ && !CanStart()) lock.Wait(room_);
      if (stopped_ || started_ == blocks_) return;
      const int64_t block = started_++;
      lock.Unlock();
      Build(builder, block, [&](const Chunk& chunk) { return Add(worker, block, chunk); });
    }
  } catch (...) {
    const MutexLock lock(mutex_);
    failure_ = std::current_exception();
    ready_.notify_one();
  }

  const Plan& plan_;
  const EditSet* const edits_;
  const BuildOptions options_;
  const ChunkRect chunks_;
  const int64_t blocks_;
  const int64_t workers_;
  const Pack pack_;
  std::vector<std::thread> helpers_;

  Mutex mutex_;
  std::condition_variable ready_;  // For Run.
  std::condition_variable room_;   // For the helpers.
  // Blocks below `started_` have a builder, and delivered_ <= started_ <= delivered_ +
  // window_.size(). Of block `delivered_`, `taken_` chunks have left its queue.
  int64_t started_ ABSL_GUARDED_BY(mutex_) = 1;
  int64_t delivered_ ABSL_GUARDED_BY(mutex_) = 0;
  int64_t taken_ ABSL_GUARDED_BY(mutex_) = 0;
  std::vector<std::deque<Packed>> window_ ABSL_GUARDED_BY(mutex_);
  // Per worker: the delivered items that it packed, the latest last. Their memory is still in that
  // worker's cache.
  std::vector<std::vector<Item>> spares_ ABSL_GUARDED_BY(mutex_);
  std::exception_ptr failure_ ABSL_GUARDED_BY(mutex_);
  bool stopped_ ABSL_GUARDED_BY(mutex_) = false;
};

}  // namespace terrace
