// All of the generator's randomness: hashes of seed, stream and position. Map output depends on
// every constant here.
#pragma once

#include <cstdint>

namespace terrace {

// Each purpose draws from a stream of its own, which keeps its choices independent of the others'.
enum class RandomStream : uint64_t {
  kTiles = 1,
  kPoints,
  kNoise,
  kWarp,
  kRidges,
  kContinents,
  kThemes,
  kDice,
  kColors,
  kRamps,
  kIds,
  kMatch,
  kJitter,
  kShapes,
};

// A bijection that spreads every input bit over the output (the SplitMix64 finaliser).
constexpr uint64_t Mix64(uint64_t value) {
  value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
  value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
  return value ^ (value >> 31);
}

constexpr uint64_t Hash(uint64_t seed, uint64_t value) {
  return Mix64(seed + 0x9E3779B97F4A7C15 * (value + 1));
}

constexpr uint64_t Hash(uint64_t seed, int64_t x, int64_t z) { return Hash(Hash(seed, x), z); }

constexpr uint64_t StreamSeed(uint64_t seed, RandomStream stream) {
  return Hash(Mix64(seed), static_cast<uint64_t>(stream));
}

// Odd multipliers for the 32-bit hashes that run on vectors.
inline constexpr uint32_t kHashX = 0x9E3779B1;
inline constexpr uint32_t kHashZ = 0x85EBCA77;
inline constexpr uint32_t kHashFirst = 0x7FEB352D;
inline constexpr uint32_t kHashSecond = 0x846CA68B;

// A random number for one point or face of a tile. `salt` differs per square, so reused tiles
// differ. Its upper bits are well mixed.
constexpr uint32_t PointRandom(uint32_t salt, uint32_t index) {
  const uint32_t counter = index * kHashX + salt;
  return (counter ^ counter >> 15) * kHashSecond;
}

// A counter run through a hash. Its draws depend only on its seed and their order.
class Draws {
 public:
  explicit Draws(uint64_t seed) : seed_(seed) {}

  uint64_t Next() { return Hash(seed_, count_++); }
  // In [0, bound).
  uint32_t Below(uint32_t bound) { return ((Next() >> 32) * bound) >> 32; }
  // In [low, high).
  double Between(double low, double high) {
    return low + (high - low) * (static_cast<double>(Next() >> 11) * 0x1p-53);
  }

 private:
  uint64_t seed_;
  uint64_t count_ = 0;
};

}  // namespace terrace
