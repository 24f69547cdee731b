#include "core/match/styles/draft_layout.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/match/styles/paint.h"
#include "core/match/styles/pen.h"
#include "core/match/styles/walk_grid.h"

namespace terrace {
namespace {

// How often the bases of a team may be moved to make their walks equal.
constexpr int kMostMoves = 3;

// Chords over a few nodes take the zigzag out of a walk on the grid.
double ChordLength(const std::vector<Vec2>& way) {
  constexpr size_t kChord = 6;
  double length = 0;
  for (size_t i = 0; i + 1 < way.size(); i += kChord) {
    length += Length(way[std::min(i + kChord, way.size() - 1)] - way[i]);
  }
  return length;
}

bool IsJoined(const Raster<uint8_t>& tolls, const Seats& seats, const Sketch& sketch) {
  std::vector<Vec2> places = seats.bases();
  for (const ExpansionSite& site : sketch.expansions) places.push_back(site.at);
  if (!sketch.wet_center) places.emplace_back();
  const WalkGrid walks(tolls, std::span(places).first(1), places);
  return std::ranges::all_of(places, [&](Vec2 p) { return walks.SourceOf(tolls.Nearest(p)) >= 0; });
}

// For each of `bases`, which go side by side.
std::vector<double> WalksToRivals(const Raster<uint8_t>& tolls, const Seats& seats,
                                  const std::vector<int>& bases) {
  std::vector<double> lengths;
  while (lengths.size() < bases.size()) {
    const int side = seats.SideOf(bases[lengths.size()]);
    std::vector<Vec2> rivals;
    for (int base = 0; base < static_cast<int>(seats.bases().size()); ++base) {
      if (seats.SideOf(base) != side) rivals.push_back(seats.bases()[base]);
    }
    const WalkGrid walks(tolls, rivals, seats.Of(side));
    for (const Vec2 at : seats.Of(side))
      lengths.push_back(ChordLength(walks.WayBack(tolls.Nearest(at))));
  }
  return lengths;
}

}  // namespace

std::optional<DraftedLayout> DraftLayout(const StyleBrief& brief, uint64_t seed, double squeeze) {
  const auto& [settings, plan, style, field, grain] = brief;
  const bool given = !settings.match.spawns.empty();
  const double radius = std::max(field.spawn_radius, field.yard / 2.2);
  const bool crowded = field.sides * field.side_size > 4;
  const SeatWishes wishes{
      .inset = (style.inset * radius + field.choke - 4 * kPace) * (1 - 0.15 * squeeze),
      .mate_gap = (style.mate_gap * radius + field.choke - 4 * kPace) * (1 - 0.15 * squeeze),
      .nearest = crowded ? 0.94 : 0.84 + 0.14 * squeeze};
  std::optional<Seats> seats = given ? Seats::Given(field, settings).value()
                                     : Seats::Draw(field, wishes, Draws(Hash(seed, 0)));
  if (!seats) return std::nullopt;

  for (int moves = 0;; ++moves) {
    Pen pen(settings, field, *seats, grain, plan.ramps, Hash(seed, 1));
    if (!style.draw(pen)) return std::nullopt;
    const std::vector<int> bases = pen.Bases();
    std::optional<Sketch> sketch = std::move(pen).Finish();
    if (!sketch) return std::nullopt;
    PaintedLand land{.terraces = plan.terraces,
                     .smooth = plan.look == Look::kSmooth,
                     .symmetry = field.symmetry};
    Paint(field, grain, *sketch, std::span(seats->bases()).first(settings.match.players), land);
    const Raster<uint8_t> tolls = PaintedTolls(*sketch, land);
    if (!IsJoined(tolls, *seats, *sketch)) return std::nullopt;

    // Only a symmetric match promises equal walks, but the others should not be far off.
    const bool promised = settings.match.symmetry != Symmetry::kNone;
    const bool free = bases.size() == 1 || SideCount(settings.match) == 1 || (!promised && given);
    const std::vector<double> walks = free ? std::vector{1.0} : WalksToRivals(tolls, *seats, bases);
    const auto [least, most] = std::ranges::minmax(walks);
    if (most <= least * (promised ? 1.075 : 1.2 + 0.3 * squeeze)) {
      return DraftedLayout{*std::move(seats), *std::move(sketch), std::move(land)};
    }
    if (given || field.side_size == 1 || moves == kMostMoves) return std::nullopt;

    // Those with long walks step towards their rivals, who do the same, and the others step back.
    const Seats before = *seats;
    for (const double aim : {(least + most) / 2, least}) {
      seats = before;
      for (size_t i = 0; i < bases.size(); ++i) {
        const Vec2 ahead = before.bases()[before.NearestRival(bases[i])] - before.bases()[bases[i]];
        seats->Move(field.layout, bases[i], Normalized(ahead) * (0.5 * (walks[i] - aim)));
      }
      if (seats->Sound(field, 0.85 * wishes.inset)) break;
    }
    if (!seats->Sound(field, 0.85 * wishes.inset)) return std::nullopt;
  }
}

}  // namespace terrace
