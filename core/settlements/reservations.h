// Ground that a river, a pad or a road has been given, and that later ones must fit in with.
#pragma once

#include <algorithm>
#include <vector>

#include "core/drafting/leg_search.h"
#include "core/math/box_index.h"
#include "core/rivers/rivers.h"

namespace terrace {

// A capsule on one level, or a slope from that to the next.
struct Reservation {
  enum class Kind { kRiver, kLake, kFlat, kSlope };

  Capsule capsule;
  Kind kind = Kind::kFlat;
  int level = 0;  // Of water, that of its banks.

  bool Water() const { return kind == Kind::kRiver || kind == Kind::kLake; }
};

// Whether `holds` is true of each reservation that a leg makes. Its slope, if it has one, is in its
// middle.
template <typename Holds>
bool AllReservationsOfLeg(const Waypoint& from, const Waypoint& to, double half_width,
                          double half_slope, Holds holds) {
  constexpr auto kFlat = Reservation::Kind::kFlat;
  if (from.level == to.level) return holds({{from.at, to.at, half_width}, kFlat, to.level});
  const Vec2 half = Normalized(to.at - from.at) * half_slope;
  const Capsule slope{(from.at + to.at) * 0.5 - half, (from.at + to.at) * 0.5 + half, half_width};
  return holds({slope, Reservation::Kind::kSlope, std::min(from.level, to.level)}) &&
         holds({{from.at, slope.a, half_width}, kFlat, from.level}) &&
         holds({{slope.b, to.at, half_width}, kFlat, to.level});
}

// Appends the rivers and lakes that may matter in a box.
void AddWaterReservations(const Plan& plan, WorldPoint origin, const Box& box,
                          std::vector<Reservation>& reservations);

// Appends the reservations of an earthwork that is a river, a lake, a pad or a road.
void AddReservationsOf(const Earthwork& work, WorldPoint origin,
                       std::vector<Reservation>& reservations);

// Reservations, indexed by place.
class Reservations {
 public:
  Reservations(const RoadRules& rules, std::vector<Reservation> reservations);

  // Calls `holds(reservation, gap)` for each that is near enough for its level to matter to a
  // capsule, some more than once, until that is false.
  template <typename Holds>
  bool AllNear(const Capsule& capsule, double reach, Holds holds) const {
    const Box box = BoxAround(capsule.a, capsule.b, capsule.radius + reach);
    return index_.AllNear(box, [&](uint32_t i) {
      return !boxes_[i].Meets(box) ||
             holds(reservations_[i], reservations_[i].capsule.GapTo(capsule));
    });
  }

  // Whether any is so near to a capsule that few levels may be left to it.
  bool AnyNear(const Capsule& capsule) const;

  // Whether a capsule can be on `level`, or slope from there to the next, and change no
  // reservation's ground. It may lie across a river only if it is level with the banks, and then
  // `crosses` is set.
  bool Admit(const Capsule& capsule, int level, bool slopes, bool& crosses) const;
  // The same for all the reservations of a leg.
  bool AdmitLeg(const Waypoint& from, const Waypoint& to, double half_width, double half_slope,
                bool& crosses) const;

 private:
  RoadRules rules_;
  std::vector<Reservation> reservations_;
  std::vector<Box> boxes_;
  BoxIndex index_;
};

// Levels farther apart than this are taken to be on ground that is far enough apart too.
inline double ReservationReach(const RoadRules& rules) { return 2 * rules.edge + 7 * rules.step; }

}  // namespace terrace
