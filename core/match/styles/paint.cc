// Each layer of a sketch becomes a signed distance, negative within its outlines. Noise is added to
// those distances, which makes the outlines ragged, and the levels follow from them:
//
//    floor + 2                                       ____
//    floor + 1                 _________           _|    |_
//    floor          __________|  upland |_________|  rock  |____
//    shore       __|
//    water  ____|
#include "core/match/styles/paint.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/match/styles/grading.h"
#include "core/match/styles/walk_grid.h"
#include "core/shapes/shape_rules.h"

namespace terrace {
namespace {

// In nodes.
constexpr size_t kMostCrumb = 80;
// Stands for the distance of a node that no outline is within reach of.
constexpr float kOutOfReach = 1e9;

Raster<float> DistancesTo(const RasterFrame& frame, std::span<const Capsule> outlines,
                          double reach) {
  Raster<float> distances(frame, kOutOfReach);
  for (const Capsule& outline : outlines) {
    const Vec2 along = outline.b - outline.a;
    const Vec2 per_length = along * (1 / std::max(Dot(along, along), 1.0));
    frame.ForEachNear(outline.a, outline.b, outline.radius + reach, [&](int node, Vec2 p) {
      const Vec2 from = p - outline.a;
      const Vec2 gap = from - along * std::min(std::max(Dot(from, per_length), 0.0), 1.0);
      distances[node] = std::min(distances[node], static_cast<float>(Length(gap) - outline.radius));
    });
  }
  return distances;
}

class Painter {
 public:
  Painter(const Playfield& field, const Grain& grain, const Sketch& sketch, PaintedLand& land)
      : field_(field),
        grain_(grain),
        sketch_(sketch),
        frame_(grain.rag),
        levels_(land.levels),
        shades_(land.shades),
        rock_(frame_, 0),
        water_(frame_, 0),
        kept_(frame_, 0),
        flooded_(frame_, 0),
        upland_(DistancesTo(frame_, sketch.uplands, 2 * field.choke + 14 * kPace)) {}

  // Finds how far each node is from rock, from water and from upland.
  void Outline() {
    const auto distances = [&](const std::vector<Capsule>& layer, double paces) {
      return DistancesTo(frame_, layer, paces * kPace);
    };
    const Raster<float> ways = distances(sketch_.ways, sketch_.crags < 1 ? 8 : 11);
    const Raster<float> lands = distances(sketch_.lands, 20);
    const Raster<float> ridges = distances(sketch_.ridges, 7);
    const Raster<float> waters = distances(sketch_.waters, 9);
    const Raster<float> passes = distances(sketch_.passes, 12);
    const double crags = grain_.WildQuantile(1 - sketch_.crags);
    const double ponds = grain_.WildQuantile(sketch_.ponds);
    const bool islands = !sketch_.lands.empty();
    const double fringe = (islands && !field_.sea ? 11 : 4.5) * kPace;
    frame_.ForEach([&](int node, Vec2 p) {
      const double rag = kRag * grain_.rag[node];
      const double swell = grain_.swell[node];
      double rock = (crags - grain_.wild[node]) * grain_.wild_run + 0.7 * rag;
      double water = (grain_.wild[node] - ponds) * grain_.wild_run + 0.7 * rag;
      // What must stay level only ever grows.
      double kept = kOutOfReach;
      const auto keep = [&](const Raster<float>& layer, double margin) {
        const double gap = layer[node] - margin;
        rock = std::max(rock, -gap);
        water = std::max(water, 2.1 * kSpread - gap);
        kept = std::min(kept, gap);
      };
      const double growth = std::max(kRag + 0.8 * rag + 0.5 * kPace * swell, 0.0);

      const double edge = field_.Inset(p) - fringe + (field_.round ? 4.2 : 3) * kPace * swell + rag;
      double& beyond = field_.sea || islands ? water : rock;
      beyond = std::min(beyond, edge);
      keep(ways, growth);
      if (islands) water = std::min(water, 1.5 * (rag + kPace * swell) - lands[node]);
      rock = std::min(rock, ridges[node] + 0.7 * rag);
      water = std::min(water, waters[node] - 0.8 * rag - 0.7 * kPace * swell);
      // A way that a ridge or water cuts into may have to be closed.
      kept = std::max(kept, field_.choke + 3 * kPace - std::min(ridges[node], waters[node]));
      flooded_[node] = water < 0 ? 1 : 0;
      // A causeway keeps a steadier width than a way over land.
      keep(passes, (water < 0 ? 0.25 : 0.5) * growth);
      // An upland that would leave only a slit along the edge of the map reaches that edge.
      const double slit =
          field_.sea ? 0 : std::max(field_.choke + 3 * kPace - field_.Inland(p), 0.0);
      upland_[node] += static_cast<float>(kUplandRag * grain_.rag[node] - slit);
      keep(upland_, field_.choke + 2 * kPace + growth);
      if (field_.sea) water = std::min(water, field_.Inland(p) - field_.floor * kStepRun);
      if (!field_.climbs) {
        // With no ramps, an upland is a ring of cliffs.
        const double ring = std::abs(upland_[node] - kPace) - 2 * kPace;
        rock = std::min(rock, std::max<double>(ring, -passes[node]));
        upland_[node] = kOutOfReach;
      }
      rock_[node] = static_cast<float>(rock);
      water_[node] = static_cast<float>(water);
      kept_[node] = static_cast<float>(kept);
    });
  }

