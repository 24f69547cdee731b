#include "server/telemetry/metrics.h"

#include <prometheus/counter.h>
#include <prometheus/gauge.h>
#include <prometheus/histogram.h>
#include <prometheus/registry.h>
#include <prometheus/text_serializer.h>

#include <ctime>
#include <vector>

#include "server/config/options.h"
#include "server/os/linux.h"

namespace terrace::server {
namespace {

using prometheus::Counter;
using prometheus::Histogram;

constexpr int kStatusCodes = 17;

auto& Counters(prometheus::Registry& registry, const char* name, const char* help) {
  return prometheus::BuildCounter().Name(name).Help(help).Register(registry);
}

void AddCounter(prometheus::Registry& registry, const char* name, double value, const char* help) {
  Counters(registry, name, help).Add({}).Increment(value);
}

void AddGauge(prometheus::Registry& registry, const char* name, double value, const char* help) {
  prometheus::BuildGauge().Name(name).Help(help).Register(registry).Add({}).Set(value);
}

Histogram& AddLatency(prometheus::Registry& registry, const char* name, const char* method,
                      const char* help) {
  const Histogram::BucketBoundaries seconds = {0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1,
                                               0.25,   0.5,   1,      2.5,   5,    10,    30};
  return prometheus::BuildHistogram().Name(name).Help(help).Register(registry).Add(
      {{"method", method}}, seconds);
}

void AddLimits(prometheus::Registry& to, const Options& options) {
  AddGauge(to, "terrace_workers", options.workers, "The value of --workers.");
  AddGauge(to, "terrace_streams_limit", options.max_streams, "The value of --max-streams.");
  AddGauge(to, "terrace_backlog_limit_chunks", options.max_backlog, "The value of --max-backlog.");
  AddGauge(to, "terrace_cache_limit_bytes", options.cache_mb << 20, "The value of --cache-mb.");
  AddGauge(to, "terrace_stream_limit_bytes", options.stream_mb << 20, "The value of --stream-mb.");
}

void AddReadings(prometheus::Registry& to, const Readings& now) {
  const StoreStats& store = now.store;
  AddCounter(to, "terrace_chunks_generated_total", store.chunks_generated, "Chunks built.");
  AddCounter(to, "terrace_edited_chunks_generated_total", store.edited_chunks_generated,
             "Chunks built with edits.");
  AddCounter(to, "terrace_plans_generated_total", store.plans_generated, "Maps planned.");
  AddCounter(to, "terrace_cache_hits_total", store.hits, "Chunks found in the cache.");
  AddCounter(to, "terrace_cache_joins_total", store.joins, "Chunks that another call had ordered.");
  AddCounter(to, "terrace_cache_misses_total", store.misses, "Chunks that had to be ordered.");
  AddCounter(to, "terrace_cache_evictions_total", store.cache.evictions, "Entries dropped.");
  AddGauge(to, "terrace_cache_bytes", store.cache.bytes, "The size of cached chunks and plans.");
  AddGauge(to, "terrace_cache_entries", store.cache.entries, "Cached chunks and plans.");
  AddGauge(to, "terrace_queue_depth", store.workers.queued + store.planners.queued,
           "Jobs that wait for a thread.");
  AddGauge(to, "terrace_scouting_streams", store.scouts.queued + store.scouts.running,
           "Streams whose regions are being planned ahead.");
  AddGauge(to, "terrace_backlog_chunks", store.workers.cost, "The cost of unfinished jobs.");
  AddGauge(to, "terrace_workers_busy", store.workers.running, "Workers that are running a job.");
  AddGauge(to, "terrace_streams", now.streams, "Open calls.");
  AddGauge(to, "terrace_stream_bytes", now.stream_bytes, "Memory held or reserved by open calls.");
  AddGauge(to, "terrace_ready", now.ready ? 1 : 0, "1 while /readyz answers 200.");
  AddGauge(to, "terrace_resident_bytes", ResidentBytes(), "The resident memory of the process.");
  AddCounter(to, "terrace_cpu_seconds_total", static_cast<double>(std::clock()) / CLOCKS_PER_SEC,
             "The processor time of the process.");
}

}  // namespace

// Every series is made at the start. Adding one takes a lock, and a series that appears with its
// first event hides that event from rate().
struct Metrics::Series {
  struct OfMethod {
    std::array<Counter*, kStatusCodes> calls{};
    Histogram* duration = nullptr;
    Histogram* first_chunk = nullptr;  // Null for a method that sends none.
  };

