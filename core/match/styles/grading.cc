#include "core/match/styles/grading.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "core/match/report.h"

namespace terrace {
namespace {

// Brings ground to `level` if `gap` is negative, and otherwise as near to it as a slope allows.
void Hold(float& ground, double level, double gap) {
  const double slack = std::max(gap, 0.0) / kShoreRun;
  ground = static_cast<float>(std::clamp<double>(ground, level + 0.5 - slack, level + 0.5 + slack));
}

Capsule GroundOf(const Ramp& ramp) {
  const Vec2 reach = ramp.uphill * (ramp.half_length + ramp.apron);
  return {ramp.center - reach, ramp.center + reach, ramp.half_width + 1.5 * kPace};
}

// In cells: the ground on `level` that joins a spawn, as far out as building room counts.
double PaintedRoom(const Playfield& field, const Raster<float>& levels, Vec2 spawn, int level) {
  const double radius = kRoomRadii * field.spawn_radius;
  std::vector<bool> seen(levels.Count());
  std::vector<int> open{levels.Nearest(spawn)};
  seen[open[0]] = true;
  double room = 0;
  while (!open.empty()) {
    const int node = open.back();
    open.pop_back();
    ++room;
    for (const int next : {node + 1, node - 1, node + levels.columns, node - levels.columns}) {
      const Vec2 p = levels.At(next);
      if (seen[next] || Dot(p - spawn, p - spawn) > radius * radius || field.Inland(p) <= 0)
        continue;
      const bool higher = levels[next] >= static_cast<float>(level + 1);
      if (higher || levels[next] < static_cast<float>(level)) {
        // The wall lies between the two nodes, and the lower side spreads.
        const double wall =
            (level + (higher ? 1 : 0) - double{levels[node]}) / (levels[next] - levels[node]);
        room += wall - 0.5 + (higher ? 0.3 : -0.3);
        continue;
      }
      seen[next] = true;
      open.push_back(next);
    }
  }
  return room;
}

// Adds about `cells` to the level ground around a spawn and its images, as near to it as they fit.
void GrowYard(const Playfield& field, const Grain& grain, const RoadPlan& works, Vec2 spawn,
              double cells, Raster<float>& levels) {
  const int level = works.spawn_level;
  // How far out a node is, by a ragged measure. The ground beside a ramp must stay as it is.
  const auto distance = [&](int node, Vec2 p, Vec2 from) {
    const auto is_near = [p](const PlannedRamp& each) { return GroundOf(each.ramp).GapTo(p) < 0; };
    return std::ranges::any_of(works.ramps, is_near) ? 1e9
                                                     : Length(p - from) + kPace * grain.rag[node];
  };
  const double radius = kRoomRadii * field.spawn_radius;
  std::vector<double> rough;
  levels.ForEachNear(spawn, spawn, radius, [&](int node, Vec2 p) {
    if (std::floor(levels[node]) != static_cast<float>(level) && field.Inland(p) > 0) {
      rough.push_back(std::min(distance(node, p, spawn), radius));
    }
  });
  if (rough.empty()) return;
  std::sort(rough.begin(), rough.end());
  const double reach =
      rough[std::min(static_cast<size_t>(cells), rough.size() - 1)] - 0.5 * kShoreRun;
  for (int image = 0; image < field.symmetry.Count(); ++image) {
    const Vec2 at = field.symmetry.Of(image, spawn);
    levels.ForEachNear(at, at, reach + 8 * kPace, [&](int node, Vec2 p) {
      if (levels[node] != static_cast<float>(level + 0.5))
        Hold(levels[node], level, distance(node, p, at) - reach);
    });
  }
}

}  // namespace

void GradeDisc(Vec2 center, double radius, int level, Raster<float>& levels) {
  levels.ForEachNear(center, center, radius + 2 * kShoreRun, [&](int node, Vec2 p) {
    const bool lower = levels[node] < static_cast<float>(level);
    Hold(levels[node], level, Length(p - center) - radius - (lower ? kSpread / 2 : 0));
  });
}

void GradeRamps(std::span<const PlannedRamp> ramps, Raster<float>& levels) {
  for (const PlannedRamp& planned : ramps) {
    const Ramp& ramp = planned.ramp;
    const Capsule ground = GroundOf(ramp);
    levels.ForEachNear(ground.a, ground.b, ground.radius + 6 * kPace, [&](int node, Vec2 p) {
      const double uphill = ramp.Local(p).z + kSpread / 2;
      Hold(levels[node], ramp.foot_level + std::clamp(0.5 + uphill / kShoreRun, 0.0, 1.0),
           ground.GapTo(p));
    });
  }
}

void GradeYards(const Playfield& field, const Grain& grain, const RoadPlan& works,
                std::span<const Vec2> spawns, Raster<float>& levels) {
  constexpr int kRounds = 3;
  for (const Vec2 spawn : spawns)
    GradeDisc(spawn, field.spawn_radius + 1.5 * kPace, works.spawn_level, levels);
  const std::vector<int> originals = field.symmetry.Originals({spawns.begin(), spawns.end()});
  for (int round = 0; round < kRounds && originals.size() > 1; ++round) {
    std::vector<double> rooms;
    rooms.reserve(originals.size());
    for (const int player : originals)
      rooms.push_back(PaintedRoom(field, levels, spawns[player], works.spawn_level));
    const double wanted = 0.985 * std::ranges::max(rooms);
    if (std::ranges::min(rooms) > 0.985 * wanted) return;
    for (size_t i = 0; i < originals.size(); ++i) {
      if (rooms[i] < 0.985 * wanted)
        GrowYard(field, grain, works, spawns[originals[i]], wanted - rooms[i], levels);
    }
  }
}

}  // namespace terrace