  // Takes away crags and ponds that are too small to be more than a few faces.
  void SweepCrumbs() {
    SweepCrumbs(rock_, 1.4 * kPace);
    SweepCrumbs(water_, 1.7 * kShoreRun);
  }

  void SetLevels() {
    const Raster<float> summits = DistancesTo(frame_, sketch_.summits, 7 * kPace);
    const double floor = field_.floor;
    const double cliff_run = field_.climbs ? kCliffRun : kCliffRun / 2;
    levels_ = Raster<float>(frame_, 0);
    frame_.ForEach([&](int node, Vec2 p) {
      const double rag = grain_.rag[node];
      const double swell = grain_.swell[node];
      // Mountains beyond the playfield rise higher than the crags within it.
      const double beyond = rock_[node] < 0 ? std::max(-field_.Inset(p), 0.0) / (9 * kPace) : 0;
      const double most = std::max(1.0, sketch_.crag_rise + std::min(beyond, 1.5) + 0.45 * swell +
                                            0.25 * rag + 0.3 * grain_.wild[node] - 0.3);
      const auto tier = [](double gap) { return std::clamp(0.5 - gap / kShoreRun, 0.0, 1.0); };
      const double rise = std::max(std::clamp(0.5 - rock_[node] / cliff_run, 0.0, most),
                                   tier(upland_[node]) + tier(summits[node] + kUplandRag * rag));
      const double beach = kShoreRun * (flooded_[node] != 0 && kept_[node] < 4 * kPace
                                            ? 0.8
                                            : std::clamp(0.9 + 0.4 * swell, 0.85, 1.8));
      const double bank = water_[node] / (water_[node] < 0 ? beach : kShoreRun);
      const double level = std::min({floor + 0.5 + rise, floor + bank, field_.top + 0.9});
      levels_[node] = static_cast<float>(std::max(level, -4.0));
    });
  }

