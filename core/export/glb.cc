#include <tiny_gltf.h>

#include <array>
#include <cstring>
#include <limits>
#include <numeric>
#include <span>
#include <sstream>

#include "absl/strings/str_cat.h"
#include "core/export/color.h"
#include "core/export/formats.h"
#include "core/export/models/models.h"

namespace terrace::exports {
namespace {

// Colours are per face and shading is flat, so faces share no vertices.
struct Vertex {
  Vec3 position;
  Vec3 normal;
  std::array<uint16_t, 4> color;  // Linear.
};

constexpr char kInstancing[] = "EXT_mesh_gpu_instancing";

Vector OriginOf(const Scene& scene, const FileOptions& options) {
  if (!options.centered || scene.chunks.empty()) return options.origin;
  const auto [min, max] = RectOf(scene.chunks);
  return scene.info.Origin({std::midpoint(min.x, max.x + 1), std::midpoint(min.z, max.z + 1)});
}

// Waterfalls too.
bool IsWater(Face face) { return face.Water() || face.Surface() == FaceSurface::kRiver; }

class GlbBuilder {
 public:
  GlbBuilder(const Scene& scene, const FileOptions& options)
      : scene_(scene), options_(options), origin_(OriginOf(scene, options)) {
    using tinygltf::Value;
    gltf_.asset.generator = "Terrace";
    Value::Object extras{{"map_id", Value(scene.map_id)},
                         {"seed", Value(std::to_string(scene.seed))}};
    if (origin_ != Vector{}) {
      extras["origin"] = Value(Value::Array{Value(origin_.x), Value(origin_.y), Value(origin_.z)});
    }
    gltf_.asset.extras = Value(std::move(extras));
    gltf_.scenes.emplace_back().name = "map";
    gltf_.defaultScene = 0;
  }

  void AddChunks() {
    for (const Chunk& chunk : scene_.chunks) {
      AddGround(chunk, kGround);
      if (options_.water_mesh) AddGround(chunk, kWater);
    }
  }

  void AddPlacements() {
    const int parent = AddGroup("placements");
    std::vector<int> meshes(scene_.info.object_types.size(), -1);
    for (const Chunk& chunk : scene_.chunks) {
      for (const Placement& placement : chunk.placements) {
        const std::string& type = scene_.info.object_types[placement.type];
        if (meshes[placement.type] < 0) meshes[placement.type] = AddModel(type);
        tinygltf::Node& node =
            AddNode(parent, absl::StrCat(type, "_", placement.id),
                    WorldPosition(scene_.info, chunk.coord, placement), placement.yaw);
        node.mesh = meshes[placement.type];
        node.scale.assign(3, placement.scale);
      }
    }
  }

  // One node for all the objects of a type.
  void AddInstances() {
    struct Batch {
      std::vector<Vec3> translations;
      std::vector<std::array<float, 4>> rotations;
      std::vector<Vec3> scales;
      tinygltf::Value::Array ids;
    };
    std::vector<Batch> batches(scene_.info.object_types.size());
    for (const Chunk& chunk : scene_.chunks) {
      for (const Placement& p : chunk.placements) {
        Batch& batch = batches[p.type];
        batch.translations.push_back(FromOrigin(WorldPosition(scene_.info, chunk.coord, p)));
        batch.rotations.push_back({0, std::sin(p.yaw / 2), 0, std::cos(p.yaw / 2)});
        batch.scales.push_back({p.scale, p.scale, p.scale});
        batch.ids.emplace_back(std::to_string(p.id));
      }
    }
    const int parent = AddGroup("placements");
    for (size_t type = 0; type < batches.size(); ++type) {
      using tinygltf::Value;
      Batch& batch = batches[type];
      if (batch.ids.empty()) continue;
      const Value::Object attributes{
          {"TRANSLATION", Value(AddFloats(batch.translations, TINYGLTF_TYPE_VEC3, 0))},
          {"ROTATION", Value(AddFloats(batch.rotations, TINYGLTF_TYPE_VEC4, 0))},
          {"SCALE", Value(AddFloats(batch.scales, TINYGLTF_TYPE_VEC3, 0))}};
      const std::string& name = scene_.info.object_types[type];
      tinygltf::Node& node = AddNode(parent, name, origin_, 0);
      node.mesh = AddModel(name);
      node.extensions[kInstancing] = Value(Value::Object{{"attributes", Value(attributes)}});
      node.extras = Value(Value::Object{{"ids", Value(std::move(batch.ids))}});
      gltf_.extensionsUsed = gltf_.extensionsRequired = {kInstancing};
    }
  }

  void AddSpawns(const MatchReport& match) {
    const int parent = AddGroup("spawns");
    for (const Spawn& spawn : match.spawns) {
      AddNode(parent, absl::StrCat("spawn_", spawn.player), spawn.position, spawn.facing).extras =
          tinygltf::Value(tinygltf::Value::Object{{"team", tinygltf::Value(spawn.team)}});
    }
  }

