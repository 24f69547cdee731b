#include "core/generator.h"

#include <algorithm>
#include <chrono>
#include <string>

#include "core/base/bytes.h"
#include "core/base/refuse.h"
#include "core/collision/floor_merger.h"
#include "core/edits/alterations.h"
#include "core/edits/changed_chunks.h"
#include "core/far/far_builder.h"
#include "core/plan/limits.h"
#include "core/plan/list_features.h"
#include "core/plan/make_plan.h"
#include "core/rivers/rivers.h"
#include "core/sequence/sequence.h"

namespace terrace {

absl::Status CheckBuildable(const Settings& settings, bool navigation) {
  return CheckLimits(settings, navigation);
}

ChunkRect MapBounds(const Settings& settings) { return MakeFrame(0, settings).bounds; }

int64_t PlanningPoints(const Settings& settings, bool navigation) {
  const bool whole = settings.layout == LayoutKind::kDirect || settings.match.players > 0 ||
                     navigation || (settings.ramps.connect && CanHaveNavigation(settings));
  return whole && !settings.endless ? EstimatePoints(settings) : 0;
}

absl::Status CheckChunks(const ChunkRect& bounds, const ChunkRect& chunks) {
  const auto text = [](const ChunkRect& rect) {
    return absl::StrFormat("%d,%d:%d,%d", rect.min.x, rect.min.z, rect.max.x, rect.max.z);
  };
  if (chunks.Width() < 1 || chunks.Depth() < 1) {
    return Refuse("chunks is %s; the first corner must have the lesser x and z", text(chunks));
  }
  if (!bounds.Contains(chunks.min) || !bounds.Contains(chunks.max)) {
    return absl::OutOfRangeError(
        absl::StrFormat("chunks is %s, past the edge of the map; it must lie within %s",
                        text(chunks), text(bounds)));
  }
  return absl::OkStatus();
}

absl::StatusOr<ChunkRect> ChooseChunks(const ChunkRect& bounds,
                                       const std::optional<ChunkRect>& chunks, int64_t lod,
                                       Parts parts) {
  if (lod < 0 || lod > kMaxLod) return Refuse("lod is %d; it must be 0 to %d", lod, kMaxLod);
  if (lod > 0 && (parts.navigation || parts.collision)) {
    return Refuse(
        "lod is %d, but far chunks have no navigation or collision; leave those parts out", lod);
  }
  const ChunkRect all = AtLod(bounds, static_cast<int>(lod));
  if (absl::Status status = CheckChunks(all, chunks.value_or(all)); !status.ok()) return status;
  return chunks.value_or(all);
}

absl::StatusOr<std::shared_ptr<const Plan>> MakePlan(uint64_t seed, const Settings& settings,
                                                     const PlanOptions& options) {
  const auto plan = std::make_shared<Plan>();
  absl::Status status = CheckBuildable(settings, options.navigation);
  if (status.ok()) status = FillPlan(seed, settings, options.navigation, options.cancelled, *plan);
  if (!status.ok()) return status;
  return plan;
}

const MapInfo& Describe(const Plan& plan) { return plan.info; }

absl::StatusOr<ChunkRect> ChunksForFeatures(const Settings& settings,
                                            const std::optional<GroundArea>& area) {
  const Frame frame = MakeFrame(0, settings);
  const auto box = FeatureBox(frame, settings.point_spacing / kSpacingUnits, area);
  if (!box.ok()) return box.status();
  return ChunksUnder(frame.bounds, *box);
}

absl::StatusOr<Features> FeaturesIn(const Plan& plan, const std::optional<GroundArea>& area,
                                    const std::function<bool()>& cancelled) {
  const absl::StatusOr<WorldBox> box = FeatureBox(plan.frame, plan.info.unit, area);
  if (!box.ok()) return box.status();
  return ListFeatures(plan, *box, cancelled);
}

Vector FlowAt(const Plan& plan, double x, double z, Face face) {
  if (face.Surface() != FaceSurface::kRiver || !plan.rivers) return {};
  const Vec2 way =
      plan.rivers->FlowAt({Round(x / plan.info.unit), Round(z / plan.info.unit)}, face.Level());
  // As exact as the wire has it.
  return {static_cast<float>(way.x), 0, static_cast<float>(way.z)};
}

void PlanRegions(const Plan& plan, const ChunkRect& chunks) {
  if (HasRegions(plan, chunks)) return;
  std::vector<SharedEarthworks> lists;
  for (const RegionSource& source : plan.regions) source.find(chunks, lists);
}

bool HasRegions(const Plan& plan, const ChunkRect& chunks) {
  return !plan.chunks.empty() ||
         std::ranges::all_of(plan.regions, [&](const auto& source) { return source.has(chunks); });
}

size_t PlanBytes(const Plan& plan) {
  size_t total = sizeof(Plan) + RuleBytes(plan) + BytesOf(plan.chunks);
  for (const RegionSource& source : plan.regions) total += source.most_bytes;
  for (const Chunk& chunk : plan.chunks) {
    total += BytesOf(chunk.positions, chunk.indices, chunk.faces, chunk.colors, chunk.placements,
                     chunk.navigation);
  }
  return total;
}

struct ChunkBuilder::Scratch {
  Sequence sequence;
  std::vector<Alteration> alterations;
  FarBuilder far;
  FloorMerger merger;
  Chunk with_collision;
};

ChunkBuilder::ChunkBuilder() : scratch_(std::make_unique<Scratch>()) {}
ChunkBuilder::~ChunkBuilder() = default;

StageTimes ChunkBuilder::Build(const Plan& plan, const ChunkRect& block, const Sink& sink) {
  if (plan.chunks.empty()) return scratch_->sequence.Build(plan, block, sink);
  for (int32_t z = block.min.z; z <= block.max.z; ++z) {
    for (int32_t x = block.min.x; x <= block.max.x; ++x) {
      if (!sink(plan.chunks[plan.info.bounds.IndexOf({x, z})])) return {};
    }
  }
  return {};
}

StageTimes ChunkBuilder::Build(const Plan& plan, const ChunkRect& block,
                               std::span<const EditPtr> edits, const Sink& sink) {
  scratch_->alterations.clear();
  PlanEdits(plan, block, edits, scratch_->alterations);
  if (scratch_->alterations.empty()) return Build(plan, block, sink);
  return scratch_->sequence.Build(plan, block, scratch_->alterations, sink);
}

StageTimes ChunkBuilder::Build(const Plan& plan, const ChunkRect& block,
                               std::span<const EditPtr> edits, const BuildOptions& options,
                               const Sink& sink) {
  if (options.lod > 0) return scratch_->far.Build(plan, block, options.lod, edits, sink);
  if (!options.collision) return Build(plan, block, edits, sink);
  std::chrono::duration<double> merging{};
  StageTimes times = Build(plan, block, edits, [&](const Chunk& chunk) {
    const auto start = std::chrono::steady_clock::now();
    scratch_->merger.Merge(plan.terraces, scratch_->with_collision = chunk);
    merging += std::chrono::steady_clock::now() - start;
    return sink(scratch_->with_collision);
  });
  times.mesh += merging.count();
  return times;
}

std::vector<ChunkCoord> ChunkBuilder::FindChanged(const Plan& plan, const EditSet& edits,
                                                  const EditSet::Change& change) {
  return FindChangedChunks(plan, edits, change, scratch_->sequence);
}

}  // namespace terrace
