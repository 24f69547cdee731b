// Times the generator on one thread, beside its baselines, and prints Markdown tables.
// Usage: terrace-bench [POINTS... | features]. With arguments, it prints only their rows.
//
// Each figure is the median of several rounds. A round runs everything that is compared once, so
// that a change in the machine's speed affects both sides of a ratio.
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cinttypes>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "core/terrace.h"
#include "core/tiles/frame.h"
#include "tests/core/generator/cgal_delaunay.h"

namespace terrace {
namespace {

constexpr char kSeed[] = "42";
constexpr int64_t kHeadline = 500'000;
constexpr int64_t kLargest = 5'000'000;

double Time(const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

class Rounds {
 public:
  void Add(const std::string& name, double seconds) { times_[name].push_back(1e3 * seconds); }

  // The median, in milliseconds; 0 if it was not run.
  double operator[](const std::string& name) {
    std::vector<double>& times = times_[name];
    std::sort(times.begin(), times.end());
    return times.empty() ? 0 : times[times.size() / 2];
  }

 private:
  std::map<std::string, std::vector<double>> times_;
};

// More land of the same kind: the noise keeps its scale.
v1::Recipe IslandOf(int64_t points) {
  const double spacing = ResolveRecipe("island", {}).value().point_spacing();
  v1::Recipe recipe;
  // The tiles are a little less dense than the constant, and the points keep clear of the border.
  const double side = 1.0005 * std::sqrt(static_cast<double>(points) / kPointDensity) + 1;
  recipe.set_width(std::round(spacing * side));
  recipe.set_depth(recipe.width());
  return recipe;
}

struct Output {
  Totals totals;
  size_t bytes = 0;
};

// From recipe to encoded chunks, as a server's worker does it: its scratch memory is warm. Of an
// endless world it makes 12 by 12 chunks.
void Serve(const std::string& seed, const char* preset, const v1::Recipe& recipe) {
  static ChunkBuilder builder;
  const Map map = PlanMap(seed, preset, recipe).value();
  const ChunkRect all = map.Info().Endless() ? ChunkRect{{-6, -6}, {5, 5}} : map.Info().bounds;
  for (int64_t block = 0; block < BlockCount(all); ++block) {
    builder.Build(*map.plan, BlockAt(all, block),
                  [](const Chunk& chunk) { return !EncodeChunk(chunk).message.empty(); });
  }
}

// The same through the public API, which starts with no scratch memory.
Output Generate(const char* seed, const char* preset, const v1::Recipe& recipe,
                const GenerateOptions& options = {}, Encoding encoding = Encoding::kPlain) {
  Output output;
  output.totals = GenerateEncodedChunks(PlanMap(seed, preset, recipe).value(), options, encoding,
                                        [&](const EncodedChunk& chunk) {
                                          output.bytes += chunk.message.size();
                                          return true;
                                        })
                      .value();
  return output;
}

void TimeStages(const v1::Recipe& recipe, Rounds& rounds) {
  Map map;
  rounds.Add("plan", Time([&] { map = PlanMap(kSeed, "island", recipe).value(); }));
  static ChunkBuilder builder;
  std::map<std::string, double> sums;
  for (int64_t block = 0; block < BlockCount(map.Info().bounds); ++block) {
    const StageTimes times =
        builder.Build(*map.plan, BlockAt(map.Info().bounds, block), [&](const Chunk& chunk) {
          sums["encode"] += Time([&] { EncodeChunk(chunk); });
          return true;
        });
    for (const StageTimer& timer : StageTimers()) sums[timer.name] += times.*timer.seconds;
  }
  for (const auto& [stage, seconds] : sums) rounds.Add(stage, seconds);
}

std::vector<PlanePoint> PointsOf(const v1::Recipe& recipe) {
  std::vector<PlanePoint> points;
  const auto collect = [&](const Chunk& chunk) {
    for (size_t i = 0; i < chunk.positions.size(); i += 3) {
      points.push_back({1.0 * chunk.coord.x * kChunkUnits + chunk.positions[i],
                        1.0 * chunk.coord.z * kChunkUnits + chunk.positions[i + 2]});
    }
    return true;
  };
  GenerateChunks(PlanMap(kSeed, "island", recipe).value(), {}, collect).value();
  std::sort(points.begin(), points.end());
  points.erase(std::unique(points.begin(), points.end()), points.end());
  return points;
}

// In a new process, where nothing else has touched memory. It reports megabytes as its status.
int PeakMegabytes(int64_t points) {
  std::array<std::string, 3> words{"terrace-bench", "--memory", std::to_string(points)};
  const std::array<char*, 4> arguments{words[0].data(), words[1].data(), words[2].data()};
  pid_t child = 0;
  int status = 0;
  if (posix_spawn(&child, "/proc/self/exe", nullptr, nullptr, arguments.data(), environ) != 0 ||
      waitpid(child, &status, 0) != child || !WIFEXITED(status)) {
    std::abort();
  }
  return WEXITSTATUS(status);
}

int ReportPeak(int64_t points) {
  Generate(kSeed, "island", IslandOf(points));
  std::ifstream status("/proc/self/status");
  std::string word;
  while (status >> word && word != "VmHWM:") continue;
  int kilobytes = 0;
  status >> kilobytes;
  return std::min((kilobytes + 512) / 1024, 255);
}

struct Row {
  Output output;
  size_t compact_bytes = 0;
  int megabytes = 0;
  Rounds rounds;

  double NanosecondsPerPoint() { return 1e6 * rounds["total"] / output.totals.points; }
};

Row Measure(int64_t size) {
  const v1::Recipe recipe = IslandOf(size);
  v1::Recipe direct = recipe;
  direct.set_layout(v1::LAYOUT_DIRECT);
  const std::vector<PlanePoint> points = PointsOf(recipe);
  Row row{.compact_bytes = Generate(kSeed, "island", recipe, {}, Encoding::kCompact).bytes,
          .megabytes = PeakMegabytes(size)};
  for (int round = 0; round < 15; ++round) {
    if (size <= kHeadline || round % 3 == 0) row.rounds.Add("cgal", TimeCgal(points));
    TimeStages(recipe, row.rounds);
    row.rounds.Add("total", Time([&] { Serve(kSeed, "island", recipe); }));
    row.rounds.Add("fresh", Time([&] { row.output = Generate(kSeed, "island", recipe); }));
    row.rounds.Add("two", Time([&] { Generate(kSeed, "island", recipe, {.workers = 2}); }));
    if (size <= kHeadline && round % 7 == 0) {
      row.rounds.Add("direct", Time([&] { Serve(kSeed, "island", direct); }));
    }
  }
  return row;
}

void PrintRows(std::map<int64_t, Row>& rows) {
  std::puts(
      "| points | total ms | CGAL ms | CGAL / total | fresh memory ms | direct layout ms | peak MB "
      "| wire MB | "
      "content hash |\n| --: | --: | --: | --: | --: | --: | --: | --: | --- |");
  for (auto& [size, row] : rows) {
    Rounds& ms = row.rounds;
    const std::string direct = ms["direct"] > 0 ? std::to_string(std::lround(ms["direct"])) : "n/a";
    std::printf("| %" PRIu64 " | %.2f | %.1f | %.1f | %.2f | %s | %d | %.2f | `%016" PRIx64 "` |\n",
                row.output.totals.points, ms["total"], ms["cgal"], ms["cgal"] / ms["total"],
                ms["fresh"], direct.c_str(), row.megabytes, row.output.bytes / 1e6,
                row.output.totals.content_hash);
  }
  std::puts(
      "\n| points | plan | layout | heights | levels | scatter | ramps | mesh | encode |\n"
      "| --: | --: | --: | --: | --: | --: | --: | --: | --: |");
  for (auto& [size, row] : rows) {
    std::printf("| %" PRIu64 " |", row.output.totals.points);
    for (const char* stage :
         {"plan", "layout", "heights", "levels", "scatter", "ramps", "mesh", "encode"}) {
      std::printf(" %.2f |", row.rounds[stage]);
    }
    std::puts("");
  }
}

void PrintTarget(const char* what, double value, const char* bound, double target) {
  const bool met = bound[0] == '>' ? value >= target : value <= target;
  std::printf("| %s | %.2f | %s %g | %s |\n", what, value, bound, target, met ? "yes" : "**no**");
}

// A worker's scratch memory is warm, as in a server, and the chunks are not.
void CompareColdChunks() {
  const Map map = PlanMap(kSeed, "endless").value();
  ChunkBuilder builder;
  const auto build = [&](const ChunkRect& block) {
    builder.Build(*map.plan, block,
                  [](const Chunk& chunk) { return !EncodeChunk(chunk).message.empty(); });
  };
  const auto one_by_one = [&](const ChunkRect& area) {
    for (int32_t z = area.min.z; z <= area.max.z; ++z) {
      for (int32_t x = area.min.x; x <= area.max.x; ++x) build({{x, z}, {x, z}});
    }
  };
  Rounds ms;
  for (int32_t round = 0; round < 15; ++round) {
    const auto area_at = [round](int32_t x) {
      return ChunkRect{{x, 16 * round}, {x + 15, 16 * round + 15}};
    };
    const ChunkRect near = area_at(0);
    ms.Add("blocks", Time([&] {
             for (int64_t i = 0; i < BlockCount(near); ++i) build(BlockAt(near, i));
           }));
    ms.Add("alone", Time([&] { one_by_one(near); }));
    ms.Add("far", Time([&] { one_by_one(area_at(kMaxChunkCoord - 15)); }));
  }
  PrintTarget("one cold `endless` chunk / a chunk of a large region", ms["alone"] / ms["blocks"],
              "<=", 3);
  PrintTarget("a chunk at the world's edge / at its centre", ms["far"] / ms["alone"], "<=", 1.2);
}

// A pad or a road of 100 m in every eighth chunk along x and z, from the origin on.
v1::Recipe ThousandShapes() {
  v1::Recipe recipe;
  for (int i = 0; i < 1000; ++i) {
    const int row = i / 32;
    const double x = i % 32 * 1024.0 + 64;
    const double z = row * 1024.0 + 64;
    v1::Shape& shape = *recipe.add_shapes();
    shape.set_surface(i % 2 == 0 ? v1::SURFACE_PAD : v1::SURFACE_ROAD);
    if (i % 2 == 0) {
      shape.mutable_disc()->set_x(x);
      shape.mutable_disc()->set_z(z);
      shape.mutable_disc()->set_radius(20);
    }
    for (int end = 0; end < 2 && i % 2 != 0; ++end) {
      v1::ShapePoint& point = *shape.mutable_path()->add_points();
      point.set_x(x + 100 * end - 50);
      point.set_z(z);
    }
  }
  return recipe;
}

void CompareShapes() {
  const v1::Recipe recipe = ThousandShapes();
  const Map bare = PlanMap(kSeed, "endless").value();
  Map shaped;
  ChunkBuilder builder;
  // Chunks among the shapes, each built alone.
  const auto build = [&](const Map& map, int32_t offset) {
    for (int32_t i = 0; i < 256; ++i) {
      const ChunkCoord at{i % 16 * 8 + offset, i / 16 * 8 + offset};
      builder.Build(*map.plan, {at, at},
                    [](const Chunk& chunk) { return !EncodeChunk(chunk).message.empty(); });
    }
  };
  Rounds ms;
  for (int round = 0; round < 15; ++round) {
    ms.Add("plan", Time([&] { shaped = PlanMap(kSeed, "endless", recipe).value(); }));
    ms.Add("bare between", Time([&] { build(bare, 4); }));
    ms.Add("between", Time([&] { build(shaped, 4); }));
    ms.Add("bare under", Time([&] { build(bare, 0); }));
    ms.Add("under", Time([&] { build(shaped, 0); }));
  }
  PrintTarget("a chunk between 1,000 shapes / with no shapes", ms["between"] / ms["bare between"],
              "<=", 1.03);
  std::printf(
      "| a chunk with a pad or road / with none; planning all 1,000 takes %.1f ms | %.2f | | |\n",
      ms["plan"], ms["under"] / ms["bare under"]);
}

void CompareVersions() {
  for (const char* preset : {"island", "canyon", "endless"}) {
    std::array<v1::Recipe, 3> recipes;
    recipes[0].set_generator_version(1);
    recipes[1].set_generator_version(2);
    recipes[2] = recipes[1];
    recipes[2].mutable_ramps()->set_connect(true);
    const bool endless = ResolveRecipe(preset, {}).value().endless();
    Rounds ms;
    for (int seed = 0; seed < 61; ++seed) {
      // Connecting an endless world takes long enough for a few seeds to do.
      for (int i = 0; i < (endless && seed >= 9 ? 2 : 3); ++i) {
        ms.Add(std::to_string(i), Time([&] { Serve(std::to_string(seed), preset, recipes[i]); }));
      }
    }
    const std::string what = std::string("a cold `") + preset + "` of version 2";
    PrintTarget((what + " / of version 1").c_str(), ms["1"] / ms["0"], "<=", 1.1);
    const std::string connected = what + " with `ramps.connect` / of version 1";
    if (preset == std::string("island")) {
      PrintTarget(connected.c_str(), ms["2"] / ms["0"], "<=", 5);
    } else {
      std::printf("| %s | %.1f | | |\n", connected.c_str(), ms["2"] / ms["0"]);
    }
  }
}

void CompareArena() {
  v1::Recipe match;
  match.mutable_match()->set_players(8);
  v1::Recipe plain;
  plain.mutable_match()->set_players(0);
  Rounds ms;
  for (int seed = 0; seed < 101; ++seed) {
    const std::string text = std::to_string(seed);
    ms.Add("match", Time([&] { Serve(text, "arena", match); }));
    ms.Add("plain", Time([&] { Serve(text, "arena", plain); }));
  }
  std::array<char, 96> what{};
  std::snprintf(what.data(), what.size(),
                "a cold 8-player arena (%.1f ms) / the same with no match", ms["match"]);
  PrintTarget(what.data(), ms["match"] / ms["plain"], "<=", 10);
}

void PrintTargets(std::map<int64_t, Row>& rows) {
  std::puts("\n| generator | measured | target | met |\n| --- | --: | --: | --- |");
  const auto lead = [&](int64_t size) {
    return rows[size].rounds["cgal"] / rows[size].rounds["total"];
  };
  if (rows.contains(10'000)) PrintTarget("CGAL / total at 10,000 points", lead(10'000), ">=", 10);
  if (rows.contains(50'000)) PrintTarget("CGAL / total at 50,000 points", lead(50'000), ">=", 16);
  Row& headline = rows[kHeadline];
  Row& largest = rows[kLargest];
  PrintTarget("CGAL / total at 500,000 points", lead(kHeadline), ">=", 12);
  PrintTarget("one worker / two, at 5,000,000 points",
              largest.rounds["fresh"] / largest.rounds["two"], ">=", 1.8);
  PrintTarget("time per point, 5,000,000 / 500,000",
              largest.NanosecondsPerPoint() / headline.NanosecondsPerPoint(), "<=", 1.2);
  PrintTarget("peak memory, 5,000,000 / 500,000", 1.0 * largest.megabytes / headline.megabytes,
              "<=", 1.2);
  const auto triangles = static_cast<double>(headline.output.totals.triangles);
  PrintTarget("bytes a triangle, plain", headline.output.bytes / triangles, "<=", 16);
  PrintTarget("bytes a triangle, compact", headline.compact_bytes / triangles, "<=", 6);
  CompareColdChunks();
  CompareArena();
  CompareShapes();
  CompareVersions();
}

int Run(const std::vector<std::string>& arguments) {
  if (arguments.size() == 2 && arguments[0] == "--memory")
    return ReportPeak(std::stol(arguments[1]));
  if (arguments == std::vector<std::string>{"features"}) {
    CompareShapes();
    CompareVersions();
    return 0;
  }
  std::vector<int64_t> sizes;
  for (const std::string& argument : arguments) {
    sizes.push_back(std::atol(argument.c_str()));
    if (sizes.back() >= 1000 && sizes.back() <= kLargest) continue;
    std::fprintf(stderr, "Usage: terrace-bench [POINTS...], each 1000 to 5000000\n");
    return 2;
  }
  if (sizes.empty()) sizes = {10'000, 20'000, 50'000, 100'000, 250'000, kHeadline, kLargest};
  std::map<int64_t, Row> rows;
  for (const int64_t size : sizes) rows[size] = Measure(size);
  PrintRows(rows);
  if (rows.contains(kHeadline) && rows.contains(kLargest)) PrintTargets(rows);
  return 0;
}

}  // namespace
}  // namespace terrace

int main(int argc, char** argv) { return terrace::Run({argv + 1, argv + argc}); }
