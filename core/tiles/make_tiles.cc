// Samples and triangulates the corner tiles, and writes them as C++. The build runs it.
#include <algorithm>
#include <fstream>
#include <iostream>
#include <optional>
#include <sstream>
#include <vector>

#include "core/math/hash.h"
#include "core/tiles/corner_tiles.h"
#include "core/tiles/delaunay.h"
#include "core/tiles/loose_triangle.h"
#include "core/tiles/poisson.h"
#include "core/tiles/tile_builder.h"

namespace terrace {
namespace {

using Points = std::vector<Point>;

// Cropping a sample leaves gaps along the cut. The next patch may fill them up to this deep.
constexpr int32_t kOverlap = 5 * kSpacingUnits / 4;
// How far an interior keeps from the tile's sides, and how far the patches there reach.
constexpr int32_t kInset = 9 * kSpacingUnits / 4;
constexpr int32_t kEdgeReach = kInset + kOverlap;
constexpr int32_t kCornerReach = 6 * kSpacingUnits;
static_assert(kLongestTileEdge < kInset, "a circumcircle could reach the next tile's interior");
// Sampling is denser against a boundary, so patches are sampled this much too wide and cropped.
constexpr int32_t kSurplus = 3 * kSpacingUnits;
constexpr GapLimit kGaps{kSpacingUnits / 8, kSpacingUnits};
// An interior is sampled again if it has a point with too many neighbours for one row.
constexpr int kTries = 100;

void Append(Points& to, const Points& from, Point offset = {}) {
  for (const Point p : from) to.push_back(p + offset);
}

Points Sample(const Box& area, const Box& crop, const Points& fixed, uint64_t seed) {
  Points points = SamplePoissonDisc(area, fixed, kGaps, seed);
  std::erase_if(points, [&](Point p) { return !crop.Contains(p); });
  return points;
}

Points CornerPatch(int color) {
  const Box crop = Box{}.Grown(kCornerReach);
  return Sample(crop.Grown(kSurplus), crop, {}, Hash(1, color));
}

Points EdgePatch(bool along_x, int from_color, int to_color) {
  const auto turn = [along_x](int32_t along, int32_t across) {
    return along_x ? Point{along, across} : Point{across, along};
  };
  const auto strip = [&](int32_t reach) {
    constexpr int32_t kStart = kCornerReach - kOverlap;
    return Box{turn(kStart, -reach), turn(kTileUnits - kStart, reach)};
  };
  Points fixed = CornerPatch(from_color);
  Append(fixed, CornerPatch(to_color), turn(kTileUnits, 0));
  return Sample(strip(kCornerReach), strip(kEdgeReach), fixed,
                Hash(along_x ? 2 : 3, from_color, to_color));
}

// The four corners and four edges of a tile.
Points Surround(int index) {
  std::array<int, 4> color{};
  for (int k = 0; k < 4; ++k, index /= kCornerColors) color[k] = index % kCornerColors;
  Points points;
  for (int k = 0; k < 4; ++k) {
    Append(points, CornerPatch(color[k]), {k % 2 * kTileUnits, k / 2 * kTileUnits});
  }
  for (int k = 0; k < 2; ++k) {
    Append(points, EdgePatch(true, color[2 * k], color[2 * k + 1]), {0, k * kTileUnits});
    Append(points, EdgePatch(false, color[k], color[k + 2]), {k * kTileUnits, 0});
  }
  return points;
}

// Returns false if a circumcircle is too large for tiles to fit together, or a row is too long.
bool Triangulate(const Points& points, BuiltTile& built) {
  std::vector<LooseTriangle> triangles;
  Triangulator triangulator;
  const std::span<const uint32_t> all = triangulator.Triangulate(points);
  for (size_t edge = 0; edge < all.size(); edge += 3) {
    const LooseTriangle triangle =
        LooseTriangle::Of({points[all[edge]], points[all[edge + 1]], points[all[edge + 2]]});
    const auto& [at, center] = triangle;
    const auto inside = [](Point p) { return kTileBox.Contains(p); };
    if (!inside(center) && std::none_of(at.begin(), at.end(), inside)) continue;
    // The centre is rounded by less than 2.
    if (Length(ToVec2(at[0] - center)) + 2 > kTileCircumradius) return false;
    triangles.push_back(triangle);
  }
  std::sort(triangles.begin(), triangles.end(), kAlongBands);
  TileBuilder builder;
  builder.Start(kTileBox, true);
  for (const auto& [corners, center] : triangles) {
    builder.AddTriangle(corners, kTileBox.Contains(center));
  }
  builder.Finish(built);
  return built.tile.row_length == Tile::kRow;
}

std::optional<BuiltTile> MakeTile(int index) {
  const Points fixed = Surround(index);
  const Box interior = kTileBox.Grown(-kInset);
  for (int attempt = 0; attempt < kTries; ++attempt) {
    Points points = Sample(interior, interior, fixed, Hash(4, index, attempt));
    Append(points, fixed);
    if (BuiltTile built; Triangulate(points, built)) return built;
  }
  return std::nullopt;
}

std::array<std::vector<int16_t>, 4> RegionBounds(const Tile& tile) {
  std::array<std::vector<int16_t>, 4> bounds;
  for (uint32_t point = 0; point < tile.points.size(); ++point) {
    Box box{{INT16_MAX, INT16_MAX}, {INT16_MIN, INT16_MIN}};
    const std::span<const uint16_t> fan =
        tile.Owns(point) ? tile.Fan(point) : tile.corners.first(0);
    for (size_t i = 0; i < fan.size(); ++i) {
      const Point center =
          Circumcenter(tile.At(point), tile.At(fan[i]), tile.At(fan[(i + 1) % fan.size()]));
      box = box.Joined({center, center});
    }
    const std::array values{box.min.x, box.min.z, box.max.x, box.max.z};
    for (size_t k = 0; k < 4; ++k) bounds[k].push_back(static_cast<int16_t>(values[k]));
  }
  return bounds;
}

std::vector<TilePoint> Centers(const Tile& tile) {
  std::vector<TilePoint> centers;
  for (size_t i = 0; i < tile.corners.size(); i += 3) {
    const Point center = Circumcenter(tile.At(tile.corners[i]), tile.At(tile.corners[i + 1]),
                                      tile.At(tile.corners[i + 2]));
    centers.push_back({static_cast<int16_t>(center.x), static_cast<int16_t>(center.z)});
  }
  return centers;
}

void Print(int value, std::ostream& out) { out << value; }
void Print(Use use, std::ostream& out) { out << '{' << use.bits << '}'; }
void Print(TilePoint p, std::ostream& out) { out << '{' << p.x << ',' << p.z << '}'; }

// Writes the tile's arrays to `out`, and its initialiser to `table`.
void WriteTile(int index, const BuiltTile& built, std::ostream& out, std::ostream& table) {
  int arrays = 0;
  const auto array = [&](const char* type, const auto& values) {
    std::ostringstream name;
    name << "tile" << index << '_' << arrays++;
    out << "alignas(64) const " << type << ' ' << name.str() << '[' << values.size()
        << " + kMaxLanes] = {";
    for (size_t i = 0; i < values.size(); ++i) {
      Print(values[i], out);
      out << (i % 32 == 31 ? ",\n" : ",");
    }
    out << "};\n";
    return name.str();
  };
  const Tile& tile = built.tile;
  table << "{{{" << array("TilePoint", built.points) << ", " << tile.points.size() << "}, "
        << tile.used_end << ", " << tile.own_end << ", " << tile.own_count << ", {"
        << array("uint16_t", built.corners) << ", " << tile.corners.size() << "}, "
        << tile.row_length << ", " << array("uint8_t", built.links) << ", "
        << array("uint16_t", built.fans) << ", " << array("Use", built.uses) << ", "
        << array("uint16_t", built.cells) << "}, " << array("TilePoint", Centers(tile)) << ", {";
  for (const std::vector<int16_t>& bounds : RegionBounds(tile)) {
    table << array("int16_t", bounds) << ", ";
  }
  table << "}},\n";
}

bool WriteTiles(std::ostream& out) {
  out << "#include \"core/tiles/corner_tiles.h\"\n#include \"core/base/buffer.h\"\n"
      << "namespace terrace {\nnamespace {\n";
  std::ostringstream table;
  for (int index = 0; index < kTileCount; ++index) {
    const std::optional<BuiltTile> built = MakeTile(index);
    if (!built) {
      std::cerr << "No interior of tile " << index
                << " keeps within kTileCircumradius and Tile::kRow. Change the edges' seeds.\n";
      return false;
    }
    WriteTile(index, *built, out, table);
  }
  out << "}\nconstinit const std::array<CornerTile, kTileCount> kCornerTiles = {{\n"
      << table.str() << "}};\n}\n";
  return static_cast<bool>(out.flush());
}

}  // namespace
}  // namespace terrace

int main(int argc, char** argv) {
  if (argc != 2) {
    std::cerr << "Usage: make_tiles OUTPUT.cc\n";
    return 2;
  }
  std::ofstream out(argv[1]);
  return terrace::WriteTiles(out) ? 0 : 1;
}
