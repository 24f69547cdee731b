#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "absl/strings/escaping.h"
#include "absl/strings/str_join.h"
#include "core/base/refuse.h"
#include "core/export/formats.h"
#include "core/export/render/parallel.h"
#include "core/export/tile_sampler.h"

namespace terrace::exports {
namespace {

constexpr int kNoLayer = -1;
constexpr std::array<const char*, 8> kSurfaceNames = {"",         "river", "lake", "road",
                                                      "crossing", "pad",   "",     ""};
// In rise over run. A wall is a cliff if the tile's samples are closer than it is high.
constexpr double kCliffGradient = 1;

using LayerByName = std::map<std::string, int>;

absl::StatusOr<LayerByName> NameLayers(const MapInfo& info, const FileOptions& options) {
  LayerByName layers;
  for (const char* name :
       {"cliff", "river", "lake", "road", "crossing", "pad", "ramp", "water", "rest"})
    layers[name] = kNoLayer;
  for (const LevelInfo& level : info.levels) layers[level.biome] = kNoLayer;
  for (const std::string& theme : info.themes) layers[theme] = kNoLayer;
  for (int layer = 0; layer < std::ssize(options.splat_layers); ++layer) {
    for (const std::string& name : options.splat_layers[layer]) {
      const auto found = layers.find(name);
      if (found == layers.end()) {
        return Refuse("the splat map names \"%s\", which this map lacks; it has %s",
                      absl::CHexEscape(name.substr(0, 64)),
                      absl::StrJoin(layers, ", ", [](std::string* out, const auto& entry) {
                        *out += entry.first;
                      }));
      }
      if (found->second != kNoLayer) return Refuse("the splat map names \"%s\" twice", name);
      found->second = layer;
    }
  }
  return layers;
}

// The layer of the most particular name that fits the face and is in one.
int LayerOf(const MapInfo& info, const LayerByName& layers, Face face) {
  const bool listed =
      face.Level() < std::ssize(info.levels) && face.Theme() < std::ssize(info.themes);
  for (const char* name :
       {kSurfaceNames[static_cast<size_t>(face.Surface())],
        face.Kind() == FaceKind::kRamp ? "ramp" : "", face.Water() ? "water" : "",
        listed ? info.levels[face.Level()].biome.c_str() : "",
        listed ? info.themes[face.Theme()].c_str() : "", "rest"}) {
    const auto found = layers.find(name);
    if (found != layers.end() && found->second != kNoLayer) return found->second;
  }
  return kNoLayer;
}

}  // namespace

absl::StatusOr<std::string> WriteSplatMap(const Scene& scene, const TileGrid& grid,
                                          const FileOptions& options) {
  const absl::StatusOr<LayerByName> layers = NameLayers(scene.info, options);
  if (!layers.ok()) return layers.status();
  const int cliff = layers->at("cliff");
  const double step_x = (grid.area.max_x - grid.area.min_x) / (grid.columns - 1);
  const double step_z = (grid.area.max_z - grid.area.min_z) / (grid.rows - 1);
  const TileSampler sampler(scene, grid);
  Grid<Channels> image(grid.columns, grid.rows);
  ForEachBand(grid.columns, grid.rows, 32, [&](Band band) {
    // The band's samples, and one more all round. A height is NaN where there is no ground.
    Grid<std::pair<double, Face>> ground(grid.columns + 2, band.end_row - band.first_row + 2);
    for (int y = 0; y < ground.height; ++y) {
      for (int x = 0; x < ground.width; ++x) {
        const std::optional<SurfacePoint> point = sampler.At(x - 1, band.first_row + y - 1);
        ground.Row(y)[x] = {point ? point->height : NAN, point ? point->face : Face{}};
      }
    }
    std::map<uint16_t, int> known;  // By a face's bits.
    for (int y = 1; y + 1 < ground.height; ++y) {
      const int row = band.first_row + y - 1;
      for (int x = 1; x + 1 < ground.width; ++x) {
        const double height = ground.Row(y)[x].first;
        const Face face =
            std::isnan(height) ? sampler.NearestTo(x - 1, row).face : ground.Row(y)[x].second;
        const auto is_steep = [&](int dx, int dy) {
          return std::abs(ground.Row(y + dy)[x + dx].first - height) >
                 kCliffGradient * (dx != 0 ? step_x : step_z);
        };
        const auto [entry, is_new] = known.try_emplace(face.bits);
        if (is_new) entry->second = LayerOf(scene.info, *layers, face);
        const bool is_cliff =
            cliff != kNoLayer && !face.Water() &&
            (is_steep(-1, 0) || is_steep(1, 0) || is_steep(0, -1) || is_steep(0, 1));
        const int layer = is_cliff ? cliff : entry->second;
        if (layer != kNoLayer) image.Row(row)[x - 1][layer] = UINT8_MAX;
      }
    }
  });
  PngText text = sampler.Place();
  text.emplace_back(
      "layers", absl::StrJoin(options.splat_layers, ",", [](std::string* out, const auto& names) {
        *out += absl::StrJoin(names, "+");
      }));
  return EncodePng(image, text);
}

}  // namespace terrace::exports
