#include "core/far/skirt.h"

#include <algorithm>

#include "core/tiles/corner_tiles.h"

namespace terrace {
namespace {

// The border of a chunk, and that of a finer one, each stay within a circumradius of the square's.
constexpr int32_t kApronWidth = 2 * kSpacingUnits;
constexpr int32_t kRingSide = kChunkUnits + 2 * kApronWidth;
constexpr int32_t kPostsPerSide = kSkirtPosts / 4;
constexpr int kEdgeTableBits = 12;

uint64_t EdgeKey(Point from, Point to) {
  const auto pack = [](Point at) {
    return uint64_t{static_cast<uint16_t>(at.x)} << 16 | static_cast<uint16_t>(at.z);
  };
  return pack(from) << 32 | pack(to);
}

}  // namespace

Point SkirtPost(uint32_t index) {
  const int32_t along = static_cast<int32_t>(index % kPostsPerSide) * kRingSide / kPostsPerSide;
  const std::array<Point, 4> sides{
      {{0, along}, {along, kRingSide}, {kRingSide, kRingSide - along}, {kRingSide - along, 0}}};
  return sides[index / kPostsPerSide] - Point{kApronWidth, kApronWidth};
}

uint32_t PostNear(Point at) {
  const std::array gaps{at.x, kChunkUnits - at.z, kChunkUnits - at.x, at.z};
  const std::array alongs{at.z, at.x, kChunkUnits - at.z, kChunkUnits - at.x};
  const auto side = static_cast<int32_t>(std::ranges::min_element(gaps) - gaps.begin());
  const int32_t steps = ((alongs[side] + kApronWidth) * kPostsPerSide + kRingSide / 2) / kRingSide;
  return (side * kPostsPerSide + steps) % kSkirtPosts;
}

// The circumcentres on the two sides of such an edge lie within the square and outside it, so both
// of its ends are within a circumradius of the square's border.
std::span<const std::array<uint16_t, 2>> BorderFinder::Find(std::span<const Point> points,
                                                            std::span<const uint16_t> corners) {
  const Box inner = Box{{}, {kChunkUnits, kChunkUnits}}.Grown(-kTileCircumradius - 2);
  near_.resize(points.size());
  for (size_t i = 0; i < points.size(); ++i) near_[i] = inner.Contains(points[i]) ? 0 : 1;

  table_.assign(size_t{1} << kEdgeTableBits, 0);
  const auto slot_of = [&](uint64_t key) -> uint64_t& {
    size_t slot = key * 0x9E3779B97F4A7C15 >> (64 - kEdgeTableBits);
    while (table_[slot] != 0 && table_[slot] != key) slot = (slot + 1) % table_.size();
    return table_[slot];
  };
  edges_.clear();
  for (size_t first = 0; first < corners.size(); first += 3) {
    if (near_[corners[first]] + near_[corners[first + 1]] + near_[corners[first + 2]] < 2) continue;
    for (size_t k = 0; k < 3; ++k) {
      const std::array edge{corners[first + k], corners[first + (k + 1) % 3]};
      if (near_[edge[0]] + near_[edge[1]] < 2) continue;
      const uint64_t key = EdgeKey(points[edge[0]], points[edge[1]]);
      slot_of(key) = key;
      edges_.push_back(edge);
    }
  }
  std::erase_if(edges_, [&](const std::array<uint16_t, 2>& edge) {
    return slot_of(EdgeKey(points[edge[1]], points[edge[0]])) != 0;
  });
  return edges_;
}

}  // namespace terrace
