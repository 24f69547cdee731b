#include "core/reshape/edited_chunk.h"

#include <algorithm>
#include <optional>
#include <vector>

#include "core/faces/finish.h"
#include "core/math/box_index.h"
#include "core/objects/placement_ids.h"

namespace terrace {
namespace {

using Input = ChunkEditor::Input;

// From the chunk's corner.
Point PlaceOf(const Input& input, const Placement& object) {
  return ToPoint({object.x / input.faces.unit, object.z / input.faces.unit});
}

double RadiusOf(const Input& input, const Placement& object) {
  return std::min<double>(object.radius / input.faces.unit + 1, kMostObjectReach);
}

bool IsScattered(const Input& input, const Placement& object) {
  return ScatteredPlace(input.scatter.id_seed, object.id).has_value();
}

// Ground faces come before walls, and have the same numbers with edits as without.
uint32_t GroundCount(const Chunk& chunk) {
  const auto is_ground = [](Face face) { return face.Kind() != FaceKind::kWall; };
  return std::ranges::partition_point(chunk.faces, is_ground) - chunk.faces.begin();
}

bool IsSameFace(const Chunk& one, const Chunk& other, uint32_t face) {
  for (uint32_t corner = 3 * face; corner < 3 * face + 3; ++corner) {
    const int16_t* const position = &one.positions[3 * one.indices[corner]];
    if (!std::equal(position, position + 3, &other.positions[3 * other.indices[corner]])) {
      return false;
    }
  }
  return one.faces[face] == other.faces[face];
}

// Regions are a fact of the whole map, so they stay those of the unedited one.
void CopyNavigation(const Chunk& planned, uint32_t ground_count, Chunk& chunk) {
  if (planned.navigation.empty()) return;
  chunk.navigation.assign(chunk.faces.size(), 0);
  for (uint32_t face = 0; face < ground_count; ++face) {
    if (IsSameFace(planned, chunk, face)) chunk.navigation[face] = planned.navigation[face];
  }
}

void FollowGround(const Input& input, FaceFinder& faces, Chunk& chunk) {
  const Point corner = input.land.layout.ChunkCorner(input.index);
  for (Placement& object : chunk.placements) {
    const Point at = PlaceOf(input, object);
    // Any other may stand on a ramp that has gone.
    const Box near = Box{corner + at, corner + at}.Grown(2 * kLooseCircumradius);
    if (IsScattered(input, object) && !input.reshaper.MayTouch(near)) continue;
    std::optional<uint32_t> face = faces.At(at, OnEdge::kOneFace);
    if (!face) face = faces.At(at, OnEdge::kBothFaces);
    if (!face || IsSameFace(*input.planned, chunk, *face)) continue;
    object.y = GroundHeight(input.faces, chunk, *face,
                            {object.x / input.faces.unit, object.z / input.faces.unit});
  }
}

// No scattered object comes after the first `scattered` placements.
void Apply(const Input& input, const Alteration& edit, size_t scattered, FaceFinder& faces,
           Chunk& chunk) {
  const Earthwork& work = edit.work;
  const WorldPoint corner = input.land.layout.Origin() + input.land.layout.ChunkCorner(input.index);
  const Box near = Box{work.bounds.min - corner, work.bounds.max - corner}.Grown(kMostObjectReach);
  if (!near.Meets(Box{{}, {kChunkUnits, kChunkUnits}}.Grown(2 * kLooseCircumradius))) return;
  const Point shift = corner - work.origin;
  if (edit.removes || work.clears_objects) {
    const auto goes = [&](const Placement& object) {
      if (edit.removes && object.id != *edit.removes) return false;
      const Point at = PlaceOf(input, object);
      if (!near.Contains(at)) return false;
      const Vec2 center = ToVec2(at + shift);
      if (edit.removes) return work.GapTo({center, center}) <= 0;
      return (edit.clears_placed || IsScattered(input, object)) &&
             work.GapTo({center, center, RadiusOf(input, object)}) < 0;
    };
    std::vector<Placement>& all = chunk.placements;
    const bool any = edit.removes || edit.clears_placed;
    const auto end = any ? all.end() : all.begin() + std::min(scattered, all.size());
    all.erase(std::remove_if(all.begin(), end, goes), end);
  }
  for (const PlacedObject& object : work.objects) {
    AddPlacedObject(input.faces, {object.at - shift, object.placement}, faces, chunk);
  }
}

}  // namespace

// The faces that it touches must be bare and, but in the smooth look, on one level or all moved
// alike. Dry land does not turn to water beneath it, nor water to land.
bool ChunkEditor::StillFits(const Input& input, const Placement& object, int32_t edge) {
  const Land& land = input.land;
  const Point at = land.layout.ChunkCorner(input.index) + PlaceOf(input, object);
  const double radius = RadiusOf(input, object);
  const Box box = BoxAround({}, {}, radius);
  if (!input.reshaper.MayTouch(box.Moved(at).Grown(edge)) || !IsScattered(input, object)) {
    return true;
  }
  disc_.origin = land.layout.Origin() + at;
  disc_.strips.assign(1, {{{}, {}, radius}});
  disc_.bounds = WorldBox::Of(disc_.origin, box);
  const std::vector<Terrace>& levels = input.faces.terraces.levels;
  const std::span<const TakenVertex> corners = footprint_.Find(land.layout, disc_, edge);
  bool changed = false;
  bool level = true;
  bool moved_alike = true;
  for (const TakenVertex& corner : corners) {
    const uint32_t vertex = corner.vertex;
    const int before = input.reshaper.UneditedLevel(vertex);
    level &= land.Level(vertex) == land.Level(corners[0].vertex);
    moved_alike &= before - land.Level(vertex) ==
                   input.reshaper.UneditedLevel(corners[0].vertex) - land.Level(corners[0].vertex);
    if (!input.reshaper.IsChanged(vertex)) continue;
    changed = true;
    const bool covered =
        land.marked[SquareOf(vertex)] && land.marks[vertex].surface != FaceSurface::kNatural;
    if (covered || levels[before].water != levels[land.Level(vertex)].water) return false;
  }
  return !changed || level || moved_alike || input.faces.look == Look::kSmooth;
}

void ChunkEditor::Finish(const Input& input, Chunk& chunk) {
  const uint32_t ground_count = GroundCount(chunk);
  FaceFinder faces(chunk, ground_count);
  if (input.planned != nullptr) chunk.placements = input.planned->placements;
  int32_t edge = 0;
  for (const Alteration& edit : input.edits) edge = std::max(edge, edit.edge);
  std::erase_if(chunk.placements,
                [&](const Placement& object) { return !StillFits(input, object, edge); });
  if (input.planned != nullptr) {
    FollowGround(input, faces, chunk);
    CopyNavigation(*input.planned, ground_count, chunk);
  }
  const size_t scattered = chunk.placements.size();
  for (const Alteration& edit : input.edits) Apply(input, edit, scattered, faces, chunk);
}

}  // namespace terrace
