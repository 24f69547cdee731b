// A chunk as flat arrays: what the generator makes and what the decoder gives back. The arrays are
// those of proto/terrace/v1/chunk.proto, which says what each holds.
#pragma once

#include <compare>
#include <cstdint>
#include <vector>

namespace terrace {

// Steps of `MapInfo::unit` in one point spacing, and along the side of a chunk.
inline constexpr int32_t kSpacingUnits = 256;
inline constexpr int32_t kChunkUnits = 64 * kSpacingUnits;

// The edge of an endless world, in chunks from the origin.
inline constexpr int32_t kMaxChunkCoord = (1 << 23) - 1;

// Flat shading takes three vertices a face, and this many still fit 16-bit indices.
inline constexpr uint32_t kMaxChunkTriangles = 65535 / 3;

struct ChunkCoord {
  int32_t x = 0;
  int32_t z = 0;

  auto operator<=>(const ChunkCoord&) const = default;
};

// Inclusive of both corners.
struct ChunkRect {
  ChunkCoord min;
  ChunkCoord max;

  int64_t Width() const { return int64_t{max.x} - min.x + 1; }
  int64_t Depth() const { return int64_t{max.z} - min.z + 1; }
  int64_t Count() const { return Width() * Depth(); }
  bool Contains(ChunkCoord at) const {
    return at.x >= min.x && at.x <= max.x && at.z >= min.z && at.z <= max.z;
  }
  // Counts along x and then z.
  int64_t IndexOf(ChunkCoord at) const { return (at.z - min.z) * Width() + at.x - min.x; }
  bool operator==(const ChunkRect&) const = default;
};

// A far chunk is 2^lod ordinary ones wide, and has as many points as one.
inline constexpr int kMaxLod = 8;

// A chunk of any size.
struct ChunkKey {
  ChunkCoord at;
  int lod = 0;

  // The ordinary chunks that it covers.
  ChunkRect Covered() const {
    const auto last = [this](int32_t index) { return index * (1 << lod) + ((1 << lod) - 1); };
    return {{at.x * (1 << lod), at.z * (1 << lod)}, {last(at.x), last(at.z)}};
  }
  // The one of a greater `lod` that covers it.
  ChunkKey Coarser(int to) const { return {{at.x >> (to - lod), at.z >> (to - lod)}, to}; }
  auto operator<=>(const ChunkKey&) const = default;
};

// The chunks of a `lod` that cover some ordinary ones.
inline ChunkRect AtLod(const ChunkRect& chunks, int lod) {
  return {ChunkKey{chunks.min}.Coarser(lod).at, ChunkKey{chunks.max}.Coarser(lod).at};
}

enum class FaceKind : uint8_t { kGround = 0, kWall = 1, kRamp = 2 };

// What covers a face. A river or lake is water on any level.
enum class FaceSurface : uint8_t { kNatural, kRiver, kLake, kRoad, kCrossing, kPad };

// What a triangle is, packed as on the wire.
struct Face {
  static constexpr int kKindShift = 5;
  static constexpr int kThemeShift = 8;
  static constexpr uint16_t kWalkable = 1 << 7;
  static constexpr uint16_t kWater = 1 << 12;
  static constexpr int kSurfaceShift = 13;

  uint16_t bits = 0;

  int Level() const { return bits & 31; }
  FaceKind Kind() const { return static_cast<FaceKind>((bits >> kKindShift) & 3); }
  int Theme() const { return (bits >> kThemeShift) & 15; }
  bool Walkable() const { return (bits & kWalkable) != 0; }
  bool Water() const { return (bits & kWater) != 0; }
  FaceSurface Surface() const { return static_cast<FaceSurface>(bits >> kSurfaceShift); }
  bool operator==(const Face&) const = default;
};

struct Placement {
  uint64_t id = 0;
  uint32_t type = 0;  // Indexes `MapInfo::object_types`.
  float x = 0;        // Metres from the chunk's start.
  float y = 0;
  float z = 0;
  float yaw = 0;  // Radians, counter-clockwise about +Y.
  float scale = 0;
  float radius = 0;  // Metres of blocked ground, with the scale applied.

  bool operator==(const Placement&) const = default;
};

// The ground with its level floors merged, for a physics engine. Its arrays are like a chunk's.
struct CollisionPart {
  std::vector<int16_t> positions;
  std::vector<uint16_t> indices;
  std::vector<Face> faces;

  bool operator==(const CollisionPart&) const = default;
};

// The arrays of a part that was not asked for are empty. A chunk on the fringe of a finite map
// may have no faces at all.
struct Chunk {
  ChunkCoord coord;
  uint32_t point_count = 0;
  std::vector<int16_t> positions;  // x, y, z per vertex.
  std::vector<uint16_t> indices;   // Three per face.
  std::vector<Face> faces;
  std::vector<uint8_t> colors;  // sRGB red, green, blue per face.
  std::vector<Placement> placements;
  std::vector<uint16_t> navigation;  // One per face.
  CollisionPart collision;
  // Its coordinates, and the steps of x and z in `positions`, count 2^lod times as much.
  int lod = 0;

  ChunkKey Key() const { return {coord, lod}; }
  bool operator==(const Chunk&) const = default;
};

// What a request wants of each chunk.
struct Parts {
  bool geometry = true;
  bool colors = true;
  bool placements = true;
  bool navigation = false;
  bool collision = false;

  bool operator==(const Parts&) const = default;
};

}  // namespace terrace