  // Where two neighbouring nodes are nearest to obstacles on opposite sides, they are in a gap. A
  // narrow one is widened if the sketch wants level ground there, and otherwise closed.
  void MendNarrowGaps() {
    Raster<uint8_t> free(frame_, 0);
    frame_.ForEach([&](int node, Vec2 p) {
      free[node] =
          field_.Inland(p) > 0 && static_cast<int>(levels_[node] + 8) == field_.floor + 8 ? 1 : 0;
    });
    const Raster<Point> steps = StepsToBlocked(free);
    const double widest = field_.choke + 3 * frame_.cell;
    std::vector<std::pair<Capsule, bool>> plugs;
    std::vector<Vec2> narrows;
    frame_.ForEach([&](int node, Vec2 p) {
      const Vec2 one = ToVec2(steps[node]) * frame_.cell;
      if (free[node] == 0 || Dot(one, one) > 0.4 * widest * widest) return;
      for (const Point to : {Point{1, 0}, Point{0, 1}, Point{-1, 0}, Point{0, -1}}) {
        const Vec2 other = ToVec2(to + steps[node + to.z * frame_.columns + to.x]) * frame_.cell;
        if (Dot(one, other) >= 0 || Dot(one, other) > -0.5 * Length(one) * Length(other)) continue;
        const int a = frame_.Nearest(p + one);
        const int b = frame_.Nearest(p + other);
        if (Length(one - other) - DepthOf(a) - DepthOf(b) > field_.choke + 0.3 * kPace) continue;
        // A notch leads nowhere.
        const Vec2 middle = p + (one + other) * 0.5;
        const Vec2 through = Normalized(Left(one - other)) * (2 * frame_.cell);
        if (free[frame_.Nearest(middle + through)] == 0 ||
            free[frame_.Nearest(middle - through)] == 0)
          continue;
        // No cliff can stand on a shore.
        const bool wet = std::min(levels_[a], levels_[b]) < field_.floor;
        if (kept_[node] < kPace) {
          narrows.push_back(middle);
        } else {
          plugs.push_back({{p + one, p + other, (wet ? 1.3 : 2.4) * kPace}, wet});
        }
        return;
      }
    });
    for (const auto& [plug, wet] : plugs) Plug(plug, wet);
    for (const Vec2 at : narrows) GradeDisc(at, field_.choke / 2, field_.floor, levels_);
  }

  // Water deepens slowly, so that its colours show the way to the shore.
  void Sink() {
    const double shore = field_.shore;
    const double depth = std::min(1.0, shore / 3.5);
    frame_.ForEach([&](int node, Vec2 p) {
      double level = levels_[node];
      if (level < shore) level = std::max(shore - (shore - level) * depth, 0.0);
      if (field_.sea) level = std::min(level, std::max(field_.Inland(p), 0.0) / kStepRun);
      levels_[node] = static_cast<float>(level);
    });
  }

  // Trails are at the low end of their level's band, and woods and rock at the high end.
  void SetShades() {
    const Raster<float> trails =
        DistancesTo(frame_, sketch_.trails, sketch_.waters.empty() ? 0 : 2 * kPace);
    // A straight line that is near enough to the quantiles of a bell curve.
    const double woods = 1.55 - 3.4 * sketch_.woods;
    shades_ = Raster<float>(frame_, 0);
    frame_.ForEach([&](int node, Vec2) {
      const double rag = grain_.rag[node];
      const double swell = grain_.swell[node];
      double shade = std::clamp(0.42 - 0.09 * swell + 0.05 * rag, 0.25, 0.62);
      const double wooded = Smoothstep(0.5 + 1.6 * (0.3 * rag - swell - woods)) *
                            Smoothstep(0.7 + kept_[node] / (2 * kPace));
      const double rocky = Smoothstep(0.9 - rock_[node] / (3 * kPace));
      shade += (0.88 + 0.05 * std::clamp(rag, -2.0, 2.0) - shade) *
               std::max(wooded, rocky * (upland_[node] > 0 ? 1 : 0));
      // A causeway is trodden from side to side.
      const double trail = trails[node] - (flooded_[node] != 0 ? 2.5 * kPace : 0);
      const double trodden = Smoothstep(-trail / (0.5 * field_.choke) * (1 + 0.25 * rag)) *
                             Smoothstep(rock_[node] / kPace);
      shades_[node] = static_cast<float>(shade + (0.03 - shade) * trodden);
    });
  }

