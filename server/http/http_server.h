// Serves one HTTP port. That of --http has /metrics, /healthz and /readyz, and that of --web the
// routes under /v1. With --viewer, both have those routes and the page.
//
// The first three are open to all. A port that generates maps takes on gRPC's TLS, and its routes
// demand a client certificate if gRPC does.
#pragma once

#include <memory>

#include "absl/status/statusor.h"
#include "server/engine/engine.h"

namespace terrace::server {

class HttpServer {
 public:
  enum class Role { kMonitoring, kWeb };

  // The engine must outlive the server.
  static absl::StatusOr<std::unique_ptr<HttpServer>> Start(Engine& engine, Role role);
  // Waits for open requests.
  ~HttpServer();

  int Port() const;

 private:
  struct State;
  HttpServer();

  std::unique_ptr<State> state_;
};

// Asks the server that was started with these options for /healthz.
absl::Status CheckHealth(const Options& options);

}  // namespace terrace::server
