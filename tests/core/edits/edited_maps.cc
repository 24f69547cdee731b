#include "tests/core/edits/edited_maps.h"

#include <algorithm>
#include <stdexcept>

#include "absl/strings/str_format.h"
#include "core/check/check_mesh.h"
#include "core/recipe/edit_file.h"
#include "core/recipe/edit_wire.h"

namespace terrace {
namespace {

template <typename Value>
Value OrThrow(absl::StatusOr<Value> result) {
  if (!result.ok()) throw std::runtime_error(result.status().ToString());
  return *std::move(result);
}

class EditDrawer {
 public:
  EditDrawer(const EditableMap& map, Draws& draws, double room)
      : map_(map), draws_(draws), room_(room), spacing_(map.bare.settings.point_spacing) {}

  std::string Draw() {
    const Vec2 at = Anywhere();
    const int kind = draws_.Below(12);
    if (kind == 0) {
      return absl::StrFormat(R"("place": {"type": "%s", %s, "radius": %.17g})", kPlacedType,
                             Members(at), draws_.Below(2) * draws_.Between(0, 3) * spacing_);
    }
    const Chunk& chunk = map_.bare.chunks[draws_.Below(map_.bare.chunks.size())];
    if (kind == 1 && !chunk.placements.empty()) {
      const Placement& object = chunk.placements[draws_.Below(chunk.placements.size())];
      const Vector origin = map_.bare.Info().Origin(chunk.coord);
      return absl::StrFormat(R"("remove": {"id": "%d", "x": %.17g, "z": %.17g})", object.id,
                             origin.x + object.x, origin.z + object.z);
    }
    const bool again = !outlines_.empty() && draws_.Below(3) == 0;
    outlines_.push_back(again ? outlines_[draws_.Below(outlines_.size())] : Outline(at));
    return absl::StrFormat(R"("shape": {%s, %s})", outlines_.back(), Effects());
  }

 private:
  // In point spacings from the middle. Half lie on the border between two chunks.
  Vec2 Anywhere() {
    return {draws_.Below(2) * draws_.Between(-room_, room_), draws_.Between(-room_, room_)};
  }

  std::string Members(Vec2 at) const {
    const auto& [min, max] = map_.chunks;
    const Vec2 middle{32.0 * (min.x + max.x + 1), 32.0 * (min.z + max.z + 1)};
    return absl::StrFormat(R"("x": %.17g, "z": %.17g)", (middle.x + at.x) * spacing_,
                           (middle.z + at.z) * spacing_);
  }

  std::string Outline(Vec2 at) {
    const int kind = draws_.Below(5);
    if (kind < 3) {
      return absl::StrFormat(R"("disc": {%s, "radius": %.17g})", Members(at),
                             draws_.Between(0, kind == 0 ? 18 : 3) * spacing_);
    }
    std::string points;
    const int count = 3 + static_cast<int>(draws_.Below(4));
    for (int i = 0; i < count; ++i) {
      const Vec2 way = Heading((i + draws_.Between(0, 0.4)) / count);
      points += "{" + Members(at + way * draws_.Between(2, kind == 3 ? 16 : 40)) + "},";
    }
    if (kind == 3) return absl::StrFormat(R"("polygon": {"points": [%s]})", points);
    return absl::StrFormat(R"("path": {"points": [%s], "width": %.17g})", points,
                           draws_.Between(0, 5) * spacing_);
  }

