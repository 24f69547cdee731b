// Looks up the ground at the samples of a tile. It does so in the world's own coordinates and on
// the faces of the margin too, so two tiles agree exactly where they meet.
#pragma once

#include <optional>

#include "core/export/export.h"
#include "core/export/image.h"
#include "core/query/surface.h"

namespace terrace::exports {

class TileSampler {
 public:
  // The scene must outlive the sampler.
  TileSampler(const Scene& scene, const TileGrid& grid);

  // A sample may lie beyond the tile. Nothing where the scene has no ground.
  std::optional<SurfacePoint> At(int column, int row) const;
  // The same for a sample of the tile, with the nearest ground towards its middle standing in where
  // there is none, as on the border of a scene with no margin.
  SurfacePoint NearestTo(int column, int row) const;

  // The text chunks of a PNG that place it in the world.
  PngText Place() const;

 private:
  const Scene& scene_;
  TileGrid grid_;
  Surface surface_;
};

}  // namespace terrace::exports
