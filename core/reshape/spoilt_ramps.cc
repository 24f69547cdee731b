#include "core/reshape/spoilt_ramps.h"

#include <algorithm>
#include <vector>

namespace terrace {
namespace {

// A slope relies on the levels of its corners and of their neighbours.
bool IsPostSpoilt(const Reshaper& reshaper, const Layout& layout, const RampCut::Post& post) {
  const uint32_t vertex = layout.VertexAt(post.point);
  if (vertex == kAbsent) return false;
  bool spoilt = reshaper.IsChanged(vertex);
  if (post.level < 0) return spoilt;
  layout.ForEachNeighbor(vertex, [&](uint32_t any) {
    const uint32_t neighbor = layout.Home(any);
    spoilt |= neighbor != kAbsent && reshaper.IsChanged(neighbor);
  });
  return spoilt || reshaper.IsPinned(vertex);
}

bool IsPieceSpoilt(const Reshaper& reshaper, const Layout& layout, const RampCut::Piece& piece) {
  const uint32_t from = layout.VertexAt(piece.from);
  if (from == kAbsent) return false;
  const std::span<const uint16_t> fan = layout.TileOf(from).Fan(PointOf(from));
  const auto neighbor = [&](size_t i) { return VertexOf(SquareOf(from), fan[i % fan.size()]); };
  size_t to = 0;
  while (to < fan.size() && layout.At(neighbor(to)) != piece.to) ++to;
  const auto is_changed = [&](uint32_t any) {
    const uint32_t vertex = layout.Home(any);
    return vertex != kAbsent && reshaper.IsChanged(vertex);
  };
  return is_changed(from) || is_changed(neighbor(to)) || is_changed(neighbor(to + 1));
}

bool MayBeOnRoadSlope(const Land& land, const RampCut::Post& post) {
  const uint32_t vertex = land.layout.VertexAt(post.point);
  if (vertex == kAbsent || !land.marked[SquareOf(vertex)] || !land.marks[vertex].Paved()) {
    return false;
  }
  bool sloping = land.marks[vertex].ramp >= 0;
  land.layout.ForEachNeighbor(vertex,
                              [&](uint32_t other) { sloping |= land.marks[other].ramp >= 0; });
  return sloping;
}

// The vertices that it pulled stay where they are, since a ramp beside it may count on that. But
// the slope of a road needs them where the layout has them.
void Drop(const Land& land, RampCut& cut) {
  cut.pieces.clear();
  cut.sides.clear();
  std::erase_if(cut.posts, [](const RampCut::Post& post) { return post.at == post.point; });
  for (RampCut::Post& post : cut.posts) post.level = -1;
  if (std::ranges::any_of(cut.posts, [&](auto& post) { return MayBeOnRoadSlope(land, post); })) {
    cut.posts.clear();
  }
}

}  // namespace

void DropSpoiltRamps(const Reshaper& reshaper, const Land& land, std::span<RampCut> cuts) {
  const Layout& layout = land.layout;
  const auto post_is_spoilt = [&](auto& post) { return IsPostSpoilt(reshaper, layout, post); };
  const auto piece_is_spoilt = [&](auto& piece) { return IsPieceSpoilt(reshaper, layout, piece); };
  for (RampCut& cut : cuts) {
    if (reshaper.MayTouch(cut.box) && (std::ranges::any_of(cut.posts, post_is_spoilt) ||
                                       std::ranges::any_of(cut.pieces, piece_is_spoilt))) {
      Drop(land, cut);
    }
  }
}

}  // namespace terrace
