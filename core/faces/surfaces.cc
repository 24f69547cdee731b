#include "core/faces/surfaces.h"

#include <algorithm>
#include <array>

#include "core/faces/finish.h"
#include "core/shapes/cover.h"

namespace terrace {
namespace {

constexpr PackedColor kBlack = 0;
constexpr PackedColor kStone = 0xA8B2B8;
constexpr PackedColor kPlanks = 0x4A6E98;
constexpr PackedColor kFoam = 0xFFFAF0;
constexpr PackedColor kWaterWithoutSea = 0xD29A2F;
// Paving fades into the ground over this distance, which hides the teeth of its faces.
constexpr int32_t kFade = 3 * kSpacingUnits / 4;
// In 256ths: how much paving shows on the least paved face that has its surface.
constexpr int32_t kLeastPaving = 24;

using Corners = std::array<uint32_t, 3>;

// Whether a point is part of the way up a ramp that no later shape has moved it off.
bool IsOnRamp(const SquareMesh& mesh, uint32_t point) {
  const int32_t ramp = mesh.marks[point].ramp;
  if (ramp < 0) return false;
  const int step = LevelOf(mesh.samples[point]) - mesh.land.road_ramps[ramp].foot_level;
  return step == 0 || step == 1;
}

void SetSurface(FaceSurface surface, Face& face) {
  constexpr int kOtherBits = (1 << Face::kSurfaceShift) - 1;
  face.bits = (face.bits & kOtherBits) | static_cast<int>(surface) << Face::kSurfaceShift;
}

// `luck` is under 256, here and below. A lake has the colours of the sea, and darkens with depth.
void Flood(const SquareMesh& mesh, uint32_t index, const Mark& mark, int32_t gap, int32_t luck) {
  const Palette& palette = mesh.rules.palette;
  Face& face = mesh.chunk.faces[index];
  face.bits = (face.bits | Face::kWater) & ~Face::kWalkable;
  SetSurface(mark.surface, face);
  // A river is narrow, so it deepens sooner.
  const int32_t inside = mark.surface == FaceSurface::kRiver ? 2 * (kSpacingUnits - gap) : -gap;
  const int32_t depth = std::clamp(inside * 256 / static_cast<int32_t>(kMostDepth), 0, 256);
  if (mark.color || palette.sea_level < 0) {
    mesh.SetColor(index,
                  MixColors(mark.color.value_or(kWaterWithoutSea), kBlack, depth / 4 + luck / 24));
    return;
  }
  const int32_t shade = kShades - 8 - depth / 5 + (luck - 128) * palette.jitter / 256;
  mesh.SetColor(index, palette.shades[palette.StyleOf(palette.sea_level, face.Theme()) * kShades +
                                      std::clamp(shade, 0, kShades - 1)]);
}

void Pave(const SquareMesh& mesh, uint32_t index, const Mark& mark, int32_t gap, int32_t luck) {
  Face& face = mesh.chunk.faces[index];
  SetSurface(mark.surface, face);
  const PackedColor path =
      mesh.Themed(mesh.tile.corners[3 * (index - mesh.first_face)], face.Theme(),
                  [&](int theme) { return mesh.rules.palette.paths[theme]; });
  const PackedColor color =
      mark.color.value_or(mark.surface == FaceSurface::kPad        ? MixColors(path, kStone, 176)
                          : mark.surface == FaceSurface::kCrossing ? kPlanks
                                                                   : path);
  const int32_t share = std::clamp(128 - gap * 256 / kFade, kLeastPaving, 256);
  mesh.SetColor(index, MixColors(mesh.ColorOf(index), MixColors(color, kBlack, luck / 20), share));
}

// Without terraces, no cut has told the faces of a ramp what they are.
void MakeRamp(const SquareMesh& mesh, uint32_t index, const Corners& corners) {
  const auto* const sloping =
      std::ranges::find_if(corners, [&](uint32_t p) { return IsOnRamp(mesh, p); });
  if (sloping == corners.end() || SteepnessOf(mesh.chunk, index) > mesh.rules.ramp_gradient) return;
  const int foot = mesh.land.road_ramps[mesh.marks[*sloping].ramp].foot_level;
  const Palette& palette = mesh.rules.palette;
  Face& face = mesh.chunk.faces[index];
  face = WithKind(palette.Ground(foot, face.Theme()), FaceKind::kRamp);
  mesh.SetColor(index, palette.shades[palette.StyleOf(foot, face.Theme()) * kShades + kShades / 2]);
}

}  // namespace

void FlattenPaving(const SquareMesh& mesh) {
  for (uint32_t point = 0; point < mesh.tile.used_end; ++point) {
    if (!mesh.marks[point].Paved()) continue;
    const bool sloping = mesh.rules.look != Look::kTerraced && IsOnRamp(mesh, point);
    const int32_t floor = mesh.rules.terraces.levels[LevelOf(mesh.samples[point])].floor;
    mesh.SetPosition(mesh.offset.first_vertex + point, mesh.tile.At(point),
                     sloping ? mesh.marks[point].y : floor);
  }
}

void PaintWaterfall(const SquareMesh& mesh, std::array<uint32_t, 2> ends, uint32_t across,
                    uint32_t first_face) {
  const Land& land = mesh.land;
  const int level = LevelOf(mesh.samples[ends[0]]);
  const auto flows = [&](uint32_t vertex) {
    return land.marked[SquareOf(vertex)] && IsWater(land.marks[vertex].surface) &&
           land.Level(vertex) == level;
  };
  if (!flows(VertexOf(mesh.square, ends[0])) && !flows(VertexOf(mesh.square, ends[1])) &&
      !flows(across))
    return;
  const Palette& palette = mesh.rules.palette;
  const int theme = mesh.chunk.faces[first_face].Theme();
  const PackedColor water =
      palette.sea_level < 0
          ? kWaterWithoutSea
          : palette.shades[(palette.StyleOf(palette.sea_level, theme) + 1) * kShades - 1];
  for (uint32_t face = first_face; face < first_face + 2; ++face) {
    SetSurface(FaceSurface::kRiver, mesh.chunk.faces[face]);
    const uint32_t luck = PointRandom(mesh.Salt(), 2 * ends[0] + face - first_face) >> 26;
    mesh.SetColor(face, MixColors(water, kFoam, 130 + luck));
  }
}

void PaintSurfaces(const SquareMesh& mesh) {
  const bool terraced = mesh.rules.look == Look::kTerraced;
  const uint32_t salt = ~mesh.Salt();
  for (uint32_t triangle = 0; triangle < mesh.tile.TriangleCount(); ++triangle) {
    const uint16_t* const points = &mesh.tile.corners[3 * triangle];
    const Corners corners{points[0], points[1], points[2]};
    const uint32_t index = mesh.first_face + triangle;
    const Face face = mesh.chunk.faces[index];
    // A shape covers every corner of the faces that it touches, so the earliest one has the face.
    const Mark* paving = nullptr;
    const Mark* lake = nullptr;
    int paved = 0;
    int flooded = 0;
    bool crosses = false;
    int32_t gaps = 0;
    for (const uint32_t point : corners) {
      const Mark& mark = mesh.marks[point];
      if (mark.surface == FaceSurface::kNatural) continue;
      gaps += mark.gap;
      if (mark.Paved()) {
        ++paved;
        crosses |= mark.surface == FaceSurface::kCrossing;
        if (paving == nullptr || mark.shape < paving->shape) paving = &mark;
      } else if (LevelOf(mesh.samples[point]) == face.Level()) {
        ++flooded;
        lake = &mark;
      }
    }
    if (face.Water() || paved + flooded == 0) continue;
    const auto luck = static_cast<int32_t>(PointRandom(salt, triangle) >> 24);
    if (paved == 3) {
      if (!terraced) MakeRamp(mesh, index, corners);
      Pave(mesh, index, *paving, gaps / 3, luck);
    } else if (flooded >= (terraced ? 1 : 3)) {
      Flood(mesh, index, *lake, gaps / 3, luck);
      continue;
    }
    if (crosses) SetSurface(FaceSurface::kCrossing, mesh.chunk.faces[index]);
  }
}

}  // namespace terrace
