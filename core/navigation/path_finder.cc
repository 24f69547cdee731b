#include "core/navigation/path_finder.h"

#include <algorithm>
#include <functional>
#include <utility>

namespace terrace {
namespace {

// A walk from gate to gate is on average this much longer than a straight one, and at most about
// kMostZigzag.
constexpr double kZigzag = 1.08;
constexpr double kMostZigzag = 1.25;

// Puts points along a path, so that a corner can move along its legs.
std::vector<Vec2> Subdivide(const std::vector<Vec2>& points) {
  std::vector<Vec2> fine;
  for (size_t i = 0; i + 1 < points.size(); ++i) {
    const Vec2 leg = points[i + 1] - points[i];
    const int steps = 1 + static_cast<int>(Length(leg) / kSpacingUnits);
    for (int step = 0; step < steps; ++step) fine.push_back(points[i] + leg * (1.0 * step / steps));
  }
  fine.push_back(points.back());
  return fine;
}

}  // namespace

PathFinder::PathFinder(const NavMesh& mesh) : mesh_(&mesh), visits_(mesh.EdgeCount()) {}

// Looks close by first, where there nearly always is one.
template <typename Suits>
uint32_t PathFinder::NearestGate(Vec2 at, double reach, Suits suits) {
  for (const double within : {std::min(reach, 0.6 * kSpacingUnits), reach}) {
    mesh_->GatesNear(at, within, gates_);
    for (const uint64_t gate : gates_) {
      if (suits(static_cast<uint32_t>(gate))) return gate;
    }
  }
  return kAbsent;
}

// An agent that stands too close to something first steps away from it.
uint32_t PathFinder::Entry(Vec2 from) {
  const double room = mesh_->clearance();
  const bool cramped = !mesh_->Admits(from, from, room);
  return NearestGate(from, room + 2 * kSpacingUnits, [&](uint32_t gate) {
    return cramped ? mesh_->Sees(from, mesh_->Gate(gate))
                   : mesh_->Admits(from, mesh_->Gate(gate), room);
  });
}

// Moves `to` onto the gate if the agent has to stop short.
uint32_t PathFinder::Exit(uint32_t region, Vec2& to, double reach) {
  const double room = mesh_->clearance();
  if (mesh_->Admits(to, to, room)) {
    const uint32_t exit = NearestGate(to, room + 2 * kSpacingUnits, [&](uint32_t gate) {
      return mesh_->RegionOf(gate / 3) == region && mesh_->Admits(mesh_->Gate(gate), to, room);
    });
    if (exit != kAbsent) return exit;
  }
  const uint32_t exit = NearestGate(to, reach, [&](uint32_t gate) {
    return mesh_->RegionOf(gate / 3) == region && mesh_->Sees(mesh_->Gate(gate), to);
  });
  if (exit != kAbsent) to = mesh_->Gate(exit);
  return exit;
}

uint32_t PathFinder::RegionAt(Vec2 at) {
  const uint32_t gate = Entry(at);
  return gate == kAbsent ? 0 : mesh_->RegionOf(gate / 3);
}

bool PathFinder::Reaches(uint32_t region, Vec2 to, double reach) {
  return Exit(region, to, reach) != kAbsent;
}

// A*. Costs are whole units and ties go to the lesser edge, so every heap gives the same order.
// Returns true as soon as `arrive` does.
template <typename Estimate, typename Arrive>
bool PathFinder::Search(uint32_t start, double limit, Estimate estimate, Arrive arrive) {
  if (++search_ == 0) {
    std::fill(visits_.begin(), visits_.end(), Visit{});
    search_ = 1;
  }
  visits_[start] = {search_, 0, kAbsent};
  queue_.assign(1, start);
  while (!queue_.empty()) {
    std::pop_heap(queue_.begin(), queue_.end(), std::greater());
    const auto gate = static_cast<uint32_t>(queue_.back());
    queue_.pop_back();
    if (std::exchange(visits_[gate].done, true)) continue;
    if (arrive(gate)) return true;
    const Vec2 here = mesh_->Gate(gate);
    const uint32_t twin = mesh_->Twin(gate);
    for (const uint32_t edge :
         {NextEdge(gate), PreviousEdge(gate), NextEdge(twin), PreviousEdge(twin)}) {
      if (!mesh_->IsOpen(edge)) continue;
      const uint32_t next = std::min(edge, mesh_->Twin(edge));
      Visit& visit = visits_[next];
      if (visit.search == search_ && visit.done) continue;
      const Vec2 there = mesh_->Gate(edge);
      const std::optional<Vec2> bend = mesh_->Bend(edge / 3 == gate / 3 ? gate : twin, edge);
      const double way = bend ? Length(*bend - here) + Length(there - *bend) : Length(there - here);
      const uint32_t cost = visits_[gate].cost + static_cast<uint32_t>(way);
      if (visit.search == search_ && visit.cost <= cost) continue;
      const double total = cost + estimate(there);
      if (total > limit) continue;
      visit = {search_, cost, gate};
      queue_.push_back(static_cast<uint64_t>(total) << 32 | next);
      std::push_heap(queue_.begin(), queue_.end(), std::greater());
    }
  }
  return false;
}

// Where the last search's way to a gate bends, if it does.
std::optional<Vec2> PathFinder::BendBefore(uint32_t gate) const {
  const uint32_t previous = visits_[gate].previous;
  if (previous == kAbsent) return std::nullopt;
  for (const uint32_t to : {gate, mesh_->Twin(gate)}) {
    for (const uint32_t from : {previous, mesh_->Twin(previous)}) {
      if (from / 3 == to / 3) return mesh_->Bend(from, to);
    }
  }
  return std::nullopt;
}

// From each corner, skips to a far point that the agent can walk straight to.
void PathFinder::PullTight(std::vector<Vec2>& points) const {
  size_t kept = 1;
  for (size_t from = 0; from + 1 < points.size();) {
    size_t near = from + 1;
    size_t far = points.size();
    const Vec2 corner = points[from];
    for (size_t stride = 4; near + 1 < far; stride *= 2) {
      const size_t probe =
          far == points.size() ? std::min(near + stride, far - 1) : (near + far) / 2;
      (mesh_->Admits(corner, points[probe], mesh_->clearance()) ? near : far) = probe;
    }
    points[kept++] = points[from = near];
  }
  points.resize(kept);
}

std::optional<Path> PathFinder::Find(Vec2 from, Vec2 to, const PathLimits& limits) {
  const uint32_t start = Entry(from);
  if (start == kAbsent) return std::nullopt;
  const uint32_t goal = Exit(mesh_->RegionOf(start / 3), to, limits.reach);
  if (goal == kAbsent) return std::nullopt;
  if (mesh_->Admits(from, to, mesh_->clearance())) return Path{{from, to}, Length(to - from)};

  const Vec2 aim = mesh_->Gate(goal);
  if (!Search(
          start, kMostZigzag * limits.length + 2 * kSpacingUnits,
          [aim](Vec2 at) { return kZigzag * Length(aim - at); },
          [goal](uint32_t gate) { return gate == goal; })) {
    return std::nullopt;
  }
  Path path{{to}};
  for (uint32_t gate = goal; gate != kAbsent; gate = visits_[gate].previous) {
    path.points.push_back(mesh_->Gate(gate));
    if (const std::optional<Vec2> bend = BendBefore(gate)) path.points.push_back(*bend);
  }
  path.points.push_back(from);
  PullTight(path.points);
  std::reverse(path.points.begin(), path.points.end());
  path.points = Subdivide(path.points);
  PullTight(path.points);
  for (size_t i = 1; i < path.points.size(); ++i) {
    path.length += Length(path.points[i] - path.points[i - 1]);
  }
  return path;
}

std::vector<PathFinder::Reached> PathFinder::Flood(Vec2 from, double limit) {
  std::vector<Reached> reached;
  const uint32_t start = Entry(from);
  if (start == kAbsent) return reached;
  Search(
      start, limit, [](Vec2) { return 0.0; },
      [&](uint32_t gate) {
        reached.push_back({mesh_->Gate(gate), static_cast<double>(visits_[gate].cost)});
        return false;
      });
  return reached;
}

}  // namespace terrace
