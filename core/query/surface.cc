// Positions are rounded once, to a fixed-point grid that all chunks share, and every test after
// that is on integers. Faces that share an edge therefore agree exactly on which side a point is.
#include "core/query/surface.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <mutex>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "core/math/plane.h"

namespace terrace {
namespace {

// Bits below one unit. With 16-bit vertices, an edge test still fits 64 bits.
constexpr int kFractionBits = 16;
constexpr int64_t kChunkSteps = int64_t{kChunkUnits} << kFractionBits;

// A chunk's faces are listed in a grid of this many cells each way.
constexpr int kGridSide = 64;

// The bits of `Chunk::navigation` that hold the region.
constexpr int kRegionMask = (1 << 13) - 1;

struct FixedPoint {
  int64_t x = 0;
  int64_t z = 0;
};

// A double resolves the far reaches of a world less finely than the grid, which does no harm.
std::optional<FixedPoint> ToFixed(const MapInfo& info, double x, double z) {
  constexpr double kLimit = 2.0 * kChunkSteps * kMaxChunkCoord;
  const double steps_x = x / info.unit * (1 << kFractionBits);
  const double steps_z = z / info.unit * (1 << kFractionBits);
  if (!(std::abs(steps_x) < kLimit && std::abs(steps_z) < kLimit)) return std::nullopt;
  return FixedPoint{std::llround(steps_x), std::llround(steps_z)};
}

int32_t ChunkOf(int64_t steps) {
  return static_cast<int32_t>(steps / kChunkSteps - (steps % kChunkSteps < 0 ? 1 : 0));
}

std::optional<ChunkRect> ChunksAround(const MapInfo& info, FixedPoint at) {
  // A vertex's 16 bits keep it within two chunks of its own, whatever the header says.
  const auto reach = static_cast<int64_t>(
      (std::min(info.overhang / info.unit, 2.0 * kChunkUnits) + 1) * (1 << kFractionBits));
  const ChunkRect& bounds = info.bounds;
  const ChunkRect near = {{std::max(ChunkOf(at.x - reach), bounds.min.x),
                           std::max(ChunkOf(at.z - reach), bounds.min.z)},
                          {std::min(ChunkOf(at.x + reach), bounds.max.x),
                           std::min(ChunkOf(at.z + reach), bounds.max.z)}};
  if (near.Width() <= 0 || near.Depth() <= 0) return std::nullopt;
  return near;
}

struct Corner {
  int64_t x = 0;
  int64_t y = 0;
  int64_t z = 0;
};
using Triangle = std::array<Corner, 3>;

Triangle TriangleOf(const Chunk& chunk, size_t face) {
  const auto corner = [&](size_t k) {
    const int16_t* position = &chunk.positions[size_t{3} * chunk.indices[3 * face + k]];
    return Corner{position[0], position[1], position[2]};
  };
  return {corner(0), corner(1), corner(2)};
}

// Twice the area seen from above. Positive for a face that looks up, and 0 for a wall.
int64_t Footprint(const Triangle& t) {
  return (t[1].z - t[0].z) * (t[2].x - t[0].x) - (t[1].x - t[0].x) * (t[2].z - t[0].z);
}

// The height in units where the triangle covers `at`, edges and corners included.
std::optional<double> HeightAt(const Triangle& t, FixedPoint at) {
  const auto weight = [&](const Corner& from, const Corner& to) {
    return (to.z - from.z) * (at.x - (from.x << kFractionBits)) -
           (to.x - from.x) * (at.z - (from.z << kFractionBits));
  };
  const int64_t w0 = weight(t[1], t[2]);
  const int64_t w1 = weight(t[2], t[0]);
  const int64_t w2 = weight(t[0], t[1]);
  if ((w0 | w1 | w2) < 0) return std::nullopt;
  // Measured from one corner, so that a flat floor gives exactly its height.
  const double rise = static_cast<double>(w1) * static_cast<double>(t[1].y - t[0].y) +
                      static_cast<double>(w2) * static_cast<double>(t[2].y - t[0].y);
  return static_cast<double>(t[0].y) + rise / static_cast<double>(w0 + w1 + w2);
}

// `center` and `radius` are in units.
bool EdgeMeetsDisc(const Triangle& t, Vec2 center, double radius) {
  const auto corner = [&](size_t k) {
    return Vec2{static_cast<double>(t[k % 3].x), static_cast<double>(t[k % 3].z)};
  };
  for (size_t k = 0; k < 3; ++k) {
    if (SquaredDistanceToSegment(center, corner(k), corner(k + 1)) <= radius * radius) return true;
  }
  return false;
}

Vector NormalOf(const Triangle& t, const MapInfo& info) {
  const auto edge = [&](const Corner& to) {
    return Vector{static_cast<double>(to.x - t[0].x) * info.unit,
                  static_cast<double>(to.y - t[0].y) * info.height_unit,
                  static_cast<double>(to.z - t[0].z) * info.unit};
  };
  const Vector a = edge(t[1]);
  const Vector b = edge(t[2]);
  const Vector n = {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
  const double length = std::sqrt(n.x * n.x + n.y * n.y + n.z * n.z);
  // Adding zero turns -0 into 0.
  return {n.x / length + 0.0, n.y / length, n.z / length + 0.0};
}

// For each cell of a grid over a chunk, the upward faces whose bounding boxes touch it.
class FaceGrid {
 public:
  explicit FaceGrid(const Chunk& chunk) {
    int16_t low = 0;
    int16_t high = 0;
    for (size_t i = 0; i < chunk.positions.size(); i += 3) {
      low = std::min({low, chunk.positions[i], chunk.positions[i + 2]});
      high = std::max({high, chunk.positions[i], chunk.positions[i + 2]});
    }
    low_ = low;
    while (Cell(high) >= kGridSide) ++shift_;

    starts_.assign(kGridSide * kGridSide + 1, 0);
    VisitCells(chunk, [&](int cell, size_t) { ++starts_[cell]; });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    faces_.resize(starts_.back());
    VisitCells(chunk, [&](int cell, size_t face) { faces_[--starts_[cell]] = face; });
  }

  // `at` counts from the chunk's start.
  std::span<const uint16_t> FacesNear(FixedPoint at) const {
    const int64_t x = Cell(at.x >> kFractionBits);
    const int64_t z = Cell(at.z >> kFractionBits);
    if (x < 0 || x >= kGridSide || z < 0 || z >= kGridSide) return {};
    const int64_t cell = z * kGridSide + x;
    return std::span(faces_).subspan(starts_[cell], starts_[cell + 1] - starts_[cell]);
  }

  // Whether `holds` is true of every face within `reach` of `at`. It is also asked about some other
  // faces, and about most more than once.
  template <typename Holds>
  bool AllNear(FixedPoint at, int64_t reach, const Holds& holds) const {
    const auto cells = [&](int64_t middle) {
      return std::pair(std::max<int64_t>(Cell((middle - reach) >> kFractionBits), 0),
                       std::min<int64_t>(Cell((middle + reach) >> kFractionBits), kGridSide - 1));
    };
    const auto [left, right] = cells(at.x);
    const auto [back, front] = cells(at.z);
    for (int64_t z = back; z <= front && left <= right; ++z) {
      const uint32_t* row = &starts_[z * kGridSide];
      if (!std::all_of(faces_.begin() + row[left], faces_.begin() + row[right + 1], holds)) {
        return false;
      }
    }
    return true;
  }

 private:
  int64_t Cell(int64_t units) const { return (units - low_) >> shift_; }

  template <typename Visit>
  void VisitCells(const Chunk& chunk, const Visit& visit) const {
    for (size_t face = 0; face < chunk.faces.size(); ++face) {
      const Triangle t = TriangleOf(chunk, face);
      if (Footprint(t) <= 0) continue;
      const auto [left, right] = std::minmax({t[0].x, t[1].x, t[2].x});
      const auto [back, front] = std::minmax({t[0].z, t[1].z, t[2].z});
      for (int64_t z = Cell(back); z <= Cell(front); ++z) {
        for (int64_t x = Cell(left); x <= Cell(right); ++x) visit(z * kGridSide + x, face);
      }
    }
  }

  int64_t low_ = 0;
  int shift_ = 0;
  std::vector<uint32_t> starts_;  // Where each cell's faces start in `faces_`, and then the end.
  std::vector<uint16_t> faces_;
};

}  // namespace

// The grid is built by the first look-up that needs it, since most chunks never get one.
struct Surface::IndexedChunk {
  std::shared_ptr<const Chunk> chunk;
  mutable std::once_flag once;
  mutable std::unique_ptr<const FaceGrid> grid;

