// A map's chunks in memory, with a way to look up the ground on those of any `lod`.
#pragma once

#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "core/recipe/edit_file.h"
#include "core/recipe/recipe_json.h"
#include "core/terrace.h"

namespace terrace {

inline Map PlanFromJson(std::string_view preset, std::string_view json = "{}") {
  return PlanMap("horizon", preset, ParseRecipe(json).value()).value();
}

inline EditSet EditsFromJson(const Map& map, std::string_view json) {
  return ToEditSet(map.RulesForEdits(), ParseEdits(json).value().edits()).value();
}

inline std::vector<Chunk> BuildChunks(const Map& map, const GenerateOptions& options) {
  std::vector<Chunk> chunks;
  GenerateChunks(map, options, [&](const Chunk& chunk) {
    chunks.push_back(chunk);
    return true;
  }).value();
  return chunks;
}

// The chunks have one `lod`. Walls, and so skirts, do not count.
inline Surface GroundOf(MapInfo info, std::vector<Chunk> chunks) {
  const int lod = chunks.at(0).lod;
  info.unit *= 1 << lod;
  info.chunk_size *= 1 << lod;
  info.overhang *= 1 << lod;
  info.bounds = AtLod(info.bounds, lod);
  Surface ground(info);
  for (Chunk& chunk : chunks) {
    chunk.lod = 0;
    ground.Add(std::make_shared<const Chunk>(std::move(chunk)));
  }
  return ground;
}

// Calls `visit` with 3,600 places of a square.
inline void ForPlaces(double min, double max, const auto& visit) {
  constexpr int kSide = 60;
  for (int row = 0; row < kSide; ++row) {
    for (int column = 0; column < kSide; ++column) {
      visit(min + (max - min) * (column + 0.37) / kSide, min + (max - min) * (row + 0.61) / kSide);
    }
  }
}

}  // namespace terrace
