#include <algorithm>
#include <cmath>
#include <cstring>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/codec/chunk_codec.h"
#include "core/codec/compact.h"
#include "terrace/v1/chunk.pb.h"

namespace terrace {
namespace {

// Each check returns what is wrong, or null.
using Fault = const char*;

// An array is either absent or has `count` values.
template <typename Value>
bool ReadArray(const std::string& bytes, size_t count, std::vector<Value>& values) {
  if (bytes.empty()) return true;
  if (bytes.size() != count * sizeof(Value)) return false;
  values.resize(count);
  std::memcpy(static_cast<void*>(values.data()), bytes.data(), bytes.size());
  return true;
}

Fault ReadPlacements(const v1::Placements& lists, std::vector<Placement>& placements) {
  const int count = lists.ids_size();
  if (lists.types_size() != count || lists.positions_size() != int64_t{3} * count ||
      lists.yaws_size() != count || lists.scales_size() != count || lists.radii_size() != count) {
    return "its lists of placements differ in length";
  }
  placements.reserve(count);
  for (int i = 0; i < count; ++i) {
    placements.push_back({.id = lists.ids(i),
                          .type = lists.types(i),
                          .x = lists.positions(3 * i),
                          .y = lists.positions(3 * i + 1),
                          .z = lists.positions(3 * i + 2),
                          .yaw = lists.yaws(i),
                          .scale = lists.scales(i),
                          .radius = lists.radii(i)});
  }
  return nullptr;
}

Fault ReadPlain(const v1::Chunk& message, Chunk& chunk) {
  const size_t faces = message.triangle_count();
  if (!ReadArray(message.positions(), size_t{3} * message.vertex_count(), chunk.positions) ||
      !ReadArray(message.indices(), 3 * faces, chunk.indices) ||
      !ReadArray(message.faces(), faces, chunk.faces) ||
      !ReadArray(message.colors(), 3 * faces, chunk.colors) ||
      !ReadArray(message.navigation(), faces, chunk.navigation)) {
    return "an array does not have the length that its counts give";
  }
  return nullptr;
}

Fault ReadCompact(const v1::Chunk& message, Chunk& chunk) {
  if (!message.positions().empty() || !message.indices().empty() || !message.faces().empty() ||
      !message.colors().empty() || !message.navigation().empty()) {
    return "it has both plain and compact arrays";
  }
  const bool expanded =
      ExpandArrays(message.compact(), message.vertex_count(), message.triangle_count(), chunk);
  return expanded ? nullptr : "a compact array does not expand to the length that its counts give";
}

Fault CheckGeometry(const Chunk& chunk, const MapInfo& info) {
  if (chunk.indices.empty() != chunk.faces.empty() ||
      chunk.positions.empty() != chunk.faces.empty()) {
    return "it has only some of positions, indices and faces";
  }
  if (chunk.faces.empty()) return nullptr;

  // Maxima with no early exit, which the compiler turns into vector code.
  uint16_t index = 0;
  for (const uint16_t corner : chunk.indices) index = std::max(index, corner);
  const auto most = [&](auto read) {
    uint8_t found = 0;
    for (const Face& face : chunk.faces) {
      found = std::max(found, static_cast<uint8_t>(read(face)));
    }
    return found;
  };
  const uint8_t level = most([](const Face& face) { return face.Level(); });
  const uint8_t theme = most([](const Face& face) { return face.Theme(); });
  const uint8_t kind = most([](const Face& face) { return face.Kind(); });
  if (index >= chunk.positions.size() / 3) return "an index is past the last vertex";
  if (level >= info.levels.size()) return "a face has a level that the header lacks";
  if (theme >= info.themes.size()) return "a face has a theme that the header lacks";
  if (kind > static_cast<uint8_t>(FaceKind::kRamp)) return "a face is of an unknown kind";
  return nullptr;
}

Fault CheckPlacements(const Chunk& chunk, const MapInfo& info) {
  for (const Placement& p : chunk.placements) {
    if (p.type >= info.object_types.size()) return "a placement has a type that the header lacks";
    for (const float number : {p.x, p.y, p.z, p.yaw, p.scale, p.radius}) {
      if (!std::isfinite(number)) return "a placement has a number that is not finite";
    }
    if (p.scale < 0 || p.radius < 0) return "a placement has a negative size";
  }
  return nullptr;
}

Fault ReadArrays(const v1::Chunk& message, Chunk& chunk) {
  if (message.triangle_count() > kMaxChunkTriangles ||
      message.vertex_count() > 3 * message.triangle_count()) {
    return "it claims more faces or vertices than a chunk can have";
  }
  return message.has_compact() ? ReadCompact(message, chunk) : ReadPlain(message, chunk);
}

// Reads it as a chunk that has only geometry.
Fault ReadCollision(const v1::CollisionPart& part, const MapInfo& info, CollisionPart& collision) {
  v1::Chunk message;
  message.set_vertex_count(part.vertex_count());
  message.set_triangle_count(part.triangle_count());
  message.set_positions(part.positions());
  message.set_indices(part.indices());
  message.set_faces(part.faces());
  if (part.has_compact()) *message.mutable_compact() = part.compact();
  Chunk chunk;
  if (const Fault fault = ReadArrays(message, chunk)) return fault;
  if (const Fault fault = CheckGeometry(chunk, info)) return fault;
  collision = {std::move(chunk.positions), std::move(chunk.indices), std::move(chunk.faces)};
  return nullptr;
}

Fault Read(const v1::Chunk& message, const MapInfo& info, Chunk& chunk) {
  if (message.lod() > kMaxLod) return "its lod is too great";
  chunk.lod = static_cast<int>(message.lod());
  if (!AtLod(info.bounds, chunk.lod).Contains(chunk.coord)) return "it lies outside the map";
  if (const Fault fault = ReadArrays(message, chunk)) return fault;
  if (message.has_collision()) {
    if (const Fault fault = ReadCollision(message.collision(), info, chunk.collision)) return fault;
  }
  if (const Fault fault = ReadPlacements(message.placements(), chunk.placements)) return fault;
  // A part that is absent hashes as one that was not asked for.
  if (ContentHash(chunk, {.navigation = true, .collision = true}) != message.content_hash()) {
    return "it does not match its content hash";
  }
  if (const Fault fault = CheckGeometry(chunk, info)) return fault;
  return CheckPlacements(chunk, info);
}

}  // namespace

absl::StatusOr<Chunk> DecodeChunk(const v1::Chunk& message, const MapInfo& info) {
  Chunk chunk = {.coord = {message.coord().x(), message.coord().z()},
                 .point_count = message.point_count()};
  if (const Fault fault = Read(message, info, chunk)) {
    return absl::DataLossError(
        absl::StrCat("chunk ", chunk.coord.x, ",", chunk.coord.z, " is damaged: ", fault));
  }
  return chunk;
}

}  // namespace terrace
