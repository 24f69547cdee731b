// `terrace-load`: paces requests, and judges the result.

#include <algorithm>
#include <atomic>
#include <csignal>
#include <cstdio>
#include <ctime>
#include <thread>
#include <vector>

#include "absl/strings/str_join.h"
#include "client/client.h"
#include "client/load/options.h"
#include "client/load/report.h"
#include "client/load/stalled_readers.h"
#include "client/load/workload.h"
#include "client/rpc/replicas.h"
#include "client/rpc/settings.h"
#include "core/base/mutex.h"

namespace terrace::client {
namespace {

// Set by a signal. The run then ends at once, and reports what it has.
std::atomic<bool> stop = false;

// Which requests to make, and when.
struct Phase {
  uint64_t first = 0;
  uint64_t count = 0;
  Duration duration = Duration::max();
  double rate = 0;
};

struct SharedReport {
  Mutex mutex;
  Report report ABSL_GUARDED_BY(mutex);
};

void SleepUntil(Clock::time_point time) {
  while (!stop && Clock::now() < time) {
    std::this_thread::sleep_until(std::min(time, After(std::chrono::milliseconds(250))));
  }
}

// Each thread takes the next request when it is free. In an open loop a request is timed from its
// place in the schedule, so the wait for a free thread counts against the server that caused it.
Report RunPhase(const LoadOptions& options, const std::vector<Client>& clients, Workload& workload,
                const Phase& phase) {
  SharedReport shared;
  std::atomic<uint64_t> taken = 0;
  const std::clock_t cpu_start = std::clock();
  const Clock::time_point start = Clock::now();
  const Clock::time_point end = After(phase.duration, start);
  const auto work = [&](const Client& client) {
    for (uint64_t i = taken++; i < phase.count; i = taken++) {
      Clock::time_point intended = Clock::now();
      if (phase.rate > 0) {
        const std::chrono::duration<double> offset(static_cast<double>(i) / phase.rate);
        intended = start + std::chrono::duration_cast<Clock::duration>(offset);
      }
      if (intended >= end) return;
      SleepUntil(intended);
      if (stop) return;
      Outcome outcome;
      if (Clock::now() < After(options.connection.timeout, intended)) {
        outcome = workload.Run(client, phase.first + i, intended);
      } else {
        outcome.status = absl::DeadlineExceededError("it timed out waiting for --concurrency");
      }
      const MutexLock lock(shared.mutex);
      shared.report.Add(outcome);
    }
  };
  std::vector<std::thread> threads;
  for (uint64_t i = 0; i < std::min<uint64_t>(options.concurrency, phase.count); ++i) {
    threads.emplace_back(work, std::cref(clients[i % clients.size()]));
  }
  for (std::thread& thread : threads) thread.join();
  const MutexLock lock(shared.mutex);
  Report report = std::move(shared.report);
  report.seconds = std::chrono::duration<double>(Clock::now() - start).count();
  report.cpu_seconds = static_cast<double>(std::clock() - cpu_start) / CLOCKS_PER_SEC;
  return report;
}

absl::Status RunLoad(const LoadOptions& options) {
  absl::StatusOr<Pattern> pattern = MakePattern(options);
  if (!pattern.ok()) return pattern.status();
  Workload workload(options, *std::move(pattern), stop);
  // Credentials may come through a pipe, so they are read once for all connections.
  const absl::StatusOr<ChannelSettings> settings = LoadSettings(options.connection);
  if (!settings.ok()) return settings.status();
  WarnOfExposedToken(options.connection);
  std::vector<Client> clients;
  clients.reserve(options.connections);
  for (int i = 0; i < options.connections; ++i) {
    clients.emplace_back(std::make_shared<Replicas>(options.connection, *settings));
  }

  const Report warmup = RunPhase(options, clients, workload, {.count = options.warmup});
  if (const auto wrong = warmup.errors.find(absl::StatusCode::kDataLoss);
      wrong != warmup.errors.end()) {
    return absl::DataLossError("while warming up: " + wrong->second.example);
  }
  StalledReaders stalled;
  stalled.Open(options, *settings, workload);
  Report report = RunPhase(
      options, clients, workload,
      {.first = options.warmup,
       .count = options.count > 0 ? options.count : UINT64_MAX,
       .duration = options.duration > Duration::zero() ? options.duration : Duration::max(),
       .rate = options.rate});
  report.stalled = stalled.Finish();
  report.hashes = workload.MapHashes();

  std::fputs((options.json ? ReportJson : ReportText)(report, options).c_str(), stdout);
  const std::vector<std::string> failures = Failures(report, options.thresholds);
  return failures.empty() ? absl::OkStatus() : absl::UnknownError(absl::StrJoin(failures, "; "));
}

}  // namespace
}  // namespace terrace::client

int main(int argc, char** argv) {
  namespace client = terrace::client;
  client::LoadOptions options;
  if (const std::optional<int> status = client::ParseLoadOptions(argc, argv, options)) {
    return *status;
  }
  client::PrepareProcess();
  for (const int signal : {SIGINT, SIGTERM}) {
    std::signal(signal, [](int number) {
      client::stop = true;
      std::signal(number, SIG_DFL);
    });
  }
  return client::Conclude("terrace-load", client::RunLoad(options));
}
