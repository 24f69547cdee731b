#include "core/edits/reach.h"

#include <algorithm>
#include <array>

#include "core/math/box_index.h"
#include "core/ramps/ramp_cutter.h"
#include "core/ramps/road_ramps.h"
#include "core/reshape/alteration.h"
#include "core/tiles/frame.h"

namespace terrace {
namespace {

constexpr int32_t kBorderEdge = 2 * kLooseCircumradius;
// A match may stretch a ramp by this much to make it fit.
constexpr double kMostStretch = 1.6;

// Whether the outline comes within `reach` of a chunk's square.
bool NearsSquare(const Earthwork& outline, Vec2 corner, double reach) {
  constexpr double kSide = kChunkUnits;
  const std::array corners{corner, corner + Vec2{kSide, 0}, corner + Vec2{kSide, kSide},
                           corner + Vec2{0, kSide}};
  for (const Strip& strip : outline.strips) {
    const Vec2 within = strip.capsule.a - corner;
    if (std::min(within.x, within.z) >= 0 && std::max(within.x, within.z) <= kSide) return true;
    for (size_t k = 0; k < corners.size(); ++k) {
      if (strip.capsule.Nears(corners[k], corners[(k + 1) % 4], reach + 1)) return true;
    }
  }
  return outline.Encloses(corner);
}

}  // namespace

EditReach::EditReach(const Settings& settings, const Terraces& terraces,
                     const ScatterRules& scatter, const RampRules& ramps)
    : step_hops(StepHops(settings.look, terraces)),
      inland_edge(settings.layout == LayoutKind::kDirect ? 2 * kDirectCircumradius
                                                         : kLongestTileEdge),
      half(settings.endless ? Point{} : LandHalf(settings)),
      object_radius(static_cast<int32_t>(scatter.max_radius * scatter.units_per_metre) + 2) {
  const bool match = settings.match.players > 0;
  if (settings.look != Look::kTerraced || (!match && ramps.tried_share == 0)) return;
  const double slope = std::ranges::max(ramps.half_lengths) * (match ? kMostStretch : 1);
  double half_width = ramps.half_width;
  if (match && settings.match.style != MatchStyle::kNone) {
    // A style's ramps are a little wider than its chokes.
    const double choke = std::max(settings.match.choke_width,
                                  2 * settings.agent.radius + 3 * settings.point_spacing);
    half_width = std::max(half_width, choke / 2 * scatter.units_per_metre + kSpacingUnits);
  }
  ramp_size = static_cast<int32_t>(2 * Length({slope + ramps.apron, half_width + kPullReach}) +
                                   2 * inland_edge);
  ramp_overhang = match ? ramp_size : ramps.border_room;
}

int32_t EditReach::EdgeNear(const WorldBox& box) const {
  if (half == Point{}) return inland_edge;
  const WorldBox all = box.Grown(ToVertices(inland_edge) + Margin(inland_edge) + 2 * kBorderEdge);
  const bool inland =
      std::max(-all.min.x, all.max.x) < half.x && std::max(-all.min.z, all.max.z) < half.z;
  return inland ? inland_edge : kBorderEdge;
}

// A chunk's faces stick out by half an edge. An object's fit depends on the faces that it touches,
// and a ramp's on the vertices beside it.
int32_t EditReach::Margin(int32_t edge) const {
  return std::max(edge / 2 + std::max(kRoadRampHops * edge, object_radius + edge),
                  ramp_overhang + edge);
}

int32_t EditReach::ToFaces(int32_t edge) const {
  return ToVertices(edge) + std::max(Margin(edge) + edge / 2, ramp_size + edge);
}

WorldBox ExtentOf(const Earthwork& outline) {
  const auto around = [](const Capsule& c) { return BoxAround(c.a, c.b, c.radius); };
  Box box = around(outline.strips[0].capsule);
  for (const Strip& strip : outline.strips) box = box.Joined(around(strip.capsule));
  return WorldBox::Of(outline.origin, box);
}

void AddChunksNear(const Earthwork& outline, int32_t reach, const ChunkRect& bounds,
                   std::vector<ChunkCoord>& chunks) {
  const WorldBox box = ExtentOf(outline).Grown(reach);
  const auto chunk = [](int64_t units) { return FloorDivide(units, kChunkUnits); };
  const int64_t last_x = std::min<int64_t>(chunk(box.max.x), bounds.max.x);
  const int64_t last_z = std::min<int64_t>(chunk(box.max.z), bounds.max.z);
  for (int64_t x = std::max<int64_t>(chunk(box.min.x), bounds.min.x); x <= last_x; ++x) {
    for (int64_t z = std::max<int64_t>(chunk(box.min.z), bounds.min.z); z <= last_z; ++z) {
      const Point corner = WorldPoint{x * kChunkUnits, z * kChunkUnits} - outline.origin;
      if (!NearsSquare(outline, ToVec2(corner), reach)) continue;
      chunks.push_back({static_cast<int32_t>(x), static_cast<int32_t>(z)});
    }
  }
}

}  // namespace terrace
