#include "client/mesh.h"

#include <array>
#include <cmath>
#include <numbers>
#include <numeric>

namespace terrace::client {
namespace {

// The order in which the engine wants a face's corners. Converting the axes leaves a face looking
// as it did, so only the engines with clockwise fronts need it turned.
std::array<int, 3> CornerOrder(Engine engine) {
  if (engine == Engine::kGodot || engine == Engine::kUnity) return {0, 2, 1};
  return {0, 1, 2};
}

Vector LocalPosition(const MapInfo& info, const Chunk& chunk, const int16_t* steps) {
  const double unit = info.UnitOf(chunk);
  return {steps[0] * unit, steps[1] * info.height_unit, steps[2] * unit};
}

Vector FrontNormal(const std::array<Vector, 3>& corners) {
  const auto& [a, b, c] = corners;
  const Vector u{b.x - a.x, b.y - a.y, b.z - a.z};
  const Vector v{c.x - a.x, c.y - a.y, c.z - a.z};
  const Vector n{u.y * v.z - u.z * v.y, u.z * v.x - u.x * v.z, u.x * v.y - u.y * v.x};
  const double length = std::sqrt(n.x * n.x + n.y * n.y + n.z * n.z);
  if (length == 0) return {0, 1, 0};
  return {n.x / length, n.y / length, n.z / length};
}

float Linear(uint8_t srgb) {
  static const std::array<float, 256> table = [] {
    std::array<float, 256> values{};
    for (size_t i = 0; i < values.size(); ++i) {
      const double c = static_cast<double>(i) / 255;
      values[i] = static_cast<float>(c <= 0.04045 ? c / 12.92 : std::pow((c + 0.055) / 1.055, 2.4));
    }
    return values;
  }();
  return table[srgb];
}

void Store(const Vector& vector, float* to) {
  to[0] = static_cast<float>(vector.x);
  to[1] = static_cast<float>(vector.y);
  to[2] = static_cast<float>(vector.z);
}

}  // namespace

Vector DirectionToEngine(const Vector& direction, Engine engine) {
  if (engine == Engine::kUnity) return {-direction.x, direction.y, direction.z};
  if (engine == Engine::kUnreal) return {direction.x, direction.z, direction.y};
  return direction;
}

double LengthToEngine(double metres, Engine engine) {
  return engine == Engine::kUnreal ? 100 * metres : metres;
}

Vector PositionToEngine(const Vector& position, Engine engine) {
  const double scale = LengthToEngine(1, engine);
  return DirectionToEngine({position.x * scale, position.y * scale, position.z * scale}, engine);
}

Vector PositionFromEngine(const Vector& position, Engine engine) {
  // Each change of axes is its own inverse.
  const double scale = LengthToEngine(1, engine);
  return DirectionToEngine({position.x / scale, position.y / scale, position.z / scale}, engine);
}

double YawToEngine(double radians, Engine engine) {
  const bool left_handed = engine == Engine::kUnity || engine == Engine::kUnreal;
  return left_handed ? -radians * 180 / std::numbers::pi : radians;
}

RenderMesh MakeRenderMesh(const MapInfo& info, const Chunk& chunk, Engine engine) {
  const size_t vertices = chunk.indices.size();
  RenderMesh mesh{.origin = PositionToEngine(info.OriginOf(chunk), engine),
                  .positions = std::vector<float>(3 * vertices),
                  .normals = std::vector<float>(3 * vertices),
                  .colors = std::vector<float>(chunk.colors.empty() ? 0 : 4 * vertices, 1.0F),
                  .indices = std::vector<uint16_t>(vertices)};
  std::iota(mesh.indices.begin(), mesh.indices.end(), 0);
  const std::array<int, 3> order = CornerOrder(engine);
  for (size_t first = 0; first < vertices; first += 3) {
    std::array<Vector, 3> corners;
    for (int k = 0; k < 3; ++k)
      corners[k] =
          LocalPosition(info, chunk, &chunk.positions[size_t{3} * chunk.indices[first + k]]);
    const Vector normal = DirectionToEngine(FrontNormal(corners), engine);
    for (int k = 0; k < 3; ++k) {
      const size_t vertex = first + k;
      Store(PositionToEngine(corners[order[k]], engine), &mesh.positions[3 * vertex]);
      Store(normal, &mesh.normals[3 * vertex]);
      if (chunk.colors.empty()) continue;
      for (int c = 0; c < 3; ++c) mesh.colors[4 * vertex + c] = Linear(chunk.colors[first + c]);
    }
  }
  return mesh;
}

CollisionMesh MakeCollisionMesh(const MapInfo& info, const Chunk& chunk, Engine engine) {
  const bool light = !chunk.collision.faces.empty();
  const std::vector<int16_t>& positions = light ? chunk.collision.positions : chunk.positions;
  const std::vector<uint16_t>& indices = light ? chunk.collision.indices : chunk.indices;
  CollisionMesh mesh{.origin = PositionToEngine(info.OriginOf(chunk), engine),
                     .positions = std::vector<float>(positions.size()),
                     .indices = std::vector<uint32_t>(indices.size())};
  for (size_t vertex = 0; vertex < positions.size() / 3; ++vertex) {
    Store(PositionToEngine(LocalPosition(info, chunk, &positions[3 * vertex]), engine),
          &mesh.positions[3 * vertex]);
  }
  const std::array<int, 3> order = CornerOrder(engine);
  for (size_t first = 0; first < indices.size(); first += 3) {
    for (int k = 0; k < 3; ++k) mesh.indices[first + k] = indices[first + order[k]];
  }
  return mesh;
}

std::vector<Instance> MakeInstances(const MapInfo& info, const Chunk& chunk, Engine engine) {
  const Vector origin = info.Origin(chunk.coord);
  std::vector<Instance> instances;
  instances.reserve(chunk.placements.size());
  for (const Placement& placement : chunk.placements) {
    const Vector position{origin.x + placement.x, placement.y, origin.z + placement.z};
    instances.push_back({.id = placement.id,
                         .type = info.object_types[placement.type],
                         .position = PositionToEngine(position, engine),
                         .yaw = YawToEngine(placement.yaw, engine),
                         .scale = placement.scale,
                         .radius = LengthToEngine(placement.radius, engine)});
  }
  return instances;
}

}  // namespace terrace::client
