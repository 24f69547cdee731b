// Scatters objects over the vertices of the land.
//
// Rules make vertices candidates by chance, over their whole band or in patches. A candidate
// becomes an object unless it is on the edge of a terrace, or one of higher rank is too close.
// Ranks are hashes, and a candidate counts even if it loses, so nothing depends on visiting order.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/land/land.h"
#include "core/objects/rules.h"
#include "core/objects/sieve.h"

namespace terrace {

// Reuses its memory from one call to the next.
class Scatterer {
 public:
  ScatterState& state() { return state_; }

  // Sets `land.spots`, after GrowPatches has started the state, and after AssignLevels.
  void Scatter(const ScatterRules& rules, Land& land);

 private:
  struct Candidate {
    const ScatterRule* rule = nullptr;
    uint32_t rank = 0;  // From 1 to under kCertain. No two in one square are equal.
  };

  Candidate CandidateAt(const ScatterRules& rules, uint32_t vertex, const Land& land) const;
  bool BeatsNeighbors(const ScatterRules& rules, uint32_t vertex, const Candidate& candidate,
                      const Land& land) const;
  bool BeatsFartherCandidates(const ScatterRules& rules, uint32_t vertex,
                              const Candidate& candidate, const Land& land);
  void ScatterSquare(const ScatterRules& rules, uint32_t square, uint32_t chunk, Land& land);

  ScatterState state_;

  // Per point of the square in hand.
  std::array<uint32_t, kMostTilePoints + kMaxLanes> candidates_{};
  std::array<uint32_t, kMostTilePoints>
      standings_{};  // The level, above the rank of any candidate.
  std::array<const ScatterRule*, kMostTilePoints> rules_{};  // Only where there is a candidate.
};

}  // namespace terrace
