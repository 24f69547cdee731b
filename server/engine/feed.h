// What the handlers that read a map have in common: admission, the call's edits, the wait for the
// plan, and claims on chunks within the call's share of memory.
#pragma once

#include <cassert>
#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "server/engine/call.h"
#include "server/engine/call_edits.h"
#include "server/engine/errand.h"
#include "server/engine/wire.h"

namespace terrace::server {

inline constexpr size_t kBlockChunks = kBlockSide * kBlockSide;

// What a call takes to work out an answer from its chunks, besides building them.
struct Analysis {
  int64_t cost = 0;
  int64_t bytes = 0;
};

class Feed {
 public:
  explicit Feed(Call& call) : call_(call) {}

  Engine& Shared() const { return call_.engine_; }
  CallRecord& Record() const { return call_.record_; }
  const Waker& Wake() const { return call_.waker_; }

  // Whether a map that nobody has asked for lately is worth resolving. If the server is too busy to
  // build it anyway, the call has ended. This keeps refusals cheap when there are many.
  bool MayResolve();
  RequestContext Context() {
    return {Shared().sources, Record(), [this] { return MayResolve(); }};
  }

  // Checks the edits of a call that has one request, and then calls `open`, which calls Open. For
  // many edits that happens later, from within Planned. If one is refused, the call has ended.
  void TakeEdits(std::shared_ptr<const Source> source, EditBatch batch, std::function<void()> open);
  // Likewise changes the edits of a stream that has its plan. Refusals are left to `then`.
  void ChangeEdits(EditBatch batch, std::function<void(const EditOutcome&)> then);
  // Asks a worker which chunks have other bits after the latest change, and then calls `then` from
  // within Planned.
  void FindChanged(const EditOutcome& latest,
                   std::function<void(std::span<const ChunkCoord>)> then);
  // Whether any live edit reaches these chunks.
  bool Edited(const ChunkRect& area) const;
  // What they add to the cost of a chunk.
  int64_t CostOfEdits(ChunkCoord at) const;

  // Gives a call's chunks in order, a few at a time.
  using ChunkLister = std::function<std::vector<ChunkCoord>()>;

  // Admits a call that expects to need `chunks` chunks, and orders its plan. All count as work
  // unless `list` says which they are. If it is refused, the call has ended.
  void Open(std::shared_ptr<const Source> source, int64_t chunks, const ChunkLister& list = {},
            const Analysis& analysis = {}, int lod = 0);
  // From the next Hold on, the memory of the analysis is no longer reserved.
  void EndAnalysis() { analysis_bytes_ = 0; }
  // Says that a stream now needs the first `count` of `chunks`. If it `was_idle`, they queue as a
  // new call's do.
  void Expect(const std::deque<ChunkKey>& chunks, size_t count, bool was_idle);
  // Where the call's next job waits for a worker.
  Lane NextLane() const;

  // Whether the plan is there, and no edits are being checked. If that never will be, the call has
  // ended.
  bool Planned();
  // These need the plan.
  const MapInfo& Info() const { return Describe(*SharedPlan()); }
  const std::shared_ptr<const Plan>& SharedPlan() const {
    assert(plan_);
    return plan_->plan;
  }
  Message Header();

  // The most chunks that a call has claimed and not sent.
  size_t Window() const;

  // The memory behind a claim, or a guess if it is not ready.
  int64_t Bytes(Claim& claim) const;
  // States what the handler holds.
  void Hold(int64_t bytes);
  // How many of `wanted` more chunks a handler that holds `bytes` may claim. One that is `starved`
  // has nothing to send, and gets at least one. Reading ahead takes only memory that is plentiful.
  size_t Allow(int64_t bytes, size_t wanted, bool starved);
  // As Hold. Returns whether a call that is not being read should drop its claims.
  bool ShouldShed(int64_t bytes);

  std::vector<Claim> ClaimChunks(std::span<const ChunkCoord> chunks, int lod = 0);
  // Counts a ready chunk as sent, and returns its message. If it failed, the call has ended.
  Message Send(Claim& claim);

 private:
  // The cost of what a call has to build.
  struct Work {
    int64_t plan = 0;
    int64_t chunks = 0;
  };

  void ApplyEdits(EditBatch batch, std::function<void(const EditOutcome&)> then);
  // Asks admission for a call's edits to take `bytes`, and `cost` of work. If not, it has ended.
  bool AdmitEdits(int64_t bytes, int64_t cost);
  Work WorkFor(int64_t chunks, const ChunkLister& list, int lod) const;
  int64_t Overhead() const;

  Call& call_;
  std::shared_ptr<const Source> source_;
  Claim plan_claim_;
  std::shared_ptr<const Product> plan_;
  bool small_ = false;              // It has at most a block to build.
  size_t claimed_ = 0;              // Since it opened or was last idle.
  int64_t chunk_bytes_ = 96 << 10;  // The guess: a typical chunk, or the largest so far.
  int64_t sending_bytes_ = 0;       // The transport may still hold the last message.
  int64_t analysis_bytes_ = 0;
  int64_t held_bytes_ = 0;  // As last stated by the handler.

  std::shared_ptr<CallEdits> edits_;  // Null until there are any. A busy errand has them to itself.
  Errand errand_;
  std::function<void()> after_errand_;
  int64_t edit_bytes_ = 0;
  int64_t admitted_edit_bytes_ = 0;
};

}  // namespace terrace::server
