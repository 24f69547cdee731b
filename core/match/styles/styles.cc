#include "core/match/styles/styles.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/match/styles/pen.h"

namespace terrace {
namespace {

// Sets how much of the playfield is wild, from the shares at an openness of one half.
void SetWild(Pen& pen, double crags, double ponds, double woods) {
  const double closed = 1.8 - 1.6 * pen.field.openness;
  pen.sketch.crags = crags * closed * pen.draws.Between(0.8, 1.2);
  pen.sketch.ponds = ponds * closed * pen.draws.Between(0.3, 1.5);
  pen.sketch.woods = woods * (0.5 + closed / 2) * pen.draws.Between(0.7, 1.3);
  pen.sketch.crag_rise = pen.draws.Between(2.2, 3.2);
}

// Gives every side a way to both of its borders, at a share of the way out.
void JoinFlanks(Pen& pen, double share, double radius) {
  for (const int side : pen.Sides()) {
    for (const int border : pen.Flanks(side)) pen.Join(side, pen.Border(border, share), radius);
  }
}

void JoinCenter(Pen& pen, double radius) {
  for (const int side : pen.Sides()) {
    const Pen::Line line = pen.Bent({pen.NearestGate(side, {}), {}}, 0.2);
    // Many trails to one place would look like the spokes of a wheel.
    if (pen.field.sides <= 3) {
      pen.Way(line, radius);
    } else {
      pen.Add(&Sketch::ways, line, pen.PassRadius());
    }
  }
  pen.Add(&Sketch::passes, {{}, {}, radius});
  pen.sketch.works.lanes.push_back({{}, {}, radius});
}

// Two lone players would see each other across the centre, so a ridge stands before each.
void ScreenBases(Pen& pen) {
  if (pen.field.sides > 2 || pen.field.side_size > 1) return;
  for (const int base : pen.Bases()) {
    const Vec2 at = pen.seats.bases()[base];
    const Vec2 line = pen.seats.bases()[pen.seats.NearestRival(base)] - at;
    const Vec2 middle = at + line * pen.draws.Between(0.29, 0.35);
    const double length = pen.draws.Between(0.14, 0.27) * (1.4 - 0.8 * pen.field.openness);
    const Vec2 arm = Turned(Left(line), Heading(pen.draws.Between(-0.07, 0.07))) * length;
    pen.Add(&Sketch::ridges, pen.Bent({middle - arm, middle + arm}, 0.2), 5.5 * kPace);
  }
}

// The line of a border from the centre to beyond the map, which winds but passes through the
// place at `share`.
void AddChannel(Pen& pen, int border, double share, double radius, double bend) {
  Pen::Line knots{{}, pen.Border(border, share), pen.Border(border, 1.15)};
  knots.push_back(Normalized(knots.back()) *
                  std::max(Length(knots.back()) + kPace, Length(pen.field.map_half)));
  // As in Pen::Bent, four arms must not hook.
  if (pen.field.sides == 4 && !pen.field.layout.mirror()) bend = 0.04;
  // A mirror braids a line that strays from its axis.
  if (pen.field.layout.mirror()) bend *= 0.6;
  for (size_t i = 1; i < knots.size(); ++i) {
    const Pen::Line line = pen.Bent({knots[i - 1], knots[i]}, bend);
    pen.Add(&Sketch::waters, line, radius);
    if (pen.field.sides > 3 && i == 1) continue;
    const Vec2 pool = line[pen.draws.Below(line.size())] * 0.5 + line[line.size() / 2] * 0.5;
    pen.Blob(&Sketch::waters, pool, radius * pen.draws.Between(1.2, 1.8));
  }
}

bool DrawOpen(Pen& pen) {
  SetWild(pen, 0.17, 0.05, 0.24);
  const double flank = pen.draws.Between(0.45, 0.7);
  pen.Sites(flank);
  ScreenBases(pen);
  JoinFlanks(pen, flank, 1.2 * pen.WayRadius());
  JoinCenter(pen, pen.WayRadius());
  return true;
}

// A core with spurs around it, of which the first reaches towards the ramp.
void AddPlateau(Pen& pen, Vec2 center, double radius, Vec2 to_ramp) {
  constexpr int kSpurs = 4;
  const double core = std::max(
      {0.6 * radius, std::min(0.85 * radius, pen.field.yard), pen.field.spawn_radius + 4 * kPace});
  pen.Add(&Sketch::uplands, {center, center, core});
  for (int spur = 0; spur < kSpurs; ++spur) {
    const double turn = spur == 0 ? 0 : (spur + pen.draws.Between(-0.3, 0.3)) / kSpurs;
    const double size = pen.draws.Between(0.36, 0.52);
    const double out = (spur == 0 ? 1 : pen.draws.Between(0.85, 1.2)) - size;
    pen.Add(&Sketch::uplands,
            {center, center + Turned(to_ramp, Heading(turn)) * (out * radius), size * radius});
  }
}

bool DrawPlateau(Pen& pen) {
  const Playfield& field = pen.field;
  SetWild(pen, 0.13, 0.07, 0.17);
  const double flank = pen.draws.Between(0.4, 0.7) * (field.sides > 4 ? 0.65 : 1);
  pen.Sites(flank);
  double radius =
      field.yard + std::max(0.7, 3.2 - 0.45 * field.sides * field.side_size) * field.spawn_radius;
  for (const int base : pen.Bases()) {
    radius = std::min(radius, (pen.seats.Elbowroom(base) - field.choke) / 2 - 3 * kPace);
    // Behind it, the way along the shore must be no narrower than any other.
    if (field.sea)
      radius = std::min(radius, field.Inset(pen.seats.bases()[base]) - field.choke - 2 * kPace);
  }
  if (radius < field.spawn_radius + 4 * kPace) return false;

  // The ramp faces the first expansion, which lies to one side.
  const double distance = 1.1 * radius + field.spawn_radius + 6 * kPace;
  const auto ways = pen.FirstExpansions(distance,
                                        field.sides > 4       ? 0.05
                                        : field.side_size > 1 ? 0.12
                                                              : 0.19,
                                        field.sides > 4 ? 0.14 : 0.3);
  if (!ways) return false;
  for (size_t i = 0; i < ways->size(); ++i) {
    const int base = pen.Bases()[i];
    const Vec2 at = pen.seats.bases()[base];
    AddPlateau(pen, at, radius, (*ways)[i]);
    const Vec2 foot = pen.Ramp(&Sketch::uplands, at, (*ways)[i]);
    pen.Pass({at, at + (*ways)[i] * distance}, pen.PassRadius());
    pen.SetGate(base, foot);
  }
  if (field.climbs) pen.sketch.works.spawn_level = field.floor + 1;
  JoinFlanks(pen, flank, pen.WayRadius());
  JoinCenter(pen, pen.WayRadius());
  return true;
}

// A way that keeps to its distance from the centre, and meets the border squarely.
Pen::Line DrawLane(Pen& pen, int side, int border, double share) {
  const Vec2 end = pen.Border(border, share);
  const Vec2 start = pen.NearestGate(side, end);
  Pen::Line knots{start, end};
  if (pen.field.sides <= 4) {
    const Vec2 between = Normalized(Normalized(start) + Normalized(end));
    const double out = std::min((Length(start) + Length(end)) * pen.draws.Between(0.42, 0.54),
                                0.82 * pen.field.Reach(between));
    knots = {start, between * out, end};
  }
  Pen::Line lane = pen.Bent(knots, 0.14);
  pen.Way(lane, pen.WayRadius());
  return lane;
}

bool DrawLanes(Pen& pen) {
  const Playfield& field = pen.field;
  SetWild(pen, 0, 0, 0.05);
  pen.sketch.crags = 1;
  // Either wooded banks or cliffs part the lanes.
  if (pen.draws.Below(2) == 0) pen.sketch.crag_rise = 0.8;
  const double outer = pen.draws.Between(0.76, 0.86);
  const double inner = pen.draws.Between(0.42, 0.5) - (field.sides > 4 ? 0 : 0.04);
  pen.Sites(field.sides == 2 ? outer : inner);
  pen.Add(&Sketch::passes, {{}, {}, pen.WayRadius() + (1.5 + 0.9 * field.sides) * kPace});
  for (const int side : pen.Sides()) {
    const Vec2 hub = pen.seats.Hub(side);
    const double sway =
        field.sides > 2 ? (field.sides == 3 ? 0.08 : 0) : pen.draws.Between(0.26, 0.4);
    const Vec2 bend = hub * 0.45 + Left(hub) * (pen.draws.Below(2) == 0 ? sway : -sway);
    const Pen::Line middle = pen.Bent({hub, bend, {}}, 0.08);
    pen.Way(middle, pen.WayRadius() * (field.sides > 4 ? 0.6 : 1));
    pen.Join(side, hub, pen.WayRadius());
    for (const int border : pen.Flanks(side)) {
      const Pen::Line lane = DrawLane(pen, side, border, outer);
      const Pen::Line next = field.sides == 2 ? middle : DrawLane(pen, side, border, inner);
      const Vec2 from = lane[lane.size() * (4 + pen.draws.Below(2)) / 8];
      if (field.sides <= 3 && (border == side || pen.draws.Below(2) == 0)) {
        pen.Way(pen.Bent({from, next[next.size() / 2]}, 0.2), field.choke / 2 + kPace / 2);
      }
    }
  }
  return true;
}

bool DrawRiver(Pen& pen) {
  const Playfield& field = pen.field;
  SetWild(pen, 0.14, 0, 0.2);
  const double radius =
      (field.sides > 4 ? 6 : pen.draws.Between(7, 9) + (field.sides == 2 ? 1.5 : 0)) * kPace;
  // Each side has a crossing on both of its borders, and perhaps a third at the centre.
  const double share =
      field.sides == 2 ? pen.draws.Between(0.48, 0.74) : pen.draws.Between(0.44, 0.62);
  pen.sketch.wet_center = field.sides > 4 || pen.draws.Below(3) > 0;
  const double pool = pen.SiteRadius() + (field.sides > 4 ? 3 : 7) * kPace;
  for (const int border : pen.Borders()) {
    AddChannel(pen, border, share, radius, field.sides > 3 ? 0.14 : field.sides > 2 ? 0.2 : 0.3);
    pen.Blob(&Sketch::waters, pen.Border(border, share), pool);
  }
  pen.Sites(share);

  const auto cross = [&](int side, Vec2 at, Vec2 inland, double span) {
    const Vec2 bank = at + inland * span;
    pen.Pass({at, bank}, pen.PassRadius());
    pen.Join(side, bank, pen.WayRadius());
  };
  for (const int side : pen.Sides()) {
    for (const int border : pen.Flanks(side)) {
      const Vec2 at = pen.seats.OntoBorder(border, pen.Border(border, share));
      cross(side, at, pen.seats.Across(border, at) * (border == side ? -1 : 1), pool + 5 * kPace);
    }
    if (!pen.sketch.wet_center)
      cross(side, {}, Normalized(pen.seats.Hub(side)), radius * field.sides / 2 + 7 * kPace);
  }
  return true;
}

// How far from the centre a feature there may reach, and leave every base `gap` to spare.
double RoomAtCenter(const Pen& pen, double gap) {
  double room = pen.field.LeastReach();
  for (const Vec2 base : pen.seats.bases()) room = std::min(room, Length(base) - gap);
  return room;
}

// Something round at the centre, with a lobe or two towards each side or border.
void AddCenterpiece(Pen& pen, Pen::Layer layer, double radius) {
  pen.Add(layer, {{}, {}, 0.76 * radius});
  for (const int side : pen.Sides()) {
    for (int lobe = 0; lobe < (pen.field.sides > 3 ? 1 : 2); ++lobe) {
      const double size = pen.draws.Between(0.3, 0.5) * (pen.field.sides > 4 ? 0.7 : 1);
      const Vec2 out = Turned(Normalized(pen.seats.Hub(side)),
                              Heading(pen.draws.Between(-0.5, 0.5) / pen.field.sides));
      const Vec2 at = out * (radius * (pen.draws.Between(0.95, 1.05) - size));
      pen.Add(layer, {at, at, radius * size});
    }
  }
}

bool DrawHill(Pen& pen) {
  const Playfield& field = pen.field;
  SetWild(pen, 0.11, 0.08, 0.18);
  const double radius = std::min(
      pen.draws.Between(0.46, 0.56) * field.LeastReach(),
      RoomAtCenter(pen, field.yard + field.choke + (field.side_size > 2 ? 12 : 7) * kPace));
  const double summit = 0.52 * radius;
  const bool two_tiers = field.climbs && field.top >= field.floor + 2 && field.sides <= 5 &&
                         0.76 * radius - summit > field.choke + 2 * kPace &&
                         summit > field.sides * (0.25 * field.choke + 2.2 * kPace);
  const double sites = two_tiers ? 0.36 * summit : 0.45 * radius;
  if (sites * 2 * Heading(0.5 / field.sides).x < pen.SiteRadius()) return false;
  AddCenterpiece(pen, &Sketch::uplands, radius);
  for (const int border : pen.Borders()) {
    // Spurs lengthen the way around.
    const Vec2 out = Normalized(pen.Border(border, 0.5)) * (radius * pen.draws.Between(0.75, 0.95));
    if (field.sides == 2) pen.Blob(&Sketch::uplands, out, 0.42 * radius);
  }
  if (two_tiers) AddCenterpiece(pen, &Sketch::summits, summit);
  pen.SitesAt(sites);

  for (const int side : pen.Sides()) {
    const Vec2 axis = Normalized(pen.seats.Hub(side));
    double turn = pen.draws.Between(0.15, 0.3) / field.sides;
    if (pen.draws.Below(2) != 0) turn = -turn;
    for (const double each : {turn, -turn}) {
      pen.Join(side, pen.Ramp(&Sketch::uplands, {}, Turned(axis, Heading(each))), pen.WayRadius());
      if (field.sides > 2) break;
    }
    if (two_tiers)
      pen.Ramp(&Sketch::summits, {}, Turned(axis, Heading(field.sides > 2 ? -turn : turn / 3)));
  }
  JoinFlanks(pen, pen.draws.Between(0.76, 0.84), pen.WayRadius());
  return true;
}

bool DrawLake(Pen& pen) {
  const Playfield& field = pen.field;
  SetWild(pen, 0.14, 0, 0.2);
  pen.sketch.wet_center = true;
  const double radius = std::min(pen.draws.Between(0.42, 0.54) * field.LeastReach(),
                                 RoomAtCenter(pen, field.yard + 6 * kPace));
  if (radius < 8 * kPace) return false;
  AddCenterpiece(pen, &Sketch::waters, radius);
  const double bays =
      field.sides > 4 ? 1.12 * radius / field.LeastReach() : pen.draws.Between(0.54, 0.66);
  for (const int border : pen.Borders()) {
    // A bay between two sides makes the walk around longer.
    const Vec2 shore = pen.Border(border, bays);
    const double width = std::min(0.55, 2.0 / field.sides) * radius;
    pen.Add(&Sketch::waters, pen.Bent({{}, shore * (1 - width / Length(shore))}, 0.15), width);
  }
  for (const int side : pen.Sides()) {
    const Vec2 at = Turned(Normalized(pen.seats.Hub(side)), Heading(pen.draws.Between(-0.1, 0.1)));
    if (field.sides <= 3 && pen.draws.Below(2) == 0)
      pen.Blob(&Sketch::passes, at * (0.4 * radius) + Left(at) * (0.25 * radius), 0.06 * radius);
  }
  const double ring = bays + 0.17;
  pen.Sites(ring);
  for (const int side : pen.Sides()) {
    for (const int border : pen.Flanks(side)) DrawLane(pen, side, border, ring);
  }
  return true;
}

bool DrawIslands(Pen& pen) {
  const Playfield& field = pen.field;
  SetWild(pen, 0.08, 0, 0.24);
  // A few sides have an isle on each border, and many share one in the middle. Two may have both.
  const bool flanking =
      field.sides == 2 ||
      (field.side_size == 1 && (field.sides == 4 || (field.sides == 3 && pen.draws.Below(3) > 0)));
  const bool central = !flanking || (field.sides == 2 && pen.draws.Below(3) == 0);
  pen.sketch.wet_center = !central;
  const double reach = field.LeastReach();
  const double causeway = pen.PassRadius() - 0.4 * kPace;
  const double strait = (field.sides > 4 ? 6.5 : field.sides > 2 ? 10 : 15) * kPace;
  const double share =
      field.sides == 2 ? pen.draws.Between(0.5, 0.64) : pen.draws.Between(0.44, 0.56);
  const double middle = flanking ? 0.11 * reach
                                 : std::max((field.sides > 6 ? 0.22 : 0.28) * reach,
                                            (0.9 + 0.3 * field.sides) * pen.SiteRadius());
  if (flanking) {
    pen.Sites(share);
  } else {
    pen.SitesAt(0.62 * middle);
    AddCenterpiece(pen, &Sketch::passes, middle);
  }
  if (flanking && central) pen.Blob(&Sketch::passes, {}, middle);
  pen.Add(&Sketch::waters, {{}, {}, middle + std::min(strait, 10 * kPace) + 3 * kPace});
  const double isle =
      pen.SiteRadius() + (field.sides == 2 ? pen.draws.Between(7, 12) : 5.5) * kPace;
  for (const int border : pen.Borders()) {
    AddChannel(pen, border, share, strait, 0.08);
    if (!flanking) continue;
    const Vec2 site = pen.Border(border, share);
    pen.Blob(&Sketch::passes, site, isle);
    pen.Blob(&Sketch::waters, site, isle + std::min(strait + 2 * kPace, 15 * kPace));
    if (central) pen.Pass(pen.Bent({site, {}}, 0.14), causeway);
  }

  for (const int base : pen.Bases()) {
    const Vec2 at = pen.seats.bases()[base];
    const double rival = Length(pen.seats.bases()[pen.seats.NearestRival(base)] - at);
    const double radius = std::max(std::min((field.sides == 2 ? 0.27 : 0.21) * rival,
                                            (field.side_size > 1 ? 0.3 : 0.44) * reach),
                                   field.yard + (2 + 0.3 * pen.Expansions()) * field.spawn_radius);
    pen.Blob(&Sketch::lands, at * (field.sides == 2 ? 0.9 : 0.98), radius);
    pen.Add(&Sketch::lands, {at, pen.seats.Hub(pen.seats.SideOf(base)) * 0.8,
                             std::min(0.7 * radius, 1.6 * field.yard)});
  }
  for (const int side : pen.Sides()) {
    for (const int border : pen.Flanks(side)) {
      const Vec2 to = flanking ? pen.Border(border, share) : Vec2{};
      // Causeways that start from one place keep the walks of a large team alike.
      const Vec2 from = field.sides == 2 ? pen.seats.Hub(side) * 0.8
                                         : pen.NearestGate(side, pen.Border(border, share));
      pen.Pass(pen.Bent({from, to}, field.sides > 4 ? 0.07 : 0.16), causeway);
      if (!flanking && field.side_size == 1) break;
    }
  }
  return true;
}

constexpr std::array<StyleRules, 7> kStyles{{
    {MatchStyle::kOpen, "open", DrawOpen, 0.7, 3.6, 4.6, {0.99, 1.6}, {2, 9}, {1, 6}},
    {MatchStyle::kPlateau, "plateau", DrawPlateau, 1, 4.4, 7.6, {0.99, 2.1}, {1, 9}, {1, 6}},
    {MatchStyle::kLanes, "lanes", DrawLanes, 1, 3.6, 4.4, {0.99, 1.4}, {3, 3}, {3, 3}},
    {MatchStyle::kRiver, "river", DrawRiver, 1, 3.6, 4.8, {0.99, 1.8}, {2, 3}, {1, 2}},
    {MatchStyle::kHill, "hill", DrawHill, 1, 3.4, 4.8, {0.99, 1.4}, {3, 9}, {1, 6}},
    {MatchStyle::kLake, "lake", DrawLake, 1, 3.4, 4.8, {0.99, 1.8}, {2, 4}, {1, 3}},
    {MatchStyle::kIslands, "islands", DrawIslands, 0.8, 4.8, 4.4, {0.99, 2.4}, {2, 3}, {1, 2}},
}};

}  // namespace

std::span<const StyleRules> AllStyles() { return kStyles; }

}  // namespace terrace
