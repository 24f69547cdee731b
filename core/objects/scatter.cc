#include "core/objects/scatter.h"

#include <algorithm>
#include <cassert>
#include <span>
#include <utility>

#include "core/base/compiler.h"
#include "core/objects/spot.h"

namespace terrace {
namespace {

// What blocks outranks what does not, so grass never displaces a tree.
constexpr uint32_t kBlockingRank = kCertain / 2;
constexpr uint32_t kPriorities = 8;
static_assert(kCertain == 1 << kLevelShift, "a rank must fit below a level");

bool Suits(const ScatterRules& rules, const ScatterRule& rule, uint32_t vertex, const Land& land) {
  if ((rule.levels >> land.Level(vertex) & 1) == 0) return false;
  if (rules.max_distance == 0) return true;
  const Distances at = land.distances[vertex];
  return at.water >= rule.least.water && at.water <= rule.most.water &&
         at.wall >= rule.least.wall && at.wall <= rule.most.wall;
}

// The first rule with no patches that chooses a vertex.
const ScatterRule* OpenRule(const ScatterRules& rules, uint32_t vertex, uint32_t dice,
                            const Land& land) {
  const Sample sample = land.samples[vertex];
  const auto draw = static_cast<int32_t>(OpenDraw(dice));
  if (!rules.draws_by_rule && draw >= rules.bucket_odds[sample >> kBucketShift & kBucketMask])
    return nullptr;
  uint32_t taken = 0;
  for (const uint16_t index : rules.open_rules[ThemeOf(sample)]) {
    const ScatterRule& rule = rules.rules[index];
    const bool covers = rule.band.Covers(sample);
    if (rules.draws_by_rule) {
      if (DrawFor(dice, rule.purpose) < (covers ? rule.odds : 0) &&
          Suits(rules, rule, vertex, land))
        return &rule;
      continue;
    }
    // Otherwise each rule takes its share of the draws that the rules before it left.
    taken += covers ? uint64_t{kCertain - taken} * rule.odds / kCertain : 0;
    if (OpenDraw(dice) < taken) return Suits(rules, rule, vertex, land) ? &rule : nullptr;
  }
  return nullptr;
}

bool Overlap(const ScatterRule& one, const ScatterRule& other, Point gap) {
  const double room = one.extent + other.extent;
  return static_cast<double>(SquaredLength(gap)) < room * room;
}

}  // namespace

// The vertex is at home.
inline Scatterer::Candidate Scatterer::CandidateAt(const ScatterRules& rules, uint32_t vertex,
                                                   const Land& land) const {
  const Layout& layout = land.layout;
  assert(layout.Home(vertex) == vertex);
  if (!layout.squares[SquareOf(vertex)].whole && !layout.sampled.Contains(layout.At(vertex))) {
    return {};
  }
  const Sample sample = land.samples[vertex];
  const uint32_t dice = state_.Dice(vertex);
  const uint32_t patch = state_.tallies[vertex].patch;
  const ScatterRule* rule = patch != 0 ? &rules.rules[patch - 1] : nullptr;
  // The vertex may have been lowered out of the patch's band.
  if (rule != nullptr && !(rule->band.Covers(sample) && Suits(rules, *rule, vertex, land)))
    rule = nullptr;
  if (rule == nullptr || rule->priority < rules.max_priority) {
    const ScatterRule* const open = OpenRule(rules, vertex, dice, land);
    if (rule == nullptr || (open != nullptr && open->priority > rule->priority)) rule = open;
  }
  if (rule == nullptr) return {};
  uint32_t luck = DrawFor(dice, 0) / 2;
  if (rules.draws_by_rule || rules.max_priority > 0)
    luck = (rule->priority * kBlockingRank + luck) / kPriorities;
  luck = luck / kMostTilePoints * kMostTilePoints;
  return {rule, (rule->radius > 0 ? kBlockingRank : 0) | luck | (PointOf(vertex) + 1)};
}

// Neighbours never both have objects that block. Others may, if they do not overlap.
bool Scatterer::BeatsNeighbors(const ScatterRules& rules, uint32_t vertex,
                               const Candidate& candidate, const Land& land) const {
  const Layout& layout = land.layout;
  const Tile& tile = layout.TileOf(vertex);
  for (const uint32_t point : tile.Fan(PointOf(vertex))) {
    Candidate other{rules_[point], standings_[point] % kCertain};
    if (!tile.Owns(point)) {
      const uint32_t home = layout.Home(VertexOf(SquareOf(vertex), point));
      other = home == kAbsent ? Candidate{} : CandidateAt(rules, home, land);
    }
    if (other.rank >= candidate.rank && other.rule != nullptr &&
        (candidate.rank >= kBlockingRank ||
         Overlap(*candidate.rule, *other.rule, tile.At(point) - tile.At(PointOf(vertex))))) {
      return false;
    }
  }
  return true;
}

// The vertices within any disc are connected among themselves, so a search finds them all.
bool Scatterer::BeatsFartherCandidates(const ScatterRules& rules, uint32_t vertex,
                                       const Candidate& candidate, const Land& land) {
  const Layout& layout = land.layout;
  const double extent = candidate.rule->extent;
  const double reach = extent + rules.max_extent;
  const Point center = layout.At(vertex);
  state_.StartSearch(vertex, layout);
  bool beaten = false;
  for (size_t next = 0, end = 1; next < end && !beaten; ++next) {
    layout.ForEachNeighbor(state_.queue[next], [&](uint32_t any) {
      const Point gap = layout.At(any) - center;
      const auto squared = static_cast<double>(SquaredLength(gap));
      if (squared >= reach * reach) return;
      const uint32_t home = layout.Home(any);
      if (home == kAbsent ||
          std::exchange(state_.tallies[home].search, state_.search) == state_.search)
        return;
      state_.queue[end++] = home;
      const Candidate other = CandidateAt(rules, home, land);
      beaten |= other.rule != nullptr && other.rank >= candidate.rank &&
                Overlap(*candidate.rule, *other.rule, gap);
      beaten |= squared < extent * extent && land.Level(home) != land.Level(vertex);
    });
  }
  return !beaten;
}

void Scatterer::ScatterSquare(const ScatterRules& rules, uint32_t square, uint32_t chunk,
                              Land& land) {
  const Tile& tile = land.layout.squares[square].tile;
  const uint32_t first = VertexOf(square);
  const Sample* const samples = &land.samples[first];
  const size_t sieved = SieveCandidates(rules, samples, &state_.tallies[first],
                                        state_.salts[square], tile.own_end, candidates_.data());
  if (sieved == 0) return;
  uint32_t* const standings = standings_.data();
  for (size_t i = 0, count = tile.points.size(); i < count; ++i) {
    standings[i] = samples[i] / kCertain * kCertain;
  }
  uint32_t* end = candidates_.data();
  for (const uint32_t point : std::span(candidates_.data(), sieved)) {
    const Candidate candidate =
        tile.Owns(point) ? CandidateAt(rules, first + point, land) : Candidate{};
    if (candidate.rule == nullptr) continue;
    Prefetch(tile.fans + point * tile.row_length);
    standings[point] |= candidate.rank;
    rules_[point] = candidate.rule;
    *end++ = point;
  }

  // Most candidates lose to a neighbour or lie on a terrace's edge, which one maximum shows.
  // Counted from the point's own level, any other level is higher than every rank.
  uint32_t* kept = candidates_.data();
  for (const uint32_t point : std::span(candidates_.data(), end)) {
    const uint32_t rank = standings[point] % kCertain;
    const uint32_t level = standings[point] - rank;
    uint32_t highest = 0;
    for (uint32_t row = 0; row < tile.row_length; row += Tile::kRow) {
      const uint16_t* const fan = tile.fans + point * tile.row_length + row;
      TERRACE_UNROLL(8)
      for (uint32_t i = 0; i < Tile::kRow; ++i)
        highest = std::max(highest, standings[fan[i]] - level);
    }
    *kept = 2 * point + (highest > rank ? 1 : 0);
    kept += highest <= (rank < kBlockingRank ? kCertain - 1 : rank) ? 1 : 0;
  }

  for (const uint32_t entry : std::span(candidates_.data(), kept)) {
    const uint32_t point = entry / 2;
    const Candidate candidate{rules_[point], standings[point] % kCertain};
    const bool in_doubt = entry % 2 != 0 || (tile.links[point] & Tile::kByGhost) != 0;
    if ((in_doubt && !BeatsNeighbors(rules, first + point, candidate, land)) ||
        (candidate.rule->extent + rules.max_extent > kSecondNeighbor &&
         !BeatsFartherCandidates(rules, first + point, candidate, land))) {
      continue;
    }
    if (const auto spot = MakeSpot(rules, *candidate.rule, land.layout, first + point)) {
      land.spots[chunk].push_back(*spot);
    }
  }
}

void Scatterer::Scatter(const ScatterRules& rules, Land& land) {
  const Layout& layout = land.layout;
  land.spots.resize(layout.block.Count());
  for (uint32_t chunk = 0; chunk < land.spots.size(); ++chunk) {
    land.spots[chunk].clear();
    for (const uint32_t square : layout.SquaresOf(chunk)) {
      if (rules.rules.empty() || layout.squares[square].idle) continue;
      ScatterSquare(rules, square, chunk, land);
    }
  }
}

}  // namespace terrace