  absl::StatusOr<std::string> Finish() {
    if (!gltf_.meshes.empty()) FinishBuffer();
    std::ostringstream stream;
    if (!tinygltf::TinyGLTF().WriteGltfSceneToStream(&gltf_, stream, false, true) || !stream) {
      return absl::InternalError("the GLB could not be written");
    }
    return std::move(stream).str();
  }

  void Reserve(size_t faces) { bytes_.reserve(3 * faces * sizeof(Vertex) + (4 << 20)); }

 private:
  static constexpr int kRoot = -1;
  enum Material { kGround, kObject, kWater };

  Vec3 FromOrigin(Vector at) const {
    return {static_cast<float>(at.x - origin_.x), static_cast<float>(at.y - origin_.y),
            static_cast<float>(at.z - origin_.z)};
  }

  // Makes a node of the chunk's water, or of its other faces.
  void AddGround(const Chunk& chunk, Material material) {
    const MapInfo& info = scene_.info;
    for (size_t face = 0; face < chunk.faces.size(); ++face) {
      if ((options_.water_mesh && IsWater(chunk.faces[face])) != (material == kWater)) continue;
      std::array<Vec3, 3> corners;
      for (int k = 0; k < 3; ++k) {
        const int16_t* p = &chunk.positions[3 * chunk.indices[3 * face + k]];
        corners[k] = {static_cast<float>(p[0] * info.unit),
                      static_cast<float>(p[1] * info.height_unit),
                      static_cast<float>(p[2] * info.unit)};
      }
      AddFace(corners, FaceColor(chunk, face));
      if (options_.uvs)
        AddUvs(FromOrigin(info.Origin(chunk.coord)), chunk.faces[face].Kind() == FaceKind::kWall);
    }
    if (material == kWater && vertices_.empty()) return;
    const std::string name =
        absl::StrCat(material == kWater ? "water_" : "chunk_", chunk.coord.x, "_", chunk.coord.z);
    AddNode(kRoot, name, info.Origin(chunk.coord), 0).mesh = FinishMesh(name, material);
  }

  // For the latest face, in metres: a floor as seen from above, and a wall along the nearer axis.
  void AddUvs(Vec3 start, bool wall) {
    for (const Vertex& vertex : std::span(vertices_).last(3)) {
      const Vec3 at = start + vertex.position;
      const bool along_z = std::abs(vertex.normal.x) > std::abs(vertex.normal.z);
      uvs_.push_back({wall && along_z ? at.z : at.x, wall ? -at.y : at.z});
    }
  }

  tinygltf::Node& AddNode(int parent, const std::string& name, Vector at, double yaw) {
    (parent == kRoot ? gltf_.scenes[0].nodes : gltf_.nodes[parent].children)
        .push_back(gltf_.nodes.size());
    tinygltf::Node& node = gltf_.nodes.emplace_back();
    node.name = name;
    node.translation = {at.x - origin_.x, at.y - origin_.y, at.z - origin_.z};
    if (yaw != 0) node.rotation = {0, std::sin(yaw / 2), 0, std::cos(yaw / 2)};
    return node;
  }

  int AddGroup(const std::string& name) {
    AddNode(kRoot, name, {}, 0).translation.clear();
    return gltf_.nodes.size() - 1;
  }

  int AddModel(const std::string& type) {
    const Model model = ScaledModel(type, scene_.info.model_scale);
    for (size_t i = 0; i < model.indices.size(); i += 3) {
      const uint16_t* face = &model.indices[i];
      AddFace({model.positions[face[0]], model.positions[face[1]], model.positions[face[2]]},
              model.colors[face[0]]);
    }
    return FinishMesh(type, kObject);
  }

  void AddFace(const std::array<Vec3, 3>& corners, Color color) {
    const Vec3 linear = ToLinear(color) * 65535;
    const auto round = [](float v) { return static_cast<uint16_t>(std::lround(v)); };
    Vertex vertex = {.normal = FaceNormal(corners[0], corners[1], corners[2]),
                     .color = {round(linear.x), round(linear.y), round(linear.z), 65535}};
    for (const Vec3 corner : corners) {
      vertex.position = corner;
      vertices_.push_back(vertex);
    }
  }

  int AddView(const void* data, size_t size, size_t stride, int target) {
    tinygltf::BufferView& view = gltf_.bufferViews.emplace_back();
    view.buffer = 0;
    view.byteOffset = bytes_.size();
    view.byteLength = size;
    view.byteStride = stride;
    view.target = target;
    const auto* first = static_cast<const unsigned char*>(data);
    bytes_.insert(bytes_.end(), first, first + size);
    return gltf_.bufferViews.size() - 1;
  }

  int AddAccessor(int view, size_t offset, int component, int type) {
    tinygltf::Accessor& accessor = gltf_.accessors.emplace_back();
    accessor.bufferView = view;
    accessor.byteOffset = offset;
    accessor.componentType = component;
    accessor.type = type;
    accessor.count = vertices_.size();
    return gltf_.accessors.size() - 1;
  }

