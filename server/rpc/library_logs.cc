// gRPC logs through Abseil from 1.65, and protobuf from 22. Before, each had a hook of its own.
#include "server/rpc/library_logs.h"

#include <google/protobuf/stubs/common.h>
#include <grpcpp/version_info.h>

#include <string>

#include "server/telemetry/log.h"

#define TERRACE_GRPC_HAS_HOOK (GRPC_CPP_VERSION_MAJOR == 1 && GRPC_CPP_VERSION_MINOR < 65)
#define TERRACE_PROTOBUF_HAS_HOOK (GOOGLE_PROTOBUF_VERSION < 4022000)

#if TERRACE_GRPC_HAS_HOOK
#include <grpc/support/log.h>
#endif
#if TERRACE_PROTOBUF_HAS_HOOK
#include <google/protobuf/stubs/logging.h>
#endif
#if !TERRACE_GRPC_HAS_HOOK || !TERRACE_PROTOBUF_HAS_HOOK
#include "absl/log/globals.h"
#include "absl/log/initialize.h"
#include "absl/log/log_sink.h"
#include "absl/log/log_sink_registry.h"
#include "absl/strings/match.h"
#endif

namespace terrace::server {

// Anything from protobuf that is less than fatal is about a malformed request, which has its own
// line.
void RouteLibraryLogs() {
#if TERRACE_GRPC_HAS_HOOK
  gpr_set_log_function([](gpr_log_func_args* entry) {
    Log(entry->severity == GPR_LOG_SEVERITY_ERROR ? LogLevel::kWarning : LogLevel::kInfo, "grpc",
        {{"message", entry->message}});
  });
#endif
#if TERRACE_PROTOBUF_HAS_HOOK
  google::protobuf::SetLogHandler(
      [](google::protobuf::LogLevel level, const char*, int, const std::string& message) {
        if (level != google::protobuf::LOGLEVEL_FATAL) return;
        Log(LogLevel::kError, "protobuf", {{"message", message}});
      });
#endif
#if !TERRACE_GRPC_HAS_HOOK || !TERRACE_PROTOBUF_HAS_HOOK
  class Sink final : public absl::LogSink {
    void Send(const absl::LogEntry& entry) override {
      if (absl::StrContains(entry.source_filename(), "google/protobuf/")) return;
      Log(entry.log_severity() >= absl::LogSeverity::kError ? LogLevel::kWarning : LogLevel::kInfo,
          "grpc", {{"message", std::string(entry.text_message())}});
    }
  };
  absl::InitializeLog();
  // A fatal line goes straight to stderr, since the process ends before the log's thread writes.
  absl::SetStderrThreshold(absl::LogSeverityAtLeast::kFatal);
  absl::AddLogSink(new Sink);
#endif
}

}  // namespace terrace::server
