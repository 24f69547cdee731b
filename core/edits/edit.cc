#include "core/edits/edit.h"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "core/base/refuse.h"
#include "core/drafting/check_shapes.h"
#include "core/drafting/outline.h"
#include "core/edits/effects.h"
#include "core/edits/reach.h"
#include "core/objects/placement_ids.h"

namespace terrace {
namespace {

// Beside the agent, a road has this much room on each side.
constexpr double kRoomBesideAgent = 1.25 * kSpacingUnits;
// A strip counts once more for each square of this side in its bounds, up to a chunk's worth.
constexpr double kLoadSide = 16 * kSpacingUnits;
constexpr int kMostAreaLoad = 16;
// This much load takes about as long as the chunk itself.
constexpr int64_t kLoadPerChunk = 48;

int LoadOf(const Shape& shape, const Earthwork& outline) {
  double load = 0;
  for (const Strip& strip : outline.strips) {
    const Capsule& c = strip.capsule;
    const double area =
        (std::abs(c.b.x - c.a.x) + 2 * c.radius) * (std::abs(c.b.z - c.a.z) + 2 * c.radius);
    load += 1 + std::min<double>(area / (kLoadSide * kLoadSide), kMostAreaLoad);
    if (IsGradedRoad(shape)) load += Length(c.b - c.a) / kSpacingUnits;
  }
  if (outline.filled) {
    const Vec2 size = ToVec2(outline.bounds.max - outline.bounds.min);
    load += std::min<double>(size.x * size.z / (kLoadSide * kLoadSide), kMostAreaLoad);
  }
  // Such a shape probes the land for its level.
  if (HasSurface(shape) && !shape.level) load += kMostAreaLoad;
  return static_cast<int>(load) + (shape.object && shape.outline == OutlineKind::kPath ? 1 : 0);
}

}  // namespace

struct EditRules::Facts {
  Facts(uint64_t seed, const Settings& all);

  absl::Status CheckShape(const Shape& shape) const;
  absl::Status CheckObject(const ShapeObject& object) const;
  void PlaceShape(Edit& edit) const;
  absl::Status PlaceRemoval(Edit& edit) const;

