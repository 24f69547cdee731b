// One call from arrival to log line, with no transport in it: serialised requests go in, and
// serialised responses come out. It never blocks. It belongs to one thread at a time.
//
//   Call call(engine, Method::kGenerateMap, caller, wake);
//   call.Receive(request);
//   while (!call.Ended()) {
//     if (const Message message = call.Next()) Send(*message); else if (!call.Ended()) AwaitWake();
//   }
#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "core/edits/call_limits.h"
#include "server/engine/engine.h"
#include "server/telemetry/call_record.h"

namespace terrace::server {

// How much of a call's messages a transport may gather into one write.
inline constexpr int kWriteBufferBytes = 256 << 10;

// Shared with the cache, and never changed.
using Message = std::shared_ptr<const std::string>;

struct Caller {
  std::string peer;  // HOST:PORT of the other end of the connection, for the log.
  // The values of these headers, if any.
  std::string authorization;
  std::string forwarded_for;  // Of several, the last.
  bool on_web_port = false;
  bool charged = false;  // Its token has paid for this request already, with an earlier call.
};

// What one method does. It ends its call through `Call::End`.
class Handler {
 public:
  virtual ~Handler() = default;
  virtual void Receive(std::string_view request) = 0;
  // Whether it would take a message after the first now.
  virtual bool WantsMore() const { return false; }
  virtual void EndRequests() {}
  virtual Message Next() = 0;
  virtual bool HasNext() { return false; }
  virtual void Rest() {}
};

class Call {
 public:
  // Checks the token and the limits, so the call may have ended at once. `wake` is called on any
  // thread when Next may have more to give. It must be quick, and may be called after the call
  // ends. A call of Method::kUnknown is only for the log, and the transport must End it at once.
  Call(Engine& engine, Method method, const Caller& caller, std::function<void()> wake);
  // Ends it as CANCELLED, if it has not ended.
  ~Call();

  // For transports.

  bool WantsRequest() const;
  bool HasRequest() const { return received_; }
  void Receive(std::string_view request);
  void EndRequests();

  // The next message, or null. Ask only when the one before has left.
  Message Next();
  // Whether Next must also be asked several times a second, because no wake tells of a change in
  // health, a drain or the end of a pause.
  bool NeedsPolling() const {
    return record_.method == Method::kExploreWorld || record_.method == Method::kWatchHealth;
  }
  // Whether Next would give a message with no wait, so that the one before need not be flushed. It
  // may say no when it would.
  bool HasNext() { return handler_ && handler_->HasNext(); }
  // Says that the caller has stopped reading for now, so the call may give back memory.
  void Rest();

  // Logs and counts the call, and lets go of its work. Only the first end counts.
  void End(const absl::Status& status);
  void Refuse(const Refusal& refusal);
  // Ends it because the caller has been silent for --stall-seconds.
  void EndStalled();

  bool Ended() const { return ended_; }
  const CallRecord& Record() const { return record_; }
  // Set when the same call may well succeed after this long.
  std::optional<std::chrono::milliseconds> RetryAfter() const { return retry_after_; }

 private:
  friend class Feed;

  // Runs a method of the handler, which cannot be destroyed until that returns.
  template <typename Action>
  void Delegate(const Action& action);

  Engine& engine_;
  const Waker waker_;
  Lease lease_;
  CallRecord record_;
  std::optional<std::chrono::milliseconds> retry_after_;
  bool received_ = false;
  bool requests_ended_ = false;
  bool ended_ = false;
  bool delegating_ = false;
  std::unique_ptr<Handler> handler_;
};

std::unique_ptr<Handler> HandleGenerateMap(Call& call);
std::unique_ptr<Handler> HandleExploreWorld(Call& call);
std::unique_ptr<Handler> HandleQuerySurface(Call& call);
std::unique_ptr<Handler> HandleQueryPlaces(Call& call);
std::unique_ptr<Handler> HandleQueryFeatures(Call& call);
std::unique_ptr<Handler> HandleHealth(Call& call, Engine& engine);

}  // namespace terrace::server
