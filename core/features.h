// The sites, roads and rivers of a map, as plain data. Lengths are metres, and places lie on the
// ground or the water.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/map_info.h"

namespace terrace {

// The most blocks of 4 by 4 chunks that the area of one query may meet.
inline constexpr int64_t kMaxFeatureBlocks = 4096;

struct SiteFeature {
  uint64_t id = 0;  // The same in every answer, and on every machine.
  std::string type;
  Vector position;
  double radius = 0;

  bool operator==(const SiteFeature&) const = default;
};

// The agent can walk a straight line from each point to the next.
struct RoadFeature {
  uint64_t from_site = 0;
  uint64_t to_site = 0;
  std::vector<Vector> points;
  double width = 0;

  bool operator==(const RoadFeature&) const = default;
};

// A level stretch of river. Its points run downstream, and the next stretch starts at the last.
struct RiverFeature {
  std::vector<Vector> points;
  double width = 0;

  bool operator==(const RiverFeature&) const = default;
};

struct LakeFeature {
  Vector position;
  double radius = 0;

  bool operator==(const LakeFeature&) const = default;
};

struct Features {
  std::vector<SiteFeature> sites;
  std::vector<RoadFeature> roads;
  std::vector<RiverFeature> rivers;
  std::vector<LakeFeature> lakes;

  bool operator==(const Features&) const = default;
};

}  // namespace terrace
