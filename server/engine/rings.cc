#include "server/engine/rings.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace terrace::server {
namespace {

double SquaredGap(const Lookout& from, const ChunkRect& square) {
  const double x = std::max({square.min.x - from.x, from.x - square.max.x - 1, 0.0});
  const double z = std::max({square.min.z - from.z, from.z - square.max.z - 1, 0.0});
  return x * x + z * z;
}

}  // namespace

bool Rings::Lay(std::span<const Lookout> lookouts, const ChunkRect& bounds, double slack,
                size_t most, std::vector<RingChunk>& chunks) {
  const std::set<ChunkKey> was_split = std::exchange(split_, {});
  std::set<ChunkKey> roots;
  for (const Lookout& lookout : lookouts) {
    if (lookout.far_radius == 0) continue;
    const auto root = [&](double at, double side, int32_t min, int32_t max) {
      const double edge = std::floor(at + side * (lookout.far_radius + slack));
      return static_cast<int32_t>(std::clamp<double>(edge, min, max)) >> kMaxLod;
    };
    const auto& [min, max] = bounds;
    for (int32_t z = root(lookout.z, -1, min.z, max.z); z <= root(lookout.z, 1, min.z, max.z);
         ++z) {
      for (int32_t x = root(lookout.x, -1, min.x, max.x); x <= root(lookout.x, 1, min.x, max.x);
           ++x) {
        roots.insert({{x, z}, kMaxLod});
      }
    }
  }
  for (std::vector<ChunkKey> open(roots.begin(), roots.end()); !open.empty();) {
    const ChunkKey key = open.back();
    open.pop_back();
    if (!AtLod(bounds, key.lod).Contains(key.at)) continue;
    const double extra =
        std::numbers::sqrt2 * ((1 << key.lod) - 2) + (was_split.contains(key) ? slack : 0);
    RingChunk chunk{key, HUGE_VAL};
    bool kept = false;
    bool splits = false;
    for (const Lookout& lookout : lookouts) {
      const double gap = SquaredGap(lookout, key.Covered());
      const auto is_within = [gap](double radius) { return gap <= radius * radius; };
      chunk.distance = std::min(chunk.distance, gap);
      splits |= key.lod > 0 && is_within(lookout.radius + extra);
      chunk.wanted |= lookout.far_radius > 0 && is_within(lookout.far_radius);
      kept |= lookout.far_radius > 0 && is_within(lookout.far_radius + slack);
    }
    if (!kept) continue;
    if (splits) {
      split_.insert(key);
      for (int k = 0; k < 4; ++k) {
        open.push_back({{2 * key.at.x + k % 2, 2 * key.at.z + k / 2}, key.lod - 1});
      }
    } else {
      chunks.push_back(chunk);
      if (chunks.size() > most) return false;
    }
  }
  return true;
}

}  // namespace terrace::server
