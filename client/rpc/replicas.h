// Which server a call goes to, and whether and when it is tried again.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "client/options.h"
#include "client/rpc/channel.h"
#include "core/base/mutex.h"

namespace terrace::client {

// A client's connections. Any number of threads may share it.
class Replicas {
 public:
  Replicas(ClientOptions options, ChannelSettings settings);

  const ClientOptions& Options() const { return options_; }

  // Indices into the options' servers, best first. The order depends only on the key and the
  // addresses (rendezvous hashing), except that servers which just failed come last.
  std::vector<size_t> Rank(const std::string& map_key);

  std::shared_ptr<Channel> Connect(size_t server);

  // The next call gets a new connection. gRPC would mend the old one only while a thread polls it.
  void Drop(size_t server, const std::shared_ptr<Channel>& broken);

 private:
  struct Replica {
    std::shared_ptr<Channel> channel;
    Clock::time_point avoid_until;
  };

  const ClientOptions options_;
  const ChannelSettings settings_;
  Mutex mutex_;
  std::vector<Replica> replicas_ ABSL_GUARDED_BY(mutex_);  // One per server of the options.
};

// Whether the same request might succeed later or elsewhere.
bool WorthRetrying(const absl::Status& status, std::optional<Duration> pushback);

// The attempts at one request. Start one, and when it fails ask Retry whether to start another.
class Attempts {
 public:
  // `replicas` must outlive it.
  Attempts(Replicas& replicas, std::string_view method, std::string map_key,
           Clock::time_point deadline);

  // Replaces the current call with a new one.
  Call& Start();

  // Ends the current call, which failed with `status`. Returns OK if another may start at
  // NextStart(), or else the error for the caller.
  absl::Status Retry(const absl::Status& status, std::optional<Duration> pushback);
  // Likewise for a call that ended by itself, before it should have.
  absl::Status RetryEnded();
  // Likewise for a call that has been silent for the idle timeout.
  absl::Status RetrySilent();
  // Likewise for a call that only a replica of another release could answer.
  absl::Status RetryElsewhere(const absl::Status& status);

  // Ends the current call, which has done its part. The next may start at once.
  void Finish() { call_.reset(); }

  // Forgets the failures so far.
  void Progressed() { failures_ = 0; }

  Call* Current() { return call_ ? &*call_ : nullptr; }
  Clock::time_point NextStart() const { return next_start_; }

 private:
  Duration Backoff() const;

  Replicas& replicas_;
  const std::string_view method_;
  const std::string map_key_;
  const Clock::time_point deadline_;
  const std::vector<size_t> order_;
  size_t turn_ = 0;  // Indexes `order_`.
  int failures_ = 0;
  Clock::time_point next_start_;
  std::shared_ptr<Channel> channel_;
  std::optional<Call> call_;
};

}  // namespace terrace::client
