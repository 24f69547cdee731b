// A call with one request, such as GenerateMap, for a transport that gives each call a thread. It
// passes the same token check, limits and cache as gRPC, and is logged and counted in the same way.
// It belongs to one thread at a time.
//
//   MapReader reader(engine, {peer, authorization}, [&] { return request.SerializeAsString(); });
//   while (const Message message = reader.Next()) Send(*message);
//   if (!reader.Status().ok()) ...
//
// Every refusal and every fault of the request shows before the first message. Destroying the
// reader early cancels the call.
#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "server/engine/call.h"

namespace terrace::server {

class MapReader {
 public:
  // Except on the web port, more are refused, which leaves threads for health checks.
  static constexpr int kMaxOpen = 32;

  // `request` gives the serialised request, or the status to end with. It is called at
  // once, and only if the caller has passed the checks.
  MapReader(Engine& engine, const Caller& caller,
            const std::function<absl::StatusOr<std::string>()>& request,
            Method method = Method::kGenerateMap);
  ~MapReader();

  // Waits for the next serialised response. Null once the call has ended.
  Message Next();

  // These two hold once Next has returned null.
  const absl::Status& Status() const { return call_.Record().status; }
  std::optional<std::chrono::milliseconds> RetryAfter() const { return call_.RetryAfter(); }

 private:
  struct Signal;

  Engine& engine_;
  const bool on_web_port_;
  const std::shared_ptr<Signal> signal_;
  Call call_;
};

}  // namespace terrace::server
