#include "core/settlements/sites.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <span>
#include <tuple>

#include "core/drafting/leg_search.h"
#include "core/regions/bare_land.h"
#include "core/regions/grid.h"
#include "core/settlements/reservations.h"

namespace terrace {
namespace {

constexpr size_t kSiteCacheBytes = size_t{2} << 20;
constexpr int kPlacesTried = 96;
// The land is probed around the edge of a pad, and at the distance of `near_water`.
constexpr int kRingProbes = 8;
// A pad moves its ground by at most this many levels.
constexpr int kMostPadStep = 2;

size_t SiteBytes(const std::optional<Site>& /*site*/) { return sizeof(Site); }

}  // namespace

SiteFinder::SiteFinder(const Settings& settings, const Plan& plan)
    : plan_(plan),
      road_(MakeRoadRules(plan)),
      candidates_(kSiteCacheBytes, SiteBytes),
      winners_(kSiteCacheBytes, SiteBytes) {
  for (const SiteRule& given : settings.sites) {
    Rule rule{given, Hash(StreamSeed(plan.seed, RandomStream::kShapes), 2),
              Round(given.spacing / plan.info.unit), std::floor(given.radius / plan.info.unit)};
    // Its draws follow its type, so that a new rule moves no other's sites.
    for (const unsigned char letter : given.type) rule.seed = Hash(rule.seed, letter);
    for (size_t theme = 0; theme < settings.themes.size(); ++theme) {
      const bool allowed =
          given.themes.empty() || std::ranges::count(given.themes, settings.themes[theme].name) > 0;
      rule.themes |= (allowed ? 1U : 0U) << theme;
    }
    most_radius_ = std::max(most_radius_, rule.radius);
    rules_.push_back(std::move(rule));
  }
}

std::optional<Site> SiteFinder::StartSite() const {
  const Rule& rule = rules_[0];
  const Point origin;
  const int level = LevelOf(SampleLand(plan_, {}, {&origin, 1})[0]);
  const DrawnShapes drawn(plan_, {}, BoxAround({}, {}, rule.radius));
  if (plan_.terraces.levels[level].water || drawn.Meet({{}, {}, rule.radius})) return std::nullopt;
  return Site{Hash(rule.seed, 0, 0), 0, {}, level, rule.radius, true};
}

// The best come first.
std::vector<SiteFinder::Option> SiteFinder::OptionsIn(const Rule& rule, WorldPoint corner,
                                                      uint64_t id) const {
  const SiteRule& given = rule.settings;
  const auto is_water = [&](Sample sample) { return plan_.terraces.levels[LevelOf(sample)].water; };
  Draws draws(id);
  std::vector<Point> places(kPlacesTried);
  for (Point& at : places) {
    at.x = static_cast<int32_t>(draws.Below(static_cast<uint32_t>(rule.side)));
    at.z = static_cast<int32_t>(draws.Below(static_cast<uint32_t>(rule.side)));
  }
  const std::vector<Sample> middles = SampleThemedLand(plan_, corner, places);

  std::vector<double> rings{rule.radius + road_.edge};
  if (given.near_water > 0) rings.push_back(rule.radius + given.near_water / plan_.info.unit);
  std::vector<size_t> fitting;
  std::vector<Point> probes;
  for (size_t i = 0; i < places.size(); ++i) {
    const Sample own = middles[i];
    if (is_water(own) || (rule.themes >> ThemeOf(own) & 1) == 0 ||
        HeightOf(own) < ToHeight(given.from) || HeightOf(own) > ToHeight(given.up_to) ||
        !IsInland(plan_, corner + places[i], rule.radius + (LevelOf(own) + 2) * road_.step)) {
      continue;
    }
    fitting.push_back(i);
    for (const double distance : rings) {
      for (int k = 0; k < kRingProbes; ++k) {
        probes.push_back(places[i] + ToPoint(WayOfHeading(k * kHeadings / kRingProbes) * distance));
      }
    }
  }
  const std::vector<Sample> around = SampleLand(plan_, corner, probes);

  std::vector<Option> options;
  for (size_t n = 0; n < fitting.size(); ++n) {
    const Sample own = middles[fitting[n]];
    const auto its =
        std::span(around).subspan(n * rings.size() * kRingProbes, rings.size() * kRingProbes);
    int32_t moved = 0;
    bool fits = true;
    for (const Sample sample : its.first(kRingProbes)) {
      fits &= !is_water(sample) && std::abs(LevelOf(sample) - LevelOf(own)) <= kMostPadStep;
      moved += std::abs(HeightOf(sample) - HeightOf(own));
    }
    if (!fits) continue;
    options.push_back({given.highest ? -HeightOf(own) : moved, places[fitting[n]], LevelOf(own),
                       std::ranges::any_of(its, is_water)});
  }
  std::ranges::stable_sort(options, {}, &Option::rank);
  return options;
}

std::optional<Site> SiteFinder::ChooseCandidate(const Square& square) const {
  if (plan_.frame.endless && square == Square{}) {
    if (std::optional<Site> start = StartSite()) return start;
  }
  const Rule& rule = rules_[square.first];
  const WorldPoint corner = SquareAt(square.second, rule.side).min;
  const uint64_t id = Hash(rule.seed, square.second.x, square.second.z);
  const std::vector<Option> options = OptionsIn(rule, corner, id);
  if (options.empty()) return std::nullopt;

  const double near_water = rule.settings.near_water / plan_.info.unit;
  const double near_river = rule.settings.near_river / plan_.info.unit;
  const double reach = rule.radius + std::max({near_water, near_river, ReservationReach(road_)});
  const Box box = BoxAround({}, Vec2{1, 1} * static_cast<double>(rule.side), reach);
  std::vector<Reservation> water;
  AddWaterReservations(plan_, corner, box, water);
  const Reservations reservations(road_, std::move(water));
  const DrawnShapes drawn(plan_, corner, box);
  for (const Option& option : options) {
    const Capsule pad{ToVec2(option.at), ToVec2(option.at), rule.radius};
    const auto is_by = [&](Reservation::Kind kind, double distance) {
      return distance == 0 ||
             !reservations.AllNear(pad, distance, [&](const Reservation& reservation, double gap) {
               return reservation.kind != kind || gap > distance;
             });
    };
    bool crosses = false;
    if (is_by(Reservation::Kind::kRiver, near_river) &&
        (option.by_sea || is_by(Reservation::Kind::kLake, near_water)) &&
        reservations.Admit(pad, option.level, false, crosses) && !crosses && !drawn.Meet(pad)) {
      return Site{id, square.first, corner + option.at, option.level, rule.radius};
    }
  }
  return std::nullopt;
}

std::optional<Site> SiteFinder::CandidateIn(const Square& square) {
  return *candidates_.Get(square, [&] { return ChooseCandidate(square); });
}

// The start ranks highest, and then the rules in their order.
bool SiteFinder::Wins(const Site& site) {
  const auto rank = [](const Site& each) { return std::tuple(!each.start, each.rule, each.id); };
  bool wins = true;
  for (uint32_t index = 0; index <= site.rule; ++index) {
    const Rule& rule = rules_[index];
    // Between two pads there is room for a road to climb from one to the other.
    const double apart = std::max(site.radius + rule.radius + 12 * road_.step,
                                  index == site.rule ? 0.5 * static_cast<double>(rule.side) : 0);
    ForEachSquareIn(BoxAt(site.at, static_cast<int32_t>(apart)), rule.side, [&](WorldPoint square) {
      const std::optional<Site> other = wins ? CandidateIn({index, square}) : std::nullopt;
      wins &= !other || rank(*other) >= rank(site) || Length(ToVec2(other->at - site.at)) >= apart;
    });
  }
  return wins;
}

double SiteFinder::SquareCount() const {
  double count = 0;
  for (const Rule& rule : rules_) {
    const Vec2 half = ToVec2(plan_.field.half) * (1 / static_cast<double>(rule.side));
    count += 4 * std::ceil(half.x) * std::ceil(half.z);
  }
  return count;
}

std::vector<Site> SiteFinder::In(const WorldBox& box) {
  WorldBox within = box;
  if (!plan_.frame.endless) within = box.Clipped(WorldBox::Of({}, plan_.field.LandBox()));
  std::vector<Site> sites;
  for (uint32_t index = 0; index < rules_.size(); ++index) {
    ForEachSquareIn(within, rules_[index].side, [&](WorldPoint square) {
      const std::optional<Site> site = *winners_.Get({index, square}, [&] {
        const std::optional<Site> candidate = CandidateIn({index, square});
        return candidate && Wins(*candidate) ? candidate : std::nullopt;
      });
      if (site && BoxAt(site->at, 0).Meets(box)) sites.push_back(*site);
    });
  }
  std::ranges::sort(sites, {}, &Site::id);
  return sites;
}

}  // namespace terrace
