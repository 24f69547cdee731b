// What the tests of climate, rivers, sites and roads share.
#pragma once

#include <gmock/gmock.h>

#include <cmath>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "core/recipe/recipe_json.h"
#include "core/terrace.h"
#include "tests/worlds/check_world.h"

namespace terrace {

using Assignments = std::vector<std::string>;

// Without trails, which are slow to plan, unless an assignment asks for them.
inline absl::StatusOr<Map> TryWorld(const std::string& preset, int seed,
                                    const Assignments& assignments = {}) {
  v1::Recipe recipe;
  recipe.mutable_ramps()->set_connect(false);
  for (const std::string& assignment : assignments) {
    if (absl::Status status = ApplyAssignment(preset, assignment, recipe); !status.ok()) {
      return status;
    }
  }
  return PlanMap(std::to_string(seed), preset, recipe);
}

inline Map World(const std::string& preset, int seed, const Assignments& assignments = {}) {
  return TryWorld(preset, seed, assignments).value();
}

inline std::vector<Chunk> ChunksOf(const Map& map, const GenerateOptions& options = {}) {
  std::vector<Chunk> chunks;
  EXPECT_TRUE(GenerateChunks(map, options, [&](const Chunk& chunk) {
                chunks.push_back(chunk);
                return true;
              }).ok());
  return chunks;
}

inline Surface SurfaceOf(const Map& map, const GenerateOptions& options = {}) {
  Surface surface(map.Info());
  for (Chunk& chunk : ChunksOf(map, options)) {
    surface.Add(std::make_shared<const Chunk>(std::move(chunk)));
  }
  return surface;
}

inline GroundArea Around(double x, double z, double half) {
  return {x - half, z - half, x + half, z + half};
}

inline double Apart(const Vector& a, const Vector& b) { return std::hypot(a.x - b.x, a.z - b.z); }

}  // namespace terrace
