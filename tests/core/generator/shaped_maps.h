// Maps with shapes, for the generator's tests.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "core/check/check_shapes.h"
#include "core/query/surface.h"
#include "tests/core/generator/maps.h"

namespace terrace {

// The first fault that the mesh checker or the shape checker finds, or nothing.
std::string Faults(const BuiltMap& map, ShapeCounts& counts);
std::string Faults(const BuiltMap& map);

class GroundLookup {
 public:
  explicit GroundLookup(const BuiltMap& map) : surface_(map.Info()) {
    for (const Chunk& chunk : map.chunks) surface_.Add(std::make_shared<const Chunk>(chunk));
  }
  SurfacePoint At(double x, double z) const { return surface_.At(x, z).value(); }
  int Level(double x, double z) const { return At(x, z).face.Level(); }

 private:
  Surface surface_;
};

// A 400 m square of ten levels that is all on `level`, with grass and trees.
Settings Plain(int level);
Settings Arena(int players, Symmetry symmetry, Look look);

Shape Disc(double x, double z, double radius);
Shape Polygon(std::vector<ShapePoint> points);
Shape RoadAlong(std::vector<ShapePoint> points, double width = 6);

// A map with every kind of shape, and the chunks that hold them with a margin. The seed picks the
// look, whether it is endless, and if so where: up to the edge of the world.
struct ShapedMap {
  Settings settings;
  ChunkRect chunks;
};
ShapedMap RandomShapedMap(uint64_t seed);

}  // namespace terrace
