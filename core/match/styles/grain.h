// The noise that a styled match is made ragged with. Each field has a mean of 0 and a spread of 1.
#pragma once

#include <cstdint>

#include "core/match/styles/playfield.h"
#include "core/math/raster.h"

namespace terrace {

struct Grain {
  // `scale` multiplies the wavelength of the recipe's noise.
  Grain(uint64_t seed, const Settings& settings, const Playfield& field, double scale);

  // The value of `wild` that this share of the playfield lies below.
  double WildQuantile(double share) const;

  // The recipe's noise: crags stand on its peaks, and ponds lie in its hollows. It decides where
  // one can walk, so it has the symmetry of the layout. The others have that of the match.
  Raster<float> wild;
  double wild_run = 0;  // The lattice units over which it typically changes by 1.
  Raster<float> rag;    // Short waves, for outlines.
  Raster<float> swell;  // Long waves, for heights, woods and the coast.

 private:
  std::vector<float> sorted_wild_;
};

}  // namespace terrace
