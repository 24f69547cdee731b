// Accepts TCP connections on a thread of its own.
//
// gRPC's own listener is not used, because it has no limit on connections, and never accepts
// another once the process has run out of file descriptors.
#pragma once

#include <functional>
#include <memory>
#include <thread>
#include <vector>

#include "absl/status/statusor.h"
#include "server/config/options.h"

namespace terrace::server {

class Listener {
 public:
  // Binds every address that the host resolves to. Callers wait until Start.
  static absl::StatusOr<std::unique_ptr<Listener>> Open(const Address& address);
  // Stops listening. Connections that were handed over stay open.
  ~Listener();

  int Port() const { return port_; }

  // `accepted` takes over each connection, which is non-blocking. One that comes while about
  // `max_connections` are open, or while descriptors are scarce, is closed and `refused` instead.
  void Start(int max_connections, std::function<void(int connection)> accepted,
             std::function<void()> refused);

 private:
  Listener() = default;

  std::vector<int> sockets_;
  int port_ = 0;
  int stop_[2] = {-1, -1};  // A pipe, whose writing end is closed when the thread should end.
  std::thread thread_;
};

}  // namespace terrace::server
