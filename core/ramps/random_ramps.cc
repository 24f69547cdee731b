#include "core/ramps/random_ramps.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <span>

namespace terrace {
namespace {

// A prime that exceeds the number of steps in a chunk, so that striding by it visits them all.
constexpr uint32_t kStride = 1'000'003;

// Sites this near to a border are tried for the ramps across it. A wall has about one vertex for
// each step with a high edge, but a site there is more often too cramped.
constexpr int32_t kBorderBand = 3 * kSpacingUnits;
constexpr double kBorderBoost = 1.2;
// With those across borders, a chunk needs fewer tries of its own for the same number of ramps.
constexpr double kShareWithBorders = 0.9;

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

bool Propose(const RampRules& rules, const Land& land, const Site& site, Ramp& ramp) {
  if (rules.half_lengths[site.foot_level] == 0) return false;
  const Vec2 climb = Climb(land, site.from) + Climb(land, site.to);
  if (climb == Vec2{}) return false;
  ramp = rules.At(site.middle, Normalized(climb), site.foot_level);
  return true;
}

// Whether a ramp in `room` starts on the site's level, too near it.
bool IsCrowded(const RampRules& rules, const Land& land, const Box& room, const Site& site) {
  return std::ranges::any_of(land.cuts, [&](const RampCut& cut) {
    const Vec2 gap = cut.ramp.center - site.middle;
    return cut.ramp.foot_level == site.foot_level &&
           Dot(gap, gap) < rules.separation * rules.separation && !cut.on_road &&
           cut.box.Meets(room);
  });
}

void RemoveSpots(std::span<const RampCut> cuts, double unit, const RampCutter& cutter,
                 uint32_t chunk, Land& land) {
  const Layout& layout = land.layout;
  const Point corner = layout.ChunkCorner(chunk);
  const Box box = Box{corner, corner + Point{kChunkUnits, kChunkUnits}}.Grown(kLooseCircumradius);
  for (const RampCut& cut : cuts) {
    const Box near = cut.box.Grown(2 * kLooseCircumradius + kMostObjectReach);
    if (!near.Meets(box)) continue;
    std::erase_if(land.spots[chunk], [&](const Spot& spot) {
      if (!near.Contains(spot.at)) return false;
      const double radius = spot.radius / unit;
      return cut.box.Grown(2 * kLooseCircumradius + static_cast<int32_t>(radius))
                 .Contains(spot.at) &&
             (Touches(cut.ramp, ToVec2(spot.at), radius) || cutter.Disturbs(spot, layout));
    });
  }
}

// The top edge of a wall that starts at a vertex, which is at home.
std::optional<Site> SiteAt(const Land& land, uint32_t vertex) {
  const Layout& layout = land.layout;
  const std::span<const uint16_t> fan = layout.TileOf(vertex).Fan(PointOf(vertex));
  const int level = land.Level(vertex);
  for (size_t i = 0; i < fan.size(); ++i) {
    const uint32_t to = VertexOf(SquareOf(vertex), fan[i]);
    const uint32_t left = VertexOf(SquareOf(vertex), fan[i + 1 == fan.size() ? 0 : i + 1]);
    if (land.Level(left) < level && land.Level(to) == level && layout.Home(to) != kAbsent) {
      return Site{vertex, to, ToVec2(layout.At(vertex) + layout.At(to)) * 0.5, level - 1};
    }
  }
  return std::nullopt;
}

// Cuts ramps across the border that runs from a chunk's corner for the chunk's side, along x or z.
// Both chunks do just the same, and no other border's room meets this one's.
void CutAcross(const RampRules& rules, const Terraces& terraces, Point corner, Point along,
               RampCutter& cutter, Land& land) {
  const Layout& layout = land.layout;
  const auto strip = [&](int32_t half_width, int32_t inset) {
    const Point side{along.z * half_width, along.x * half_width};
    const Point from{along.x * inset, along.z * inset};
    return Box{corner + from - side,
               corner + Point{along.x * kChunkUnits, along.z * kChunkUnits} - from + side};
  };
  const int32_t inset = rules.border_room + 2 * kLooseCircumradius;
  const Box room = strip(rules.border_room, inset);
  const Box sites = strip(kBorderBand, inset + kBorderBand);
  const WorldPoint world = layout.Origin() + corner;
  Draws draws(Hash(rules.seed + along.x, world.x, world.z));
  const Point size = sites.max - sites.min;
  // Each try is a cell of a tile's grid, which may hold a point.
  const double cells = 9.0 * size.x * size.z / (512 * 512);
  for (auto tries = Round(kBorderBoost * cells * rules.tried_share); tries > 0; --tries) {
    const Point at = sites.min + Point{static_cast<int32_t>(draws.Below(size.x)),
                                       static_cast<int32_t>(draws.Below(size.z))};
    const uint32_t index = layout.SquareAt(at);
    const Square& square = layout.squares[index];
    if (square.idle || !kTileBox.Contains(at - square.corner)) continue;
    const uint32_t cell = CellOf(at - square.corner);
    const uint32_t point = square.tile.cells[cell];
    if (point >= square.tile.own_end || CellOf(square.tile.At(point)) != cell ||
        !square.tile.Owns(point))
      continue;
    const std::optional<Site> site = SiteAt(land, VertexOf(index, point));
    Ramp ramp;
    if (site && !IsCrowded(rules, land, room, *site) && Propose(rules, land, *site, ramp)) {
      cutter.TryCut(rules, terraces, ramp, site->from, room, land);
    }
  }
}

// Calls `visit(square, step)` for a share of the steps of a chunk's squares.
template <typename Visit>
void DrawStepsByStride(double share, uint64_t salt, const Land& land,
                       const std::array<uint32_t, 4>& squares, Visit visit) {
  uint32_t count = 0;
  for (const uint32_t square : squares) count += land.grounds[square].steps.size();
  const auto tries = static_cast<uint32_t>(count * share);
  if (tries == 0) return;
  const uint32_t stride = kStride % count;
  uint32_t offset = salt % count;
  for (uint32_t i = 0; i < tries; ++i) {
    offset += offset + stride < count ? stride : stride - count;
    const uint32_t* square = squares.data();
    uint32_t index = offset;
    for (; index >= land.grounds[*square].steps.size(); ++square) {
      index -= land.grounds[*square].steps.size();
    }
    visit(*square, land.grounds[*square].steps[index]);
  }
}

// The same, with a draw for each triangle.
template <typename Visit>
void DrawStepsByPlace(double share, uint64_t salt, const Land& land,
                      const std::array<uint32_t, 4>& squares, Visit visit) {
  const auto odds = static_cast<uint64_t>(share * 0x1p32);
  for (uint32_t k = 0; k < squares.size(); ++k) {
    const auto square_salt = static_cast<uint32_t>(Hash(salt, k, 0));
    for (const Step step : land.grounds[squares[k]].steps) {
      if (PointRandom(square_salt, step.Triangle()) < odds) visit(squares[k], step);
    }
  }
}

}  // namespace

void CutBorderRamps(const RampRules& rules, const Terraces& terraces, double unit,
                    RampCutter& cutter, Land& land) {
  if (rules.border_room == 0) return;
  const Box block = land.layout.BlockBox();
  const size_t first = land.cuts.size();
  for (int32_t z = 0; z <= block.max.z; z += kChunkUnits) {
    for (int32_t x = 0; x <= block.max.x; x += kChunkUnits) {
      if (x < block.max.x) CutAcross(rules, terraces, {x, z}, {1, 0}, cutter, land);
      if (z < block.max.z) CutAcross(rules, terraces, {x, z}, {0, 1}, cutter, land);
    }
  }
  for (uint32_t chunk = 0; chunk < land.spots.size(); ++chunk) {
    RemoveSpots(std::span(land.cuts).subspan(first), unit, cutter, chunk, land);
  }
}

bool ProposeRamp(const RampRules& rules, const Land& land, uint32_t square, Step step, Ramp& ramp,
                 uint32_t& near) {
  if (!step.HasHighEdge()) return false;
  const Site site = SiteOf(land, square, step);
  near = site.from;
  return Propose(rules, land, site, ramp);
}

void CutRandomRamps(const RampRules& rules, const Terraces& terraces, double unit, uint32_t chunk,
                    RampCutter& cutter, Land& land) {
  const Layout& layout = land.layout;
  if (rules.tried_share == 0) return;
  cutter.Rewind();
  land.cuts.resize(land.block_cuts);
  const std::array<uint32_t, 4> squares = layout.SquaresOf(chunk);
  const ChunkCoord at = layout.ChunkAt(chunk);
  const Point corner = layout.ChunkCorner(chunk);
  const Box room{corner, corner + Point{kChunkUnits, kChunkUnits}};
  const auto try_step = [&](uint32_t square, Step step) {
    if (!step.HasHighEdge()) return;
    const Site site = SiteOf(land, square, step);
    Ramp ramp;
    if (!IsCrowded(rules, land, room, site) && Propose(rules, land, site, ramp) &&
        FitsChunk(ramp, corner, rules.margin)) {
      cutter.TryCut(rules, terraces, ramp, site.from, room, land);
    }
  };
  const uint64_t salt = Hash(rules.seed, at.x, at.z);
  if (rules.by_place) {
    DrawStepsByPlace(rules.tried_share * (rules.border_room > 0 ? kShareWithBorders : 1), salt,
                     land, squares, try_step);
  } else {
    DrawStepsByStride(rules.tried_share, salt, land, squares, try_step);
  }
  RemoveSpots(std::span(land.cuts).subspan(land.block_cuts), unit, cutter, chunk, land);
}

}  // namespace terrace
