#include "core/match/styles/routes.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <utility>

#include "core/match/report.h"
#include "core/match/styles/walk_grid.h"

namespace terrace {
namespace {

// Walks are dearer near walls, so routes keep to the middle of the ground that they cross.
Raster<uint8_t> MeshTolls(const Playfield& field, const NavMesh& mesh, const Obstacles& objects) {
  Raster<uint8_t> tolls(RasterFrame(field.map_half, kPace), 1);
  // With this much room at both of its ends, the agent can take even a slanting step.
  const double room = Length({mesh.clearance(), 0.71 * tolls.cell});
  const auto mark = [&](const Capsule& obstacle, double apart, uint8_t toll) {
    tolls.ForEachNear(obstacle.a, obstacle.b, apart, [&](int node, Vec2 p) {
      const bool near = SquaredDistanceToSegment(p, obstacle.a, obstacle.b) < apart * apart;
      tolls[node] = near && tolls[node] != 0 ? toll : tolls[node];
    });
  };
  for (const Capsule& wall : mesh.walls().capsules()) mark(wall, room, 0);
  Fence(tolls);
  const Raster<Point> steps = StepsToBlocked(tolls);
  for (size_t node = 0; node < tolls.Count(); ++node) {
    const int64_t squared = SquaredLength(steps[node]);
    if (squared > 0) tolls[node] = squared < 2 ? 8 : squared < 5 ? 5 : squared < 14 ? 3 : 2;
  }
  for (const Capsule& object : objects.capsules()) {
    mark(object, object.radius + room + kPace / 4, WalkGrid::kMostToll);
  }
  return tolls;
}

// Per spawn, the delay with which all sides reach the centre together. Without it, a side that is
// a few steps late would meet no neighbour there, and lose that route.
std::vector<uint32_t> DelaysToCenter(const Playfield& field, const Raster<uint8_t>& tolls,
                                     std::span<const Vec2> spawns) {
  const WalkGrid walks(tolls, std::array{Vec2{}}, spawns);
  std::vector<uint32_t> costs(field.sides, UINT32_MAX);
  for (size_t player = 0; player < spawns.size(); ++player) {
    uint32_t& cost = costs[player / field.side_size];
    cost = std::min(cost, walks.CostOf(tolls.Nearest(spawns[player])));
  }
  const auto [least, most] = std::ranges::minmax(costs);
  std::vector<uint32_t> delays;
  for (size_t player = 0; player < spawns.size() && most < UINT32_MAX; ++player) {
    delays.push_back(std::min(most - costs[player / field.side_size], least / 4));
  }
  return delays;
}

// Two neighbouring nodes that different sides reach first.
struct Meeting {
  uint32_t cost = 0;
  int node = 0;  // Of the lesser side.
  int other = 0;

