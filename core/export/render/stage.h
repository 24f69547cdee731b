// A scene set up for drawing. Positions are metres from the scene's middle chunk, so that floats
// are as exact far from the world's origin as near it.
#pragma once

#include <bitset>
#include <cstdint>
#include <vector>

#include "core/export/color.h"
#include "core/export/export.h"
#include "core/export/models/models.h"
#include "core/export/render/raster.h"

namespace terrace::exports {

enum class Material : uint8_t { kFloor, kGround, kWall, kRamp, kWater, kLava, kObject, kSkirt };

// A triangle as a drawing pass sees it.
struct Facet {
  Vec3 a, b, c;  // Projected.
  Color color;
  Material material;
  float tint = 1;  // Multiplies the colour, so that no two trees are quite alike.
};

class Stage {
 public:
  // The scene must outlive the stage.
  explicit Stage(const Scene& scene);

  Vec3 Local(Vector world) const;
  Vector World(Vec3 local) const;
  float spacing() const { return scene_.info.unit * kSpacingUnits; }

  float rise() const { return rise_; }  // Of a typical terrace.
  bool has_lava() const { return has_lava_; }

  // Around the ground, and around the ground with all that stands on it. Never empty.
  const Box& ground() const { return ground_; }
  const Box& all() const { return all_; }

  // A level floor lies all around. It is more sea if the ground ends in water on every side.
  // Otherwise it is a backdrop, and a skirt reaches down to it from the ground's edge.
  bool at_sea() const { return at_sea_; }
  Material sea() const { return sea_; }
  float floor_height() const { return floor_height_; }
  Color floor_color() const { return floor_color_; }

  // Around what is worth showing, once projected: land and objects, and the skirt if there is one.
  Box Subject(const View& view) const;

  // Each calls draw(Facet) for at least the triangles that touch the band.
  template <typename Draw>
  void DrawGround(const View& view, const Band& band, const Draw& draw) const;
  template <typename Draw>
  void DrawObjects(const View& view, const Band& band, const Draw& draw) const;
  template <typename Draw>
  void DrawSkirt(const View& view, const Draw& draw) const;

 private:
  struct Shape {
    Model model;
    Model distant;  // Stands in when the object covers only a few cells.
    float radius;   // Of a ball around `middle` that holds it.
    float middle;   // A height.
  };
  struct Piece {
    const Chunk* chunk;
    Vec3 origin;
    Box ground;
    Box objects;
  };

  static Shape MakeShape(const Model& model);
  Material MaterialOf(Face face, Color color) const;
  void FindLava();
  void Surround();

  // From whole steps, so that neighbouring chunks agree on a shared vertex.
  Vec3 FromSteps(int64_t x, int64_t y, int64_t z) const {
    const MapInfo& info = scene_.info;
    return {static_cast<float>((x - int64_t{middle_.x} * kChunkUnits) * info.unit),
            static_cast<float>(y * info.height_unit),
            static_cast<float>((z - int64_t{middle_.z} * kChunkUnits) * info.unit)};
  }
  Vec3 Vertex(const Chunk& chunk, size_t index) const {
    const int16_t* p = &chunk.positions[3 * index];
    return FromSteps(int64_t{chunk.coord.x} * kChunkUnits + p[0], p[1],
                     int64_t{chunk.coord.z} * kChunkUnits + p[2]);
  }

  const Scene& scene_;
  ChunkCoord middle_;
  std::vector<Shape> shapes_;  // By object type.
  std::vector<Piece> pieces_;
  std::vector<Facet> skirt_;  // Not projected.
  Box ground_;
  Box all_;
  std::bitset<16> lava_;  // The themes whose sea is red-hot.
  bool has_lava_ = false;
  float rise_ = 0;
  bool at_sea_ = false;
  Material sea_ = Material::kWater;
  float floor_height_ = 0;
  Color floor_color_;
};

inline bool IsRedHot(Vec3 linear) { return linear.x > 2 * linear.y && linear.x > 8 * linear.z; }

inline Material Stage::MaterialOf(Face face, Color color) const {
  if (face.Kind() == FaceKind::kWall) return Material::kWall;
  if (face.Kind() == FaceKind::kRamp) return Material::kRamp;
  if (!face.Water()) return Material::kGround;
  // A lake may have a colour of its own.
  const bool sea = face.Surface() == FaceSurface::kNatural;
  return (sea ? lava_[face.Theme()] : IsRedHot(ToLinear(color))) ? Material::kLava
                                                                 : Material::kWater;
}

template <typename Draw>
void Stage::DrawGround(const View& view, const Band& band, const Draw& draw) const {
  std::vector<Vec3> points;
  for (const Piece& piece : pieces_) {
    if (piece.ground.Empty() || !band.Touches(view.Project(piece.ground))) continue;
    const Chunk& chunk = *piece.chunk;
    points.resize(chunk.positions.size() / 3);
    for (size_t i = 0; i < points.size(); ++i) points[i] = view.Project(Vertex(chunk, i));
    for (size_t i = 0; i < chunk.faces.size(); ++i) {
      const uint16_t* v = &chunk.indices[3 * i];
      const Color color = FaceColor(chunk, i);
      draw(Facet{points[v[0]], points[v[1]], points[v[2]], color,
                 MaterialOf(chunk.faces[i], color)});
    }
  }
}

template <typename Draw>
void Stage::DrawObjects(const View& view, const Band& band, const Draw& draw) const {
  std::vector<Vec3> points;
  for (const Piece& piece : pieces_) {
    if (piece.objects.Empty() || !band.Touches(view.Project(piece.objects))) continue;
    for (const Placement& placement : piece.chunk->placements) {
      const Shape& shape = shapes_[placement.type];
      const Vec3 base = piece.origin + Vec3{placement.x, placement.y, placement.z};
      const Vec3 middle = view.Project(base + kUp * (shape.middle * placement.scale));
      const float cells = shape.radius * placement.scale * view.scale;
      const Vec3 reach = {cells, cells, 0};
      if (!band.Touches({middle - reach, middle + reach})) continue;

      const Model& model = cells < 3 ? shape.distant : shape.model;
      const Vec3 heading = Heading(placement.yaw) * placement.scale;
      points.resize(model.positions.size());
      for (size_t i = 0; i < points.size(); ++i) {
        points[i] = view.Project(base + Turn(model.positions[i], heading, placement.scale));
      }
      const float tint = 0.86f + 0.24f / 255 * ((placement.id * 0x9E3779B97F4A7C15) >> 56);
      for (size_t i = 0; i < model.indices.size(); i += 3) {
        const uint16_t* v = &model.indices[i];
        draw(Facet{points[v[0]], points[v[1]], points[v[2]], model.colors[v[0]], Material::kObject,
                   tint});
      }
    }
  }
}

template <typename Draw>
void Stage::DrawSkirt(const View& view, const Draw& draw) const {
  for (const Facet& facet : skirt_) {
    draw(Facet{view.Project(facet.a), view.Project(facet.b), view.Project(facet.c), facet.color,
               facet.material});
  }
}

}  // namespace terrace::exports
