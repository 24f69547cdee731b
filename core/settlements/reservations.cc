#include "core/settlements/reservations.h"

#include <algorithm>
#include <cstdlib>
#include <utility>

namespace terrace {

void AddReservationsOf(const Earthwork& work, WorldPoint origin,
                       std::vector<Reservation>& reservations) {
  if (work.effect != GroundEffect::kLevel) return;
  const Vec2 shift = ToVec2(work.origin - origin);
  const bool paved = IsPaved(work.surface);
  const Reservation::Kind water =
      IsLake(work) ? Reservation::Kind::kLake : Reservation::Kind::kRiver;
  for (const auto& [capsule, level, berm] : work.strips) {
    reservations.push_back({{capsule.a + shift, capsule.b + shift, capsule.radius},
                            paved ? Reservation::Kind::kFlat : water,
                            paved ? level : level + 1});
  }
  for (const RoadRamp& each : work.ramps) {
    const Ramp& ramp = each.ramp;
    const Vec2 half = ramp.uphill * ramp.half_length;
    reservations.push_back(
        {{ramp.center + shift - half, ramp.center + shift + half, work.strips[0].capsule.radius},
         Reservation::Kind::kSlope,
         ramp.foot_level});
  }
}

void AddWaterReservations(const Plan& plan, WorldPoint origin, const Box& box,
                          std::vector<Reservation>& reservations) {
  if (!plan.rivers) return;
  std::vector<SharedEarthworks> lists;
  for (const Earthwork* work : plan.rivers->Near(WorldBox::Of(origin, box), lists)) {
    AddReservationsOf(*work, origin, reservations);
  }
}

Reservations::Reservations(const RoadRules& rules, std::vector<Reservation> reservations)
    : rules_(rules), reservations_(std::move(reservations)) {
  boxes_.reserve(reservations_.size());
  for (const Reservation& reservation : reservations_) {
    boxes_.push_back(
        BoxAround(reservation.capsule.a, reservation.capsule.b, reservation.capsule.radius));
  }
  index_ = BoxIndex(boxes_, 13, 8 * kSpacingUnits);
}

bool Reservations::AnyNear(const Capsule& capsule) const {
  const Box box = BoxAround(capsule.a, capsule.b, capsule.radius + rules_.GapFor(4));
  return !index_.AllNear(box, [&](uint32_t i) { return !boxes_[i].Meets(box); });
}

bool Reservations::Admit(const Capsule& capsule, int level, bool slopes, bool& crosses) const {
  const Box box = BoxAround(capsule.a, capsule.b, capsule.radius);
  const double reach = ReservationReach(rules_);
  return index_.AllNear(box.Grown(static_cast<int32_t>(reach)), [&](uint32_t i) {
    const Reservation& reservation = reservations_[i];
    const int above = level + (slopes ? 1 : 0) - reservation.level;
    const int apart = std::max(
        above, reservation.level + (reservation.kind == Reservation::Kind::kSlope ? 1 : 0) - level);
    if (apart == 0 && !reservation.Water()) return true;
    // Paving takes the faces that it touches, and water those that have a corner in it. The water
    // is a level below its reservation, and no skirt may fill it.
    const double room = reservation.Water() && above == apart
                            ? 1.5 * rules_.edge + above * rules_.step
                            : rules_.GapFor(apart);
    if (!boxes_[i].Meets(box.Grown(1 + static_cast<int32_t>(room))) ||
        !reservation.capsule.Nears(capsule.a, capsule.b, capsule.radius + room)) {
      return true;
    }
    crosses |= reservation.Water();
    return apart == 0 && reservation.kind == Reservation::Kind::kRiver;
  });
}

bool Reservations::AdmitLeg(const Waypoint& from, const Waypoint& to, double half_width,
                            double half_slope, bool& crosses) const {
  return reservations_.empty() ||
         AllReservationsOfLeg(from, to, half_width, half_slope, [&](const Reservation& own) {
           return Admit(own.capsule, own.level, own.kind == Reservation::Kind::kSlope, crosses);
         });
}

}  // namespace terrace
