#include "client/rpc/replicas.h"

#include <xxhash.h>

#include <algorithm>
#include <random>
#include <tuple>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"

namespace terrace::client {
namespace {

constexpr Duration kAvoidAfterFailure = std::chrono::seconds(2);

// gRPC reports these as it does a server that is down, but waiting cures none of them.
bool IsTlsMistake(const absl::Status& status) {
  return absl::StrContains(status.message(), "Ssl handshake failed") ||
         absl::StrContains(status.message(), "is not in peer certificate");
}

// What is usually behind gRPC's own words.
const char* Hint(const absl::Status& status, bool tls) {
  if (!absl::StrContains(status.message(), "failed to connect")) return "";
  if (absl::StrContains(status.message(), "refused")) return " (is terraced running there?)";
  if (!tls) return " (does the server expect TLS?)";
  return " (check that the server uses TLS, that the CA and the name match its certificate, and "
         "whether it wants a client certificate)";
}

}  // namespace

Replicas::Replicas(ClientOptions options, ChannelSettings settings)
    : options_(std::move(options)),
      settings_(std::move(settings)),
      replicas_(options_.servers.size()) {}

std::vector<size_t> Replicas::Rank(const std::string& map_key) {
  const uint64_t key = XXH3_64bits(map_key.data(), map_key.size());
  const Clock::time_point now = Clock::now();
  std::vector<std::tuple<bool, uint64_t, size_t>> scores;
  {
    const MutexLock lock(mutex_);
    for (size_t i = 0; i < replicas_.size(); ++i) {
      const std::string& address = options_.servers[i];
      scores.emplace_back(now < replicas_[i].avoid_until,
                          XXH3_64bits_withSeed(address.data(), address.size(), key), i);
    }
  }
  std::sort(scores.begin(), scores.end());
  std::vector<size_t> order;
  order.reserve(scores.size());
  for (const auto& score : scores) order.push_back(std::get<2>(score));
  return order;
}

std::shared_ptr<Channel> Replicas::Connect(size_t server) {
  const MutexLock lock(mutex_);
  std::shared_ptr<Channel>& channel = replicas_[server].channel;
  if (!channel) channel = std::make_shared<Channel>(options_.servers[server], settings_);
  return channel;
}

void Replicas::Drop(size_t server, const std::shared_ptr<Channel>& broken) {
  const MutexLock lock(mutex_);
  if (replicas_[server].channel == broken) replicas_[server] = {nullptr, After(kAvoidAfterFailure)};
}

bool WorthRetrying(const absl::Status& status, std::optional<Duration> pushback) {
  if (pushback) return *pushback >= Duration::zero();
  switch (status.code()) {
    case absl::StatusCode::kUnavailable:
      return !IsTlsMistake(status);
    // A stream that a proxy resets, or that the server cuts off, ends with one of these.
    case absl::StatusCode::kCancelled:
    case absl::StatusCode::kInternal:
    case absl::StatusCode::kUnknown:
      return true;
    default:
      return false;
  }
}

Attempts::Attempts(Replicas& replicas, std::string_view method, std::string map_key,
                   Clock::time_point deadline)
    : replicas_(replicas),
      method_(method),
      map_key_(std::move(map_key)),
      deadline_(deadline),
      order_(replicas.Rank(map_key_)) {}

Call& Attempts::Start() {
  call_.reset();
  channel_ = replicas_.Connect(order_[turn_]);
  return call_.emplace(*channel_, method_, map_key_, deadline_);
}

absl::Status Attempts::Retry(const absl::Status& status, std::optional<Duration> pushback) {
  const ClientOptions& options = replicas_.Options();
  const size_t server = order_[turn_];
  call_.reset();
  if (absl::IsUnavailable(status)) replicas_.Drop(server, channel_);

  const bool worth_it = WorthRetrying(status, pushback);
  if (worth_it && failures_++ < options.retries) {
    turn_ = (turn_ + 1) % order_.size();
    next_start_ = After(pushback.value_or(Backoff()));
    if (next_start_ < deadline_) return absl::OkStatus();
  }
  if (absl::IsDeadlineExceeded(status)) {
    return absl::DeadlineExceededError(
        absl::StrCat(options.servers[server], " did not finish within the timeout of ",
                     std::chrono::duration<double>(options.timeout).count(), " s"));
  }
  // What is wrong with a request reads the same from every server, and with none.
  if (absl::IsInvalidArgument(status) || absl::IsFailedPrecondition(status) ||
      absl::IsOutOfRange(status)) {
    return status;
  }
  return {status.code(),
          absl::StrCat(options.servers[server], ": ", status.message(),
                       Hint(status, options.tls.InUse()),
                       failures_ > 1 ? absl::StrCat("; gave up after ", failures_, " tries") : "")};
}

absl::Status Attempts::RetryEnded() {
  const absl::Status status = call_->Status();
  return Retry(status.ok() ? absl::UnavailableError("the stream ended early") : status,
               call_->Pushback());
}

absl::Status Attempts::RetrySilent() {
  const std::chrono::duration<double> silence = replicas_.Options().idle_timeout;
  return Retry(absl::UnavailableError(absl::StrCat("nothing came for ", silence.count(), " s")),
               std::nullopt);
}

absl::Status Attempts::RetryElsewhere(const absl::Status& status) {
  return Retry(status, order_.size() > 1 ? std::optional(Backoff()) : std::nullopt);
}

Duration Attempts::Backoff() const {
  // A replica that has not been tried yet need not be waited for.
  const int round = failures_ / static_cast<int>(order_.size());
  if (round == 0) return Duration::zero();
  const ClientOptions& options = replicas_.Options();
  const Duration full = std::min(options.first_backoff * (int64_t{1} << std::min(round - 1, 30)),
                                 options.max_backoff);
  // Clients that lost one server at one moment must not all come back at one moment.
  std::random_device random;
  return std::chrono::ceil<Duration>(full * std::uniform_real_distribution(0.5, 1.0)(random));
}

}  // namespace terrace::client
