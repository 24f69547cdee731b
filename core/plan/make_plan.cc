#include "core/plan/make_plan.h"

#include <algorithm>
#include <utility>

#include "core/blocks.h"
#include "core/connect/whole_map.h"
#include "core/connect/windows.h"
#include "core/drafting/draft.h"
#include "core/match/match.h"
#include "core/navigation/nav_mesh.h"
#include "core/plan/limits.h"
#include "core/plan/version_warnings.h"
#include "core/plan/world_sources.h"
#include "core/sequence/sequence.h"
#include "core/version.h"

namespace terrace {
namespace {

constexpr double kMostWayOut = 128 * kSpacingUnits;

void Describe(const Settings& settings, Plan& plan) {
  MapInfo& info = plan.info;
  info.unit = settings.point_spacing / kSpacingUnits;
  info.chunk_size = info.unit * kChunkUnits;
  info.height_unit = plan.terraces.height_unit;
  // A ramp across a border may pull a vertex farther out.
  info.overhang =
      (plan.frame.overhang + (plan.ramps.border_room > 0 ? kPullReach + 1 : 0)) * info.unit;
  info.bounds = plan.frame.bounds;
  info.generator_version = settings.generator_version;
  info.max_step = settings.agent.max_step;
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
  plan.field = MakeHeightField(seed, settings, plan.terraces);
  plan.max_edge = MaxEdge(plan.frame, plan.field.grounded_border);
  plan.shapes = MakeShapeRules(seed, settings, plan.terraces, plan.field);
  plan.scatter = MakeScatterRules(seed, settings, plan.terraces, plan.info.object_types);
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

// Keeps objects from an endless world's origin, and from the level way out of there.
void ClearStart(const Settings& settings, Plan& plan) {
  const double unit = plan.info.unit;
  const double room = settings.agent.radius / unit + 1.25 * kSpacingUnits;
  const Vec2 end = plan.field.way_out * (1 / unit);
  const Vec2 within = end * std::min(1.0, kMostWayOut / std::max(Length(end), 1.0));
  plan.shapes.Add({.strips = {{{{}, {}, 2 * room}}, {{{}, within, room}}}, .clears_objects = true});
}

absl::Status BuildWholeMap(const std::function<bool()>& cancelled, Plan& plan) {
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
  plan.chunks = std::move(chunks);
  return absl::OkStatus();
}

// Sets `plan.chunks` to the chunks that the map has anyway, with navigation added.
absl::Status AddNavigation(const Settings& settings, const std::function<bool()>& cancelled,
                           Plan& plan) {
  if (plan.chunks.empty()) {
    if (absl::Status status = BuildWholeMap(cancelled, plan); !status.ok()) return status;
  }
  NavMesh mesh(plan.info, plan.chunks, {}, settings.agent.radius);
  mesh.AddObjects(plan.chunks, plan.info.unit);
  mesh.Label(plan.chunks);
  return absl::OkStatus();
}

absl::Status Connect(const Settings& settings, const std::function<bool()>& cancelled, Plan& plan) {
  if (CanHaveNavigation(settings)) return ConnectWholeMap(settings, cancelled, plan);
  ConnectByWindows(settings, plan);
  return absl::OkStatus();
}

}  // namespace

absl::Status FillPlan(uint64_t seed, const Settings& settings, bool navigation,
                      const std::function<bool()>& cancelled, Plan& plan) {
  SetRules(seed, settings, plan);
  if (plan.frame.direct) SampleDirectly(plan.frame, cancelled);
  if (absl::Status status = Poll(cancelled); !status.ok()) return status;
  if (settings.endless && SwitchesOf(settings).clear_start) ClearStart(settings, plan);
  const bool match = settings.match.players > 0;
  absl::Status status = match ? PlanMatch(settings, cancelled, plan)
                              : DraftShapes(settings, settings.shapes, cancelled, plan);
  if (status.ok()) AddWorldSources(settings, plan);
  if (status.ok() && settings.ramps.connect) status = Connect(settings, cancelled, plan);
  if (status.ok() && navigation && !match) status = AddNavigation(settings, cancelled, plan);
  if (status.ok()) WarnOfOldVersion(settings, navigation || match, plan);
  return status;
}

}  // namespace terrace
