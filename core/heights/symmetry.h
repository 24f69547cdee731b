// The symmetry of a match. Positions count from the map's centre.
#pragma once

#include <vector>

#include "core/math/plane.h"
#include "core/settings.h"

namespace terrace {

// The number of sides: teams, or players in a free-for-all.
inline int SideCount(const MatchSettings& match) {
  return match.teams > 0 ? match.teams : match.players;
}

// The transforms that map a match onto itself. What one makes of a position or direction is an
// image of it, and image 0 is the original. A map with no match has only that.
class SymmetryGroup {
 public:
  SymmetryGroup() : SymmetryGroup(MatchSettings()) {}
  explicit SymmetryGroup(const MatchSettings& match)
      : mirror_(match.players > 0 && match.symmetry == Symmetry::kMirror) {
    int folds = 1;
    if (match.players > 0 && match.symmetry == Symmetry::kRotation) {
      folds = match.folds > 0 ? match.folds : SideCount(match);
    }
    for (int i = 0; i < folds; ++i) turns_.push_back(Heading(1.0 * i / folds));
  }

  int Count() const { return mirror_ ? 2 : static_cast<int>(turns_.size()); }
  bool mirror() const { return mirror_; }
  Vec2 Of(int image, Vec2 p) const {
    return mirror_ ? Vec2{image == 0 ? p.x : -p.x, p.z} : Turned(p, turns_[image]);
  }

 private:
  bool mirror_;
  std::vector<Vec2> turns_;
};

}  // namespace terrace