  auto operator<=>(const Meeting&) const = default;
};

// The cheapest meeting of each stretch of the front between two sides.
std::vector<Meeting> Stretches(const RasterFrame& frame, std::vector<Meeting> front) {
  std::sort(front.begin(), front.end());
  std::vector<Vec2> places;
  places.reserve(front.size());
  for (const Meeting& meeting : front) places.push_back(frame.At(meeting.node));
  std::vector<Meeting> cheapest;
  std::vector<uint8_t> taken(front.size());
  std::vector<size_t> open;
  const double near = 2.5 * frame.cell;
  for (size_t first = 0; first < front.size(); ++first) {
    if (std::exchange(taken[first], 1) != 0) continue;
    cheapest.push_back(front[first]);
    for (open = {first}; !open.empty();) {
      const Vec2 at = places[open.back()];
      open.pop_back();
      for (size_t next = first; next < front.size(); ++next) {
        if (taken[next] != 0 || Dot(places[next] - at, places[next] - at) > near * near) continue;
        taken[next] = 1;
        open.push_back(next);
      }
    }
  }
  return cheapest;
}

// Douglas and Peucker's simplification. `admits` takes a leg, and the point farthest from it.
// Appends the points after `first`. False if even a single step is barred.
template <typename Admits>
bool Simplify(const std::vector<Vec2>& fine, size_t first, size_t last, const Admits& admits,
              std::vector<Vec2>& points) {
  size_t farthest = (first + last) / 2;
  double most = 0;
  for (size_t i = first + 1; i < last; ++i) {
    const double squared = SquaredDistanceToSegment(fine[i], fine[first], fine[last]);
    if (squared > most) farthest = i;
    most = std::max(most, squared);
  }
  if (admits(fine[first], fine[last], fine[farthest])) {
    points.push_back(fine[last]);
    return true;
  }
  return last > first + 1 && Simplify(fine, first, farthest, admits, points) &&
         Simplify(fine, farthest, last, admits, points);
}

Vec2 NearestOn(const Capsule& wall, Vec2 p) {
  return wall.a + (wall.b - wall.a) * NearestShare(p, wall.a, wall.b);
}

bool Crosses(const std::vector<Vec2>& line, Vec2 a, Vec2 b) {
  bool odd = false;
  for (size_t i = 1; i < line.size(); ++i) {
    odd ^= (Cross(b - a, line[i - 1] - a) > 0) != (Cross(b - a, line[i] - a) > 0) &&
           (Cross(line[i] - line[i - 1], a - line[i]) > 0) !=
               (Cross(line[i] - line[i - 1], b - line[i]) > 0);
  }
  return odd;
}

// The shortest line from a wall on the left to one on the right that crosses the route, beside the
// points from `first` to `end`. None if it would be `widest` or longer.
std::optional<Capsule> NarrowestAcross(const Obstacles& walls, const std::vector<Vec2>& fine,
                                       size_t first, size_t end, double widest) {
  std::optional<Capsule> narrowest;
  for (size_t i = std::max<size_t>(first, 2); i < end && i + 2 < fine.size(); i += 2) {
    const Vec2 at = fine[i];
    const Vec2 ahead = fine[i + 2] - fine[i - 2];
    std::array<const Capsule*, 2> nearest{};
    std::array<double, 2> least{widest * widest, widest * widest};
    walls.ForEachIn(BoxAround(at, at, 0.8 * widest), [&](const Capsule& wall) {
      const Vec2 gap = (wall.a + wall.b) * 0.5 - at;
      const int hand = Cross(ahead, gap) > 0 ? 0 : 1;
      if (Dot(gap, gap) < least[hand]) nearest[hand] = &wall;
      least[hand] = std::min(least[hand], Dot(gap, gap));
    });
    if (nearest[0] == nullptr || nearest[1] == nullptr) continue;
    Vec2 left = NearestOn(*nearest[0], at);
    Vec2 right;
    for (int step = 0; step < 2; ++step)
      left = NearestOn(*nearest[0], right = NearestOn(*nearest[1], left));
    if (Length(right - left) >= widest || !Crosses(fine, left, right)) continue;
    widest = Length(right - left);
    narrowest = Capsule{left, right};
  }
  return narrowest;
}

}  // namespace

FoundRoutes FindRoutes(const Playfield& field, const Seats& seats, int players, bool wet_center,
                       const NavMesh& mesh, const Obstacles& objects) {
  const Raster<uint8_t> tolls = MeshTolls(field, mesh, objects);
  const std::span<const Vec2> spawns = std::span(seats.bases()).first(players);
  const bool hub = field.sides > 2 && !wet_center;
  const WalkGrid walks(tolls, spawns, {},
                       hub ? DelaysToCenter(field, tolls, spawns) : std::vector<uint32_t>());
  FoundRoutes found;
  for (int side = 0; side < players / field.side_size; ++side)
    found.nearest_to_center.push_back(seats.Of(side)[0]);
  std::vector<std::vector<Meeting>> fronts(field.sides * field.sides);
  tolls.ForEach([&](int node, Vec2 p) {
    const int source = walks.SourceOf(node);
    if (source < 0) return;
    const int side = seats.SideOf(source);
    Vec2& nearest = found.nearest_to_center[side];
    if (Dot(p, p) < Dot(nearest, nearest) && tolls[node] <= 5) nearest = p;
    for (const int next : {node + 1, node + tolls.columns}) {
      if (walks.SourceOf(next) < 0 || walks.SourceOf(next) == source) continue;
      const int other = seats.SideOf(walks.SourceOf(next));
      const uint32_t cost = walks.CostOf(node) + walks.CostOf(next);
      if (side < other) fronts[side * field.sides + other].push_back({cost, node, next});
      if (side > other) fronts[other * field.sides + side].push_back({cost, next, node});
    }
  });

  // A leg may stray far from the grid's walk only if no wall lies between the two.
  const auto admits = [&](Vec2 from, Vec2 to, Vec2 farthest) {
    const double stray = std::sqrt(SquaredDistanceToSegment(farthest, from, to));
    if (stray < 1.2 * kPace)
      return mesh.Admits(from, to, mesh.clearance()) && objects.Admit(from, to, mesh.clearance());
    return stray < 12 * kPace && mesh.Admits(farthest, farthest, 1.5 * stray) &&
           mesh.Admits(from, to, 0.45 * field.choke) && objects.Admit(from, to, mesh.clearance());
  };
  for (int pair = 0; pair < static_cast<int>(fronts.size()); ++pair) {
    const int side = pair / field.sides;
    const int other = pair % field.sides;
    if (seats.Next(side) != other && seats.Next(other) != side) continue;
    for (const Meeting& meeting : Stretches(tolls, std::move(fronts[pair]))) {
      FoundRoute route{.from = walks.SourceOf(meeting.node),
                       .to = walks.SourceOf(meeting.other),
                       .width = kRoomRadii * field.spawn_radius};
      std::vector<Vec2> fine = walks.WayBack(meeting.node);
      fine.push_back(spawns[route.from]);
      std::reverse(fine.begin(), fine.end());
      const size_t middle = fine.size();
      for (const Vec2 p : walks.WayBack(meeting.other)) fine.push_back(p);
      fine.push_back(spawns[route.to]);
      std::vector<Vec2>& points = route.path.points = {fine.front()};
      if (!Simplify(fine, 0, fine.size() - 1, admits, points)) continue;
      for (size_t i = 1; i < points.size(); ++i)
        route.path.length += Length(points[i] - points[i - 1]);

      const double widest = route.width = std::max(route.width, 2 * field.choke);
      for (const auto& [first, end] : {std::pair(size_t{0}, middle), {middle, fine.size()}}) {
        const std::optional<Capsule> choke =
            NarrowestAcross(mesh.walls(), fine, first, end, widest);
        if (!choke) continue;
        route.width = std::min(route.width, Length(choke->b - choke->a));
        route.chokes.push_back(*choke);
      }
      found.routes.push_back(std::move(route));
    }
  }
  return found;
}

}  // namespace terrace
