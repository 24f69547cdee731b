#include "core/faces/tile_copy.h"

#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/faces/tile_copy.cc"
#include <hwy/foreach_target.h>

#include "core/math/lanes.h"

HWY_BEFORE_NAMESPACE();
namespace terrace::HWY_NAMESPACE {
namespace {

HWY_INLINE void StoreHalves(Words values, uint16_t* to) {
  const hn::Rebind<uint16_t, hn::DFromV<Words>> narrow;
  hn::StoreU(hn::DemoteTo(narrow, AsInts(values)), narrow, to);
}

// A table with a word per level. A square has few levels, and if their entries fit one vector, a
// shuffle does for a gather.
class LevelTable {
 public:
  HWY_INLINE LevelTable(const void* entries, const Levels& levels)
      : entries_(static_cast<const uint32_t*>(entries)),
        narrow_(levels.most - levels.least < static_cast<int>(hn::Lanes(kWords))) {
    std::array<uint32_t, kMaxLanes> by_low_bits{};
    for (int level = levels.least; level <= levels.most && narrow_; ++level) {
      by_low_bits[level % hn::Lanes(kWords)] = entries_[level];
    }
    lanes_ = hn::LoadU(kWords, by_low_bits.data());
  }

  // What lies past the end of the samples may be anything, so any level is allowed.
  HWY_INLINE Words At(Words level) const {
    if (!narrow_) return Gather(entries_, level & Word(kMaxLevels - 1));
    return hn::TableLookupLanes(lanes_,
                                hn::IndicesFromVec(kWords, level & Word(hn::Lanes(kWords) - 1)));
  }

 private:
  const uint32_t* entries_;
  bool narrow_;
  Words lanes_;
};

}  // namespace

// Computes what Palette::Ground and Palette::GroundColor do.
void PaintFloors(const Palette& palette, std::span<const Sample> floors, const Levels& levels,
                 uint32_t dice, Face* faces, uint16_t* shades) {
  const LevelTable starts(palette.starts.data(), levels);
  const LevelTable stretches(palette.stretches.data(), levels);
  const LevelTable grounds(palette.grounds.data(), levels);
  const Words jitter = Word(palette.jitter);
  const Ints half_jitter = Int(palette.jitter / 2);
  PointRandoms draws(dice);
  for (size_t i = 0; i < floors.size(); i += hn::Lanes(kWords)) {
    const Words floor = hn::LoadU(kWords, floors.data() + i);
    const Words level = hn::ShiftRight<kLevelShift>(floor);
    const Words theme = floor & Word((kMaxThemes - 1) << kThemeShift);
    const Words ground = grounds.At(level);
    StoreHalves((ground & Word(0xFFFF)) | hn::ShiftRight<kThemeShift - Face::kThemeShift>(theme),
                &faces[i].bits);

    const Words above = (floor & Word((1 << kThemeShift) - 1)) - starts.At(level);
    const Words draw = hn::ShiftRight<16>(draws.Next());
    const Ints shade = hn::ShiftRight<kStretchBits>(AsInts(above * stretches.At(level))) +
                       AsInts(hn::ShiftRight<16>(draw * jitter)) - half_jitter;
    StoreHalves(hn::ShiftRight<16>(ground) + hn::ShiftRight<kThemeShift - kShadeBits>(theme) +
                    AsWords(hn::Clamp(shade, Int(0), Int(kShades - 1))),
                shades + i);
  }
}

// The heights are those of FloorHeights::At.
void CopyPoints(const Tile& tile, const SquareOffset& offset, const Sample* samples,
                const Levels& levels, const FloorHeights& heights, int16_t* positions) {
  const hn::Rebind<int16_t, hn::DFromV<Ints>> shorts;
  const TilePoint* const points = tile.points.data();
  const SquareOffset to = offset;
  const Words spread = Word(heights.spread);
  const Words salt = Word(heights.salt);
  const LevelTable lowest(heights.lowest.data(), levels);
  for (size_t i = 0, count = tile.used_end; i < count; i += hn::Lanes(kInts)) {
    const Words level = hn::ShiftRight<kLevelShift>(hn::LoadU(kWords, samples + i));
    Ints x;
    Ints z;
    LoadPairs(points + i, x, z);
    const Words hash = (((AsWords(x) + Word(to.in_world.x)) * Word(kHashX) + salt + level) ^
                        (AsWords(z) + Word(to.in_world.z)) * Word(kHashZ)) *
                       Word(kHashFirst);
    const Ints y = AsInts(lowest.At(level) + hn::ShiftRight<16>(hn::ShiftRight<16>(hash) * spread));
    hn::StoreInterleaved3(hn::DemoteTo(shorts, x + Int(to.in_chunk.x)), hn::DemoteTo(shorts, y),
                          hn::DemoteTo(shorts, z + Int(to.in_chunk.z)), shorts,
                          positions + 3 * (to.first_vertex + i));
  }
}

void CopyIndices(const Tile& tile, uint32_t first_vertex, uint16_t* indices) {
  const hn::CappedTag<uint16_t, kMaxLanes> halves;
  const std::span<const uint16_t> corners = tile.corners;
  for (size_t i = 0; i < corners.size(); i += hn::Lanes(halves)) {
    hn::StoreU(hn::LoadU(halves, &corners[i]) + hn::Set(halves, first_vertex), halves, indices + i);
  }
}

}  // namespace terrace::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace terrace {

HWY_EXPORT(PaintFloors);
HWY_EXPORT(CopyPoints);
HWY_EXPORT(CopyIndices);

void PaintFloors(const Palette& palette, std::span<const Sample> floors, const Levels& levels,
                 uint32_t dice, Face* faces, uint16_t* shades) {
  HWY_DYNAMIC_DISPATCH(PaintFloors)(palette, floors, levels, dice, faces, shades);
}

void CopyPoints(const Tile& tile, const SquareOffset& offset, const Sample* samples,
                const Levels& levels, const FloorHeights& heights, int16_t* positions) {
  HWY_DYNAMIC_DISPATCH(CopyPoints)(tile, offset, samples, levels, heights, positions);
}

void CopyIndices(const Tile& tile, uint32_t first_vertex, uint16_t* indices) {
  HWY_DYNAMIC_DISPATCH(CopyIndices)(tile, first_vertex, indices);
}

}  // namespace terrace
#endif
