// The HTTP routes under /v1, and the viewer's page. The engine must outlive the server.
#pragma once

#include "absl/status/status.h"

namespace httplib {
class Server;
}  // namespace httplib

namespace terrace::server {

struct Engine;

// The body of /v1/height-image. Every other body has at most kMaxRequestBytes.
inline constexpr int kMaxPictureBytes = 64 << 20;

void AddWebRoutes(httplib::Server& server, Engine& engine, bool on_web_port);

// Fails, saying what to do, if the program was built without the page.
absl::Status AddPageRoutes(httplib::Server& server, Engine& engine, bool on_web_port);

}  // namespace terrace::server