  std::string Effects() {
    const int levels = map_.bare.Info().levels.size();
    const int dry = 1 + static_cast<int>(draws_.Below(levels - 1));
    switch (draws_.Below(12)) {
      case 0:
      case 1:
        return R"("surface": "road")";
      case 2:
        return absl::StrFormat(R"("surface": "pad", "level": %d, "color": "#C08040")", dry);
      case 3:
        return draws_.Below(2) == 0 ? R"("water": true)"
                                    : absl::StrFormat(R"("water": true, "level": %d)", dry);
      case 4:
        return R"("clear_objects": true)";
      case 5:
      case 6:
      case 7:
        return absl::StrFormat(R"("raise": %d)",
                               std::array{-31, -2, -1, 1, 2, 31}[draws_.Below(6)]);
      default:
        return absl::StrFormat(R"("level": %d, "clear_objects": %d)", draws_.Below(levels),
                               draws_.Below(4) == 0);
    }
  }

  const EditableMap& map_;
  Draws& draws_;
  double room_;
  double spacing_;
  std::vector<std::string> outlines_;
};

}  // namespace

EditableMap::EditableMap(uint64_t map_seed, const Settings& settings, std::optional<ChunkRect> area,
                         const PlanOptions& options)
    : seed(map_seed),
      bare(Build(seed, settings, area, kBlockSide, options)),
      chunks(area.value_or(bare.Info().bounds)),
      rules(seed, settings) {}

EditPtr EditableMap::Make(uint64_t id, const std::string& members) const {
  const v1::EditFile file =
      OrThrow(ParseEdits(absl::StrFormat(R"([{"id": %d, %s}])", id, members)));
  return OrThrow(ToEdit(rules, file.edits(0)));
}

EditPtr EditableMap::Disc(uint64_t id, double x, double z, double radius,
                          const std::string& effects) const {
  return Make(
      id, absl::StrFormat(R"("shape": {"disc": {"x": %.17g, "z": %.17g, "radius": %g}, %s})", x, z,
                          radius, effects));
}

BuiltMap EditableMap::With(const EditList& edits, int side) const {
  BuiltMap map{bare.settings, bare.plan};
  // One builder serves every test, so that whatever it keeps between maps would show.
  static ChunkBuilder builder;
  for (int32_t z = chunks.min.z; z <= chunks.max.z; z += side) {
    for (int32_t x = chunks.min.x; x <= chunks.max.x; x += side) {
      const ChunkRect block{
          {x, z}, {std::min(x + side - 1, chunks.max.x), std::min(z + side - 1, chunks.max.z)}};
      builder.Build(*map.plan, block, edits, [&](const Chunk& chunk) {
        map.chunks.push_back(chunk);
        return true;
      });
    }
  }
  std::ranges::sort(map.chunks, {}, &Chunk::coord);
  return map;
}

std::string EditableMap::FaultsOf(BuiltMap edited, const std::string& placed_type) const {
  edited.settings.shapes.push_back({.object = ShapeObject{placed_type}});
  // Resources count as placed objects, which may overlap each other.
  for (const Resource& resource : bare.Info().match.value_or(MatchReport()).resources) {
    edited.settings.shapes.push_back({.object = ShapeObject{resource.type}});
  }
  return std::string(CheckMesh(edited.settings, bare.Info(), edited.chunks).message());
}

EditSet SetOf(const EditList& edits) {
  EditSet set;
  for (const EditPtr& edit : edits) OrThrow(set.Add(edit));
  return set;
}

EditableMap RandomEditableMap(uint64_t seed) {
  ShapedMap map = RandomShapedMap(seed);
  Settings& settings = map.settings;
  const bool match = seed % 7 == 5;
  if (match) {
    settings = Arena(2 + 2 * static_cast<int>(seed % 2), Symmetry::kRotation, settings.look);
    if (seed % 3 == 0) {
      settings.width = settings.depth = 420;
      settings.match.style = MatchStyle::kAny;
    }
    map.chunks = MapBounds(settings);
  } else if (seed % 3 == 0) {
    settings.shapes.clear();
  }
  settings.themes[0].objects.push_back(Scattered(kPlacedType, 0, 0));
  settings.generator_version = 1 + static_cast<int>(seed / 8 % 2);
  if (!CheckBuildable(settings).ok()) settings.generator_version = 1;
  return {seed, settings, map.chunks, {.navigation = !settings.endless && seed % 4 == 1}};
}

EditList RandomEdits(const EditableMap& map, Draws& draws, int count, double room) {
  EditDrawer drawer(map, draws, room);
  EditList edits;
  for (int id = 1; id <= count; ++id) edits.push_back(map.Make(id, drawer.Draw()));
  return edits;
}

}  // namespace terrace
