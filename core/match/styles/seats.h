// Where the bases of a styled match are, and the borders between its sides.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "core/match/styles/playfield.h"
#include "core/math/hash.h"

namespace terrace {

// What a style wants of the seats. Lengths are lattice units.
struct SeatWishes {
  double inset = 0;     // From a spawn to the playfield's outline.
  double mate_gap = 0;  // Between neighbours in a team.
  double nearest = 0;   // The least share of the way out that the seed may put a side.
};

// A border is named after the side that has it on its counter-clockwise hand.
class Seats {
 public:
  // None if the sides have no room, with these draws.
  static std::optional<Seats> Draw(const Playfield& field, const SeatWishes& wishes, Draws draws);
  // The recipe's own. Fails with INVALID_ARGUMENT.
  static absl::StatusOr<Seats> Given(const Playfield& field, const Settings& settings);

  // Side by side. A lone side is followed by the empty one.
  const std::vector<Vec2>& bases() const { return bases_; }
  std::span<const Vec2> Of(int side) const { return {&bases_[side * size_], size_}; }
  int SideOf(int base) const { return base / static_cast<int>(size_); }
  int Next(int side) const { return next_[side]; }
  int Previous(int side) const;
  Vec2 Hub(int side) const;

  int NearestBase(int side, Vec2 p) const;
  double GapTo(int side, Vec2 p) const { return Length(bases_[NearestBase(side, p)] - p); }
  int NearestRival(int base) const;
  // To the nearest other base, of any side.
  double Elbowroom(int base) const;

  // The place at this distance from the centre that is equally far from the two sides of a border.
  Vec2 OnBorder(int border, double radius) const;
  // A place near `p` that is.
  Vec2 OntoBorder(int border, Vec2 p) const;
  // The unit vector that crosses the border at `p`, away from the side that it is named after.
  Vec2 Across(int border, Vec2 p) const;

  // Moves a base, and its images in `layout`.
  void Move(const SymmetryGroup& layout, int base, Vec2 step);
  // Whether all have room, and are nearer to their team than to rivals.
  bool Sound(const Playfield& field, double inset) const;

 private:
  Seats(std::vector<Vec2> bases, int size);

  std::vector<Vec2> bases_;
  size_t size_;
  std::vector<int> next_;
};

}  // namespace terrace
