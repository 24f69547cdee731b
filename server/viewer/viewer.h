// The viewer's page, and the HTTP routes under /v1 that it and curl use.
#pragma once

#include "absl/status/status.h"

namespace httplib {
class Server;
}  // namespace httplib

namespace terrace::server {

struct Engine;

// The body of /v1/height-image. Every other body has at most kMaxRequestBytes.
inline constexpr int kMaxPictureBytes = 64 << 20;

// Fails, saying what to do, if the program was built without the page. The engine must outlive the
// server.
absl::Status AddViewerRoutes(httplib::Server& server, Engine& engine);

}  // namespace terrace::server
