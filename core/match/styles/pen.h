// What a style draws with. It draws only the first sides and borders; the pen adds their images.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "core/match/styles/grain.h"
#include "core/match/styles/seats.h"
#include "core/match/styles/sketch.h"

namespace terrace {

class Pen {
 public:
  using Layer = std::vector<Capsule> Sketch::*;
  using Line = std::vector<Vec2>;

  Pen(const Settings& settings, const Playfield& playfield, const Seats& all_seats,
      const Grain& grain, const RampRules& ramps, uint64_t seed);

  const Playfield& field;
  const Seats& seats;
  Draws draws;
  Sketch sketch;

  // Those to draw.
  const std::vector<int>& Sides() const { return sides_; }
  const std::vector<int>& Borders() const { return borders_; }
  const std::vector<int>& Bases() const { return bases_; }
  // The two borders of a side.
  std::array<int, 2> Flanks(int side) const { return {seats.Previous(side), side}; }

  // The place on a border at a share of the way from the centre to the playfield's outline.
  Vec2 Border(int border, double share) const;
  // Where a base's ways start: its spawn, or the foot of its ramp.
  Vec2 Gate(int base) const { return gates_[base]; }
  void SetGate(int base, Vec2 at);
  Vec2 NearestGate(int side, Vec2 p) const;
  int Expansions() const { return match_.expansions; }
  // Half the usual width of a way, and of a pass. Both follow the openness.
  double WayRadius() const;
  double PassRadius() const;
  // The level ground that holds a contested site.
  double SiteRadius() const;

  void Add(Layer layer, const Capsule& outline);
  void Add(Layer layer, const Line& line, double radius);
  // A few overlapping discs that reach about `radius` from `center`.
  void Blob(Layer layer, Vec2 center, double radius);
  // A smooth line through the knots, which bends between them to where the wild land is least in
  // the way. It strays by at most about `bend` times the length of a leg.
  Line Bent(const Line& knots, double bend);

  // Level ground along a line, with a trail that is kept free of objects.
  void Way(const Line& line, double radius) { Link(&Sketch::ways, line, radius); }
  void Pass(const Line& line, double radius) { Link(&Sketch::passes, line, radius); }
  // A bending way from the side's nearest gate.
  Line Join(int side, Vec2 to, double radius);
  // Cuts a ramp where a walk from `inside` along a unit vector leaves an upland or a summit.
  // Returns the place below it.
  Vec2 Ramp(Layer layer, Vec2 inside, Vec2 outward);
  // Puts contested resources on every border, at a share of the way out.
  void Sites(double share);
  // The same at one distance from the centre.
  void SitesAt(double radius);

  // Each base's first expansion is `distance` away, between two angles from the way to the centre,
  // which are in turns. Returns the way to each, for Bases(), or none if one has no room.
  std::optional<Line> FirstExpansions(double distance, double least_turn, double most_turn);

  // Adds what every style has and has not yet drawn: yards, ways within teams, and expansions.
  // None if something has no room.
  std::optional<Sketch> Finish() &&;

 private:
  void Link(Layer layer, const Line& line, double radius);
  void Site(int border, Vec2 near);
  int BaseAt(Vec2 at) const;
  double GapTo(Layer layer, const Capsule& other) const;
  // How much room an expansion would have to spare; negative if it does not fit.
  double RoomForExpansion(int base, Vec2 at) const;
  void AddExpansion(int base, Vec2 at, Vec2 approach);
  bool AddLaterExpansion(int base);

  const MatchSettings& match_;
  const double units_;  // Per metre.
  const double walkway_;
  const Grain& grain_;
  RampRules ramps_;
  std::vector<int> sides_;
  std::vector<int> borders_;
  std::vector<int> bases_;
  std::vector<double> reaches_;  // Per border.
  std::vector<Vec2> gates_;
  std::vector<Vec2> sites_;
  double first_distance_ = 0;  // 0 until the first expansions are placed.
};

}  // namespace terrace