  const FaceGrid& Grid() const {
    std::call_once(once, [&] { grid = std::make_unique<FaceGrid>(*chunk); });
    return *grid;
  }
};

std::optional<ChunkRect> ChunksAt(const MapInfo& info, double x, double z) {
  const std::optional<FixedPoint> at = ToFixed(info, x, z);
  if (!at) return std::nullopt;
  const bool within = info.Endless()
                          ? info.bounds.Contains({ChunkOf(at->x), ChunkOf(at->z)})
                          : std::abs(x) <= info.half_width + info.unit / (2 << kFractionBits) &&
                                std::abs(z) <= info.half_depth + info.unit / (2 << kFractionBits);
  return within ? ChunksAround(info, *at) : std::nullopt;
}

Surface::Surface(MapInfo info) : info_(std::move(info)) {}

void Surface::Add(std::shared_ptr<const Chunk> chunk) {
  if (chunk->lod != 0) return;
  const ChunkCoord at = chunk->coord;
  if (const CollisionPart& light = chunk->collision; chunk->faces.empty() && !light.faces.empty()) {
    chunk =
        std::make_shared<const Chunk>(Chunk{at, 0, light.positions, light.indices, light.faces});
  }
  auto indexed = std::make_shared<IndexedChunk>();
  indexed->chunk = std::move(chunk);
  chunks_[at] = std::move(indexed);
}

void Surface::Remove(ChunkCoord at) { chunks_.erase(at); }

std::optional<SurfacePoint> Surface::At(double x, double z) const {
  const std::optional<FixedPoint> at = ToFixed(info_, x, z);
  const std::optional<ChunkRect> near = ChunksAt(info_, x, z);
  if (!at || !near) return std::nullopt;

  // Of faces that tie, the first in this fixed order wins, whatever order chunks were added in.
  const Chunk* top_chunk = nullptr;
  size_t top_face = 0;
  double top = 0;
  for (int32_t chunk_z = near->min.z; chunk_z <= near->max.z; ++chunk_z) {
    for (int32_t chunk_x = near->min.x; chunk_x <= near->max.x; ++chunk_x) {
      const auto found = chunks_.find({chunk_x, chunk_z});
      if (found == chunks_.end()) continue;
      const Chunk& chunk = *found->second->chunk;
      const FixedPoint local = {at->x - chunk_x * kChunkSteps, at->z - chunk_z * kChunkSteps};
      for (const uint16_t face : found->second->Grid().FacesNear(local)) {
        const std::optional<double> height = HeightAt(TriangleOf(chunk, face), local);
        if (!height || (top_chunk != nullptr && *height <= top)) continue;
        top_chunk = &chunk;
        top_face = face;
        top = *height;
      }
    }
  }
  if (top_chunk == nullptr) return std::nullopt;
  return SurfacePoint{.height = top * info_.height_unit,
                      .normal = NormalOf(TriangleOf(*top_chunk, top_face), info_),
                      .face = top_chunk->faces[top_face],
                      .region = top_face < top_chunk->navigation.size()
                                    ? top_chunk->navigation[top_face] & kRegionMask
                                    : 0};
}

// Walls need no test, since each has another level or a ramp on one side.
bool Surface::IsFloor(double x, double z, double radius) const {
  const std::optional<SurfacePoint> below = At(x, z);
  const std::optional<FixedPoint> at = ToFixed(info_, x, z);
  const std::optional<ChunkRect> first = ChunksAt(info_, x - radius, z - radius);
  const std::optional<ChunkRect> last = ChunksAt(info_, x + radius, z + radius);
  if (!below || !at || !first || !last || radius < 0) return false;
  const auto is_floor = [level = below->face.Level()](Face face) {
    return face.Walkable() && !face.Water() && face.Kind() == FaceKind::kGround &&
           face.Level() == level;
  };
  if (!is_floor(below->face)) return false;

  // One step more makes up for rounding the position.
  constexpr double kStep = 1.0 / (1 << kFractionBits);
  const double units = radius / info_.unit + kStep;
  const auto reach = static_cast<int64_t>(units / kStep) + 1;
  for (int32_t chunk_z = first->min.z; chunk_z <= last->max.z; ++chunk_z) {
    for (int32_t chunk_x = first->min.x; chunk_x <= last->max.x; ++chunk_x) {
      const auto found = chunks_.find({chunk_x, chunk_z});
      if (found == chunks_.end()) return false;
      const Chunk& chunk = *found->second->chunk;
      const FixedPoint local = {at->x - chunk_x * kChunkSteps, at->z - chunk_z * kChunkSteps};
      const Vec2 center = Vec2{static_cast<double>(local.x), static_cast<double>(local.z)} * kStep;
      const bool clear = found->second->Grid().AllNear(local, reach, [&](uint16_t face) {
        return is_floor(chunk.faces[face]) ||
               !EdgeMeetsDisc(TriangleOf(chunk, face), center, units);
      });
      if (!clear) return false;
    }
  }
  return true;
}

}  // namespace terrace
