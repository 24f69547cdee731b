// A recipe's object rules, in the form that the scatter loops read.
#pragma once

#include <array>
#include <cstdint>
#include <numbers>
#include <string>
#include <vector>

#include "core/chunk.h"
#include "core/land/sample.h"
#include "core/land/terraces.h"
#include "core/math/plane.h"
#include "core/patches/patches.h"
#include "core/settings.h"

namespace terrace {

// In a Delaunay triangulation of spaced points, only neighbours are closer than this.
inline constexpr double kSecondNeighbor = std::numbers::sqrt2 * kSpacingUnits;

struct ScatterRule {
  std::vector<uint32_t> types;  // One per variant.
  HeightBand band;
  uint32_t levels = UINT32_MAX;  // A bit for each that it may stand on.
  Distances least{0, 0};
  Distances most;
  uint32_t priority = 0;
  uint32_t purpose = 0;  // For DrawFor.
  uint32_t odds = 0;
  double offset = 0;  // Lattice units, like `extent`.
  // No part of what it blocks is farther from its vertex.
  double extent = 0;
  float radius = 0;  // Metres.
  float min_scale = 0;
  float max_scale = 0;
};

// In lattice units from the world's origin.
struct ClearedDisc {
  Vec2 center;
  double radius = 0;
};

// A sample's theme and the upper bits of its height value, for looking up odds.
inline constexpr int kBucketShift = 10;
inline constexpr uint32_t kBucketMask = (1 << (kThemeShift + 4 - kBucketShift)) - 1;

struct ScatterRules {
  std::vector<ScatterRule> rules;
  // Per theme, indices into `rules` of those with no patches, by falling priority.
  std::vector<std::vector<uint16_t>> open_rules;
  PatchRules patches;

  // Per bucket, odds no lower than those of all its open rules together.
  std::vector<int32_t> bucket_odds;

  bool draws_by_rule = false;  // As in VersionSwitches. Then `bucket_odds` is not used.
  uint32_t max_priority = 0;
  int32_t max_distance = 0;  // The greatest that any rule asks about, in lattice units.

  // No rule covers a lower height value.
  int32_t lowest_height = kTopHeight;

  std::vector<ClearedDisc> clearings;
  double max_extent = 0;
  double max_radius = 0;  // Metres.
  double units_per_metre = 0;
  uint64_t id_seed = 0;

  // No two objects overlap if their vertices are this far apart.
  int32_t RivalReach() const { return static_cast<int32_t>(2 * max_extent) + 1; }
  // No object stands up to this height value, and no search for its rivals goes there.
  int32_t IdleHeight() const { return 2 * max_extent > kSecondNeighbor ? -1 : lowest_height - 1; }
};

// Returns the index of `type` in `types`, which it is added to if new.
uint32_t InternType(const std::string& type, std::vector<std::string>& types);

ScatterRules MakeScatterRules(uint64_t seed, const Settings& settings, const Terraces& terraces,
                              std::vector<std::string>& types);

// The same for a type and its numbered variants, such as "oak" and "oak_2".
std::vector<uint32_t> InternVariants(const std::string& type, int count,
                                     std::vector<std::string>& types);

enum class IdKind : uint64_t { kScattered, kResource, kPlaced };

// Distinct for distinct (kind, x, z) in one map, while x and z are within ±2^30.
uint64_t PlacementId(uint64_t id_seed, IdKind kind, int64_t x, int64_t z);

}  // namespace terrace
