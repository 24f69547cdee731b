// Bearer tokens, each with a name for the logs and a rate limit. Safe to call from any thread.
#pragma once

#include <array>
#include <chrono>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "core/base/mutex.h"

namespace terrace::server {

class Tokens {
 public:
  using Clock = std::chrono::steady_clock;

  struct Verdict {
    absl::Status status;  // UNAUTHENTICATED, or RESOURCE_EXHAUSTED when over the rate.
    std::string name;
    std::chrono::milliseconds retry_after{0};
  };

  // Replaces the tokens with those of a file's text: lines of NAME TOKEN [CALLS_PER_SECOND], and
  // comments from "#". A rate of 0 is no limit. On an error, which never quotes the text, the old
  // tokens stay.
  absl::Status Load(std::string_view text, double default_rate);

  // Takes the value of an Authorization header, and charges its token for one call. A token may
  // save up one second's calls. Everyone passes until tokens have been loaded.
  Verdict Check(std::string_view authorization, Clock::time_point now = Clock::now(),
                bool charge = true);

 private:
  using Digest = std::array<unsigned char, 32>;

  struct Entry {
    std::string name;
    Digest digest;  // Comparing digests hides even the length of a token.
    double rate = 0;
    double calls = 0;  // Left as of `counted`.
    std::optional<Clock::time_point> counted;
  };

  static Digest Hash(std::string_view token);
  static Verdict Charge(Entry& entry, Clock::time_point now);

  Mutex mutex_;
  std::vector<Entry> entries_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace terrace::server
