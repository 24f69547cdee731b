// terraced: starts the servers, waits for a signal, and drains.
#include <chrono>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <future>
#include <thread>

#include "absl/synchronization/mutex.h"
#include "server/access/credentials.h"
#include "server/config/options.h"
#include "server/engine/engine.h"
#include "server/http/http_server.h"
#include "server/os/linux.h"
#include "server/rpc/rpc_server.h"
#include "server/telemetry/log.h"

namespace terrace::server {
namespace {

// How long threads get to end once their calls have been cut off.
constexpr double kExitSeconds = 1.5;
constexpr auto kFlushTime = std::chrono::milliseconds(500);

Clock::time_point After(double seconds) {
  return Clock::now() +
         std::chrono::duration_cast<Clock::duration>(std::chrono::duration<double>(seconds));
}

// Blocks them here and in every thread that starts later, so that they can be waited for.
sigset_t BlockSignals() {
  std::signal(SIGPIPE, SIG_IGN);
  sigset_t signals;
  sigemptyset(&signals);
  for (const int signal : {SIGTERM, SIGINT, SIGHUP}) sigaddset(&signals, signal);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  return signals;
}

void TuneLibraries() {
  // Debian builds abseil with this costly check on.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  KeepFreedMemory();
}

// Exits at once if the last lines cannot be written, as when nobody reads stderr.
void StopLoggingOrExit(int status) {
  const std::future<void> stopped = std::async(std::launch::async, StopLogging);
  if (stopped.wait_for(kFlushTime) != std::future_status::ready) std::_Exit(status);
}

int Fail(const absl::Status& status) {
  Log(LogLevel::kError, "cannot_start", {{"error", std::string(status.message())}});
  return absl::IsInvalidArgument(status) ? 2 : 1;
}

void WarnIfOpen(const Options& options, const char* flag, const Address& address) {
  if (address.Loopback()) return;
  const char* risk = nullptr;
  if (options.tokens.empty() && options.tls_client_ca.empty()) {
    risk = "anyone who can reach it can generate maps; set --tokens or --tls-client-ca";
  } else if (options.tls_cert.empty()) {
    risk = "tokens cross the network as plain text; set --tls-cert and --tls-key";
  } else {
    return;
  }
  Log(LogLevel::kWarning, "open_to_network", {{flag, address.Text()}, {"risk", risk}});
}

// Returns at SIGTERM or SIGINT.
void ServeUntilStopped(const sigset_t& signals, Engine& engine) {
  for (int signal = 0; sigwait(&signals, &signal) == 0 && signal == SIGHUP;) {
    if (engine.options.tokens.empty()) continue;
    const absl::Status status = ReadTokens(engine.options, engine.tokens);
    Log(status.ok() ? LogLevel::kInfo : LogLevel::kError,
        status.ok() ? "tokens_reloaded" : "tokens_kept",
        {{"error", std::string(status.message())}});
  }
}

void Drain(Engine& engine, RpcServer& rpc) {
  engine.ready = false;
  Log(LogLevel::kInfo, "draining", {{"streams", engine.admission.Streams()}});
  std::this_thread::sleep_until(After(engine.options.drain_delay_seconds));

  const Clock::time_point deadline = After(engine.options.drain_seconds);
  engine.draining = true;
  rpc.Drain(deadline);
  while (engine.web_requests > 0 && Clock::now() < deadline) {
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  engine.stopping = true;
}

// Waits for the drain, but not past its deadline or a second signal. Returns whether it ended.
bool AwaitDrain(const std::future<void>& drained, const Options& options) {
  const auto limit = After(options.drain_delay_seconds + options.drain_seconds + kExitSeconds);
  while (drained.wait_for(std::chrono::milliseconds(10)) != std::future_status::ready) {
    sigset_t pending;
    sigpending(&pending);
    if (sigismember(&pending, SIGTERM) == 1 || sigismember(&pending, SIGINT) == 1 ||
        Clock::now() > limit)
      return false;
  }
  return true;
}

int Serve(const Options& options, const sigset_t& signals) {
  const absl::StatusOr<TlsFiles> tls = ReadTlsFiles(options);
  if (!tls.ok()) return Fail(tls.status());
  auto engine = std::make_unique<Engine>(options);
  if (absl::Status status = ReadTokens(options, engine->tokens); !status.ok()) return Fail(status);
  auto rpc = RpcServer::Start(*engine, *tls);
  if (!rpc.ok()) return Fail(rpc.status());
  auto http = HttpServer::Start(*engine, HttpServer::Role::kMonitoring);
  if (!http.ok()) return Fail(http.status());
  auto web = options.web ? HttpServer::Start(*engine, HttpServer::Role::kWeb)
                         : std::unique_ptr<HttpServer>();
  if (!web.ok()) return Fail(web.status());

  WarnIfOpen(options, "listen", options.listen);
  if (options.viewer) WarnIfOpen(options, "http", options.http);
  if (options.web) WarnIfOpen(options, "web", *options.web);
  engine->ready = true;
  Log(LogLevel::kInfo, "listening",
      {{"grpc", Address{options.listen.host, (*rpc)->Port()}.Text()},
       {"http", Address{options.http.host, (*http)->Port()}.Text()},
       {"web", options.web ? Address{options.web->host, (*web)->Port()}.Text() : ""},
       {"workers", options.workers},
       {"cache_mb", options.cache_mb},
       {"stream_mb", options.stream_mb},
       {"version", TERRACE_VERSION}});
  ServeUntilStopped(signals, *engine);

  const std::future<void> drained = std::async(std::launch::async, [&] {
    Drain(*engine, **rpc);
    rpc->reset();
    web->reset();
    http->reset();
    engine.reset();
  });
  if (!AwaitDrain(drained, options)) {
    Log(LogLevel::kWarning, "stopped", {{"error", "the drain was cut short"}});
    StopLoggingOrExit(0);
    std::_Exit(0);
  }
  Log(LogLevel::kInfo, "stopped");
  return 0;
}

int Main(int argc, char** argv) {
  Options options;
  if (const std::optional<int> status = ParseOptions(argc, argv, options)) return *status;
  if (options.check_health) {
    const absl::Status status = CheckHealth(options);
    if (!status.ok()) std::fprintf(stderr, "%s\n", std::string(status.message()).c_str());
    return status.ok() ? 0 : 1;
  }
  const sigset_t signals = BlockSignals();
  TuneLibraries();
  StartLogging(options.log_format, options.log_level);
  const int status = Serve(options, signals);
  StopLoggingOrExit(status);
  return status;
}

}  // namespace
}  // namespace terrace::server

int main(int argc, char** argv) { return terrace::server::Main(argc, argv); }
