#pragma once

namespace terrace::server {

// Sends what gRPC and protobuf log to the server's log, so that stderr keeps one format. Call once.
void RouteLibraryLogs();

}  // namespace terrace::server
