// The Prometheus metrics. Safe to call from any thread. No label holds a caller's text.
#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "core/generator.h"
#include "server/cache/cache.h"
#include "server/pool/pool.h"
#include "server/telemetry/call_record.h"

namespace terrace::server {

struct StoreStats {
  CacheStats cache;
  // Chunks that were asked for and found, joined while being built, or ordered anew.
  uint64_t hits = 0;
  uint64_t joins = 0;
  uint64_t misses = 0;
  uint64_t chunks_generated = 0;
  uint64_t edited_chunks_generated = 0;  // Among those.
  uint64_t plans_generated = 0;
  PoolLoad workers;
  PoolLoad planners;
  PoolLoad scouts;
};

// What is read at each scrape, as opposed to counted here.
struct Readings {
  StoreStats store;
  int64_t streams = 0;
  int64_t stream_bytes = 0;
  bool ready = false;
};

struct Options;

class Metrics {
 public:
  explicit Metrics(const Options& options);
  ~Metrics();

  void CountCall(const CallRecord& call, double seconds);
  void CountRefusedConnection();
  void CountMessage(size_t bytes);
  void CountChunk();
  void CountEdits(uint64_t added, uint64_t withdrawn, uint64_t refused);
  // A held chunk was compared with what it is after a change of edits.
  void CountRecheck(bool changed);
  void CountFirstChunk(Method method, double seconds);
  void CountBuild(const StageTimes& times, double encode_seconds);
  void CountPlan(double seconds);
  // Regions were planned: for a chunk that `awaited` them, or ahead of viewers.
  void CountRegions(double seconds, bool awaited);

  // In the text exposition format.
  std::string Render(const Readings& readings) const;

 private:
  struct Series;
  std::unique_ptr<Series> series_;
};

}  // namespace terrace::server
