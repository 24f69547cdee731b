#include "client/cli/generate.h"

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <random>
#include <utility>

#include "absl/strings/str_cat.h"
#include "client/cli/progress.h"
#include "client/client.h"
#include "client/world_edits.h"
#include "core/codec/feature_codec.h"
#include "core/recipe/edit_file.h"
#include "core/recipe/recipe_json.h"
#include "core/terrace.h"

namespace terrace::client {
namespace {

// Files are made from a map that is all in memory. This many chunks are about 11,000,000 points.
constexpr int64_t kMaxFileChunks = 4096;

std::string PickSeed() {
  std::string seed = std::to_string(std::random_device()());
  // It is printed at once, so that a run that fails can be repeated too.
  std::fprintf(stderr, "No --seed was given, so the seed is %s.\n", seed.c_str());
  return seed;
}

// The chunks that the request stands for, if they can be had.
absl::StatusOr<ChunkRect> ChunksOfRequest(const MapRequest& request, bool for_files) {
  const absl::StatusOr<MapSpec> spec =
      ResolveMap(request.map.seed, request.map.preset, request.map.recipe);
  if (!spec.ok()) return spec.status();
  if (spec->settings.endless && !request.chunks) {
    return absl::InvalidArgumentError(
        "this world is endless, so say which part to make, such as --chunks=-4,-4:3,3");
  }
  absl::StatusOr<ChunkRect> chunks =
      ChooseChunks(MapBounds(spec->settings), request.chunks, request.lod, request.parts);
  if (!chunks.ok() || !for_files) return chunks;

  if (chunks->Count() > kMaxFileChunks) {
    return absl::InvalidArgumentError(absl::StrCat(
        "--out would hold ", chunks->Count(), " chunks; a file takes at most ", kMaxFileChunks,
        ", so write the map in parts with --chunks, or coarser with --lod"));
  }
  if (!request.parts.geometry || !request.parts.colors || !request.parts.placements) {
    return absl::InvalidArgumentError("--out needs the parts geometry, colors and placements");
  }
  return chunks;
}

// A file that is missing is bad usage like any other.
absl::StatusOr<WorldEdits> LoadEdits(const MapRef& map, const std::string& path) {
  const absl::StatusOr<v1::EditFile> file = ReadEditFile(path);
  if (!file.ok()) return absl::InvalidArgumentError(file.status().message());
  absl::StatusOr<WorldEdits> edits = WorldEdits::From(map, *file);
  if (!edits.ok()) {
    return absl::InvalidArgumentError(absl::StrCat(path, ": ", edits.status().message()));
  }
  const EditList live = edits->Set().Live();
  const auto stray = std::ranges::find_if(live, [](auto& edit) { return edit->chunks.empty(); });
  if (stray != live.end()) {
    std::fprintf(stderr, "warning: edit %s lies outside the map\n",
                 std::to_string((*stray)->id).c_str());
  }
  return edits;
}

// Takes a run's chunks from either source.
class Collector {
 public:
  Collector(Run& run, const FileOptions& options, Progress& progress)
      : run_(run), options_(options), progress_(progress) {}

  void Begin(const std::string& map_id, uint64_t seed, const v1::Recipe& recipe,
             const MapInfo& info) {
    run_.scene.map_id = map_id;
    run_.scene.seed = seed;
    run_.scene.info = info;
    if (!run_.files.empty()) run_.scene.recipe_json = RecipeToJson(recipe);
    has_features_ = HasFeatures(recipe);
  }

  // Once the chunks are there, gets the sites, roads and rivers from `query` if a file shows any.
  template <typename Query>
  absl::Status AddFeatures(Query query) {
    for (const OutputFile& file : run_.files) {
      const std::optional<GroundArea> area = AreaOfFeatures(run_.scene, file.format);
      if (!has_features_ || !area) continue;
      absl::StatusOr<Features> features = query(*area);
      if (!features.ok()) return features.status();
      run_.scene.features = *std::move(features);
      break;
    }
    return absl::OkStatus();
  }

  // Likewise gets the chunks around them, if a tile needs those. `generate` takes a rectangle and
  // a sink.
  template <typename GenerateRect>
  absl::Status AddMargin(GenerateRect generate) {
    for (const OutputFile& file : run_.files) {
      const std::optional<ChunkRect> rect = MarginOf(run_.scene, file.format, options_);
      if (!rect) continue;
      return generate(*rect,
                      [&](const Chunk& chunk) {
                        if (!run_.chunks.Contains(chunk.coord)) run_.scene.margin.push_back(chunk);
                        return true;
                      })
          .status();
    }
    return absl::OkStatus();
  }

  bool Add(const Chunk& chunk) {
    if (!run_.files.empty()) run_.scene.chunks.push_back(chunk);
    ++done_;
    progress_.Count(done_, std::max<uint64_t>(done_, run_.chunks.Count()));
    return true;
  }

