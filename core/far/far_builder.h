// Builds far chunks: the corner tiles at 2^lod times the spacing, over the map's own field.
//
// Each vertex lies on the floor of its level, and faces slope from one to the next. There is no
// level repair, which counts hops and so would flatten mountains. Walls, woods and thin shapes show
// as colour.
#pragma once

#include <span>
#include <vector>

#include "core/edits/edit.h"
#include "core/far/skirt.h"
#include "core/far/woods.h"
#include "core/reshape/alteration.h"
#include "core/shapes/sculptor.h"
#include "core/stage_times.h"

namespace terrace {

// Reuses its memory from one call to the next.
class FarBuilder {
 public:
  // As ChunkBuilder::Build, for a `lod` above 0.
  StageTimes Build(const Plan& plan, const ChunkRect& block, int lod,
                   std::span<const EditPtr> edits, const std::function<bool(const Chunk&)>& sink);

 private:
  // What a surface adds to the colour of a vertex, which may only be near it.
  struct Tint {
    const Earthwork* work = nullptr;
    uint32_t share = 0;  // In 256ths.
  };

  void LayOut(const Plan& plan);
  void SampleLand(const Plan& plan, const Sites& sites);
  void FindShapes(const Plan& plan, WorldPoint origin, std::span<const EditPtr> edits);
  void ShapeLand(const Plan& plan, const Sites& sites);
  void SetVertices(const Plan& plan, const Sites& sites);
  void AddFace(const std::array<uint16_t, 3>& corners, Face face, PackedColor color);
  bool HasArea(const std::array<uint16_t, 3>& corners) const;
  void AddGround(const Plan& plan);
  void AddSkirt(const Plan& plan);
  void DropUnusedVertices();

  Chunk chunk_;
  Woods woods_;
  BorderFinder border_;
  std::span<const std::array<uint16_t, 2>> border_edges_;
  std::vector<std::array<uint32_t, 2>> border_posts_;  // The nearest to the ends of each.
  bool clipped_ = false;                               // By the outline of a finite map.

  // Per vertex: those of the four tiles, and then the posts of the skirt.
  std::vector<Point> points_;
  std::vector<Sample> samples_;
  std::vector<ThemeBlend> blends_;
  std::vector<Mark> marks_;  // Empty, like the tints, if no shape is near.
  std::vector<Tint> tints_;
  std::vector<Face> faces_;
  std::vector<PackedColor> colors_;
  std::vector<uint16_t> corners_;  // Three per triangle of the tiles.
  size_t face_count_ = 0;

  std::vector<const Earthwork*> works_;
  std::vector<SharedEarthworks> regions_;
  std::vector<Alteration> alterations_;
  Sculptor sculptor_;
};

}  // namespace terrace
