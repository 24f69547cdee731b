#include "core/patches/patches.h"

#include <algorithm>
#include <span>
#include <utility>

#include "core/base/compiler.h"

namespace terrace {
namespace {

// One vertex in this many stops a patch, which makes its fringe ragged.
constexpr uint32_t kBarrenShare = 8;
// The purpose of that draw, which no rule has.
constexpr uint32_t kBarrenDraw = 1 << 16;

// Appends the neighbours that this search has not met, and returns the new end.
inline uint32_t* Spread(uint32_t vertex, int32_t max_edge, const Layout& layout,
                        ScatterState& state, uint32_t* end) {
  const Square& square = layout.squares[SquareOf(vertex)];
  const uint32_t first = VertexOf(SquareOf(vertex));
  Tally* const tallies = &state.tallies[first];
  const uint16_t search = state.search;
  const auto meet = [&](uint32_t point) {
    *end = first + point;
    end += std::exchange(tallies[point].search, search) != search ? 1 : 0;
  };
  const uint32_t from = PointOf(vertex);
  if (square.whole) [[likely]] {
    const uint16_t* const row = square.tile.fans + from * Tile::kRow;
    TERRACE_UNROLL(8)
    for (uint32_t i = 0; i < Tile::kRow; ++i) meet(row[i]);
    return end;
  }
  for (const uint32_t point : square.tile.Fan(from)) {
    const Point edge = square.tile.At(point) - square.tile.At(from);
    if (SquaredLength(edge) <= int64_t{max_edge} * max_edge) meet(point);
  }
  return end;
}

void GrowPatch(const PatchRule& rule, uint32_t center, int reach, int32_t max_edge,
               const Land& land, ScatterState& state) {
  const Layout& layout = land.layout;
  const HeightBand band = rule.band;
  state.StartSearch(center, layout);
  uint32_t* next = state.queue.data();
  uint32_t* end = next + 1;
  for (int hop = 0; hop < reach && next != end; ++hop) {
    uint32_t* const front = end;
    uint32_t* met = end;
    for (; next != front; ++next) met = Spread(*next, max_edge, layout, state, met);
    for (const uint32_t any : std::span(front, met)) {
      uint32_t vertex = any;
      if (!layout.TileOf(any).Owns(PointOf(any))) [[unlikely]] {
        vertex = layout.VertexAt(layout.At(any));
        if (vertex == kAbsent ||
            std::exchange(state.tallies[vertex].search, state.search) == state.search)
          continue;
      }
      const Tile& tile = layout.TileOf(vertex);
      Prefetch(tile.fans + PointOf(vertex) * tile.row_length);
      *end = vertex;
      end += static_cast<int>(band.Covers(land.samples[vertex])) &
             static_cast<int>(DrawFor(state.Dice(vertex), kBarrenDraw) >= kCertain / kBarrenShare);
    }
  }
  const uint32_t odds = rule.odds;
  const uint16_t number = rule.index + 1;
  for (const uint32_t vertex : std::span(state.queue.data(), end)) {
    // Where patches meet, the later rule wins.
    const uint16_t chosen = DrawFor(state.Dice(vertex), rule.purpose) < odds ? number : 0;
    state.tallies[vertex].patch = std::max(state.tallies[vertex].patch, chosen);
  }
}

// Calls `visit(vertex, random bits)` for the square's centres. Few points are centres, so drawing
// them is quicker than asking each.
template <typename Visit>
void ForEachCenter(uint64_t seed, uint32_t odds, const Layout& layout, uint32_t square,
                   Visit visit) {
  const Tile& tile = layout.squares[square].tile;
  Draws draws(seed);
  const uint64_t expected = uint64_t{tile.own_end} * std::min(odds, kCertain);
  for (uint64_t left = (expected + draws.Below(kCertain)) / kCertain; left > 0; --left) {
    const uint32_t point = draws.Below(tile.own_end);
    const uint64_t bits = draws.Next();
    if (tile.Owns(point)) visit(VertexOf(square, point), bits);
  }
}

}  // namespace

void GrowPatches(const PatchRules& rules, int32_t max_edge, int32_t margin, const Land& land,
                 ScatterState& state) {
  const Layout& layout = land.layout;
  state.search = 0;
  state.salts.clear();
  state.tallies.Resize(layout.VertexEnd());
  state.queue.Resize(layout.VertexEnd());
  for (const Square& square : layout.squares) {
    if (!square.idle) {
      std::fill_n(&state.tallies[VertexOf(state.salts.size())], square.tile.points.size(), Tally{});
    }
    state.salts.push_back(
        Hash(rules.seed, layout.origin_x + square.corner.x, layout.origin_z + square.corner.z));
  }

  const Box wanted = layout.BlockBox().Grown(std::max(2 * kLooseCircumradius, margin));
  for (uint32_t index = 0; index < layout.squares.size(); ++index) {
    const Square& square = layout.squares[index];
    if (square.idle) continue;
    const auto grow = [&](const PatchRule& rule, uint32_t center, uint16_t luck) {
      const int reach = rule.reach - luck % (rule.reach / 2 + 1);
      if (wanted.Grown(reach * max_edge).Contains(layout.At(center))) {
        GrowPatch(rule, center, reach, max_edge, land, state);
      }
    };
    const uint64_t seed = Hash(rules.seed, state.salts[index]);
    if (rules.draws_by_rule) {
      const auto [least, most] = HeightRange({&land.samples[VertexOf(index)], square.tile.own_end});
      for (const PatchRule& rule : rules.rules) {
        if (!rule.band.Meets(least, most)) continue;
        ForEachCenter(Hash(seed, rule.purpose), rule.center_odds, layout, index,
                      [&](uint32_t center, uint64_t bits) {
                        if (rule.band.Covers(land.samples[center])) grow(rule, center, bits);
                      });
      }
      continue;
    }
    // The rules that cover a centre share its draw.
    ForEachCenter(seed, rules.center_odds, layout, index, [&](uint32_t center, uint64_t bits) {
      const uint32_t draw = (bits >> 32) * rules.center_odds >> 32;
      uint32_t taken = 0;
      for (const PatchRule& rule : rules.rules) {
        taken += rule.band.Covers(land.samples[center]) ? rule.center_odds : 0;
        if (draw < taken) return grow(rule, center, bits);
      }
    });
  }
}

}  // namespace terrace
