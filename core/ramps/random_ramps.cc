#include "core/ramps/random_ramps.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace terrace {
namespace {

// A prime that exceeds the number of steps in a chunk, so that striding by it visits them all.
constexpr uint32_t kStride = 1'000'003;

// The direction in which the height field climbs at a vertex, of no fixed length.
Vec2 Climb(const Land& land, uint32_t any) {
  const uint32_t vertex = land.layout.Home(any);
  int64_t x = 0;
  int64_t z = 0;
  land.layout.ForEachNeighbor(vertex, [&](uint32_t neighbor) {
    const Point step = land.layout.At(neighbor) - land.layout.At(vertex);
    const int64_t rise = HeightOf(land.samples[neighbor]) - HeightOf(land.samples[vertex]);
    x += rise * step.x;
    z += rise * step.z;
  });
  return {static_cast<double>(x), static_cast<double>(z)};
}

struct Site {
  uint32_t from;
  uint32_t to;
  Vec2 middle;
  int foot_level;
};

// The step has a high edge.
Site SiteOf(const Land& land, uint32_t square, Step step) {
  const Layout& layout = land.layout;
  const uint16_t* const corners = &layout.squares[square].tile.corners[3 * step.Triangle()];
  const uint32_t from = VertexOf(square, corners[step.From()]);
  const uint32_t to = VertexOf(square, corners[step.To()]);
  return {from, to, ToVec2(layout.At(from) + layout.At(to)) * 0.5, land.Level(from) - 1};
}

// Whether the ramp keeps `margin` inside the square of the chunk that starts at `corner`.
bool FitsChunk(const Ramp& ramp, Point corner, double margin) {
  const Vec2 along = ramp.uphill * (ramp.half_length + ramp.apron);
  const Vec2 across = Left(ramp.uphill) * ramp.half_width;
  const Vec2 from_middle = ramp.center - ToVec2(corner + Point{kChunkUnits / 2, kChunkUnits / 2});
  return std::max(std::abs(from_middle.x) + std::abs(along.x) + std::abs(across.x),
                  std::abs(from_middle.z) + std::abs(along.z) + std::abs(across.z)) <
         kChunkUnits / 2.0 - margin;
}

}  // namespace

bool ProposeRamp(const RampRules& rules, const Land& land, uint32_t square, Step step, Ramp& ramp,
                 uint32_t& near) {
  if (!step.HasHighEdge()) return false;
  const Site site = SiteOf(land, square, step);
  if (rules.half_lengths[site.foot_level] == 0) return false;
  near = site.from;
  const Vec2 climb = Climb(land, site.from) + Climb(land, site.to);
  if (climb == Vec2{}) return false;
  ramp = rules.At(site.middle, Normalized(climb), site.foot_level);
  return true;
}

void CutRandomRamps(const RampRules& rules, const Terraces& terraces, double unit, uint32_t chunk,
                    RampCutter& cutter, Land& land) {
  const Layout& layout = land.layout;
  if (rules.tried_share == 0) return;
  cutter.Reset();
  land.cuts.resize(land.block_cuts);
  const std::array<uint32_t, 4> squares = layout.SquaresOf(chunk);
  uint32_t count = 0;
  for (const uint32_t square : squares) count += land.grounds[square].steps.size();
  const auto tries = static_cast<uint32_t>(count * rules.tried_share);
  if (tries == 0) return;

  const ChunkCoord at = layout.ChunkAt(chunk);
  const Point corner = layout.ChunkCorner(chunk);
  const Box room{corner, corner + Point{kChunkUnits, kChunkUnits}};
  const auto any_cut = [&](auto holds) {
    return std::any_of(land.cuts.begin() + land.block_cuts, land.cuts.end(), holds);
  };
  const uint32_t stride = kStride % count;
  uint32_t offset = Hash(rules.seed, at.x, at.z) % count;
  for (uint32_t i = 0; i < tries; ++i) {
    offset += offset + stride < count ? stride : stride - count;
    const uint32_t* square = squares.data();
    uint32_t index = offset;
    for (; index >= land.grounds[*square].steps.size(); ++square) {
      index -= land.grounds[*square].steps.size();
    }
    const Step step = land.grounds[*square].steps[index];
    if (!step.HasHighEdge()) continue;
    const Site site = SiteOf(land, *square, step);
    const bool crowded = any_cut([&](const RampCut& cut) {
      const Vec2 gap = cut.ramp.center - site.middle;
      return cut.ramp.foot_level == site.foot_level &&
             Dot(gap, gap) < rules.separation * rules.separation;
    });
    Ramp ramp;
    uint32_t near = 0;
    if (!crowded && ProposeRamp(rules, land, *square, step, ramp, near) &&
        FitsChunk(ramp, corner, rules.margin)) {
      cutter.TryCut(rules, terraces, ramp, near, room, land);
    }
  }

  std::erase_if(land.spots[chunk], [&](const Spot& spot) {
    const double radius = spot.radius / unit;
    return any_cut([&](const RampCut& cut) {
      return cut.box.Grown(2 * kLooseCircumradius + static_cast<int32_t>(radius))
                 .Contains(spot.at) &&
             (Touches(cut.ramp, ToVec2(spot.at), radius) || cutter.Disturbs(spot, layout));
    });
  });
}

}  // namespace terrace
