#include "client/load/report.h"

#include <array>
#include <nlohmann/json.hpp>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"

namespace terrace::client {
namespace {

using Json = nlohmann::ordered_json;

constexpr std::array kWorkloadNames = {"map", "chunk", "walk", "edit"};
constexpr std::array kMixNames = {"hot", "zipf", "cold"};

double Ratio(uint64_t part, double whole) { return whole > 0 ? part / whole : 0; }
double HitRate(const CacheUse& use) { return Ratio(use.cached, use.chunks); }
uint64_t Failed(const Report& report) {
  return report.requests - report.completed - report.cancelled;
}

std::string LatencyRow(const char* name, const Histogram& times) {
  if (times.Count() == 0) return "";
  return absl::StrFormat("%-12s%10.2f%10.2f%10.2f%10.2f\n", name, times.Percentile(0.5),
                         times.Percentile(0.99), times.Percentile(0.999), times.Percentile(1));
}

Json LatencyJson(const Histogram& times) {
  if (times.Count() == 0) return nullptr;
  return {{"p50", times.Percentile(0.5)},
          {"p99", times.Percentile(0.99)},
          {"p999", times.Percentile(0.999)},
          {"max", times.Percentile(1)}};
}

Json HitRateJson(const CacheUse& use) { return use.chunks > 0 ? Json(HitRate(use)) : Json(); }

}  // namespace

void Report::Add(const Outcome& outcome) {
  ++requests;
  retries += outcome.retries;
  if (outcome.cancelled) {
    ++cancelled;
    return;
  }
  if (!outcome.status.ok()) {
    Errors& kind = errors[outcome.status.code()];
    if (kind.count++ == 0) kind.example = std::string(outcome.status.message());
    return;
  }
  ++completed;
  chunks += outcome.chunks;
  bytes += outcome.bytes;
  // After a retry, the server's count covers only part of the map.
  if (outcome.cached_chunks && outcome.retries == 0) {
    CacheUse& use = outcome.one_off ? one_off : recurring;
    use.chunks += outcome.chunks;
    use.cached += *outcome.cached_chunks;
  }
  if (outcome.first_chunk) first_chunk.Add(*outcome.first_chunk);
  whole.Add(outcome.whole);
  for (const double time : outcome.steps) step.Add(time);
  for (const double time : outcome.edits) edit.Add(time);
}

std::vector<std::string> Failures(const Report& report, const Thresholds& limits) {
  std::vector<std::string> failures;
  if (report.completed == 0 && (report.cancelled == 0 || Failed(report) > 0)) {
    failures.emplace_back("no request completed");
  }
  if (const auto wrong = report.errors.find(absl::StatusCode::kDataLoss);
      wrong != report.errors.end()) {
    failures.push_back(absl::StrCat(wrong->second.count, " answers were wrong"));
  }
  if (const double share = Ratio(Failed(report), report.requests); share > limits.max_error_share) {
    failures.push_back(absl::StrFormat("the share of errors is %.3g, above --max-error-share %g",
                                       share, limits.max_error_share));
  }
  if (const double rate = Ratio(report.completed, report.seconds);
      limits.min_rate && rate < *limits.min_rate) {
    failures.push_back(
        absl::StrFormat("the rate is %.1f a second, below --min-rate %g", rate, *limits.min_rate));
  }
  const auto check = [&](const char* flag, std::optional<double> limit, double time) {
    if (!limit || time <= *limit) return;
    failures.push_back(absl::StrFormat("%.2f ms is above %s %g", time, flag, *limit));
  };
  check("--max-p50-ms", limits.max_p50_ms, report.whole.Percentile(0.5));
  check("--max-p99-ms", limits.max_p99_ms, report.whole.Percentile(0.99));
  check("--max-p999-ms", limits.max_p999_ms, report.whole.Percentile(0.999));
  check("--max-first-p99-ms", limits.max_first_p99_ms, report.first_chunk.Percentile(0.99));
  check("--max-edit-p99-ms", limits.max_edit_p99_ms, report.edit.Percentile(0.99));
  return failures;
}

std::string ReportText(const Report& report, const LoadOptions& options) {
  std::string text;
  const auto line = [&](const char* label, const std::string& value) {
    absl::StrAppendFormat(&text, "%-12s%s\n", label, Printable(value));
  };
  line("load",
       absl::StrCat(kWorkloadNames[static_cast<int>(options.workload)], ", ",
                    kMixNames[static_cast<int>(options.seeds.mix)], " seeds, ",
                    options.rate > 0 ? absl::StrCat("open loop at ", options.rate, " a second")
                                     : absl::StrCat("closed loop of ", options.concurrency)));
  line("requests",
       absl::StrFormat("%d in %.2f s: %d completed, %d failed, %d cancelled, %d retries",
                       report.requests, report.seconds, report.completed, Failed(report),
                       report.cancelled, report.retries));
  line("throughput", absl::StrFormat("%.1f requests/s, %.0f chunks/s, %.1f MB/s",
                                     Ratio(report.completed, report.seconds),
                                     Ratio(report.chunks, report.seconds),
                                     Ratio(report.bytes, report.seconds) / 1e6));
  for (const auto& [use, name] :
       {std::pair(report.recurring, "recurring"), std::pair(report.one_off, "one-off")}) {
    if (use.chunks == 0) continue;
    line("cache hits",
         absl::StrFormat("%.1f%% of the chunks of %s maps", 100 * HitRate(use), name));
  }
  if (options.stalled > 0) {
    line("stalled",
         absl::StrFormat("%d opened, %d of them cut off, %d refused", report.stalled.opened,
                         report.stalled.cut_off, report.stalled.refused));
  }
  line("own CPU", absl::StrFormat("%.2f processors", report.cpu_seconds / report.seconds));
  for (const auto& [code, errors] : report.errors) {
    line("errors", absl::StrCat(errors.count, " ", absl::StatusCodeToString(code),
                                ", such as: ", errors.example));
  }
  if (report.completed > 0) {
    absl::StrAppendFormat(&text, "\n%-12s%10s%10s%10s%10s\n", "ms", "p50", "p99", "p99.9", "max");
    absl::StrAppend(&text, LatencyRow("first chunk", report.first_chunk),
                    LatencyRow("whole", report.whole), LatencyRow("step", report.step),
                    LatencyRow("edit", report.edit));
  }
  return text;
}

std::string ReportJson(const Report& report, const LoadOptions& options) {
  const std::vector<std::string> failures = Failures(report, options.thresholds);
  Json json = {
      {"passed", failures.empty()},
      {"failures", failures},
      {"workload", kWorkloadNames[static_cast<int>(options.workload)]},
      {"seeds", kMixNames[static_cast<int>(options.seeds.mix)]},
      {"random_seed", std::to_string(options.random_seed)},
      {"seconds", report.seconds},
      {"cpu_seconds", report.cpu_seconds},
      {"requests", report.requests},
      {"completed", report.completed},
      {"failed", Failed(report)},
      {"cancelled", report.cancelled},
      {"retries", report.retries},
      {"errors", Json::object()},
      {"error_examples", Json::object()},
      {"chunks", report.chunks},
      {"bytes", report.bytes},
      {"requests_per_second", Ratio(report.completed, report.seconds)},
      {"chunks_per_second", Ratio(report.chunks, report.seconds)},
      {"bytes_per_second", Ratio(report.bytes, report.seconds)},
      {"recurring_hit_rate", HitRateJson(report.recurring)},
      {"one_off_hit_rate", HitRateJson(report.one_off)},
      {"first_chunk_ms", LatencyJson(report.first_chunk)},
      {"whole_ms", LatencyJson(report.whole)},
      {"step_ms", LatencyJson(report.step)},
      {"edits", report.edit.Count()},
      {"edit_ms", LatencyJson(report.edit)},
      {"stalled",
       {{"opened", report.stalled.opened},
        {"cut_off", report.stalled.cut_off},
        {"refused", report.stalled.refused}}},
      {"hashes", Json::object()},
  };
  for (const auto& [code, errors] : report.errors) {
    json["errors"][absl::StatusCodeToString(code)] = errors.count;
    json["error_examples"][absl::StatusCodeToString(code)] = errors.example;
  }
  for (const auto& [seed, hash] : report.hashes) {
    json["hashes"][std::to_string(seed)] = absl::StrFormat("%016x", hash);
  }
  return json.dump(-1, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace terrace::client
