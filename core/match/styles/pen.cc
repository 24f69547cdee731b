#include "core/match/styles/pen.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <limits>

#include "core/navigation/nav_mesh.h"

namespace terrace {
namespace {

// Legs that are shorter than this stay straight.
constexpr double kLeastBentLeg = 16 * kPace;

// Chaikin's corner cutting, which keeps the ends.
Pen::Line Rounded(const Pen::Line& line) {
  Pen::Line rounded{line.front()};
  for (size_t i = 1; i + 1 < line.size(); ++i) {
    rounded.push_back(line[i] + (line[i - 1] - line[i]) * 0.25);
    rounded.push_back(line[i] + (line[i + 1] - line[i]) * 0.25);
  }
  rounded.push_back(line.back());
  return rounded;
}

}  // namespace

Pen::Pen(const Settings& settings, const Playfield& playfield, const Seats& all_seats,
         const Grain& grain, const RampRules& ramps, uint64_t seed)
    : field(playfield),
      seats(all_seats),
      draws(seed),
      match_(settings.match),
      units_(kPace / settings.point_spacing),
      walkway_(2 * Clearance(settings.agent.radius * units_)),
      grain_(grain),
      ramps_(ramps),
      bases_(field.layout.Originals(seats.bases())),
      gates_(seats.bases()) {
  // Not every vertex can be pulled onto the side of a ramp.
  ramps_.half_width = std::max(ramps_.half_width, field.choke / 2 + kPace);
  for (const int base : bases_) {
    if (sides_.empty() || sides_.back() != seats.SideOf(base)) sides_.push_back(seats.SideOf(base));
  }
  std::vector<Vec2> middles;
  for (int border = 0; border < field.sides; ++border) {
    middles.push_back(seats.OnBorder(border, 0.7 * field.LeastReach()));
    reaches_.push_back(field.Reach(Normalized(middles.back())));
  }
  borders_ = field.layout.Originals(middles);
  sketch.works.spawn_level = field.floor;
}

Vec2 Pen::Border(int border, double share) const {
  return seats.OnBorder(border, share * reaches_[border]);
}

int Pen::BaseAt(Vec2 at) const {
  const auto gap = [at](Vec2 base) { return Length(base - at); };
  return std::ranges::min_element(seats.bases(), {}, gap) - seats.bases().begin();
}

void Pen::SetGate(int base, Vec2 at) {
  for (int image = 0; image < field.layout.Count(); ++image) {
    gates_[BaseAt(field.layout.Of(image, seats.bases()[base]))] = field.layout.Of(image, at);
  }
}

Vec2 Pen::NearestGate(int side, Vec2 p) const { return gates_[seats.NearestBase(side, p)]; }

double Pen::WayRadius() const {
  const double crowding = field.sides > 4 ? 0.7 : 1;
  return std::max(field.choke / 2 + 0.5 * kPace,
                  (1 + (2 + 5 * field.openness) * field.openness) * kPace * crowding);
}

double Pen::PassRadius() const { return field.choke / 2 + (0.2 + field.openness) * kPace; }

double Pen::SiteRadius() const {
  std::array<double, 2> taken{field.choke / 2, field.choke / 2};
  size_t placed = 0;
  for (const ContestedResource& rule : match_.contested) {
    for (int i = 0; i < rule.count; ++i)
      taken[placed++ % 2] += 2 * rule.radius * units_ + kPace / 2;
  }
  return std::max(taken[0], taken[1]) + walkway_ + kPace;
}

double Pen::GapTo(Layer layer, const Capsule& other) const {
  double gap = std::numeric_limits<double>::max();
  for (const Capsule& each : sketch.*layer) {
    gap =
        std::min(gap, other.a == other.b ? each.GapTo(other.a) - other.radius : each.GapTo(other));
  }
  return gap;
}

void Pen::Add(Layer layer, const Capsule& outline) {
  for (int image = 0; image < field.layout.Count(); ++image) {
    (sketch.*layer)
        .push_back(
            {field.layout.Of(image, outline.a), field.layout.Of(image, outline.b), outline.radius});
  }
}

void Pen::Add(Layer layer, const Line& line, double radius) {
  for (size_t i = 1; i < line.size(); ++i) Add(layer, {line[i - 1], line[i], radius});
}

void Pen::Blob(Layer layer, Vec2 center, double radius) {
  const double start = draws.Between(0, 1);
  for (int lobe = 0; lobe < 3; ++lobe) {
    const Vec2 out = Heading(start + lobe / 3.0 + draws.Between(-0.08, 0.08));
    const Vec2 at = center + out * (radius * draws.Between(0.25, 0.5));
    Add(layer, {at, at, radius * draws.Between(0.62, 0.78)});
  }
}

Pen::Line Pen::Bent(const Line& knots, double bend) {
  // Its own draws keep the rest of the sketch the same when a leg gets longer.
  Draws own(draws.Next());
  Line line = knots;
  // Four arms that all hook one way about the centre would draw a swastika.
  if (field.sides == 4 && std::ranges::count(knots, Vec2{}) > 0) bend = std::min(bend, 0.04);
  for (int pass = 0; pass < 2; ++pass) {
    Line finer{line.front()};
    for (size_t i = 1; i < line.size(); ++i) {
      const Vec2 leg = line[i] - line[i - 1];
      Vec2 best;
      double least = std::numeric_limits<double>::max();
      for (const double share : {-1.0, -0.5, 0.5, 1.0}) {
        const Vec2 at = line[i - 1] + leg * 0.5 + Left(leg) * (share * bend);
        const double cost = std::abs(grain_.wild.Interpolate(at)) + own.Between(0, 0.6) +
                            std::max(0.0, 8 - field.Inset(at) / kPace);
        if (cost < least) best = at;
        least = std::min(least, cost);
      }
      if (Length(leg) > kLeastBentLeg) finer.push_back(best);
      finer.push_back(line[i]);
    }
    line = std::move(finer);
  }
  return Rounded(line);
}

void Pen::Link(Layer layer, const Line& line, double radius) {
  Add(layer, line, std::max(radius, field.choke / 2 + 0.3 * kPace));
  Add(&Sketch::trails, line, field.choke / 2);
}

Pen::Line Pen::Join(int side, Vec2 to, double radius) {
  Line line = Bent({NearestGate(side, to), to}, 0.2);
  Way(line, radius);
  return line;
}

Vec2 Pen::Ramp(Layer layer, Vec2 inside, Vec2 outward) {
  Vec2 edge = inside;
  while (GapTo(layer, {edge, edge}) + kUplandRag * grain_.rag.Interpolate(edge) < 0) {
    edge = edge + outward * (kPace / 2);
  }
  const int foot_level = field.floor + (layer == &Sketch::summits ? 1 : 0);
  const Vec2 reach = outward * (ramps_.half_lengths[foot_level] + ramps_.apron + kPace);
  if (!field.climbs) Add(&Sketch::passes, {edge - reach, edge + reach, PassRadius()});
  for (int image = 0; image < field.layout.Count(); ++image) {
    const auto of = [&](Vec2 p) { return field.layout.Of(image, p); };
    if (field.climbs)
      sketch.works.ramps.push_back({ramps_.At(of(edge), of(outward * -1), foot_level), true});
    sketch.works.lanes.push_back({of(edge - reach), of(edge + reach), ramps_.half_width + kPace});
  }
  return edge + reach;
}

// The resources stand on the border itself, to both sides of the way that crosses it.
void Pen::Site(int border, Vec2 near) {
  const Vec2 center = seats.OntoBorder(border, near);
  sites_.push_back(center);
  sketch.passes.push_back({center, center, SiteRadius()});
  if (SideCount(match_) == 1) return;
  Vec2 outward = Left(seats.Across(border, center));
  if (Dot(outward, center) < 0) outward = outward * -1;
  std::array<double, 2> taken{field.choke / 2, field.choke / 2};
  size_t placed = 0;
  for (const ContestedResource& rule : match_.contested) {
    const double radius = rule.radius * units_;
    for (int i = 0; i < rule.count; ++i, ++placed) {
      const double along = taken[placed % 2] + radius + kPace / 2;
      taken[placed % 2] = along + radius;
      const Vec2 at = center + outward * (placed % 2 == 0 ? along : -along);
      sketch.works.prizes.push_back(
          {seats.OntoBorder(border, at), &rule, std::nullopt, placed > 0});
    }
  }
}

void Pen::Sites(double share) {
  for (int border = 0; border < field.sides; ++border) Site(border, Border(border, share));
}

void Pen::SitesAt(double radius) {
  for (int border = 0; border < field.sides; ++border) Site(border, seats.OnBorder(border, radius));
}

std::optional<Sketch> Pen::Finish() && {
  for (const int base : bases_) {
    const Vec2 at = seats.bases()[base];
    Add(&Sketch::passes, {at, at, field.yard});
    if ((base + 1) % field.side_size != 0)
      Way(Bent({Gate(base), Gate(base + 1)}, 0.1), WayRadius());
  }
  if (first_distance_ == 0) {
    const double distance =
        std::clamp(0.3 * Length(seats.bases()[seats.NearestRival(0)] - seats.bases()[0]),
                   field.yard + 1.2 * field.spawn_radius, field.yard + 2.8 * field.spawn_radius);
    const std::optional<Line> ways = FirstExpansions(distance, 0.08, 0.3);
    if (!ways) return std::nullopt;
    for (size_t i = 0; i < bases_.size() && match_.expansions > 0; ++i) {
      const Vec2 at = seats.bases()[bases_[i]];
      Pass({at, at + (*ways)[i] * distance}, PassRadius());
    }
  }
  for (int round = 1; round < match_.expansions; ++round) {
    for (const int base : bases_) {
      if (!AddLaterExpansion(base)) return std::nullopt;
    }
  }

  std::vector<Capsule>& lanes = sketch.works.lanes;
  for (const Vec2 at : seats.bases()) lanes.push_back({at, at, field.spawn_radius});
  const auto meets_prize = [&](const Capsule& lane) {
    return std::ranges::any_of(sketch.works.prizes, [&](const Prize& prize) {
      return !prize.expansion && lane.GapTo(prize.at) < prize.rule->radius * units_ + 2;
    });
  };
  if (std::ranges::any_of(lanes, meets_prize)) return std::nullopt;
  std::ranges::remove_copy_if(sketch.trails, std::back_inserter(lanes), meets_prize);
  std::ranges::stable_sort(sketch.expansions, {}, &ExpansionSite::owner);
  const auto is_empty = [&](const ExpansionSite& site) { return site.owner >= match_.players; };
  std::erase_if(sketch.expansions, is_empty);
  return std::move(sketch);
}

double Pen::RoomForExpansion(int base, Vec2 at) const {
  const double radius = field.spawn_radius;
  const double own = Length(at - seats.bases()[base]);
  double room = field.Inset(at) - radius - 4 * kPace;
  for (int other = 0; other < static_cast<int>(seats.bases().size()); ++other) {
    const double gap = Length(at - seats.bases()[other]);
    // It keeps to its own side of the border, and is nobody else's first.
    if (seats.SideOf(other) != seats.SideOf(base))
      room = std::min(room, (gap - own) / 2 - 0.7 * radius);
    if (other != base) room = std::min({room, gap - 0.9 * first_distance_, gap - 0.6 * own});
  }
  for (const ExpansionSite& other : sketch.expansions) {
    room = std::min(room, Length(at - other.at) - 2 * radius - 4 * kPace);
  }
  for (const PlannedRamp& planned : sketch.works.ramps) {
    room = std::min(
        room, Length(at - planned.ramp.center) - radius - planned.ramp.half_width - 2 * kPace);
  }
  for (const Vec2 site : sites_)
    room = std::min(room, Length(at - site) - radius - SiteRadius() - 2 * kPace);
  if (room < 0) return room;
  if (!sketch.lands.empty()) room = std::min(room, radius - GapTo(&Sketch::lands, {at, at}));
  return std::min({room, GapTo(&Sketch::waters, {at, at, radius}),
                   GapTo(&Sketch::ridges, {at, at, radius + 2 * kPace}),
                   GapTo(&Sketch::uplands, {at, at, radius + 4 * kPace})});
}

// Its resources stand in an arc, across from where the way comes in.
void Pen::AddExpansion(int base, Vec2 at, Vec2 approach) {
  Add(&Sketch::passes, {at, at, field.spawn_radius + 2 * kPace});
  if (!sketch.lands.empty())
    Add(&Sketch::lands, {seats.bases()[base], at, field.spawn_radius + 3 * kPace});
  double widest = 0;
  int count = 0;
  for (const ExpansionResource& rule : match_.expansion_resources) {
    widest = std::max(widest, rule.radius * units_);
    count += rule.count;
  }
  const double ring = field.spawn_radius - widest;
  const double step = (2 * widest + kPace / 2) / (5.5 * ring);
  for (int image = 0; image < field.layout.Count(); ++image) {
    const int owner = BaseAt(field.layout.Of(image, seats.bases()[base]));
    const Vec2 center = field.layout.Of(image, at);
    sketch.expansions.push_back({owner, center});
    sketch.works.lanes.push_back({center, center, field.spawn_radius});
    int placed = 0;
    for (const ExpansionResource& rule : match_.expansion_resources) {
      for (int i = 0; i < rule.count && owner < match_.players; ++i, ++placed) {
        const Vec2 out = Turned(approach, Heading((placed - (count - 1) / 2.0) * step));
        sketch.works.prizes.push_back({field.layout.Of(image, at + out * ring), &rule, center});
      }
    }
  }
}

std::optional<Pen::Line> Pen::FirstExpansions(double distance, double least_turn,
                                              double most_turn) {
  constexpr int kTries = 48;
  first_distance_ = distance;
  Line ways;
  // In a ring of lone players, all turn one way, or some would face each other and others not.
  const double common = draws.Below(2) == 0 ? 1 : -1;
  const bool ring = field.side_size == 1 && !field.layout.mirror();
  for (const int base : bases_) {
    Draws own(draws.Next());
    const Vec2 from = seats.bases()[base];
    for (int tries = 0;; ++tries) {
      if (tries == kTries) return std::nullopt;
      // Later tries take any direction.
      const double turn =
          tries < kTries / 2 ? own.Between(least_turn, most_turn) : own.Between(0, 0.5);
      const Vec2 way = Turned(
          Normalized(from * -1),
          Heading(turn * (own.Below(2) == 0 || (ring && tries < kTries / 4) ? common : -common)));
      const Vec2 at = from + way * distance;
      const Capsule walk{from, at, field.choke / 2};
      if (RoomForExpansion(base, at) < 0 || GapTo(&Sketch::waters, walk) < 0 ||
          GapTo(&Sketch::ridges, walk) < 0) {
        continue;
      }
      if (match_.expansions > 0) AddExpansion(base, at, way);
      ways.push_back(way);
      break;
    }
  }
  return ways;
}

// Takes the roomiest of some random places, and joins it to the nearest trail of its side.
bool Pen::AddLaterExpansion(int base) {
  constexpr int kTries = 40;
  Draws own(draws.Next());
  const Vec2 from = seats.bases()[base];
  const double farthest =
      std::max(2.2 * first_distance_, 0.5 * Length(seats.bases()[seats.NearestRival(base)] - from));
  std::optional<Vec2> best;
  double most = 0;
  for (int tries = 0; tries < (best ? kTries : 6 * kTries); ++tries) {
    const Vec2 way = Heading(own.Between(0, 1));
    const Vec2 at = from + way * own.Between(1.1 * first_distance_, farthest);
    const double room = RoomForExpansion(base, at);
    if (room > most) best = at;
    most = std::max(most, room);
    if (most > 3 * field.spawn_radius) break;
  }
  if (!best) return false;

  Vec2 start = Gate(base);
  const int side = seats.SideOf(base);
  for (const Capsule& trail : sketch.trails) {
    const Vec2 at = trail.a + (trail.b - trail.a) * NearestShare(*best, trail.a, trail.b);
    if (Length(at - *best) < Length(start - *best) && seats.SideOf(BaseAt(at)) == side) start = at;
  }
  AddExpansion(base, *best, Normalized(*best - (Length(*best - start) > kPace ? start : from)));
  Way(Bent({start, *best}, 0.15), PassRadius());
  return true;
}

}  // namespace terrace
