#include "core/collision/floor_merger.h"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <span>

#include "core/math/hash.h"

namespace terrace {
namespace {

constexpr uint16_t kNoVertex = UINT16_MAX;
constexpr uint16_t kThemeBits = 15 << Face::kThemeShift;
constexpr int64_t kLeastWidth = kSpacingUnits / 2;
constexpr uint8_t kMostPasses = 14;

Face WithoutTheme(Face face) { return {static_cast<uint16_t>(face.bits & ~kThemeBits)}; }

// The cross product is the longest side times the width.
bool IsSound(Point a, Point b, Point c) {
  const int64_t cross = Orient(a, b, c);
  const int64_t longest =
      std::max({SquaredLength(b - a), SquaredLength(c - b), SquaredLength(a - c)});
  return cross * kMostFaceAspect >= longest && cross * cross >= kLeastWidth * kLeastWidth * longest;
}

}  // namespace

// Takes the jitter out of heights. That depends on the height alone, so all chunks agree on it.
void FloorMerger::Weld(const Terraces& terraces, const Chunk& chunk) {
  const size_t count = chunk.positions.size() / 3;
  const int bits = std::bit_width(count) + 1;
  table_.assign(size_t{1} << bits, kNoVertex);
  welded_.resize(count);
  vertices_.clear();
  int32_t floor = terraces.levels[0].floor;
  for (size_t i = 0; i < count; ++i) {
    const Point at{chunk.positions[3 * i], chunk.positions[3 * i + 2]};
    int16_t y = chunk.positions[3 * i + 1];
    for (size_t level = 0;
         std::abs(y - floor) > terraces.jitter && level < terraces.levels.size();) {
      floor = terraces.levels[level++].floor;
    }
    if (std::abs(y - floor) <= terraces.jitter) y = static_cast<int16_t>(floor);
    size_t slot = (at.x * kHashX + at.z * kHashZ) * kHashFirst >> (32 - bits);
    while (table_[slot] != kNoVertex &&
           (vertices_[table_[slot]].at != at || vertices_[table_[slot]].y != y)) {
      slot = (slot + 1) & (table_.size() - 1);
    }
    if (table_[slot] == kNoVertex) {
      table_[slot] = vertices_.size();
      vertices_.push_back({.at = at, .y = y, .loose = true});
    }
    welded_[i] = table_[slot];
  }
}

void FloorMerger::FindRings(const Terraces& terraces, const Chunk& chunk) {
  followers_.resize(vertices_.size());
  for (size_t index = 0; index < chunk.faces.size(); ++index) {
    const Face face = WithoutTheme(chunk.faces[index]);
    const uint16_t* const own = &chunk.indices[3 * index];
    const std::array corners{welded_[own[0]], welded_[own[1]], welded_[own[2]], welded_[own[0]],
                             welded_[own[1]]};
    const int32_t floor = terraces.levels[face.Level()].floor;
    const bool flat = face.Kind() == FaceKind::kGround && vertices_[corners[0]].y == floor &&
                      vertices_[corners[1]].y == floor && vertices_[corners[2]].y == floor;
    for (size_t k = 0; k < 3; ++k) {
      Vertex& vertex = vertices_[corners[k]];
      vertex.loose &=
          flat && vertex.count < kMostNeighbours && (vertex.count == 0 || vertex.face == face);
      if (!vertex.loose) continue;
      vertex.face = face;
      followers_[corners[k]][vertex.count] = corners[k + 2];
      vertex.ring[vertex.count++] = corners[k + 1];
    }
  }
  loose_.clear();
  for (size_t index = 0; index < vertices_.size(); ++index) {
    Vertex& vertex = vertices_[index];
    const Ring firsts = vertex.ring;
    vertex.loose &= vertex.count > 0;
    // The ring of a vertex on the chunk's border does not close.
    for (uint32_t i = 0, wedge = 0; i < vertex.count && vertex.loose; ++i) {
      vertex.ring[i] = firsts[wedge];
      const uint16_t next = followers_[index][wedge];
      wedge = vertex.count;
      for (uint32_t k = 0; k < vertex.count; ++k) wedge = firsts[k] == next ? k : wedge;
      vertex.loose = wedge < vertex.count && (wedge == 0) == (i + 1 == vertex.count);
    }
    if (vertex.loose) loose_.push_back(index);
  }
}

// `into` counts along the vertex's ring.
inline bool FloorMerger::CanCollapse(const Vertex& vertex, uint32_t into) const {
  const Vertex& target = vertices_[vertex.ring[into]];
  if (target.loose && target.count + vertex.count - 4U > kMostNeighbours) return false;
  const auto after = [&](uint32_t i) { return i + 1 == vertex.count ? 0 : i + 1; };
  for (uint32_t i = after(into); after(i) != into; i = after(i)) {
    if (!IsSound(target.at, vertices_[vertex.ring[i]].at, vertices_[vertex.ring[after(i)]].at)) {
      return false;
    }
  }
  return true;
}

void FloorMerger::Collapse(uint16_t index, uint32_t into, uint8_t pass) {
  Vertex& vertex = vertices_[index];
  const std::span ring(vertex.ring.data(), vertex.count);
  std::rotate(ring.begin(), ring.begin() + into, ring.end());
  for (size_t i = 0; i < ring.size(); ++i) {
    Vertex& other = vertices_[ring[i]];
    other.pass = pass;
    // A face with a loose corner is known from that corner's ring.
    if (i >= 2 && !other.loose && !vertices_[ring[i - 1]].loose && !vertices_[ring[0]].loose) {
      AddFace({ring[0], ring[i - 1], ring[i]}, vertex.face);
    }
    if (!other.loose) continue;
    uint16_t* const end = other.ring.data() + other.count;
    uint16_t* const place = std::find(other.ring.data(), end, index);
    if (i > 1 && i + 1 < ring.size()) {
      *place = ring[0];
      continue;
    }
    // The target gains the neighbours that it does not share, and those that it shares lose one.
    const std::span gained = i == 0 ? ring.subspan(2, ring.size() - 3) : ring.first(0);
    const Ring before = other.ring;
    const uint16_t* const rest = before.data() + (place + 1 - other.ring.data());
    std::copy(rest, before.data() + other.count, std::copy(gained.begin(), gained.end(), place));
    other.count += gained.size() - 1;
  }
}

bool FloorMerger::TryCollapse(uint16_t index, uint8_t pass) {
  const Vertex& vertex = vertices_[index];
  std::array<int64_t, kMostNeighbours> ranks;
  for (uint32_t i = 0; i < vertex.count; ++i) {
    ranks[i] = SquaredLength(vertices_[vertex.ring[i]].at - vertex.at) * 16 + i;
  }
  for (uint32_t tries = 0; tries < vertex.count; ++tries) {
    int64_t nearest = INT64_MAX;
    for (uint32_t i = 0; i < vertex.count; ++i) nearest = std::min(nearest, ranks[i]);
    const uint32_t into = nearest % 16;
    ranks[into] = INT64_MAX;
    if (!CanCollapse(vertex, into)) continue;
    Collapse(index, into, pass);
    return true;
  }
  return false;
}

// Without the jitter, the wall beside the very end of a ramp may have no height.
void FloorMerger::AddFace(const std::array<uint16_t, 3>& corners, Face face) {
  if (corners[0] == corners[1] || corners[1] == corners[2] || corners[2] == corners[0]) return;
  for (const uint16_t corner : corners) {
    if (numbers_[corner] == kNoVertex) {
      const Vertex& vertex = vertices_[corner];
      numbers_[corner] = part_->positions.size() / 3;
      part_->positions.insert(part_->positions.end(), {static_cast<int16_t>(vertex.at.x), vertex.y,
                                                       static_cast<int16_t>(vertex.at.z)});
    }
    part_->indices.push_back(numbers_[corner]);
  }
  part_->faces.push_back(face);
}

void FloorMerger::Merge(const Terraces& terraces, Chunk& chunk) {
  part_ = &(chunk.collision = {});
  Weld(terraces, chunk);
  FindRings(terraces, chunk);
  numbers_.assign(vertices_.size(), kNoVertex);
  for (size_t index = 0; index < chunk.faces.size(); ++index) {
    const uint16_t* const own = &chunk.indices[3 * index];
    const std::array corners{welded_[own[0]], welded_[own[1]], welded_[own[2]]};
    if (std::ranges::none_of(corners, [&](uint16_t at) { return vertices_[at].loose; })) {
      AddFace(corners, WithoutTheme(chunk.faces[index]));
    }
  }
  // In one pass no two neighbours go, which keeps the faces even. A vertex that could not go is
  // tried again once its ring has changed.
  for (uint8_t pass = 1; pass <= kMostPasses; ++pass) {
    std::erase_if(loose_, [&](uint16_t index) {
      return vertices_[index].pass == pass - 1 && TryCollapse(index, pass);
    });
  }
  for (const uint16_t index : loose_) {
    const Vertex& vertex = vertices_[index];
    const auto is_later = [&](uint16_t other) { return !vertices_[other].loose || other > index; };
    for (uint32_t i = 0; i < vertex.count; ++i) {
      const uint16_t next = vertex.ring[(i + 1) % vertex.count];
      if (is_later(vertex.ring[i]) && is_later(next))
        AddFace({index, vertex.ring[i], next}, vertex.face);
    }
  }
}

}  // namespace terrace