  prometheus::Registry registry;
  std::array<OfMethod, kMethodNames.size()> methods;
  std::array<Counter*, kLimitNames.size()> limits{};
  std::vector<Counter*> stages;  // One for each of StageTimers.
  Counter* encoding = nullptr;
  Counter* planning = nullptr;
  Counter* regions = nullptr;
  Counter* region_waits = nullptr;
  Counter* refused_connections = nullptr;
  Counter* sent_bytes = nullptr;
  Counter* sent_chunks = nullptr;
  Counter* added_edits = nullptr;
  Counter* withdrawn_edits = nullptr;
  Counter* refused_edits = nullptr;
  Counter* changed_chunks = nullptr;
  Counter* unchanged_chunks = nullptr;
};

Metrics::Metrics(const Options& options) : series_(std::make_unique<Series>()) {
  prometheus::Registry& registry = series_->registry;
  auto& calls = Counters(registry, "terrace_calls_total", "Calls that have ended.");
  for (size_t i = 0; i < kMethodNames.size(); ++i) {
    Series::OfMethod& method = series_->methods[i];
    for (int code = 0; code < kStatusCodes; ++code) {
      const std::string status = absl::StatusCodeToString(static_cast<absl::StatusCode>(code));
      method.calls[code] = &calls.Add({{"method", kMethodNames[i]}, {"status", status}});
    }
    method.duration = &AddLatency(registry, "terrace_call_seconds", kMethodNames[i],
                                  "From arrival to end, for calls that succeeded.");
  }
  for (const Method method : {Method::kGenerateMap, Method::kExploreWorld}) {
    const auto i = static_cast<size_t>(method);
    series_->methods[i].first_chunk = &AddLatency(registry, "terrace_first_chunk_seconds",
                                                  kMethodNames[i], "From arrival to first chunk.");
  }
  auto& limits = Counters(registry, "terrace_limited_calls_total", "Calls refused or cut off.");
  for (size_t i = 0; i < kLimitNames.size(); ++i) {
    series_->limits[i] = &limits.Add({{"limit", kLimitNames[i]}});
  }
  auto& stages = Counters(registry, "terrace_stage_seconds_total", "Time spent generating.");
  series_->encoding = &stages.Add({{"stage", "encode"}});
  series_->planning = &stages.Add({{"stage", "plan"}});
  series_->regions = &stages.Add({{"stage", "regions"}});
  series_->region_waits =
      &Counters(registry, "terrace_region_waits_total", "Builds that waited for a region.").Add({});
  for (const StageTimer& timer : StageTimers()) {
    series_->stages.push_back(&stages.Add({{"stage", timer.name}}));
  }
  series_->refused_connections =
      &Counters(registry, "terrace_refused_connections_total", "Connections past the limit.")
           .Add({});
  series_->sent_bytes =
      &Counters(registry, "terrace_sent_bytes_total", "Bytes of messages sent.").Add({});
  series_->sent_chunks = &Counters(registry, "terrace_sent_chunks_total", "Chunks sent.").Add({});
  auto& edits = Counters(registry, "terrace_edits_total", "Edits that calls have sent.");
  series_->added_edits = &edits.Add({{"result", "added"}});
  series_->withdrawn_edits = &edits.Add({{"result", "withdrawn"}});
  series_->refused_edits = &edits.Add({{"result", "refused"}});
  auto& rechecks = Counters(registry, "terrace_rechecked_chunks_total",
                            "Held chunks that a change of edits reached.");
  series_->changed_chunks = &rechecks.Add({{"result", "changed"}});
  series_->unchanged_chunks = &rechecks.Add({{"result", "unchanged"}});
  AddLimits(registry, options);
}

Metrics::~Metrics() = default;

void Metrics::CountCall(const CallRecord& call, double seconds) {
  const Series::OfMethod& method = series_->methods[static_cast<size_t>(call.method)];
  method.calls[static_cast<size_t>(call.status.code())]->Increment();
  if (call.status.ok()) method.duration->Observe(seconds);
  if (call.limit) series_->limits[static_cast<size_t>(*call.limit)]->Increment();
}

void Metrics::CountRefusedConnection() { series_->refused_connections->Increment(); }

void Metrics::CountMessage(size_t bytes) { series_->sent_bytes->Increment(bytes); }

void Metrics::CountChunk() { series_->sent_chunks->Increment(); }

void Metrics::CountEdits(uint64_t added, uint64_t withdrawn, uint64_t refused) {
  series_->added_edits->Increment(added);
  series_->withdrawn_edits->Increment(withdrawn);
  series_->refused_edits->Increment(refused);
}

void Metrics::CountRecheck(bool changed) {
  (changed ? series_->changed_chunks : series_->unchanged_chunks)->Increment();
}

void Metrics::CountFirstChunk(Method method, double seconds) {
  series_->methods[static_cast<size_t>(method)].first_chunk->Observe(seconds);
}

void Metrics::CountBuild(const StageTimes& times, double encode_seconds) {
  const std::span<const StageTimer> timers = StageTimers();
  for (size_t i = 0; i < timers.size(); ++i) {
    series_->stages[i]->Increment(times.*timers[i].seconds);
  }
  series_->encoding->Increment(encode_seconds);
}

void Metrics::CountPlan(double seconds) { series_->planning->Increment(seconds); }

void Metrics::CountRegions(double seconds, bool awaited) {
  series_->regions->Increment(seconds);
  if (awaited) series_->region_waits->Increment();
}

std::string Metrics::Render(const Readings& readings) const {
  prometheus::Registry now;
  AddReadings(now, readings);
  const prometheus::TextSerializer serializer;
  return serializer.Serialize(series_->registry.Collect()) + serializer.Serialize(now.Collect());
}

}  // namespace terrace::server
