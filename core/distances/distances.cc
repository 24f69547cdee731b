#include "core/distances/distances.h"

#include <cassert>

namespace terrace {
namespace {

// Shortest paths from the vertices where `is_source` holds. Their lengths are whole numbers, so the
// order in which they are found does not matter.
template <typename IsSource>
void Spread(IsSource is_source, uint16_t Distances::*distance, int32_t limit, Land& land,
            std::vector<uint32_t>& queue) {
  const Layout& layout = land.layout;
  queue.clear();
  layout.ForEachVertex([&](uint32_t vertex) {
    if (!layout.TileOf(vertex).Owns(PointOf(vertex)) || !is_source(vertex)) return;
    land.distances[vertex].*distance = 0;
    queue.push_back(vertex);
  });
  // The list grows as it is read.
  for (size_t next = 0; next < queue.size(); ++next) {
    const uint32_t from = queue[next];
    layout.ForEachNeighbor(from, [&](uint32_t any) {
      const uint32_t to = layout.Home(any);
      if (to == kAbsent || land.distances[to].*distance <= land.distances[from].*distance) return;
      const int64_t length =
          land.distances[from].*distance + Round(Length(ToVec2(layout.At(to) - layout.At(from))));
      if (length > limit || length >= land.distances[to].*distance) return;
      land.distances[to].*distance = length;
      queue.push_back(to);
    });
  }
}

}  // namespace

void MeasureDistances(const Terraces& terraces, int32_t limit, Land& land,
                      std::vector<uint32_t>& queue) {
  if (limit == 0) return;
  assert(limit < Distances().water);
  land.distances.Assign(land.layout.VertexEnd(), {});
  const auto is_water = [&](uint32_t vertex) {
    return terraces.levels[land.Level(vertex)].water ||
           (land.marked[SquareOf(vertex)] && IsWater(land.marks[vertex].surface));
  };
  // A wall stands on the higher ends of the edges that change level.
  const auto tops_wall = [&](uint32_t vertex) {
    bool higher = false;
    land.layout.ForEachNeighbor(
        vertex, [&](uint32_t other) { higher |= land.Level(vertex) > land.Level(other); });
    return higher;
  };
  Spread(is_water, &Distances::water, limit, land, queue);
  Spread(tops_wall, &Distances::wall, limit, land, queue);
}

}  // namespace terrace