 private:
  void SweepCrumbs(Raster<float>& obstacle, double least_depth) const {
    Raster<uint8_t> unseen(frame_, 0);
    for (size_t node = 0; node < frame_.Count(); ++node) unseen[node] = obstacle[node] < 0 ? 1 : 0;
    Fence(unseen);
    std::vector<int> piece;
    for (int first = 0; first < static_cast<int>(frame_.Count()); ++first) {
      if (std::exchange(unseen[first], 0) == 0) continue;
      piece = {first};
      float deepest = 0;
      // The list grows as it is read.
      for (size_t next = 0; next < piece.size(); ++next) {
        deepest = std::min(deepest, obstacle[piece[next]]);
        for (const int step : {1, -1, frame_.columns, -frame_.columns}) {
          if (std::exchange(unseen[piece[next] + step], 0) != 0)
            piece.push_back(piece[next] + step);
        }
      }
      if (-deepest > least_depth || piece.size() > kMostCrumb) continue;
      for (const int node : piece) obstacle[node] = kShoreRun;
    }
  }

  // How far a node that is not on the floor lies within its obstacle. A shore takes some floor too.
  double DepthOf(int node) const {
    const double level = levels_[node] - field_.floor;
    if (level >= 1) return std::min((level - 1) * kCliffRun, frame_.cell);
    if (level < 0) return std::min(-level * kShoreRun, frame_.cell) + 1.3 * kSpread;
    return std::max(-field_.Inland(frame_.At(node)), 0.0);
  }

  void Plug(const Capsule& plug, bool wet) {
    frame_.ForEachNear(plug.a, plug.b, plug.radius + frame_.cell, [&](int node, Vec2 p) {
      const double gap = std::max<double>(plug.GapTo(p), -kept_[node]);
      double level = levels_[node];
      if (wet && gap < kShoreRun / 2) level = std::min(level, field_.floor + gap / kShoreRun);
      if (!wet && level >= field_.floor) {
        level = std::max(level, field_.floor + std::min(1 - gap / kCliffRun, 1.5));
        rock_[node] = std::min(rock_[node], static_cast<float>(gap));
      }
      levels_[node] = static_cast<float>(level);
    });
  }

  const Playfield& field_;
  const Grain& grain_;
  const Sketch& sketch_;
  const RasterFrame frame_;
  Raster<float>& levels_;
  Raster<float>& shades_;
  // The floats are signed distances: to rock, to the top of a shore, to ground that must stay
  // level, and to upland.
  Raster<float> rock_;
  Raster<float> water_;
  Raster<float> kept_;
  Raster<uint8_t> flooded_;  // Whether it would be water, but for a pass.
  Raster<float> upland_;
};

}  // namespace

void Paint(const Playfield& field, const Grain& grain, const Sketch& sketch,
           std::span<const Vec2> spawns, PaintedLand& land) {
  Painter painter(field, grain, sketch, land);
  painter.Outline();
  painter.SweepCrumbs();
  painter.SetLevels();
  painter.MendNarrowGaps();
  GradeRamps(sketch.works.ramps, land.levels);
  GradeYards(field, grain, sketch.works, spawns, land.levels);
  painter.Sink();
  painter.SetShades();
}

Raster<uint8_t> PaintedTolls(const Sketch& sketch, const PaintedLand& land) {
  const Raster<float>& levels = land.levels;
  Raster<uint8_t> tolls(levels, 0);
  const int columns = levels.columns;
  for (int node = columns; node + columns < static_cast<int>(levels.Count()); ++node) {
    const auto is_level = [&](int step) {
      return static_cast<int>(levels[node + step]) == static_cast<int>(levels[node]);
    };
    tolls[node] = is_level(1) && is_level(-1) && is_level(columns) && is_level(-columns) ? 1 : 0;
  }
  for (const PlannedRamp& planned : sketch.works.ramps) {
    const Ramp& ramp = planned.ramp;
    tolls.ForEachNear(ramp.center, ramp.center, ramp.half_length + ramp.apron + ramp.half_width,
                      [&](int node, Vec2 p) { tolls[node] |= Touches(ramp, p, 0) ? 1 : 0; });
  }
  Fence(tolls);
  return tolls;
}

}  // namespace terrace
