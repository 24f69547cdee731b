#include "core/terrace.h"

#include <algorithm>
#include <thread>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/block_scheduler.h"

namespace terrace {
namespace {

absl::Status CheckEdits(const Map& map, const EditList& edits) {
  return edits.empty() ? absl::OkStatus() : map.RulesForEdits().CheckOwn(edits);
}

absl::Status CheckOptions(const Map& map, const GenerateOptions& options) {
  if (options.workers < 0 || options.workers > kMaxWorkers) {
    return absl::InvalidArgumentError(
        absl::StrCat("workers is ", options.workers, "; it must be 0 to ", kMaxWorkers));
  }
  if (options.parts.navigation && !map.navigation) {
    return absl::InvalidArgumentError("parts.navigation needs a map planned with navigation");
  }
  if (options.chunks || !map.Info().Endless()) {
    return ChooseChunks(map.Info().bounds, options.chunks, options.lod, options.parts).status();
  }
  return absl::InvalidArgumentError(
      "chunks is missing; an endless world needs a rectangle of them");
}

// An item has `totals`.
template <typename Item>
absl::StatusOr<Totals> Generate(const Map& map, const GenerateOptions& options,
                                typename BlockScheduler<Item>::Pack pack,
                                const typename BlockScheduler<Item>::Deliver& deliver) {
  if (absl::Status status = CheckOptions(map, options); !status.ok()) return status;
  const ChunkRect chunks = options.chunks.value_or(AtLod(map.Info().bounds, options.lod));
  if (options.edits != nullptr) {
    if (absl::Status status = CheckEdits(map, options.edits->Showing(chunks, options.lod));
        !status.ok())
      return status;
  }
  const int workers = options.workers > 0
                          ? options.workers
                          : std::clamp<int>(std::thread::hardware_concurrency(), 1, kMaxWorkers);
  BlockScheduler<Item> scheduler(*map.plan, chunks, options.edits,
                                 {options.lod, options.parts.collision}, workers, std::move(pack));
  Totals totals;
  const bool finished = scheduler.Run([&](Item& item) {
    totals += item.totals;
    return deliver(item);
  });
  if (!finished) return absl::CancelledError("the caller stopped the map");
  return totals;
}

struct CountedChunk {
  Chunk chunk;
  Totals totals;
};

void CopyParts(const Chunk& from, Parts parts, Chunk& to) {
  to.coord = from.coord;
  to.lod = from.lod;
  to.point_count = from.point_count;
  if (parts.geometry) {
    to.positions = from.positions;
    to.indices = from.indices;
    to.faces = from.faces;
  }
  if (parts.colors) to.colors = from.colors;
  if (parts.placements) to.placements = from.placements;
  if (parts.navigation) to.navigation = from.navigation;
  if (parts.collision) to.collision = from.collision;
}

}  // namespace

absl::StatusOr<Map> PlanMap(std::string_view seed, std::string_view preset,
                            const v1::Recipe& overrides, const PlanOptions& options) {
  absl::StatusOr<MapSpec> spec = ResolveMap(seed, preset, overrides);
  if (!spec.ok()) return spec.status();
  absl::StatusOr<std::shared_ptr<const Plan>> plan = MakePlan(spec->seed, spec->settings, options);
  if (!plan.ok()) return plan.status();
  const bool navigation = options.navigation || spec->settings.match.players > 0;
  return Map{*std::move(spec), *std::move(plan), navigation};
}

absl::StatusOr<Totals> GenerateChunks(const Map& map, const GenerateOptions& options,
                                      const std::function<bool(const Chunk&)>& sink) {
  return Generate<CountedChunk>(
      map, options,
      [&](const Chunk& chunk, CountedChunk& item) {
        CopyParts(chunk, options.parts, item.chunk);
        item.totals = ChunkTotals(chunk, options.parts);
      },
      [&](CountedChunk& item) { return sink(item.chunk); });
}

absl::StatusOr<Totals> GenerateEncodedChunks(const Map& map, const GenerateOptions& options,
                                             Encoding encoding,
                                             const std::function<bool(EncodedChunk)>& sink) {
  return Generate<EncodedChunk>(
      map, options,
      [&](const Chunk& chunk, EncodedChunk& item) {
        item = EncodeChunk(chunk, options.parts, encoding);
      },
      [&](EncodedChunk& item) { return sink(std::move(item)); });
}

absl::StatusOr<std::vector<Place>> QueryPlaces(const Map& map, const PlacesRequest& request) {
  return QueryPlaces(map, request, {});
}

absl::StatusOr<std::vector<Place>> QueryPlaces(const Map& map, const PlacesRequest& request,
                                               const EditSet& edits) {
  const MapSpec& spec = map.spec;
  const absl::StatusOr<ChunkRect> area = ChunksForPlaces(spec.settings, request);
  if (!area.ok()) return area.status();
  const EditList reaching = edits.Reaching(*area);
  if (absl::Status status = CheckEdits(map, reaching); !status.ok()) return status;
  const Parts parts = PartsForPlaces(spec.settings, !reaching.empty());
  const absl::StatusOr<std::shared_ptr<const Plan>> plan =
      parts.navigation && !map.navigation ? MakePlan(spec.seed, spec.settings, {.navigation = true})
                                          : map.plan;
  if (!plan.ok()) return plan.status();
  std::vector<Chunk> chunks;
  ChunkBuilder builder;
  for (int64_t block = 0; block < BlockCount(*area); ++block) {
    builder.Build(**plan, BlockAt(*area, block), reaching, [&](const Chunk& chunk) {
      CopyParts(chunk, parts, chunks.emplace_back());
      return true;
    });
  }
  return ChoosePlaces(spec.seed, spec.settings, Describe(**plan), std::move(chunks), request);
}

absl::StatusOr<Features> QueryFeatures(const Map& map, const std::optional<GroundArea>& area) {
  return FeaturesIn(*map.plan, area);
}

absl::StatusOr<SurfacePoint> QuerySurface(const Map& map, double x, double z,
                                          const EditSet& edits) {
  const std::optional<ChunkRect> area = ChunksAt(map.Info(), x, z);
  const auto beyond = [&] {
    return absl::OutOfRangeError(absl::StrCat("(", x, ", ", z, ") is beyond the map"));
  };
  if (!area) return beyond();
  const EditList reaching = edits.Reaching(*area);
  if (absl::Status status = CheckEdits(map, reaching); !status.ok()) return status;
  Surface surface(map.Info());
  ChunkBuilder().Build(*map.plan, *area, reaching, [&](const Chunk& chunk) {
    surface.Add(std::make_shared<const Chunk>(chunk));
    return true;
  });
  std::optional<SurfacePoint> ground = surface.At(x, z);
  if (!ground) return beyond();
  ground->flow = FlowAt(*map.plan, x, z, ground->face);
  return *ground;
}

}  // namespace terrace