  template <typename Floats>
  int AddFloats(const std::vector<Floats>& values, int type, int target) {
    const int view = AddView(values.data(), values.size() * sizeof(Floats), 0, target);
    const int accessor = AddAccessor(view, 0, TINYGLTF_COMPONENT_TYPE_FLOAT, type);
    gltf_.accessors[accessor].count = values.size();
    return accessor;
  }

  // Makes a mesh of the faces added since the last one. Returns -1 if there are none.
  int FinishMesh(const std::string& name, Material material) {
    if (vertices_.empty()) return -1;
    const int view = AddView(vertices_.data(), vertices_.size() * sizeof(Vertex), sizeof(Vertex),
                             TINYGLTF_TARGET_ARRAY_BUFFER);
    tinygltf::Primitive primitive;
    primitive.mode = TINYGLTF_MODE_TRIANGLES;
    primitive.material = material;
    primitive.attributes["POSITION"] = AddAccessor(
        view, offsetof(Vertex, position), TINYGLTF_COMPONENT_TYPE_FLOAT, TINYGLTF_TYPE_VEC3);
    Box box;
    for (const Vertex& vertex : vertices_) box.Add(vertex.position);
    gltf_.accessors.back().minValues = {box.min.x, box.min.y, box.min.z};
    gltf_.accessors.back().maxValues = {box.max.x, box.max.y, box.max.z};
    primitive.attributes["NORMAL"] = AddAccessor(view, offsetof(Vertex, normal),
                                                 TINYGLTF_COMPONENT_TYPE_FLOAT, TINYGLTF_TYPE_VEC3);
    primitive.attributes["COLOR_0"] = AddAccessor(
        view, offsetof(Vertex, color), TINYGLTF_COMPONENT_TYPE_UNSIGNED_SHORT, TINYGLTF_TYPE_VEC4);
    gltf_.accessors.back().normalized = true;
    if (!uvs_.empty()) {
      primitive.attributes["TEXCOORD_0"] =
          AddFloats(uvs_, TINYGLTF_TYPE_VEC2, TINYGLTF_TARGET_ARRAY_BUFFER);
    }
    primitive.indices =
        AddAccessor(-1, 0, TINYGLTF_COMPONENT_TYPE_UNSIGNED_SHORT, TINYGLTF_TYPE_SCALAR);
    most_vertices_ = std::max(most_vertices_, vertices_.size());
    vertices_.clear();
    uvs_.clear();

    tinygltf::Mesh& mesh = gltf_.meshes.emplace_back();
    mesh.name = name;
    mesh.primitives.push_back(std::move(primitive));
    return gltf_.meshes.size() - 1;
  }

  void FinishBuffer() {
    // Some importers insist on indices. Every mesh reads the start of one list: 0, 1, 2 and so on.
    std::vector<uint16_t> indices(most_vertices_);
    std::iota(indices.begin(), indices.end(), 0);
    const int view = AddView(indices.data(), indices.size() * sizeof(uint16_t), 0,
                             TINYGLTF_TARGET_ELEMENT_ARRAY_BUFFER);
    for (const tinygltf::Mesh& mesh : gltf_.meshes) {
      gltf_.accessors[mesh.primitives[0].indices].bufferView = view;
    }
    gltf_.buffers.emplace_back().data = std::move(bytes_);
    for (const char* name : {"ground", "object", "water"}) {
      tinygltf::Material& material = gltf_.materials.emplace_back();
      material.name = name;
      material.pbrMetallicRoughness.metallicFactor = 0;
    }
    if (!options_.water_mesh) gltf_.materials.pop_back();
  }

  const Scene& scene_;
  const FileOptions& options_;
  const Vector origin_;
  tinygltf::Model gltf_;
  std::vector<unsigned char> bytes_;
  std::vector<Vertex> vertices_;           // Of the mesh being made.
  std::vector<std::array<float, 2>> uvs_;  // Likewise, if it has any.
  size_t most_vertices_ = 0;
};

}  // namespace

absl::StatusOr<std::string> WriteGlb(const Scene& scene, const FileOptions& options) {
  size_t faces = 0;
  size_t nodes = scene.chunks.size();
  for (const Chunk& chunk : scene.chunks) {
    faces += chunk.faces.size();
    nodes += chunk.placements.size();
  }
  constexpr size_t kMostBytesPerNode = 400;
  const size_t vertex_bytes = sizeof(Vertex) + (options.uvs ? 2 * sizeof(float) : 0);
  const size_t size = 3 * faces * vertex_bytes + nodes * kMostBytesPerNode + (16 << 20);
  if (size > std::numeric_limits<uint32_t>::max()) {
    return absl::InvalidArgumentError(
        absl::StrCat("a GLB of ", faces,
                     " triangles would pass the format's limit of 4 GiB; export fewer chunks"));
  }
  GlbBuilder builder(scene, options);
  builder.Reserve(faces);
  builder.AddChunks();
  options.instancing ? builder.AddInstances() : builder.AddPlacements();
  if (scene.info.match) builder.AddSpawns(*scene.info.match);
  return builder.Finish();
}

}  // namespace terrace::exports
