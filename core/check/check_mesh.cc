#include "core/check/check_mesh.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <set>
#include <vector>

#include "absl/strings/str_format.h"

namespace terrace {
namespace {

// x, y and z in steps, with x and z counted from the world's origin.
using Corner = std::array<int64_t, 3>;
using Triangle = std::array<Corner, 3>;

absl::Status ChunkFault(ChunkCoord at, const char* what, size_t index) {
  return absl::InternalError(
      absl::StrFormat("chunk %d,%d: %s (number %d)", at.x, at.z, what, index));
}

Triangle TriangleOf(const Chunk& chunk, size_t face) {
  Triangle triangle;
  for (size_t k = 0; k < 3; ++k) {
    const int16_t* p = &chunk.positions[3 * chunk.indices[3 * face + k]];
    triangle[k] = {int64_t{chunk.coord.x} * kChunkUnits + p[0], p[1],
                   int64_t{chunk.coord.z} * kChunkUnits + p[2]};
  }
  return triangle;
}

// Of no fixed length, in metres.
Vector NormalOf(const MapInfo& info, const Triangle& t) {
  const auto product = [&](int i, int j) {
    return static_cast<double>((t[1][i] - t[0][i]) * (t[2][j] - t[0][j]) -
                               (t[1][j] - t[0][j]) * (t[2][i] - t[0][i]));
  };
  return {product(1, 2) * info.height_unit, product(2, 0) * info.unit,
          product(0, 1) * info.height_unit};
}

absl::Status CheckArrays(const MapInfo& info, const Chunk& chunk) {
  const size_t faces = chunk.faces.size();
  if (faces > kMaxChunkTriangles) return ChunkFault(chunk.coord, "too many faces", faces);
  if (chunk.indices.size() != 3 * faces || chunk.colors.size() != 3 * faces ||
      chunk.positions.size() % 3 != 0 ||
      (!chunk.navigation.empty() && chunk.navigation.size() != faces)) {
    return ChunkFault(chunk.coord, "arrays disagree on the faces", faces);
  }
  std::vector<bool> used(chunk.positions.size() / 3);
  for (const uint16_t index : chunk.indices) {
    if (index >= used.size()) return ChunkFault(chunk.coord, "index out of range", index);
    used[index] = true;
  }
  const size_t unused = std::find(used.begin(), used.end(), false) - used.begin();
  if (unused < used.size()) return ChunkFault(chunk.coord, "unused vertex", unused);
  for (size_t i = 0; i < chunk.positions.size(); ++i) {
    const double beyond =
        std::max(-chunk.positions[i], chunk.positions[i] - kChunkUnits) * info.unit;
    if (i % 3 != 1 && beyond > info.overhang)
      return ChunkFault(chunk.coord, "vertex beyond the overhang", i / 3);
  }
  return absl::OkStatus();
}

absl::Status CheckFaces(const Settings& settings, const MapInfo& info, const Chunk& chunk) {
  constexpr double kSlack = 1e-6;  // Degrees.
  for (size_t i = 0; i < chunk.faces.size(); ++i) {
    const Face face = chunk.faces[i];
    if (face.Level() >= std::ssize(info.levels) || face.Theme() >= std::ssize(info.themes)) {
      return ChunkFault(chunk.coord, "unknown level or theme", i);
    }
    const Vector normal = NormalOf(info, TriangleOf(chunk, i));
    if (normal == Vector{}) return ChunkFault(chunk.coord, "face of zero area", i);
    if (face.Kind() == FaceKind::kWall) {
      if (normal.y != 0 || face.Walkable())
        return ChunkFault(chunk.coord, "wall leans or is walkable", i);
      continue;
    }
    if (normal.y <= 0) return ChunkFault(chunk.coord, "ground does not face up", i);
    const double slope =
        std::atan2(std::hypot(normal.x, normal.z), normal.y) * 180 / std::numbers::pi;
    if (face.Kind() == FaceKind::kRamp &&
        (slope > settings.ramps.max_slope + kSlack || face.Water())) {
      return ChunkFault(chunk.coord, "ramp is too steep or in water", i);
    }
    if (face.Water() != (info.levels[face.Level()].water || face.Surface() == FaceSurface::kLake ||
                         face.Surface() == FaceSurface::kRiver))
      return ChunkFault(chunk.coord, "wrong water flag", i);
    if (std::abs(slope - settings.agent.max_slope) > kSlack &&
        face.Walkable() != (!face.Water() && slope < settings.agent.max_slope)) {
      return ChunkFault(chunk.coord, "wrong walkability", i);
    }
  }
  return absl::OkStatus();
}

// Whether an edge may lack its reverse: it runs along the outline, or the next chunk is absent.
bool MayBeOpen(const MapInfo& info, const ChunkRect& rect, const Corner& a, const Corner& b) {
  const int64_t overhang = std::llround(info.overhang / info.unit);
  for (const int axis : {0, 2}) {
    const auto along = [axis](ChunkCoord at) { return int64_t{axis == 0 ? at.x : at.z}; };
    const int64_t half = std::llround((axis == 0 ? info.half_width : info.half_depth) / info.unit);
    if (!info.Endless() && a[axis] == b[axis] && std::abs(a[axis]) == half) {
      return true;
    }
    const int64_t least = std::min(a[axis], b[axis]);
    const int64_t most = std::max(a[axis], b[axis]);
    if ((info.Endless() || along(rect.min) > along(info.bounds.min)) &&
        least <= along(rect.min) * kChunkUnits + overhang) {
      return true;
    }
    if ((info.Endless() || along(rect.max) < along(info.bounds.max)) &&
        most >= (along(rect.max) + 1) * kChunkUnits - overhang) {
      return true;
    }
  }
  return false;
}

absl::Status CheckClosed(const MapInfo& info, std::span<const Chunk> chunks) {
  struct Edge {
    std::pair<Corner, Corner> ends;  // The lesser first.
    int direction;
  };
  std::vector<Edge> edges;
  ChunkRect rect{chunks[0].coord, chunks[0].coord};
  double area = 0;
  for (const Chunk& chunk : chunks) {
    rect = {{std::min(rect.min.x, chunk.coord.x), std::min(rect.min.z, chunk.coord.z)},
            {std::max(rect.max.x, chunk.coord.x), std::max(rect.max.z, chunk.coord.z)}};
    for (size_t face = 0; face < chunk.faces.size(); ++face) {
      const Triangle t = TriangleOf(chunk, face);
      area += NormalOf(info, t).y * info.unit / 2;
      for (size_t k = 0; k < 3; ++k) {
        edges.push_back({std::minmax(t[k], t[(k + 1) % 3]), t[k] < t[(k + 1) % 3] ? 1 : -1});
      }
    }
  }
  std::sort(edges.begin(), edges.end(),
            [](const Edge& a, const Edge& b) { return a.ends < b.ends; });
  for (size_t i = 0; i < edges.size();) {
    const auto [a, b] = edges[i].ends;
    int balance = 0;
    int uses = 0;
    for (; i < edges.size() && edges[i].ends == std::pair(a, b); ++i, ++uses)
      balance += edges[i].direction;
    // Terraces that touch at a corner share a vertical edge between more than two walls.
    const bool vertical = a[0] == b[0] && a[2] == b[2];
    if ((balance != 0 && !MayBeOpen(info, rect, a, b)) || (uses > 2 && !vertical)) {
      return absl::InternalError(
          absl::StrFormat("edge (%d, %d, %d) to (%d, %d, %d) is open or doubled", a[0], a[1], a[2],
                          b[0], b[1], b[2]));
    }
  }
  if (rect == info.bounds && std::abs(area / (4 * info.half_width * info.half_depth) - 1) > 1e-9) {
    return absl::InternalError("the ground does not cover the outline exactly once");
  }
  return absl::OkStatus();
}

// Whether the object stands on a face of its own chunk. Only one that a shape placed may be on a
// ramp.
bool IsGrounded(const MapInfo& info, const Chunk& chunk, const Placement& object, bool placed) {
  const double x = object.x / info.unit;
  const double z = object.z / info.unit;
  for (size_t face = 0; face < chunk.faces.size(); ++face) {
    std::array<double, 3> weight{};
    double height = 0;
    const auto corner = [&](size_t k) {
      return &chunk.positions[3 * chunk.indices[3 * face + k % 3]];
    };
    if (std::abs(corner(0)[0] - x) > 40 * kSpacingUnits ||
        chunk.faces[face].Kind() == FaceKind::kWall ||
        (chunk.faces[face].Kind() == FaceKind::kRamp && !placed))
      continue;
    for (size_t k = 0; k < 3; ++k) {
      weight[k] = (corner(k + 1)[2] - z) * (corner(k + 2)[0] - x) -
                  (corner(k + 1)[0] - x) * (corner(k + 2)[2] - z);
      height += weight[k] * corner(k)[1];
    }
    const double total = weight[0] + weight[1] + weight[2];
    if (std::min({weight[0], weight[1], weight[2]}) >= -1e-4 * total &&
        std::abs(height / total - object.y / info.height_unit) < 0.5) {
      return true;
    }
  }
  return false;
}

// Whether shapes, sites or roads put objects of this type at places of their own.
bool IsPlacedType(const Settings& settings, const std::string& type) {
  const auto on_site = [&](const SiteRule& rule) {
    return std::ranges::any_of(
        rule.objects, [&](const SiteObject& object) { return type.starts_with(object.type); });
  };
  return std::ranges::any_of(
             settings.shapes,
             [&](const Shape& shape) { return shape.object && shape.object->type == type; }) ||
         std::ranges::any_of(settings.sites, on_site) ||
         (settings.HasBridges() && type == kBridgeType);
}

absl::Status CheckObjects(const Settings& settings, const MapInfo& info,
                          std::span<const Chunk> chunks) {
  struct Disc {
    double x;
    double z;
    double radius;
    bool placed;
  };
  std::vector<Disc> discs;
  std::set<uint64_t> ids;
  double widest = 0;
  for (const Chunk& chunk : chunks) {
    const Vector origin = info.Origin(chunk.coord);
    for (size_t i = 0; i < chunk.placements.size(); ++i) {
      const Placement& object = chunk.placements[i];
      if (object.type >= info.object_types.size())
        return ChunkFault(chunk.coord, "unknown object type", i);
      if (!ids.insert(object.id).second) return ChunkFault(chunk.coord, "repeated id", i);
      const bool placed = IsPlacedType(settings, info.object_types[object.type]);
      if (!IsGrounded(info, chunk, object, placed))
        return ChunkFault(chunk.coord, "object is not on the ground", i);
      const Disc& disc =
          discs.emplace_back(Disc{origin.x + object.x, origin.z + object.z, object.radius, placed});
      widest = std::max(widest, disc.radius);
      const auto is_object = [&](const Resource& resource) { return resource.id == object.id; };
      const auto has_object = [&](const auto& owner) {
        return std::ranges::any_of(owner.resources, is_object);
      };
      if (placed || (info.match && (has_object(*info.match) ||
                                    std::ranges::any_of(info.match->expansions, has_object)))) {
        continue;
      }
      for (const Clearing& clearing : settings.clearings) {
        if (std::hypot(disc.x - clearing.x, disc.z - clearing.z) < clearing.radius + disc.radius) {
          return ChunkFault(chunk.coord, "object in a clearing", i);
        }
      }
    }
  }
  std::sort(discs.begin(), discs.end(), [](const Disc& a, const Disc& b) { return a.x < b.x; });
  for (auto a = discs.begin(); a != discs.end(); ++a) {
    for (auto b = a + 1; b != discs.end() && b->x - a->x < a->radius + widest; ++b) {
      if (std::hypot(a->x - b->x, a->z - b->z) < a->radius + b->radius &&
          !(a->placed && b->placed)) {
        return absl::InternalError(absl::StrFormat("objects overlap at (%f, %f)", a->x, a->z));
      }
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status CheckMesh(const Settings& settings, const MapInfo& info,
                       std::span<const Chunk> chunks) {
  if (chunks.empty()) return absl::InternalError("there are no chunks");
  for (const Chunk& chunk : chunks) {
    absl::Status status = CheckArrays(info, chunk);
    if (status.ok()) status = CheckFaces(settings, info, chunk);
    if (!status.ok()) return status;
  }
  absl::Status status = CheckClosed(info, chunks);
  return status.ok() ? CheckObjects(settings, info, chunks) : status;
}

}  // namespace terrace
