// gRPC calls as streams of bytes. This is all that the client knows of gRPC.
#pragma once

#include <chrono>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "client/options.h"

namespace terrace::client {

using Clock = std::chrono::steady_clock;

// `wait` after `from`, or the end of time if that would overflow.
inline Clock::time_point After(Duration wait, Clock::time_point from = Clock::now()) {
  const auto room = std::chrono::duration_cast<Duration>(Clock::time_point::max() - from);
  return wait < room ? from + wait : Clock::time_point::max();
}

// For programs, before they start threads: turns off abseil's deadlock detection, which Debian
// leaves on, and gRPC's own log unless GRPC_VERBOSITY asks for it. Makes malloc keep freed memory.
void PrepareProcess();

// ClientOptions with its files read.
struct ChannelSettings {
  bool tls = false;
  std::string ca_pem;
  std::string cert_pem;
  std::string key_pem;
  std::string server_name;
  std::string token;
  Duration keepalive = ClientOptions().keepalive;
  // Accepts only 64 KiB ahead of the reader, so that a server soon notices when it stops.
  bool small_window = false;
};

// One connection, made by the first call. Any number of threads may share it.
class Channel {
 public:
  Channel(const std::string& address, const ChannelSettings& settings);
  ~Channel();

 private:
  friend class Call;
  struct State;
  std::unique_ptr<State> state_;
};

// One call of any kind, for one thread at a time. It moves only inside Receive, and needs a Send
// before the first Receive. Destroying it cancels it.
class Call {
 public:
  enum class Event { kMessage, kEnded, kNothing };

  // `method` is one of TerrainService. An empty `map_key` is not sent.
  Call(const Channel& channel, std::string_view method, const std::string& map_key,
       Clock::time_point deadline);
  ~Call();

  // Starts to send a message. The one before must have left.
  void Send(std::string_view message, bool last);
  // Says that no more will follow. The last message must have left.
  void Close();
  bool Sending() const;

  // Gives kNothing at `until`, or earlier when a message has left.
  Event Receive(Clock::time_point until);

  // After kMessage: its size, and its first `most` bytes, valid until the next call of any method.
  size_t MessageSize() const;
  std::string_view Message(size_t most = std::string_view::npos);

  // After kEnded: how it ended, and the server's grpc-retry-pushback-ms.
  absl::Status Status() const;
  std::optional<Duration> Pushback() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace terrace::client
