#include "core/plan/make_plan.h"

#include <algorithm>
#include <utility>

#include "core/blocks.h"
#include "core/drafting/draft.h"
#include "core/match/match.h"
#include "core/navigation/nav_mesh.h"
#include "core/sequence/sequence.h"

namespace terrace {
namespace {

void Describe(const Settings& settings, Plan& plan) {
  MapInfo& info = plan.info;
  info.unit = settings.point_spacing / kSpacingUnits;
  info.chunk_size = info.unit * kChunkUnits;
  info.height_unit = plan.terraces.height_unit;
  info.overhang = plan.frame.overhang * info.unit;
  info.bounds = plan.frame.bounds;
  info.model_scale = settings.model_scale;
  if (!settings.endless) {
    info.half_width = plan.frame.rings.back().half.x * info.unit;
    info.half_depth = plan.frame.rings.back().half.z * info.unit;
  }
  for (const Terrace& level : plan.terraces.levels) {
    info.levels.push_back(
        {settings.biomes[level.biome].name, level.floor * info.height_unit, level.water});
  }
  for (const Theme& theme : settings.themes) info.themes.push_back(theme.name);
}

void SetRules(uint64_t seed, const Settings& settings, Plan& plan) {
  plan.seed = seed;
  plan.look = settings.look;
  plan.frame = MakeFrame(seed, settings);
  plan.terraces = MakeTerraces(settings);
  plan.terraces.heights.salt = StreamSeed(seed, RandomStream::kJitter);
  plan.field = MakeHeightField(seed, settings, plan.frame, plan.terraces);
  plan.max_edge = MaxEdge(plan.frame, plan.field.grounded_border);
  plan.shapes = MakeShapeRules(seed, settings, plan.terraces, plan.field);
  plan.scatter = MakeScatterRules(seed, settings, plan.info.object_types);
  plan.ramps = MakeRampRules(seed, settings, plan.terraces, plan.scatter.max_radius);
  Describe(settings, plan);
  const MapInfo& info = plan.info;
  plan.faces = {
      .look = settings.look,
      .terraces = plan.terraces,
      .palette = MakePalette(settings, plan.terraces),
      .color_seed = StreamSeed(seed, RandomStream::kColors),
      .unit = info.unit,
      .walkable_gradient = Gradient(settings.agent.max_slope) * info.unit / info.height_unit,
      .ramp_gradient = plan.ramps.max_gradient};
  SumUpNeeds(plan);
}

// Sets `plan.chunks` to the chunks that the map has anyway, with navigation added.
absl::Status AddNavigation(const Settings& settings, const std::function<bool()>& cancelled,
                           Plan& plan) {
  const ChunkRect& all = plan.info.bounds;
  std::vector<Chunk> chunks(all.Count());
  const auto sequence = std::make_unique<Sequence>();
  for (int64_t block = 0; block < BlockCount(all); ++block) {
    if (absl::Status status = Poll(cancelled); !status.ok()) return status;
    sequence->Build(plan, BlockAt(all, block), [&](const Chunk& chunk) {
      chunks[all.IndexOf(chunk.coord)] = chunk;
      return true;
    });
  }
  NavMesh mesh(chunks, {}, Clearance(settings.agent.radius / plan.info.unit));
  mesh.AddObjects(chunks, plan.info.unit);
  mesh.Label(chunks);
  plan.chunks = std::move(chunks);
  return absl::OkStatus();
}

}  // namespace

absl::Status FillPlan(uint64_t seed, const Settings& settings, bool navigation,
                      const std::function<bool()>& cancelled, Plan& plan) {
  SetRules(seed, settings, plan);
  if (plan.frame.direct) SampleDirectly(plan.frame, cancelled);
  if (absl::Status status = Poll(cancelled); !status.ok()) return status;
  if (settings.match.players > 0) return PlanMatch(settings, cancelled, plan);
  absl::Status status = DraftShapes(settings, settings.shapes, cancelled, plan);
  return status.ok() && navigation ? AddNavigation(settings, cancelled, plan) : status;
}

}  // namespace terrace
