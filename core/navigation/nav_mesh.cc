#include "core/navigation/nav_mesh.h"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <utility>

#include "core/math/hash.h"
#include "core/navigation/surroundings.h"
#include "core/version.h"

namespace terrace {
namespace {

constexpr int kCellShift = 8;
constexpr int kRegionBits = 13;

bool IsGround(const Chunk& chunk, size_t face) {
  if (!chunk.faces[face].Walkable()) return false;
  const auto corner = [&](int k) {
    const int16_t* position = &chunk.positions[3 * chunk.indices[3 * face + k]];
    return Point{position[0], position[2]};
  };
  return Orient(corner(0), corner(1), corner(2)) > 0;
}

// By a face's free gates and ways: the most gates that all have a free way to each other.
constexpr std::array<uint8_t, 64> kUsableGates = [] {
  std::array<uint8_t, 64> usable{};
  for (unsigned bits = 0; bits < 64; ++bits) {
    const unsigned gates = bits & 7;
    const unsigned ways = bits >> 3 & gates & (gates >> 1 | gates << 2);
    const unsigned first = ways & -ways;
    usable[bits] = ways == 7   ? 7
                   : ways != 0 ? (first | first << 1 | first >> 2) & 7
                               : gates & -gates;
  }
  return usable;
}();

// Sliding gates find the middle of a gap, so they need only about the margin of a voxel mesh.
double ClearanceOn(const MapInfo& info, double agent_radius) {
  return GatesSlide(info.generator_version) ? agent_radius + kSpacingUnits / 16.0
                                            : Clearance(agent_radius);
}

}  // namespace

int32_t MaxStep(const MapInfo& info) {
  if (!(info.max_step > 0 && info.height_unit > 0)) return 0;
  return static_cast<int32_t>(
      Round(std::min<double>(info.max_step / info.height_unit, UINT16_MAX)));
}

ChunkRect RectAround(std::span<const Chunk> chunks) {
  if (chunks.empty()) return {};
  ChunkRect rect{chunks[0].coord, chunks[0].coord};
  for (const Chunk& chunk : chunks) {
    rect = {{std::min(rect.min.x, chunk.coord.x), std::min(rect.min.z, chunk.coord.z)},
            {std::max(rect.max.x, chunk.coord.x), std::max(rect.max.z, chunk.coord.z)}};
  }
  return rect;
}

NavMesh::NavMesh(const MapInfo& info, std::span<const Chunk> chunks, ChunkCoord origin,
                 double agent_radius)
    : origin_(origin),
      clearance_(ClearanceOn(info, agent_radius / info.unit)),
      gates_slide_(GatesSlide(info.generator_version)) {
  size_t most = 0;
  for (const Chunk& chunk : chunks) {
    most += std::count_if(chunk.faces.begin(), chunk.faces.end(),
                          [](Face face) { return face.Walkable(); });
  }
  corners_.reserve(3 * most);
  heights_.reserve(3 * most);
  for (const Chunk& chunk : chunks) AddFaces(chunk);

  const size_t count = corners_.size() / 3;
  std::vector<Box> boxes(count);
  gates_.resize(3 * count);
  hubs_.resize(count);
  for (size_t face = 0; face < count; ++face) {
    const Point a = corners_[3 * face];
    const Point b = corners_[3 * face + 1];
    const Point c = corners_[3 * face + 2];
    gates_[3 * face] = a + b;
    gates_[3 * face + 1] = b + c;
    gates_[3 * face + 2] = c + a;
    boxes[face] = {{std::min({a.x, b.x, c.x}), std::min({a.z, b.z, c.z})},
                   {std::max({a.x, b.x, c.x}) + 1, std::max({a.z, b.z, c.z}) + 1}};
    // The middles are the corners, halved and turned about the centroid.
    const Point center{(a.x + b.x + c.x) / 3, (a.z + b.z + c.z) / 3};
    const auto farthest = static_cast<double>(std::max(
        {SquaredLength(a - center), SquaredLength(b - center), SquaredLength(c - center)}));
    hubs_[face] = {center, static_cast<int32_t>(std::sqrt(farthest) / 2) + 4};
  }
  faces_ = BoxIndex(boxes, kCellShift, 7 * kSpacingUnits / 8);
  free_.assign(count, 63);
  if (gates_slide_) bends_.resize(count);
  JoinEdges(MaxStep(info));
  Block(walls_);
}

Point NavMesh::CornerOf(ChunkCoord at) const {
  return {(at.x - origin_.x) * kChunkUnits, (at.z - origin_.z) * kChunkUnits};
}

void NavMesh::AddFaces(const Chunk& chunk) {
  chunk_starts_.push_back(corners_.size() / 3);
  const Point corner = CornerOf(chunk.coord);
  for (size_t face = 0; face < chunk.faces.size(); ++face) {
    if (!IsGround(chunk, face)) continue;
    for (size_t k = 0; k < 3; ++k) {
      const int16_t* position = &chunk.positions[3 * chunk.indices[3 * face + k]];
      corners_.push_back(corner + Point{position[0], position[2]});
      heights_.push_back(position[1]);
    }
  }
}

// Pairs edges by their middles, which no two edges of a flat mesh share. The rest are walls.
// Water is not among the faces, so no step leads into it.
void NavMesh::JoinEdges(int32_t max_step) {
  const auto segment = [this](uint32_t edge) {
    return Capsule{ToVec2(corners_[edge]), ToVec2(corners_[NextEdge(edge)])};
  };
  std::vector<Capsule> steps;
  twins_.assign(EdgeCount(), kAbsent);
  std::vector<uint8_t> repeated(EdgeCount());
  const int bits = std::bit_width(EdgeCount()) + 1;
  std::vector<uint32_t> table(size_t{1} << bits, kAbsent);
  for (uint32_t edge = 0; edge < EdgeCount(); ++edge) {
    const Point gate = gates_[edge];
    size_t slot = (gate.x * kHashX + gate.z * kHashZ) >> (32 - bits);
    while (table[slot] != kAbsent && gates_[table[slot]] != gate) {
      slot = (slot + 1) & (table.size() - 1);
    }
    const uint32_t other = table[slot];
    if (other == kAbsent) {
      table[slot] = edge;
    } else if (twins_[other] == kAbsent && corners_[other] == corners_[NextEdge(edge)]) {
      const int32_t rise = std::max(std::abs(heights_[other] - heights_[NextEdge(edge)]),
                                    std::abs(heights_[edge] - heights_[NextEdge(other)]));
      if (rise <= max_step) {
        if (rise > 0) steps.push_back(segment(edge));
        twins_[other] = edge;
        twins_[edge] = other;
      } else {
        repeated[edge] = 1;
      }
    }
  }
  std::vector<Capsule> walls;
  for (uint32_t edge = 0; edge < EdgeCount(); ++edge) {
    if (twins_[edge] != kAbsent) continue;
    free_[edge / 3] &= ~(1 << edge % 3);
    if (repeated[edge] == 0) walls.push_back(segment(edge));
  }
  walls_ = Obstacles(std::move(walls));
  steps_ = Obstacles(std::move(steps));
}

void NavMesh::AddObjects(std::span<const Chunk> chunks, double unit) {
  std::vector<Capsule> discs;
  for (const Chunk& chunk : chunks) {
    for (const Placement& object : chunk.placements) {
      const Vec2 local{object.x / unit, object.z / unit};
      const double radius = object.radius / unit;
      // Stored chunks may hold any number.
      if (!(radius > 0 && std::abs(local.x) + std::abs(local.z) < 4 * kChunkUnits)) continue;
      const Vec2 center = ToVec2(CornerOf(chunk.coord)) + local;
      discs.push_back({center, center, std::min<double>(radius, kChunkUnits)});
    }
  }
  SetObjects(std::move(discs));
}

void NavMesh::SetObjects(std::vector<Capsule> discs) {
  objects_ = Obstacles(std::move(discs));
  Block(objects_);
}

void NavMesh::Block(const Obstacles& obstacles) {
  if (gates_slide_) {
    SlideGates(obstacles);
  } else {
    BlockMiddles(obstacles);
  }
  OpenGates();
  FindRegions();
}

// No wall crosses a face, so it is nearest to a way at one of the four ends.
void NavMesh::BlockMiddles(const Obstacles& obstacles) {
  std::vector<uint32_t> near_faces;
  for (const Capsule& obstacle : obstacles.capsules()) {
    const double apart = obstacle.radius + clearance_;
    const Point middle = ToPoint((obstacle.a + obstacle.b) * 0.5);
    const auto extent = static_cast<int64_t>(Length(obstacle.b - obstacle.a) / 2 + apart) + 2;
    // The faces are picked without a branch, which would often be mispredicted.
    size_t count = 0;
    faces_.ForEachNear(BoxAround(obstacle.a, obstacle.b, apart), [&](uint32_t face) {
      if (count == near_faces.size()) near_faces.push_back(0);
      const int64_t near = extent + hubs_[face].radius;
      near_faces[count] = face;
      count += static_cast<size_t>(SquaredLength(hubs_[face].center - middle) <= near * near);
    });
    for (const uint32_t face : std::span(near_faces).first(count)) {
      unsigned blocked = 0;
      for (uint32_t k = 0; k < 3; ++k) {
        const double gap = SquaredDistanceToSegment(Gate(3 * face + k), obstacle.a, obstacle.b);
        blocked |= static_cast<unsigned>(gap < apart * apart) << k;
      }
      for (uint32_t k = 0; k < 3; ++k) {
        const Vec2 from = Gate(3 * face + k);
        const Vec2 to = Gate(NextEdge(3 * face + k));
        const double gap = std::min(SquaredDistanceToSegment(obstacle.a, from, to),
                                    SquaredDistanceToSegment(obstacle.b, from, to));
        blocked |= static_cast<unsigned>(gap < apart * apart) << (3 + k);
      }
      free_[face] &= ~blocked;
    }
  }
}

// Works out anew the faces that these obstacles are near, with all obstacles that there are.
void NavMesh::SlideGates(const Obstacles& obstacles) {
  std::vector<uint8_t> stale(free_.size());
  for (const Capsule& obstacle : obstacles.capsules()) {
    const double apart = obstacle.radius + clearance_ + Surroundings::kAmple + 1;
    faces_.ForEachNear(BoxAround(obstacle.a, obstacle.b, apart), [&](uint32_t face) {
      if (stale[face] != 0) return;
      const double near = apart + 2 * hubs_[face].radius;
      const Vec2 center = ToVec2(hubs_[face].center);
      stale[face] = SquaredDistanceToSegment(center, obstacle.a, obstacle.b) < near * near ? 1 : 0;
    });
  }
  Surroundings around(clearance_);
  std::vector<uint8_t> placed(free_.size());  // Bit k: the agent can stand at gate k.
  for (uint32_t face = 0; face < free_.size(); ++face) {
    if (stale[face] == 0) continue;
    const uint32_t first = 3 * face;
    around.Gather({corners_[first], corners_[first + 1], corners_[first + 2]}, walls_, objects_);
    for (uint32_t edge = first; edge < first + 3; ++edge) {
      const uint32_t twin = twins_[edge];
      if (twin == kAbsent || (twin < edge && stale[twin / 3] != 0)) continue;
      const std::optional<Point> gate = around.PlaceGate(static_cast<int>(edge - first));
      if (!gate) continue;
      for (const uint32_t side : {edge, twin}) {
        gates_[side] = *gate;
        placed[side / 3] |= 1 << side % 3;
      }
    }
    const Surroundings::Crossing crossing =
        around.Join({gates_[first], gates_[first + 1], gates_[first + 2]}, placed[face]);
    free_[face] = crossing.bits;
    bends_[face] = crossing.bend;
  }
}

void NavMesh::OpenGates() {
  const auto usable_of = [this](size_t face) -> unsigned {
    return gates_slide_ ? free_[face] & 7 : kUsableGates[free_[face]];
  };
  open_.resize(free_.size());
  for (size_t face = 0; face < free_.size(); ++face) open_[face] = usable_of(face);
  for (uint32_t face = 0; face < free_.size(); ++face) {
    const unsigned usable = usable_of(face);
    if (usable == 7) continue;
    for (uint32_t k = 0; k < 3; ++k) {
      const uint32_t twin = twins_[3 * face + k];
      if ((usable >> k & 1) == 0 && twin != kAbsent) open_[twin / 3] &= ~(1 << twin % 3);
    }
  }
}

void NavMesh::FindRegions() {
  struct Region {
    int64_t area;  // Doubled.
    Point least;   // Settles ties, whatever the order of the chunks.
    size_t first;
    size_t end;
  };
  std::vector<Region> found;
  std::vector<uint32_t> faces(open_.size() + 1);
  regions_.assign(open_.size(), 0);
  size_t end = 0;
  for (uint32_t seed = 0; seed < open_.size(); ++seed) {
    if (open_[seed] == 0 || regions_[seed] != 0) continue;
    Region region{0, hubs_[seed].center, end};
    regions_[seed] = 1;
    faces[end++] = seed;
    for (size_t next = region.first; next < end; ++next) {
      const uint32_t face = faces[next];
      region.area += Orient(corners_[3 * face], corners_[3 * face + 1], corners_[3 * face + 2]);
      region.least = std::min(region.least, hubs_[face].center);
      for (uint32_t k = 0; k < 3; ++k) {
        const uint32_t other = (open_[face] >> k & 1) != 0 ? twins_[3 * face + k] / 3 : face;
        faces[end] = other;
        end += 1 - std::exchange(regions_[other], 1);
      }
    }
    region.end = end;
    found.push_back(region);
  }
  std::stable_sort(found.begin(), found.end(), [](const Region& a, const Region& b) {
    return a.area != b.area ? a.area > b.area : a.least < b.least;
  });
  areas_.assign(1, 0);
  for (const Region& region : found) {
    for (size_t i = region.first; i < region.end; ++i) regions_[faces[i]] = areas_.size();
    areas_.push_back(static_cast<double>(region.area) / 2);
  }
}

void NavMesh::Label(std::span<Chunk> chunks) const {
  uint32_t face = 0;
  for (Chunk& chunk : chunks) {
    chunk.navigation.assign(chunk.faces.size(), 0);
    for (size_t i = 0; i < chunk.faces.size(); ++i) {
      if (!IsGround(chunk, i)) continue;
      // Only the smallest scraps of a very rough map have no number left.
      if (regions_[face] < 1 << kRegionBits) {
        chunk.navigation[i] = regions_[face] | open_[face] << kRegionBits;
      }
      ++face;
    }
  }
}

uint32_t NavMesh::Locate(Vec2 at) const {
  uint32_t found = kAbsent;
  faces_.AllNear(BoxAround(at, at, 0), [&](uint32_t face) {
    for (uint32_t edge = 3 * face; edge < 3 * face + 3; ++edge) {
      const Vec2 along = ToVec2(corners_[NextEdge(edge)] - corners_[edge]);
      // The allowance keeps rounding from opening a crack between two faces.
      if (Cross(along, at - ToVec2(corners_[edge])) < -1e-3) return true;
    }
    found = face;
    return false;
  });
  return found;
}

double NavMesh::HeightAt(Vec2 at) const {
  const uint32_t face = Locate(at);
  if (face == kAbsent) return 0;
  double sum = 0;
  double weights = 0;
  for (uint32_t edge = 3 * face; edge < 3 * face + 3; ++edge) {
    const double weight = Cross(ToVec2(corners_[edge]) - at, ToVec2(corners_[NextEdge(edge)]) - at);
    sum += weight * heights_[PreviousEdge(edge)];
    weights += weight;
  }
  return sum / weights;
}

uint32_t NavMesh::ChunkOf(uint32_t face) const {
  return std::upper_bound(chunk_starts_.begin(), chunk_starts_.end(), face) -
         chunk_starts_.begin() - 1;
}

void NavMesh::GatesNear(Vec2 at, double reach, std::vector<uint64_t>& gates) const {
  gates.clear();
  faces_.ForEachNear(BoxAround(at, at, reach), [&](uint32_t face) {
    for (uint32_t edge = 3 * face; edge < 3 * face + 3; ++edge) {
      const Vec2 gap = Gate(edge) - at;
      if (Dot(gap, gap) > reach * reach || !IsOpen(edge) || twins_[edge] < edge) continue;
      gates.push_back(static_cast<uint64_t>(Length(gap)) << 32 | edge);
    }
  });
  std::sort(gates.begin(), gates.end());
}

}  // namespace terrace
