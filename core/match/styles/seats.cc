#include "core/match/styles/seats.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/base/refuse.h"
#include "core/shapes/shape_rules.h"

namespace terrace {
namespace {

constexpr double kFar = 1e18;

// A side's bases lie along a V whose arms keep one distance from the borders of its sector, as in
// a match with no style. `tip` is how far out the V starts.
std::vector<Vec2> Formation(const Playfield& field, Vec2 axis, double tip, double gap) {
  const Vec2 arm = Heading(0.5 / field.sides);
  const double first = field.side_size % 2 == 0 ? 0.5 : 1;
  std::vector<Vec2> bases;
  for (int member = 0; member < field.side_size; ++member) {
    const double place = member - (field.side_size - 1) / 2.0;
    const double along =
        place == 0 ? 0 : (std::max(first, 0.5 / arm.x) + std::abs(place) - first) * gap;
    bases.push_back(Turned({std::copysign(arm.x * along, place), tip + arm.z * along}, axis));
  }
  return bases;
}

// The direction of the first side.
Vec2 DrawAxis(const Playfield& field, Draws& draws) {
  const bool team = field.side_size > 1;
  // On an oblong map, two sides tend to the long way.
  const double stretch = field.half.x / field.half.z;
  if (field.layout.mirror()) {
    const double sway = team ? 0.04 : field.sides == 2 ? 0.2 : 0.05;
    const Vec2 heading = Heading((0.5 + draws.Between(-sway, sway)) / field.sides);
    return Normalized({heading.x * (field.sides == 2 ? std::max(stretch, 1.0) : 1), heading.z});
  }
  const Vec2 heading = Heading(draws.Between(0, 1));
  return Normalized({heading.x * stretch * stretch, heading.z});
}

// The image of the first side that is side number `side`, counting counter-clockwise.
Vec2 OnSide(const Playfield& field, int side, Vec2 p) {
  if (!field.layout.mirror()) return Turned(p, Heading(1.0 * side / field.sides));
  const int folds = field.layout.folds();
  return field.layout.Of(side % 2 == 0 ? side / 2 : folds + (side + 1) / 2 % folds, p);
}

absl::Status CheckGivenPlaces(const Playfield& field, const std::vector<Vec2>& bases, double unit) {
  // Beside a sea, a base needs ground that falls to the border.
  const double margin = field.spawn_radius + (field.sea ? (field.floor + 3) * kStepRun : 2 * kPace);
  const Vec2 most = field.map_half - Vec2{margin, margin};
  for (size_t i = 0; i < bases.size(); ++i) {
    const Vec2 at = bases[i] * unit;
    if (std::abs(bases[i].x) > most.x || std::abs(bases[i].z) > most.z) {
      return Refuse(
          "match.spawns puts player %d at %g, %g, too near the edge or beyond it; x must be within "
          "%g of 0, and z within %g",
          i, at.x, at.z, std::floor(most.x * unit), std::floor(most.z * unit));
    }
    if (Length(bases[i]) < 2 * field.yard) {
      return Refuse("match.spawns puts player %d at %g, %g; it must be at least %g from the centre",
                    i, at.x, at.z, std::ceil(2 * field.yard * unit));
    }
    for (size_t j = 0; j < i; ++j) {
      if (Length(bases[i] - bases[j]) >= field.least_mate_gap) continue;
      return Refuse("match.spawns puts players %d and %d %.4g apart; it must be at least %g", j, i,
                    Length(bases[i] - bases[j]) * unit, std::ceil(field.least_mate_gap * unit));
    }
  }
  return absl::OkStatus();
}

// Makes the bases exact images of each other, if they nearly are, and teams map onto teams.
absl::Status SnapToSymmetry(const Playfield& field, double unit, std::vector<Vec2>& bases) {
  const size_t size = field.side_size;
  for (size_t i = 0; i < bases.size(); ++i) {
    for (int image = 1; image < field.symmetry.Count(); ++image) {
      const auto player_at = [&](size_t of) -> size_t {
        const Vec2 at = field.symmetry.Of(image, bases[of]);
        return std::ranges::find_if(bases, [&](Vec2 p) { return Length(p - at) < kPace / 2; }) -
               bases.begin();
      };
      const size_t j = player_at(i);
      const Vec2 at = field.symmetry.Of(image, bases[i]);
      if (j == bases.size() || j / size == i / size ||
          j / size != player_at(i / size * size) / size) {
        return Refuse(
            "match.spawns is not symmetric: player %d needs its image at %.1f, %.1f, in the team "
            "that is the image of its own. Move it, change match.folds, or set match.symmetry to "
            "none",
            i, at.x * unit + 0.0, at.z * unit + 0.0);
      }
      if (j > i) bases[j] = at;
    }
  }
  return absl::OkStatus();
}

}  // namespace

Seats::Seats(std::vector<Vec2> bases, int size)
    : bases_(std::move(bases)), size_(size), next_(bases_.size() / size) {
  std::vector<std::pair<double, int>> ring;
  ring.reserve(next_.size());
  for (int side = 0; side < static_cast<int>(next_.size()); ++side) {
    ring.emplace_back(Hub(side) == Vec2{} ? 0 : TurnsOf(Hub(side)), side);
  }
  std::sort(ring.begin(), ring.end());
  for (size_t i = 0; i < ring.size(); ++i)
    next_[ring[i].second] = ring[(i + 1) % ring.size()].second;
}

std::optional<Seats> Seats::Draw(const Playfield& field, const SeatWishes& wishes, Draws draws) {
  const Vec2 axis = DrawAxis(field, draws);
  const double gap = std::max(wishes.mate_gap * draws.Between(1, 1.15), field.least_mate_gap + 1);
  std::vector<Vec2> axes(field.sides, axis);
  // With no symmetry, each side strays a little from its even share of the circle.
  for (Vec2& each : axes) {
    const double stray = draws.Between(-0.05, 0.05) / std::max(field.sides, 4);
    if (field.layout.Count() == 1) each = Turned(each, Heading(stray));
  }
  const auto arrange = [&](double tip) {
    std::vector<Vec2> bases;
    for (int side = 0; side < field.sides; ++side) {
      for (const Vec2 p : Formation(field, axes[side], tip, gap)) {
        bases.push_back(OnSide(field, side, p));
      }
    }
    return bases;
  };
  double near = 0;
  double far = Length(field.half);
  while (far - near > kPace / 4) {
    const double middle = (near + far) / 2;
    const auto is_inside = [&](Vec2 p) { return field.Inset(p) >= wishes.inset; };
    (std::ranges::all_of(arrange(middle), is_inside) ? near : far) = middle;
  }
  Seats seats(arrange(near * draws.Between(wishes.nearest, 1)), field.side_size);
  if (!seats.Sound(field, wishes.inset)) return std::nullopt;
  return seats;
}

absl::StatusOr<Seats> Seats::Given(const Playfield& field, const Settings& settings) {
  const MatchSettings& match = settings.match;
  const double unit = settings.point_spacing / kPace;
  const int count = match.spawns.size();
  const int fewest = match.players / field.symmetry.Count();
  if (count != match.players && count != fewest) {
    return Refuse("match.spawns has %d entries; with match.players %d it must have %s%d, or none",
                  count, match.players,
                  fewest < match.players ? absl::StrFormat("%d or ", fewest) : "", match.players);
  }
  std::vector<Vec2> bases;
  for (int image = 0; image < match.players / count; ++image) {
    for (const ShapePoint& p : match.spawns) {
      bases.push_back(field.symmetry.Of(image, Vec2{p.x, p.z} * (1 / unit)));
    }
  }
  absl::Status status = CheckGivenPlaces(field, bases, unit);
  if (status.ok()) status = SnapToSymmetry(field, unit, bases);
  if (!status.ok()) return status;
  for (int i = 0; i < match.players && SideCount(match) == 1; ++i) bases.push_back(bases[i] * -1);

  Seats seats(std::move(bases), field.side_size);
  if (!seats.Sound(field, -kFar)) {
    return Refuse(
        "match.spawns mixes the teams. List them team by team, each to its own side of the centre, "
        "with every rival at least 1.2 times as far as the nearest team-mate");
  }
  return seats;
}

int Seats::Previous(int side) const { return std::ranges::find(next_, side) - next_.begin(); }

Vec2 Seats::Hub(int side) const {
  return std::accumulate(Of(side).begin(), Of(side).end(), Vec2{}) *
         (1.0 / static_cast<double>(size_));
}

int Seats::NearestBase(int side, Vec2 p) const {
  const auto gap = [p](Vec2 base) { return Dot(base - p, base - p); };
  return &*std::ranges::min_element(Of(side), {}, gap) - bases_.data();
}

int Seats::NearestRival(int base) const {
  int nearest = -1;
  double least = kFar;
  for (int other = 0; other < static_cast<int>(bases_.size()); ++other) {
    const double gap = Length(bases_[other] - bases_[base]);
    if (SideOf(other) == SideOf(base) || gap >= least) continue;
    nearest = other;
    least = gap;
  }
  return nearest;
}

double Seats::Elbowroom(int base) const {
  double least = kFar;
  for (const Vec2& other : bases_) {
    if (&other != &bases_[base]) least = std::min(least, Length(other - bases_[base]));
  }
  return least;
}

Vec2 Seats::OnBorder(int border, double radius) const {
  double own = TurnsOf(Hub(border));
  double other = TurnsOf(Hub(Next(border)));
  if (other <= own) ++other;
  for (int step = 0; step < 40; ++step) {
    const double middle = (own + other) / 2;
    const Vec2 p = Heading(middle) * radius;
    (GapTo(border, p) < GapTo(Next(border), p) ? own : other) = middle;
  }
  return Heading(own) * radius;
}

// Projects onto the bisector of the two nearest bases, until those stay the nearest.
Vec2 Seats::OntoBorder(int border, Vec2 p) const {
  for (int step = 0; step < 8; ++step) {
    const Vec2 middle =
        (bases_[NearestBase(border, p)] + bases_[NearestBase(Next(border), p)]) * 0.5;
    const Vec2 across = Across(border, p);
    p = p - across * Dot(p - middle, across);
  }
  return p;
}

Vec2 Seats::Across(int border, Vec2 p) const {
  return Normalized(bases_[NearestBase(Next(border), p)] - bases_[NearestBase(border, p)]);
}

void Seats::Move(const SymmetryGroup& layout, int base, Vec2 step) {
  const Vec2 from = bases_[base];
  for (int image = 0; image < layout.Count(); ++image) {
    for (Vec2& each : bases_) {
      if (Length(each - layout.Of(image, from)) < 1) each = layout.Of(image, from + step);
    }
  }
}

bool Seats::Sound(const Playfield& field, double inset) const {
  for (int base = 0; base < static_cast<int>(bases_.size()); ++base) {
    const Vec2 at = bases_[base];
    const double room = Elbowroom(base);
    if (field.Inset(at) < inset - 1 || room < field.least_mate_gap) return false;
    if (size_ > 1 && Length(bases_[NearestRival(base)] - at) < 1.2 * room) return false;
    if (Length(Hub(SideOf(base))) < field.yard) return false;
  }
  return true;
}

}  // namespace terrace
