#include "core/tiles/tile_builder.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <numeric>
#include <span>

#include "core/base/compiler.h"

namespace terrace {
namespace {

constexpr uint16_t kNone = UINT16_MAX;

// As `box.Contains(Circumcenter(a, b, c))` for a corner tile's triangle, with no division or
// branch.
bool HasCircumcenter(const Box& box, Point a, Point b, Point c) {
  const Point u = b - a;
  const Point v = c - a;
  const int64_t divisor = 2 * Cross(u, v);
  const auto within = [divisor](int64_t scaled, int32_t least, int32_t end) {
    return static_cast<uint64_t>(scaled - least * divisor) <
           static_cast<uint64_t>((end - least) * divisor);
  };
  const Box from_a = box.Moved(Point{} - a);
  const int along_x =
      within(SquaredLength(v) * u.z - SquaredLength(u) * v.z, from_a.min.x, from_a.max.x);
  const int along_z =
      within(SquaredLength(u) * v.x - SquaredLength(v) * u.x, from_a.min.z, from_a.max.z);
  return (along_x & along_z) != 0;
}

}  // namespace

void TileBuilder::Start(const Box& own, bool linked) {
  own_ = own;
  linked_ = linked;
  whole_ = nullptr;
  points_.Clear();
  covers_.Clear();
  corners_.Clear();
  wedges_.Clear();
  beyond_grid_.clear();
}

void TileBuilder::AddCropped(const CornerTile& whole, const Box& keep) {
  whole_ = &whole;
  points_.Resize(whole.points.size());
  std::copy(whole.points.begin(), whole.points.end(), points_.begin());
  covers_.Resize(whole.points.size());
  whole.FindCovers(keep, covers_.data());

  corners_.Resize(whole.corners.size());
  uint16_t* next = corners_.data();
  const Point least = keep.min;
  const TilePoint* const centers = whole.centers;
  const uint16_t* const corners = whole.corners.data();
  const Point size = keep.max - keep.min;
  for (size_t i = 0, count = whole.TriangleCount(); i < count; ++i) {
    // Copying a fourth corner, to be overwritten, makes this one move.
    std::memcpy(next, corners + 3 * i, 4 * sizeof(uint16_t));
    const bool kept =
        static_cast<uint32_t>(centers[i].x - least.x) < static_cast<uint32_t>(size.x) &&
        static_cast<uint32_t>(centers[i].z - least.z) < static_cast<uint32_t>(size.z);
    next += kept ? 3 : 0;
  }
  corners_.Resize(next - corners_.data());
  if (linked_) AddWedges(whole, keep);
}

// The points whose regions are wholly kept need none: their rows are copied.
void TileBuilder::AddWedges(const CornerTile& whole, const Box& keep) {
  for (uint32_t point = 0; point < whole.own_end; ++point) {
    if (covers_[point] != Cover::kAcross) continue;
    uint16_t from = whole.Fan(point).back();
    size_t count = wedges_.size();
    wedges_.Resize(count + Tile::kRow);
    for (const uint16_t to : whole.Fan(point)) {
      wedges_[count] = {static_cast<uint16_t>(point), from, to};
      count += HasCircumcenter(keep, whole.At(point), whole.At(from), whole.At(to)) ? 1 : 0;
      from = to;
    }
    wedges_.Resize(count);
  }
}

inline uint16_t TileBuilder::DraftOf(Point p) {
  const auto is_there = [&](uint32_t draft) {
    return draft < points_.size() && points_[draft].x == p.x && points_[draft].z == p.z;
  };
  if (const uint32_t cell = CellOf(p); cell != kAbsent) {
    if (whole_ != nullptr && is_there(whole_->cells[cell])) return whole_->cells[cell];
    if (is_there(cells_[cell])) return cells_[cell];
    cells_[cell] = points_.size();
  } else {
    const auto found = std::find_if(beyond_grid_.begin(), beyond_grid_.end(), is_there);
    if (found != beyond_grid_.end()) return *found;
    beyond_grid_.push_back(points_.size());
  }
  points_.Push({static_cast<int16_t>(p.x), static_cast<int16_t>(p.z)});
  covers_.Push(Cover::kOutside);
  return points_.size() - 1;
}

void TileBuilder::AddTriangle(const std::array<Point, 3>& corners, bool owned) {
  const std::array drafts{DraftOf(corners[0]), DraftOf(corners[1]), DraftOf(corners[2])};
  for (size_t k = 0; k < 3; ++k) {
    if (owned) corners_.Push(drafts[k]);
    if (!own_.Contains(corners[k])) continue;
    covers_[drafts[k]] = Cover::kAcross;
    if (linked_) wedges_.Push({drafts[k], drafts[(k + 1) % 3], drafts[(k + 2) % 3]});
  }
}

// Does nothing if the point has a number.
inline void TileBuilder::Number(uint16_t draft, BuiltTile& built) {
  if (numbers_[draft] != kNone) return;
  numbers_[draft] = built.points.size();
  built.points.Push(points_[draft]);
}

// Whether a corner is a point's first use is too hard to predict, so no loop asks that.
void TileBuilder::NumberUsedPoints(BuiltTile& built) {
  const std::span corners(corners_.data(), corners_.size());
  numbers_.Assign(points_.size(), kNone);
  uint16_t* const numbers = numbers_.data();
  TERRACE_UNROLL(4)
  for (size_t corner = corners.size(); corner > 0; --corner) {
    numbers[corners[corner - 1]] = corner - 1;
  }
  marks_.assign(corners.size() / 64 + 1, 0);
  for (const uint16_t corner : numbers_) {
    if (corner != kNone) marks_[corner / 64] |= uint64_t{1} << (corner % 64);
  }
  first_uses_.Resize(points_.size());
  built.points.Resize(points_.size());
  uint16_t* const first_uses = first_uses_.data();
  TilePoint* const points = built.points.data();
  uint16_t count = 0;
  for (size_t word = 0; word < marks_.size(); ++word) {
    for (uint64_t bits = marks_[word]; bits != 0; bits &= bits - 1) {
      const uint16_t corner = 64 * word + std::countr_zero(bits);
      first_uses[count] = corner;
      points[count] = points_[corners[corner]];
      numbers[corners[corner]] = count++;
    }
  }
  built.points.Resize(count);
  built.corners.Resize(corners.size());
  uint16_t* const numbered = built.corners.data();
  TERRACE_UNROLL(4)
  for (size_t corner = 0; corner < corners.size(); ++corner) {
    numbered[corner] = numbers[corners[corner]];
  }
}

// Groups the wedges by their centre and keeps their order. They get the tile's numbers.
void TileBuilder::SortWedges(const Tile& tile) {
  starts_.Zero(tile.own_end + 1);
  centers_.clear();
  for (const Wedge wedge : wedges_) {
    if (starts_[numbers_[wedge.center]]++ == 0) centers_.push_back(numbers_[wedge.center]);
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  sorted_.Resize(wedges_.size());
  for (size_t i = wedges_.size(); i > 0; --i) {
    const Wedge wedge = wedges_[i - 1];
    const uint16_t center = numbers_[wedge.center];
    sorted_[--starts_[center]] = {center, numbers_[wedge.from], numbers_[wedge.to]};
  }
}

// Puts each point's wedges in order, and returns the most neighbours that a point has.
uint32_t TileBuilder::ChainWedges() {
  uint32_t most = 0;
  for (const uint16_t point : centers_) {
    const std::span wedges = WedgesOf(point);
    auto end = wedges.begin() + 1;
    for (; end != wedges.end(); ++end) {
      auto next = end;
      while (next != wedges.end() && next->from != end[-1].to) ++next;
      if (next == wedges.end()) break;
      std::iter_swap(end, next);
    }
    // On the outline that stops at a gap, and those that are left go in front.
    for (; end != wedges.end(); ++end) {
      const auto before =
          std::find_if(end, wedges.end(), [&](Wedge wedge) { return wedge.to == wedges[0].from; });
      std::rotate(wedges.begin(), before, before + 1);
    }
    most = std::max<uint32_t>(most, wedges.size() + (wedges.back().to != wedges[0].from ? 1 : 0));
  }
  return most;
}

// Numbers the ghosts that it meets.
void TileBuilder::CopyFans(BuiltTile& built) {
  const uint32_t length = built.tile.row_length;
  for (uint32_t draft = 0; whole_ != nullptr && draft < whole_->own_end; ++draft) {
    if (covers_[draft] != Cover::kInside) continue;
    const uint16_t point = numbers_[draft];
    const uint16_t* const from = whole_->fans + draft * Tile::kRow;
    if ((whole_->links[draft] & Tile::kByGhost) != 0) {
      for (const uint16_t other : std::span(from, Tile::kRow)) Number(other, built);
    }
    uint16_t* const row = &built.fans[point * length];
    for (uint32_t i = 0; i < Tile::kRow; ++i) row[i] = numbers_[from[i]];
    for (uint32_t i = Tile::kRow; i < length; i += Tile::kRow)
      std::fill_n(row + i, Tile::kRow, point);
    built.links[point] = whole_->links[draft];
  }
}

void TileBuilder::ListFans(BuiltTile& built) {
  const Tile& tile = built.tile;
  for (const uint16_t point : centers_) {
    uint16_t* const row = &built.fans[point * tile.row_length];
    std::fill_n(row, tile.row_length, point);
    const std::span wedges = WedgesOf(point);
    uint32_t count = 0;
    for (const Wedge wedge : wedges) row[count++] = wedge.from;
    const bool open = wedges.back().to != row[0];
    if (open) row[count++] = wedges.back().to;
    const auto is_ghost = [&](uint16_t other) { return !own_.Contains(tile.At(other)); };
    built.links[point] = count | (open ? Tile::kOnOutline : 0) |
                         (std::any_of(row, row + count, is_ghost) ? Tile::kByGhost : 0);
  }
}

void TileBuilder::ListUses(BuiltTile& built) {
  const Tile& tile = built.tile;
  const uint32_t length = tile.row_length;
  built.uses.Resize(tile.used_end * length);
  Use* const uses = built.uses.data();
  for (uint32_t point = 0; point < tile.used_end; ++point) {
    const Use first = Use::Of(first_uses_[point] / 3, first_uses_[point] % 3);
    for (uint32_t i = 0; i < length; i += Tile::kRow) {
      std::fill_n(uses + point * length + i, Tile::kRow, first);
    }
  }
  const uint16_t* const corners = tile.corners.data();
  const uint8_t* const turns = turns_.data();
  for (uint32_t triangle = 0, count = tile.TriangleCount(); triangle < count; ++triangle) {
    for (uint32_t k = 0; k < 3; ++k) {
      uses[corners[3 * triangle + k] * length + turns[3 * triangle + k]] = Use::Of(triangle, k);
    }
  }
}

// Sets `turns_`, and returns the most uses that a point has.
uint32_t TileBuilder::CountUses(const Tile& tile) {
  std::array<uint8_t, kMostTilePoints> counts{};
  turns_.Resize(tile.corners.size());
  uint8_t* turn = turns_.data();
  for (const uint16_t point : tile.corners) *turn++ = counts[point]++;
  uint8_t most = 0;
  for (const uint8_t count : counts) most = std::max(most, count);
  return most;
}

void TileBuilder::Finish(BuiltTile& built) {
  Tile& tile = built.tile = {};
  NumberUsedPoints(built);
  tile.used_end = built.points.size();
  for (size_t draft = 0; draft < points_.size(); ++draft) {
    if (covers_[draft] == Cover::kOutside) continue;
    ++tile.own_count;
    Number(draft, built);
  }
  tile.own_end = built.points.size();
  for (const Wedge wedge : wedges_) {
    Number(wedge.from, built);
    Number(wedge.to, built);
  }
  tile.points = {built.points.data(), built.points.size()};
  tile.corners = {built.corners.data(), built.corners.size()};
  if (linked_) Link(built);
}

void TileBuilder::Link(BuiltTile& built) {
  Tile& tile = built.tile;
  SortWedges(tile);
  const uint32_t longest = std::max({ChainWedges(), CountUses(tile), 1U});
  tile.row_length = (longest + Tile::kRow - 1) / Tile::kRow * Tile::kRow;
  built.links.Zero(points_.size());
  built.fans.Zero(tile.own_end * tile.row_length);
  ListFans(built);
  CopyFans(built);
  tile.points = {built.points.data(), built.points.size()};
  ListUses(built);
  if (built.cells.empty()) built.cells.Zero(kCellCount);
  for (uint32_t point = 0; point < tile.points.size(); ++point) {
    if (const uint32_t cell = CellOf(tile.At(point)); cell != kAbsent) built.cells[cell] = point;
  }
  tile.links = built.links.data();
  tile.fans = built.fans.data();
  tile.uses = built.uses.data();
  tile.cells = built.cells.data();
}

}  // namespace terrace
