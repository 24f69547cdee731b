#include "core/reshape/kept_land.h"

#include <algorithm>
#include <cassert>
#include <iterator>

namespace terrace {
namespace {

RampCut Moved(RampCut cut, Point by) {
  cut.ramp.center = cut.ramp.center + ToVec2(by);
  cut.box = cut.box.Moved(by);
  for (RampCut::Post& post : cut.posts) post = {post.point + by, post.at + by, post.level, post.y};
  for (RampCut::Piece& piece : cut.pieces) {
    piece = {piece.from + by, piece.to + by, piece.slope, piece.ground_share};
  }
  for (RampCut::Side& side : cut.sides) side = {side.from + by, side.to + by, side.slope_is_lower};
  return cut;
}

}  // namespace

KeptLand::KeptLand(const Land& whole)
    : origin_(whole.layout.Origin()),
      columns_(whole.layout.columns),
      road_ramps_(whole.road_ramps) {
  assert(whole.layout.region == whole.layout.BlockBox());
  for (uint32_t square = 0; square < whole.layout.squares.size(); ++square) {
    const size_t count = whole.layout.squares[square].tile.points.size();
    KeptSquare& kept = squares_.emplace_back();
    const Sample* const samples = &whole.samples[VertexOf(square)];
    kept.samples.assign(samples, samples + count);
    if (const Mark* marks = whole.MarksOf(square)) kept.marks.assign(marks, marks + count);
  }
  std::ranges::copy_if(whole.cuts, std::back_inserter(cuts_),
                       [](const RampCut& cut) { return !cut.on_road; });
}

void KeptLand::Restore(Land& land) const {
  const Layout& layout = land.layout;
  const Point shift = origin_ - layout.Origin();
  land.samples.Resize(layout.VertexEnd());
  land.marked.assign(layout.squares.size(), false);
  for (uint32_t square = 0; square < layout.squares.size(); ++square) {
    const Point corner = layout.squares[square].corner - shift;
    const KeptSquare& kept = squares_[corner.z / kTileUnits * columns_ + corner.x / kTileUnits];
    assert(kept.samples.size() == layout.squares[square].tile.points.size());
    std::ranges::copy(kept.samples, &land.samples[VertexOf(square)]);
    if (kept.marks.empty()) continue;
    land.StartMarks(square);
    std::ranges::copy(kept.marks, &land.marks[VertexOf(square)]);
  }
  land.road_ramps = road_ramps_;
  for (Ramp& ramp : land.road_ramps) ramp.center = ramp.center + ToVec2(shift);
  land.cuts.clear();
  const Box wanted = layout.BlockBox().Grown(2 * kLooseCircumradius);
  for (const RampCut& cut : cuts_) {
    if (cut.box.Moved(shift).Meets(wanted)) land.cuts.push_back(Moved(cut, shift));
  }
  land.block_cuts = land.cuts.size();
  land.spots.assign(layout.block.Count(), {});
  land.placed.clear();
}

size_t KeptLand::Bytes(int64_t chunks, bool marked) {
  constexpr size_t kChunkPoints = 3500;  // With ghosts.
  return chunks * kChunkPoints * (sizeof(Sample) + (marked ? sizeof(Mark) : 0));
}

}  // namespace terrace