 private:
  Run& run_;
  const FileOptions& options_;
  Progress& progress_;
  uint64_t done_ = 0;
  bool has_features_ = false;
};

absl::StatusOr<Totals> MakeHere(const MapRequest& request, int workers, Collector& collector) {
  const absl::StatusOr<Map> map = PlanMap(request.map.seed, request.map.preset, request.map.recipe,
                                          {.navigation = request.parts.navigation});
  if (!map.ok()) return map.status();
  collector.Begin(map->spec.map_id, map->spec.seed, map->spec.recipe, map->Info());
  const EditSet* const edits = request.edits != nullptr ? &request.edits->Set() : nullptr;
  const auto generate = [&](std::optional<ChunkRect> chunks, const ChunkBuilder::Sink& sink) {
    return GenerateChunks(*map, {chunks, request.parts, workers, edits, request.lod}, sink);
  };
  absl::StatusOr<Totals> totals =
      generate(request.chunks, [&](const Chunk& chunk) { return collector.Add(chunk); });
  if (!totals.ok()) return totals;
  absl::Status status =
      collector.AddFeatures([&](const GroundArea& area) { return QueryFeatures(*map, area); });
  if (status.ok()) status = collector.AddMargin(generate);
  return status.ok() ? totals : status;
}

absl::StatusOr<Totals> Fetch(const MapRequest& request, const ClientOptions& options,
                             Collector& collector, ServerUse& use) {
  const absl::StatusOr<Client> client = Connect(options);
  if (!client.ok()) return client.status();
  MapHandlers handlers;
  handlers.on_header = [&](const Header& header) {
    collector.Begin(header.map_id, header.seed, header.recipe, header.info);
    return true;
  };
  handlers.on_chunk = [&](const Chunk& chunk) { return collector.Add(chunk); };
  Transfer transfer;
  absl::StatusOr<Totals> totals = client->GenerateMap(request, handlers, &transfer);
  use = {transfer.bytes, transfer.cached_chunks, transfer.retries};
  if (!totals.ok()) return totals;
  absl::Status status = collector.AddFeatures(
      [&](const GroundArea& area) { return client->QueryFeatures(request.map, area); });
  const auto generate = [&](const ChunkRect& chunks, const ChunkBuilder::Sink& sink) {
    MapRequest around = request;
    around.chunks = chunks;
    return client->GenerateMap(around, {.on_chunk = sink});
  };
  if (status.ok()) status = collector.AddMargin(generate);
  return status.ok() ? totals : status;
}

absl::Status Save(Run& run, const Arguments& arguments, Progress& progress) {
  if (run.files.empty()) return absl::OkStatus();
  for (OutputFile& file : run.files) {
    progress.Say("Making " + file.name);
    absl::StatusOr<std::string> bytes =
        Export(run.scene, file.format, arguments.picture, arguments.file);
    if (!bytes.ok()) {
      return {bytes.status().code(),
              absl::StrCat("cannot make ", file.name, ": ", bytes.status().message())};
    }
    file.bytes = *std::move(bytes);
    file.tile = TileGridOf(run.scene, file.format, arguments.picture, arguments.file);
  }
  progress.Say("Writing");
  return WriteOutputs(run.files);
}

}  // namespace

absl::StatusOr<Run> Generate(const Arguments& arguments) {
  absl::StatusOr<MapRequest> request = MakeRequest(arguments.map);
  if (!request.ok()) return request.status();
  absl::StatusOr<std::vector<OutputFile>> files = CheckOutputs(arguments.outputs, arguments.map);
  if (!files.ok()) return files.status();
  if (absl::Status status = CheckPictureOptions(arguments.picture); !status.ok()) return status;
  request->map.seed = arguments.seed ? *arguments.seed : PickSeed();
  const absl::StatusOr<ChunkRect> chunks = ChunksOfRequest(*request, !files->empty());
  if (!chunks.ok()) return chunks.status();
  std::optional<WorldEdits> edits;
  if (arguments.map.edits_file) {
    absl::StatusOr<WorldEdits> loaded = LoadEdits(request->map, *arguments.map.edits_file);
    if (!loaded.ok()) return loaded.status();
    request->edits = &edits.emplace(*std::move(loaded));
  }

  const std::string& preset = request->map.preset;
  Run run{.seed_text = request->map.seed,
          .preset = preset.empty() ? std::string(kDefaultPreset) : preset,
          .chunks = *chunks,
          .files = *std::move(files)};
  run.lod = request->lod;
  Progress progress;
  Collector collector(run, arguments.file, progress);
  const bool here = arguments.connection.servers.empty();
  progress.Say(here ? "Planning" : "Waiting for the server");
  const auto start = std::chrono::steady_clock::now();
  const absl::StatusOr<Totals> totals =
      here ? MakeHere(*request, arguments.workers, collector)
           : Fetch(*request, arguments.connection, collector, run.server.emplace());
  if (!totals.ok()) return totals.status();
  run.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  run.totals = *totals;
  run.scene.content_hash = totals->content_hash;
  if (absl::Status status = Save(run, arguments, progress); !status.ok()) return status;
  return run;
}

}  // namespace terrace::client
