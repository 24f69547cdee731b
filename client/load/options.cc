#include "client/load/options.h"

#include <algorithm>
#include <map>
#include <random>

#include "client/flags/declare.h"

namespace terrace::client {
namespace {

constexpr char kExamples[] = R"(Examples:
  terrace-load --server 127.0.0.1:50051 --duration 10
  terrace-load --server 127.0.0.1:50051 --seeds zipf --rate 200 --count 5000 --max-p99-ms 50
  terrace-load --server 127.0.0.1:50051 --workload walk --concurrency 32 --json

Exit status: 0 passed, 1 missed a threshold or met a wrong hash, 2 bad usage.)";

template <typename Number>
CLI::Option* AddNumber(CLI::App& app, const char* name, Number& value, double min, double max,
                       const char* help) {
  return app.add_option(name, value, help)->type_name("N")->check(Within(min, max));
}

template <typename Enum>
void AddChoice(CLI::App& app, const char* name, Enum& value, const std::vector<std::string>& names,
               const char* help) {
  const auto store = [&value, names](const std::string& text) {
    value = static_cast<Enum>(std::find(names.begin(), names.end(), text) - names.begin());
  };
  app.add_option_function<std::string>(name, store, help)
      ->type_name("")
      ->default_str(names.front())
      ->check(CLI::IsMember(names));
}

void AddRequestFlags(CLI::App& app, LoadOptions& options) {
  app.option_defaults()->group("Requests");
  AddChoice(app, "--workload", options.workload, {"map", "chunk", "walk", "edit"},
            "Whole maps, single chunks, viewers that walk, or that also dig");
  AddRecipeFlags(app, options.map);
  app.get_option("--preset")->description("Default: island for maps, and otherwise endless");
  AddChunkFlags(app, options.map);
  app.get_option("--chunks")->description("What to fetch, or where chunks and walks lie");
  app.add_flag("--no-decode", options.no_decode, "Trusts each chunk's stated hash, to save CPU");

  SeedOptions& seeds = options.seeds;
  AddChoice(app, "--seeds", seeds.mix, {"hot", "zipf", "cold"},
            "In turn, by popularity, or never the same");
  AddNumber(app, "--maps", seeds.maps, 1, 1e7, "Recurring seeds (default: 1, or 1000 for zipf)");
  AddNumber(app, "--zipf-exponent", seeds.zipf_exponent, 0, 10, "Seed k has weight 1 / k^N")
      ->capture_default_str();
  AddNumber(app, "--cold-share", seeds.cold_share, 0, 1, "The share that gets one-off seeds");
  app.add_option("--random-seed", options.random_seed, "Repeats a run, one-off seeds and all")
      ->type_name("N");

  app.option_defaults()->group("Walks");
  WalkOptions& walk = options.walk;
  AddNumber(app, "--viewers", walk.viewers, 1, 1e4, "Per stream")->capture_default_str();
  AddNumber(app, "--steps", walk.steps, 0, 1e6, "Moves per stream")->capture_default_str();
  AddNumber(app, "--stride", walk.stride, 0, 1e6, "Metres per move")->capture_default_str();
  AddNumber(app, "--radius", walk.radius, 0, 1e6, "Metres in view")->capture_default_str();
  AddSeconds(app, "--pause", walk.pause, "Before each move", 0);

  app.option_defaults()->group("Edits");
  EditOptions& edit = options.edit;
  AddNumber(app, "--dig-radius", edit.radius, 0.01, 1e4, "Metres")->capture_default_str();
  AddNumber(app, "--undo-share", edit.undo_share, 0, 1, "The share of digs to withdraw at once")
      ->capture_default_str();
  app.add_flag("--one-spot", edit.one_spot, "Digs right under the viewer, to one of two levels");
  AddNumber(app, "--world-edits", edit.world_edits, 0, 1e6, "Digs that each world starts with")
      ->capture_default_str();
  AddNumber(app, "--edit-spread", edit.spread, 0, 1e9, "The side in metres of their square")
      ->capture_default_str();
}

void AddPaceFlags(CLI::App& app, LoadOptions& options) {
  app.option_defaults()->group("Pace");
  AddNumber(app, "--rate", options.rate, 0.01, 1e6,
            "Starts per second, however slow the answers (default: a closed loop)");
  AddNumber(app, "--concurrency", options.concurrency, 1, 4096,
            "Requests in flight (default: 8, or up to 256 with --rate)");
  AddNumber(app, "--connections", options.connections, 1, 512, "Per server (default: up to 8)");
  AddNumber(app, "--count", options.count, 1, 1e12, "Starts no more than this many requests");
  AddSeconds(app, "--duration", options.duration, "Starts none later (10 if there is no --count)");
  AddNumber(app, "--warmup", options.warmup, 0, 1e7, "Requests to make first, and not count");

  app.option_defaults()->group("Faults");
  AddNumber(app, "--cancel-share", options.cancel_share, 0, 1,
            "The share of requests to cancel, each at a random point");
  AddNumber(app, "--stalled", options.stalled, 0, 4096, "Extra map streams that stop reading");
}

void AddThresholdFlags(CLI::App& app, Thresholds& limits) {
  app.option_defaults()->group("Thresholds");
  const auto add = [&](const char* name, std::optional<double>& limit, const char* help) {
    app.add_option_function<double>(
           name, [&limit](double value) { limit = value; }, help)
        ->type_name("N")
        ->check(Within(0, 1e9));
  };
  AddNumber(app, "--max-error-share", limits.max_error_share, 0, 1, "Of all requests")
      ->capture_default_str();
  add("--min-rate", limits.min_rate, "Completed requests per second");
  add("--max-p50-ms", limits.max_p50_ms, "For a whole request");
  add("--max-p99-ms", limits.max_p99_ms, "For a whole request");
  add("--max-p999-ms", limits.max_p999_ms, "For a whole request");
  add("--max-first-p99-ms", limits.max_first_p99_ms, "For the first chunk");
  add("--max-edit-p99-ms", limits.max_edit_p99_ms, "From an edit to its chunks");
}

}  // namespace

std::optional<int> ParseLoadOptions(int argc, char** argv, LoadOptions& options) {
  CLI::App app("Puts load on a Terrace server, and checks every answer.", "terrace-load");
  app.formatter(std::make_shared<HelpFormatter>());
  app.footer(kExamples);
  app.set_version_flag("--version", "terrace-load " TERRACE_VERSION);
  app.add_flag("--json", options.json, "Prints the report as one JSON object");
  AddConnectionFlags(app, options.connection)->required();
  AddRequestFlags(app, options);
  AddPaceFlags(app, options);
  AddThresholdFlags(app, options.thresholds);
  if (const std::optional<int> status = ParseCommandLine(app, argc, argv)) return status;

  if (app.count("--preset") == 0 && options.workload != WorkloadKind::kMap) {
    options.map.preset = "endless";
  }
  if (app.count("--maps") == 0 && options.seeds.mix == SeedMix::kZipf) options.seeds.maps = 1000;
  if (app.count("--random-seed") == 0) options.random_seed = std::random_device()();
  if (options.concurrency == 0) options.concurrency = options.rate > 0 ? 256 : 8;
  if (options.connections == 0) options.connections = std::min(options.concurrency, 8);
  if (options.count == 0 && options.duration == Duration::zero()) {
    options.duration = std::chrono::seconds(10);
  }
  return std::nullopt;
}

}  // namespace terrace::client
