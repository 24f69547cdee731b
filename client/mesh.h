// Turns chunks into arrays that a renderer or a physics engine takes as they are, in the axes,
// units and winding of a chosen engine. Safe to call from any thread.
//
// Vertices are floats measured from the chunk's origin, so they are as exact 10,000 km out as at
// the centre. Give each mesh a node or body of its own, and put that at `origin`.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/chunk.h"
#include "core/map_info.h"

namespace terrace::client {

// Each engine gets what its glTF importer would make of the exported map: (x, y, z) metres become
//
//   kGltf    (x, y, z)            right-handed, Y up, counter-clockwise fronts, radians
//   kGodot   (x, y, z)            right-handed, Y up, clockwise fronts, radians
//   kUnity   (-x, y, z)           left-handed, Y up, clockwise fronts, degrees
//   kUnreal  (x, z, y) times 100  left-handed, Z up, counter-clockwise fronts, degrees
enum class Engine { kGltf, kGodot, kUnity, kUnreal };

Vector PositionToEngine(const Vector& position, Engine engine);
Vector PositionFromEngine(const Vector& position, Engine engine);
Vector DirectionToEngine(const Vector& direction, Engine engine);
double LengthToEngine(double metres, Engine engine);

// The turn about the engine's up axis, for a model that was converted as positions are.
double YawToEngine(double radians, Engine engine);

// Flat-shaded: face i has vertices 3i to 3i + 2 to itself.
struct RenderMesh {
  Vector origin;
  std::vector<float> positions;  // Three per vertex.
  std::vector<float> normals;    // Three per vertex, of unit length.
  std::vector<float> colors;     // Linear RGBA per vertex. Empty if the chunk has no colours.
  std::vector<uint16_t> indices;
};

// Faces share vertices. They are those of the chunk's collision part if it has one, and otherwise
// those of its geometry, in their order.
struct CollisionMesh {
  Vector origin;
  std::vector<float> positions;  // Three per vertex.
  std::vector<uint32_t> indices;
};

// An object, in the world.
struct Instance {
  uint64_t id = 0;
  std::string type;
  Vector position;
  double yaw = 0;
  double scale = 0;
  double radius = 0;  // Of blocked ground.
};

RenderMesh MakeRenderMesh(const MapInfo& info, const Chunk& chunk, Engine engine = Engine::kGltf);
CollisionMesh MakeCollisionMesh(const MapInfo& info, const Chunk& chunk,
                                Engine engine = Engine::kGltf);
std::vector<Instance> MakeInstances(const MapInfo& info, const Chunk& chunk,
                                    Engine engine = Engine::kGltf);

}  // namespace terrace::client