  Settings settings;  // Only what CheckShapes reads.
  double unit;
  int level_count;
  ChunkRect bounds;
  std::vector<std::string> types;
  uint64_t id_seed = 0;
  EditReach reach;
  uint64_t hash = 0;  // Of all the above.
};

EditRules::Facts::Facts(uint64_t seed, const Settings& all)
    : settings{.point_spacing = all.point_spacing,
               .look = all.look,
               .terrace_height = all.terrace_height,
               .biomes = all.biomes,
               .ramps = all.ramps,
               .agent = all.agent},
      unit(all.point_spacing / kSpacingUnits),
      level_count(LevelCount(all)),
      bounds(MakeFrame(seed, all).bounds) {
  const Terraces terraces = MakeTerraces(all);
  const ScatterRules scatter = MakeScatterRules(seed, all, terraces, types);
  id_seed = scatter.id_seed;
  reach = EditReach(all, terraces, scatter, MakeRampRules(seed, all, terraces, scatter.max_radius));
  if (all.match.players > 0) {
    for (const auto& rule : all.match.resources) InternType(rule.type, types);
    for (const auto& rule : all.match.contested) InternType(rule.type, types);
    for (const auto& rule : all.match.expansion_resources) {
      if (all.match.style != MatchStyle::kNone) InternType(rule.type, types);
    }
  }
  for (const SiteRule& rule : all.sites) {
    for (const SiteObject& object : rule.objects)
      InternVariants(object.type, object.variants, types);
  }
  if (all.HasBridges()) InternType(kBridgeType, types);
  for (const Shape& shape : all.shapes) {
    if (shape.object) InternType(shape.object->type, types);
  }
  hash = Hash(id_seed, std::bit_cast<uint64_t>(unit), std::bit_cast<uint64_t>(all.agent.radius));
  for (const int32_t number :
       {reach.step_hops, reach.inland_edge, reach.half.x, reach.half.z, reach.object_radius,
        reach.ramp_overhang, bounds.max.x, bounds.max.z}) {
    hash = Hash(hash, number);
  }
  for (const Terrace& level : terraces.levels) hash = Hash(hash, level.water ? 1 : 0);
  for (const char letter : absl::StrJoin(types, ","))
    hash = Hash(hash, static_cast<uint8_t>(letter));
}

absl::Status EditRules::Facts::CheckObject(const ShapeObject& object) const {
  if (std::ranges::count(types, object.type) == 0) {
    return Refuse(
        "the map has no object type \"%s\"; give the recipe an object rule of that type, whose "
        "chance may be 0. It has %s",
        object.type, types.empty() ? "none" : absl::StrJoin(types, ", "));
  }
  const double most = kMostObjectRadius * settings.point_spacing;
  if (object.radius * object.scale <= most) return absl::OkStatus();
  return Refuse("radius times scale is %g; with point_spacing %g it must be at most %g",
                object.radius * object.scale, settings.point_spacing, most);
}

absl::Status EditRules::Facts::CheckShape(const Shape& shape) const {
  if (shape.ramp) return Refuse("shape.ramp is only for recipes; draw a road instead");
  if (shape.ease != 0) return Refuse("shape.ease is only for recipes; remove it");
  if (!ChangesGround(shape) && !shape.clear_objects && !shape.object) {
    return Refuse(
        "shape does nothing; give it a level, raise, water, surface, clear_objects or object");
  }
  const auto [west, east] = std::ranges::minmax(shape.points, {}, &ShapePoint::x);
  const auto [north, south] = std::ranges::minmax(shape.points, {}, &ShapePoint::z);
  const double span = std::max(east.x - west.x, south.z - north.z) + 2 * shape.radius;
  if (span > kMaxEditSpan * settings.point_spacing) {
    return Refuse("shape is %g across; with point_spacing %g it must be at most %g, so split it",
                  span, settings.point_spacing, kMaxEditSpan * settings.point_spacing);
  }
  Settings with_shape = settings;
  with_shape.shapes = {shape};
  if (const absl::Status status = CheckShapes(with_shape); !status.ok()) {
    return absl::InvalidArgumentError(absl::StrReplaceAll(
        status.message(), {{"shapes.0", "shape"}, {"shapes have", "shape has"}}));
  }
  return shape.object ? CheckObject(*shape.object) : absl::OkStatus();
}

void EditRules::Facts::PlaceShape(Edit& edit) const {
  const Shape& shape = *edit.shape;
  const double radius = shape.radius / unit;
  const bool road = shape.surface == FaceSurface::kRoad && shape.outline == OutlineKind::kPath;
  const double wider =
      road ? std::max(radius, settings.agent.radius / unit + kRoomBesideAgent) : radius;
  Earthwork outline = OutlineOf(LatticePoints(shape, settings.point_spacing), wider,
                                shape.outline == OutlineKind::kPolygon);
  outline.verge = wider - radius;
  outline.bounds = ExtentOf(outline);
  const int32_t edge = edit.longest_edge = reach.EdgeNear(outline.bounds);

  int32_t to_chunks = 0;
  int32_t to_changes = 0;
  if (ChangesGround(shape)) {
    edit.margin = reach.Margin(edge);
    to_chunks = reach.ToVertices(edge) + edit.margin;
    to_changes = reach.ToFaces(edge);
  }
  if (shape.clear_objects || HasSurface(shape)) {
    const int32_t object = shape.clear_objects ? kMostObjectReach : reach.object_radius;
    to_chunks = std::max(to_chunks, object + kObjectOverhang);
    to_changes = std::max(to_changes, object);
  }
  if (to_chunks > 0) AddChunksNear(outline, to_chunks, bounds, edit.chunks);
  if (shape.object) {
    const double room = shape.object->radius * shape.object->scale / unit + reach.object_radius;
    for (const WorldPoint place : ObjectPlaces(shape, settings.point_spacing)) {
      AddChunksNear(OutlineOf({place}, room, false), kObjectOverhang, bounds, edit.chunks);
      const Vec2 at = ToVec2(place - outline.origin);
      to_changes = std::max<int32_t>(to_changes, room + 1 + std::max(0.0, outline.GapTo({at, at})));
    }
  }
  edit.reach = (to_changes + outline.verge) * unit;
  edit.load = LoadOf(shape, outline);
  if (ShiftsLevel(shape) && !shape.object) {
    edit.repeats_to_limit = (level_count - 1) / std::abs(shape.raise) + 1;
  }
  edit.outline = std::make_shared<const Earthwork>(std::move(outline));
}

absl::Status EditRules::Facts::PlaceRemoval(Edit& edit) const {
  const Removal& removal = *edit.removal;
  const std::optional<WorldPoint> place =
      removal.at ? WorldPoint{Round(removal.at->x / unit), Round(removal.at->z / unit)}
                 : ScatteredPlace(id_seed, removal.id);
  if (!place) {
    return Refuse("remove.id is %d, which is no scattered object of this map; give its x and z too",
                  removal.id);
  }
  Earthwork outline = OutlineOf({*place}, kRemovalRoom, false);
  outline.bounds = ExtentOf(outline);
  AddChunksNear(outline, kObjectOverhang, bounds, edit.chunks);
  edit.reach = kRemovalRoom * unit;
  edit.load = 1;
  edit.outline = std::make_shared<const Earthwork>(std::move(outline));
  return absl::OkStatus();
}

EditRules::EditRules(uint64_t seed, const Settings& settings)
    : facts_(std::make_shared<const Facts>(seed, settings)) {}

absl::StatusOr<EditPtr> EditRules::Check(Edit edit) const {
  edit.chunks.clear();
  edit.rules_hash = facts_->hash;
  absl::Status status;
  if (edit.content.empty() || edit.shape.has_value() == edit.removal.has_value()) {
    status = Refuse("it must have one of shape, remove and place");
  } else if (edit.removal) {
    status = facts_->PlaceRemoval(edit);
  } else if (status = facts_->CheckShape(*edit.shape); status.ok()) {
    facts_->PlaceShape(edit);
  }
  if (status.ok() && edit.shape && ChangesGround(*edit.shape)) {
    // It must be two of a far chunk's spacings long.
    const Point size = edit.outline->bounds.max - edit.outline->bounds.min;
    const auto spacings = static_cast<uint32_t>(std::max(size.x, size.z) / kSpacingUnits);
    edit.most_lod = std::clamp<int>(std::bit_width(spacings / 4), 0, kMaxLod);
  }
  if (status.ok() && edit.load > kMaxChunkEditLoad) {
    status = Refuse("shape has a load of %d; it must be at most %d, so make it shorter", edit.load,
                    kMaxChunkEditLoad);
  }
  if (!status.ok()) return Refuse("edit %d: %s", edit.id, status.message());
  std::sort(edit.chunks.begin(), edit.chunks.end());
  edit.chunks.erase(std::unique(edit.chunks.begin(), edit.chunks.end()), edit.chunks.end());
  return std::make_shared<const Edit>(std::move(edit));
}

absl::Status EditRules::CheckOwn(std::span<const EditPtr> edits) const {
  for (const EditPtr& edit : edits) {
    if (edit->rules_hash == facts_->hash) continue;
    return Refuse("edit %d: it was made for another map; give ToEdit the rules of this one",
                  edit->id);
  }
  return absl::OkStatus();
}

bool Edit::Reaches(ChunkCoord at) const {
  return std::binary_search(chunks.begin(), chunks.end(), at);
}

bool Edit::Reaches(const ChunkRect& area) const {
  return std::ranges::any_of(chunks, [&area](ChunkCoord at) { return area.Contains(at); });
}

uint64_t PlacementIdOf(uint64_t seed, uint64_t edit_id, uint32_t index) {
  // The top two bits are the kind, and PlacementId's other kinds leave this one free.
  return Mix64(StreamSeed(seed, RandomStream::kIds) ^ (Hash(Mix64(edit_id), index) | 3ULL << 62));
}

int64_t EditCost(std::span<const EditPtr> edits) {
  int64_t load = 0;
  for (const EditPtr& edit : edits) load += edit->load;
  return (load + kLoadPerChunk / 2) / kLoadPerChunk;
}

// A far chunk's faces and skirt stick out by under a sixteenth of it.
ChunkRect EditedArea(ChunkKey chunk) {
  const int32_t margin = chunk.lod == 0 ? 0 : std::max(1, (1 << chunk.lod) / 16);
  const auto [min, max] = chunk.Covered();
  return {{min.x - margin, min.z - margin}, {max.x + margin, max.z + margin}};
}

}  // namespace terrace
