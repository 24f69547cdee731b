#include "server/engine/feed.h"

#include <algorithm>
#include <utility>

namespace terrace::server {
namespace {

// A call's own state, here and in the transport.
constexpr int64_t kCallBytes = 32 << 10;

// Shares of the budget: calls read ahead below the first, and resting calls shed above the second.
constexpr double kReadAheadShare = 0.5;
constexpr double kShedShare = 0.25;

// The most that a call in the express lane has to build. Were the start of every large map to wait
// there too, a single chunk would queue behind them all.
constexpr int64_t kExpressCost = kBlockChunks;

// A stream's edits may grow by this much before admission is asked again.
constexpr int64_t kEditGrowthBytes = 1 << 20;

Lane LaneFor(int64_t cost) { return cost <= kExpressCost ? Lane::kExpress : Lane::kOpening; }

}  // namespace

bool Feed::MayResolve() {
  const std::optional<Refusal> refusal = call_.lease_.Screen(Shared().store.Workers().Load().cost);
  if (refusal) call_.Refuse(*refusal);
  return !refusal;
}

void Feed::TakeEdits(std::shared_ptr<const Source> source, EditBatch batch,
                     std::function<void()> open) {
  if (batch.Empty()) return open();
  source_ = std::move(source);
  if (batch.Cost() > 0 && !AdmitEdits(batch.Bytes(), batch.Cost())) return;
  ApplyEdits(std::move(batch), [this, open = std::move(open)](const EditOutcome& outcome) {
    outcome.refused.empty() ? open() : call_.End(outcome.refused[0].status);
  });
}

void Feed::ChangeEdits(EditBatch batch, std::function<void(const EditOutcome&)> then) {
  // Admission is asked only now and then, so that a busy moment does not end every stream that
  // digs.
  const auto may_grow_to = [this](int64_t bytes, int64_t cost) {
    return bytes <= admitted_edit_bytes_ + kEditGrowthBytes || AdmitEdits(bytes, cost);
  };
  if (!may_grow_to(edit_bytes_ + batch.Bytes(), batch.Cost())) return;
  ApplyEdits(std::move(batch),
             [this, may_grow_to, then = std::move(then)](const EditOutcome& outcome) {
               // Large edits take more than could be told from their messages.
               if (may_grow_to(edit_bytes_, 0)) then(outcome);
             });
}

bool Feed::AdmitEdits(int64_t bytes, int64_t cost) {
  edit_bytes_ = admitted_edit_bytes_ = bytes;
  const Estimate estimate{cost, cost > Store::kLongPlanCost, Overhead() + held_bytes_};
  const std::optional<Refusal> refusal = call_.lease_.Admit(estimate, Shared().store.Stats());
  if (refusal) call_.Refuse(*refusal);
  return !refusal;
}

void Feed::ApplyEdits(EditBatch batch, std::function<void(const EditOutcome&)> then) {
  if (!edits_) edits_ = std::make_shared<CallEdits>(source_->seed, source_->settings);
  const int64_t cost = batch.Cost();
  const auto outcome = std::make_shared<EditOutcome>();
  auto apply = [edits = edits_, batch = std::move(batch), outcome](const auto&, int) {
    *outcome = edits->Apply(batch);
    return absl::OkStatus();
  };
  auto finish = [this, outcome, then = std::move(then)] {
    edit_bytes_ = edits_->Bytes();
    admitted_edit_bytes_ = std::min(admitted_edit_bytes_, edit_bytes_);
    Record().edits_added += outcome->added;
    Record().edits_withdrawn += outcome->withdrawn;
    Record().edits_refused += outcome->refused.size();
    Shared().metrics.CountEdits(outcome->added, outcome->withdrawn, outcome->refused.size());
    then(*outcome);
  };
  if (cost == 0) {
    apply(nullptr, 0).IgnoreError();
    return finish();
  }
  after_errand_ = std::move(finish);
  errand_.Start(Shared().store, LaneFor(cost), cost, Wake(), std::move(apply));
}

void Feed::FindChanged(const EditOutcome& latest,
                       std::function<void(std::span<const ChunkCoord>)> then) {
  const auto changed = std::make_shared<std::vector<ChunkCoord>>();
  after_errand_ = [changed, then = std::move(then)] { then(*changed); };
  // It needs a builder, so it must not cost so much that it leaves the workers.
  const int64_t cost = std::min(1 + CostOfEdits(latest.touched[0]), Store::kLongPlanCost);
  Store& store = Shared().store;
  errand_.Start(store, LaneFor(cost), cost, Wake(),
                [&store, plan = SharedPlan(), edits = edits_, change = latest.change, changed](
                    const auto&, int worker) {
                  *changed = store.Builder(worker).FindChanged(*plan, edits->Set(), change);
                  return absl::OkStatus();
                });
}

bool Feed::Edited(const ChunkRect& area) const {
  return edits_ && !edits_->Set().Reaching(area).empty();
}

int64_t Feed::CostOfEdits(ChunkCoord at) const {
  return edits_ ? EditCost(edits_->Set().Reaching(at)) : 0;
}

Feed::Work Feed::WorkFor(int64_t chunks, const ChunkLister& list, int lod) const {
  const Store& store = Shared().store;
  const int64_t each = Store::ChunkCost(*source_);
  Work work{.plan = store.HasPlan(*source_) ? 0 : Store::PlanCost(*source_)};
  // Past this cost no decision changes, so the rest of a huge map is not looked up.
  const int64_t enough = std::max<int64_t>(Admission::kSmallCost, each * Window());
  while (list && chunks > 0 && work.chunks <= enough) {
    const std::vector<ChunkCoord> some = list();
    assert(!some.empty() && std::ssize(some) <= chunks);
    work.chunks += store.MissingCost(*source_, some, edits_.get(), lod);
    chunks -= std::ssize(some);
  }
  work.chunks += each * chunks;
  return work;
}

void Feed::Open(std::shared_ptr<const Source> source, int64_t chunks, const ChunkLister& list,
                const Analysis& analysis, int lod) {
  Store& store = Shared().store;
  source_ = std::move(source);
  analysis_bytes_ = analysis.bytes;
  const Work work = WorkFor(chunks, list, lod);

  Estimate estimate;
  estimate.cost = work.plan + work.chunks + analysis.cost;
  estimate.long_plan = std::max(work.plan, analysis.cost) > Store::kLongPlanCost;
  estimate.bytes = Overhead() + std::min<int64_t>(chunks, kBlockChunks) * chunk_bytes_;
  const int64_t own_bytes = estimate.bytes;
  if (work.plan > 0) estimate.bytes += Store::PlanningBytes(*source_);
  if (const auto refusal = call_.lease_.Admit(estimate, store.Stats())) {
    call_.Refuse(*refusal);
    return;
  }
  const int64_t window_cost = std::min<int64_t>(work.chunks, Store::ChunkCost(*source_) * Window());
  small_ = work.chunks + analysis.cost <= kExpressCost;
  const bool express = work.plan <= kExpressCost && small_;
  plan_claim_ =
      store.ClaimPlan(source_, window_cost, Wake(), express ? Lane::kExpress : Lane::kOpening);
  // The memory for making a plan counts once while any call waits for it. Then the plan's does.
  if (const void* const planning = plan_claim_.Awaited()) {
    call_.lease_.Pin(planning, Store::PlanningBytes(*source_));
  }
  call_.lease_.Hold(own_bytes);
}

void Feed::Expect(const std::deque<ChunkKey>& chunks, size_t count, bool was_idle) {
  int64_t cost = static_cast<int64_t>(count) * Store::ChunkCost(*source_);
  for (size_t i = 0; i < count && cost <= kExpressCost; ++i) {
    cost += chunks[i].lod == 0 ? CostOfEdits(chunks[i].at) : 1;
  }
  small_ = cost <= kExpressCost;
  if (was_idle) claimed_ = 0;
}

Lane Feed::NextLane() const {
  if (small_) return Lane::kExpress;
  return claimed_ < Admission::kSmallCost ? Lane::kOpening : Lane::kBulk;
}

bool Feed::Planned() {
  // What follows one errand may start another.
  while (after_errand_) {
    if (errand_.Busy()) return false;
    errand_.Status().ok() ? std::exchange(after_errand_, nullptr)() : call_.End(errand_.Status());
    if (call_.Ended()) return false;
  }
  if (plan_) return true;
  const std::shared_ptr<const Product>& product = plan_claim_.Get();
  if (!product) return false;
  if (!product->status.ok()) {
    call_.End(product->status);
    return false;
  }
  plan_ = product;
  call_.lease_.Pin(plan_.get(), static_cast<int64_t>(plan_->bytes));
  Hold(0);
  return true;
}

Message Feed::Header() { return {plan_, &plan_->message}; }

size_t Feed::Window() const {
  // A block for each worker, one being sent, and one queued so that no worker waits for the reader.
  return kBlockChunks * (std::min(Shared().options.workers, 16) + 2);
}

int64_t Feed::Overhead() const {
  return kCallBytes + kWriteBufferBytes + static_cast<int64_t>(source_->bytes) + sending_bytes_ +
         analysis_bytes_ + edit_bytes_;
}

int64_t Feed::Bytes(Claim& claim) const {
  const std::shared_ptr<const Product>& product = claim.Get();
  return product ? static_cast<int64_t>(product->bytes) : chunk_bytes_;
}

void Feed::Hold(int64_t bytes) {
  held_bytes_ = bytes;
  call_.lease_.Hold(Overhead() + bytes);
}

size_t Feed::Allow(int64_t bytes, size_t wanted, bool starved) {
  const int64_t total = Overhead() + bytes + static_cast<int64_t>(wanted) * chunk_bytes_;
  if (call_.lease_.TryHold(total, starved ? 1 : kReadAheadShare)) return wanted;
  return starved ? 1 : 0;
}

bool Feed::ShouldShed(int64_t bytes) {
  Hold(bytes);
  return call_.lease_.Over(kShedShare);
}

std::vector<Claim> Feed::ClaimChunks(std::span<const ChunkCoord> chunks, int lod) {
  const Lane lane = NextLane();
  claimed_ += chunks.size();
  return Shared().store.ClaimChunks(*source_, SharedPlan(), chunks, lane, Wake(), edits_.get(),
                                    lod);
}

Message Feed::Send(Claim& claim) {
  const std::shared_ptr<const Product>& product = claim.Get();
  assert(product);
  if (!product->status.ok()) {
    call_.End(product->status);
    return nullptr;
  }
  CallRecord& record = Record();
  if (!record.first_chunk_seconds) {
    record.first_chunk_seconds = SecondsSince(record.start);
    Shared().metrics.CountFirstChunk(record.method, *record.first_chunk_seconds);
  }
  Shared().metrics.CountChunk();
  record.sent += product->totals;
  record.cached_chunks += claim.Cached() ? 1 : 0;
  sending_bytes_ = static_cast<int64_t>(product->bytes);
  chunk_bytes_ = std::max(chunk_bytes_, sending_bytes_);
  return {product, &product->message};
}

}  // namespace terrace::server
