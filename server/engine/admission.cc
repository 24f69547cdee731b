#include "server/engine/admission.h"

#include <algorithm>
#include <cassert>
#include <utility>

namespace terrace::server {
namespace {

// Roughly, and only for retry hints.
constexpr double kChunkMilliseconds = 0.4;
constexpr int kLongPlansPerPlanner = 8;

}  // namespace

Admission::Admission(const Options& options, int planners)
    : workers_(options.workers),
      max_streams_(options.max_streams),
      max_backlog_(options.max_backlog),
      max_bytes_(options.stream_mb << 20),
      max_long_plans_(kLongPlansPerPlanner * planners) {}

int64_t Admission::Streams() const {
  const MutexLock lock(mutex_);
  return streams_;
}

int64_t Admission::Bytes() const {
  const MutexLock lock(mutex_);
  return bytes_;
}

double Admission::Milliseconds(int64_t backlog) const {
  return backlog * kChunkMilliseconds / workers_;
}

std::optional<Refusal> Lease::Enter() {
  const MutexLock lock(admission_.mutex_);
  if (admission_.streams_ >= admission_.max_streams_) return Refuse(Limit::kStreams, 0);
  ++admission_.streams_;
  entered_ = true;
  return std::nullopt;
}

std::optional<Refusal> Lease::Screen(int64_t backlog) {
  if (backlog < admission_.max_backlog_) return std::nullopt;
  const MutexLock lock(admission_.mutex_);
  return Refuse(Limit::kBacklog, admission_.Milliseconds(backlog));
}

std::optional<Refusal> Lease::Admit(const Estimate& estimate, const StoreStats& load) {
  assert(entered_);
  const bool large = estimate.cost > Admission::kSmallCost;
  const auto allowed = [large](int64_t limit) { return large ? limit - limit / 4 : limit; };
  const int64_t backlog = load.workers.cost;
  const double backlog_ms = admission_.Milliseconds(backlog);

  const MutexLock lock(admission_.mutex_);
  if (admission_.streams_ > allowed(admission_.max_streams_))
    return Refuse(Limit::kStreams, backlog_ms);
  if (estimate.long_plan &&
      load.planners.queued + load.planners.running >= admission_.max_long_plans_) {
    return Refuse(Limit::kBacklog, 500);
  }
  // Even a busy server takes a call that is cached.
  if (estimate.cost > 0 && backlog >= allowed(admission_.max_backlog_)) {
    return Refuse(Limit::kBacklog, backlog_ms);
  }
  // The last eighth is for calls that are already in, whose needs rise and fall.
  const int64_t max_bytes =
      std::min(allowed(admission_.max_bytes_), admission_.max_bytes_ - admission_.max_bytes_ / 8);
  // Waiting would never help a call that is too large for the budget alone, so it may run alone.
  const int64_t others = admission_.bytes_ - bytes_;
  if (others > 0 && others + estimate.bytes > max_bytes) return Refuse(Limit::kMemory, backlog_ms);
  admission_.bytes_ += estimate.bytes - std::exchange(bytes_, estimate.bytes);
  return std::nullopt;
}

Refusal Lease::Refuse(Limit limit, double wait_ms) {
  // Clients obey the hint exactly, so it is spread over one to two times the wait.
  const double spread = 1 + (++admission_.refusals_ * 0x9E3779B9U) / 0x1p32;
  const double hint = std::clamp(wait_ms, 100.0, 1000.0) * spread;
  return {limit, std::chrono::milliseconds(static_cast<int64_t>(hint))};
}

void Lease::Hold(int64_t bytes) {
  const MutexLock lock(admission_.mutex_);
  admission_.bytes_ += bytes - std::exchange(bytes_, bytes);
}

bool Lease::TryHold(int64_t bytes, double share) {
  const MutexLock lock(admission_.mutex_);
  const int64_t total = admission_.bytes_ - bytes_ + bytes;
  if (bytes > bytes_ && total > share * admission_.max_bytes_) return false;
  admission_.bytes_ = total;
  bytes_ = bytes;
  return true;
}

void Lease::Pin(const void* object, int64_t bytes) {
  const MutexLock lock(admission_.mutex_);
  Unpin();
  pinned_ = object;
  Admission::Pinned& pinned = admission_.pins_[object];
  if (++pinned.leases == 1) admission_.bytes_ += pinned.bytes = bytes;
}

void Lease::Unpin() {
  const auto found = admission_.pins_.find(std::exchange(pinned_, nullptr));
  if (found == admission_.pins_.end() || --found->second.leases > 0) return;
  admission_.bytes_ -= found->second.bytes;
  admission_.pins_.erase(found);
}

bool Lease::Over(double share) const { return admission_.Bytes() > share * admission_.max_bytes_; }

void Lease::Release() {
  const MutexLock lock(admission_.mutex_);
  if (std::exchange(entered_, false)) --admission_.streams_;
  admission_.bytes_ -= std::exchange(bytes_, 0);
  Unpin();
  assert(admission_.streams_ >= 0 && admission_.bytes_ >= 0);
}

}  // namespace terrace::server
