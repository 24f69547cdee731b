// All that calls share, whichever transport they came by. A transport starts a `Call` on it, or a
// `MapReader` if it would rather block. Safe to use from any thread. It must outlive its calls.
#pragma once

#include <atomic>
#include <string>

#include "server/access/tokens.h"
#include "server/config/options.h"
#include "server/engine/admission.h"
#include "server/engine/sources.h"
#include "server/engine/store.h"
#include "server/telemetry/metrics.h"

namespace terrace::server {

struct Engine {
  explicit Engine(const Options& chosen)
      : options(chosen),
        metrics(options),
        store(options.workers, options.cache_mb << 20, metrics),
        admission(options, store.Planners()) {}

  std::string RenderMetrics() const {
    return metrics.Render({store.Stats(), admission.Streams(), admission.Bytes(), ready});
  }

  const Options options;
  Metrics metrics;
  Tokens tokens;
  Sources sources;
  Store store;
  Admission admission;

  std::atomic<bool> ready = false;
  // Once set, new calls are refused, and streams that would never end by themselves are ended.
  std::atomic<bool> draining = false;
  // Once set, the drain deadline has passed.
  std::atomic<bool> stopping = false;
  std::atomic<int> web_requests = 0;    // Under /v1, until their answers have left.
  std::atomic<int> viewer_readers = 0;  // MapReaders that share a port with the health checks.
  // Being made or read over HTTP.
  std::atomic<int> open_files = 0;
  std::atomic<int> open_pictures = 0;
  std::atomic<int> health_watches = 0;
};

}  // namespace terrace::server
