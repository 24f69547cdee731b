// What a load test found.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "client/load/histogram.h"
#include "client/load/options.h"

namespace terrace::client {

// How one request went. Times are milliseconds from when it was meant to start.
struct Outcome {
  absl::Status status;
  bool cancelled = false;  // By us, on purpose.
  bool one_off = false;
  std::optional<double> first_chunk;
  double whole = 0;
  std::vector<double> steps;  // From each move of a walk until all in range had come.
  std::vector<double> edits;  // From each edit that changed a chunk until its chunks had come.
  uint64_t chunks = 0;
  std::optional<uint64_t> cached_chunks;
  uint64_t bytes = 0;
  int retries = 0;
};

struct CacheUse {
  uint64_t chunks = 0;
  uint64_t cached = 0;
};

struct StalledCounts {
  int opened = 0;   // Were admitted, and then read no further.
  int refused = 0;  // Were not admitted.
  int cut_off = 0;  // Of those opened, the ones that the server had ended when the run did.
};

struct Report {
  struct Errors {
    uint64_t count = 0;
    std::string example;
  };

  void Add(const Outcome& outcome);

  double seconds = 0;
  double cpu_seconds = 0;  // Our own.
  uint64_t requests = 0;   // Completed, cancelled or failed.
  uint64_t completed = 0;
  uint64_t cancelled = 0;
  std::map<absl::StatusCode, Errors> errors;
  uint64_t retries = 0;

  // Of completed requests only.
  uint64_t chunks = 0;
  uint64_t bytes = 0;
  CacheUse recurring;
  CacheUse one_off;
  Histogram first_chunk;
  Histogram whole;
  Histogram step;
  Histogram edit;

  StalledCounts stalled;
  std::map<uint64_t, uint64_t> hashes;  // Of the lowest recurring seeds, for whole maps.
};

// One sentence for each reason why the run did not pass.
std::vector<std::string> Failures(const Report& report, const Thresholds& limits);

std::string ReportText(const Report& report, const LoadOptions& options);
std::string ReportJson(const Report& report, const LoadOptions& options);

}  // namespace terrace::client
