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
  SymmetryGroup() : SymmetryGroup(1, false) {}
  // Every turn by a multiple of 1 / `folds`, and with `mirror` each also after a reflection.
  SymmetryGroup(int folds, bool mirror) : mirror_(mirror) {
    for (int i = 0; i < folds; ++i) turns_.push_back(Heading(1.0 * i / folds));
  }
  explicit SymmetryGroup(const MatchSettings& match)
      : SymmetryGroup(FoldsOf(match), match.players > 0 && match.symmetry == Symmetry::kMirror) {}

  int Count() const { return folds() * (mirror_ ? 2 : 1); }
  int folds() const { return static_cast<int>(turns_.size()); }
  bool mirror() const { return mirror_; }
  bool Reflects(int image) const { return image >= folds(); }
  Vec2 Of(int image, Vec2 p) const {
    if (!mirror_) return Turned(p, turns_[image]);
    if (Reflects(image)) p.x = -p.x;
    return folds() == 1 ? p : Turned(p, turns_[image % folds()]);
  }

  // The image of `p` that lies farthest east. The places for which that is 0 make up one sector.
  int Leading(Vec2 p) const {
    int leading = 0;
    double east = p.x;
    for (int image = 1; image < Count(); ++image) {
      const double x = Of(image, p).x;
      if (x > east) leading = image;
      east = std::max(east, x);
    }
    return leading;
  }

  // The indices of the places that are no image of an earlier one.
  std::vector<int> Originals(const std::vector<Vec2>& places) const {
    std::vector<int> originals;
    for (int i = 0; i < static_cast<int>(places.size()); ++i) {
      bool repeats = false;
      for (int image = 1; image < Count(); ++image) {
        for (const int j : originals) repeats |= Length(Of(image, places[j]) - places[i]) < 1;
      }
      if (!repeats) originals.push_back(i);
    }
    return originals;
  }

 private:
  static int FoldsOf(const MatchSettings& match) {
    if (match.players == 0 || match.symmetry != Symmetry::kRotation) return 1;
    return match.folds > 0 ? match.folds : SideCount(match);
  }

  bool mirror_;
  std::vector<Vec2> turns_;
};

}  // namespace terrace
