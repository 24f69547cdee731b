#include "core/connect/survey.h"

#include <algorithm>
#include <bit>
#include <cstdlib>

#include "core/base/bytes.h"

namespace terrace {
namespace {

// Stands for a plot that no face has claimed yet. No ramp is under water.
constexpr Plot kNoPlot{.level = 31, .water = true, .built = true, .ramp = true};

const int16_t* CornerOf(const Chunk& chunk, size_t face, size_t k) {
  return &chunk.positions[3 * chunk.indices[3 * face + k]];
}

Point OnGround(const int16_t* corner) { return {corner[0], corner[2]}; }

Bitmap BitmapOf(std::span<const Capsule> capsules) {
  if (capsules.empty()) return {};
  Vec2 least = capsules[0].a;
  Vec2 most = least;
  double radius = 0;
  for (const auto& [a, b, its_radius] : capsules) {
    least = {std::min({least.x, a.x, b.x}), std::min({least.z, a.z, b.z})};
    most = {std::max({most.x, a.x, b.x}), std::max({most.z, a.z, b.z})};
    radius = std::max(radius, its_radius);
  }
  Bitmap bitmap(Box{CellAt(ToPoint(least)), CellAt(ToPoint(most))}.Grown(
      2 + static_cast<int32_t>(radius / kBitUnits)));
  for (const Capsule& capsule : capsules) bitmap.Block(capsule);
  return bitmap;
}

class Surveyor {
 public:
  Surveyor(const Plan& plan, const ConnectRules& rules, const Chunk& chunk, ChunkSurvey& survey)
      : plan_(plan), rules_(rules), chunk_(chunk), survey_(survey) {}

  void Survey() {
    const std::vector<Face>& faces = chunk_.faces;
    if (!faces.empty() && faces[0].Water() && faces[0].Surface() == FaceSurface::kNatural &&
        std::ranges::all_of(
            faces, [&](Face face) { return face.Level() == faces[0].Level() && face.Water(); })) {
      return survey_.plots.fill({.level = static_cast<uint8_t>(faces[0].Level()), .water = true});
    }
    survey_.plots.fill(kNoPlot);
    for (size_t face = 0; face < chunk_.faces.size();) {
      face = chunk_.faces[face].Kind() == FaceKind::kWall ? AddWall(face) : AddFloor(face);
    }
    FillPlots();
    WidenRamps();
    std::vector<Capsule> objects;
    for (const Placement& object : chunk_.placements) {
      if (object.radius == 0) continue;
      const Vec2 at = Vec2{object.x, object.z} * (1 / plan_.info.unit);
      const double radius = std::min<double>(object.radius / plan_.info.unit, kChunkUnits);
      objects.push_back({at, at, radius + rules_.clearance});
    }
    survey_.blocked = {BitmapOf(walls_), BitmapOf(shores_), BitmapOf(objects)};
  }

 private:
  void AddEdge(Point from, Point to, bool shore) {
    walls_.push_back({ToVec2(from), ToVec2(to), rules_.clearance});
    if (shore) shores_.push_back({ToVec2(from), ToVec2(to), rules_.shore_clearance});
  }

  // Both give the face to go on with. The faces of one wall follow each other, and each starts with
  // a corner at the wall's end and one at its start.
  size_t AddWall(size_t first) {
    const int16_t* const to = CornerOf(chunk_, first, 0);
    const int16_t* const from = CornerOf(chunk_, first, 1);
    int32_t rise = 0;
    size_t face = first;
    for (; face < chunk_.faces.size() && chunk_.faces[face].Kind() == FaceKind::kWall &&
           OnGround(CornerOf(chunk_, face, 0)) == OnGround(to) &&
           OnGround(CornerOf(chunk_, face, 1)) == OnGround(from);
         ++face) {
      const int16_t* const top = CornerOf(chunk_, face, 2);
      rise = std::max(rise, top[1] - (OnGround(top) == OnGround(to) ? to : from)[1]);
    }
    const int level = chunk_.faces[first].Level();
    const bool water_above = plan_.terraces.levels[level].water;
    const bool water_below = plan_.terraces.levels[level - 1].water;
    const bool shore = water_above != water_below;
    if (shore || (!water_above && rise > rules_.max_step)) {
      AddEdge(OnGround(from), OnGround(to), shore);
      survey_.barriers.push_back(
          {OnGround(from), OnGround(to), static_cast<uint8_t>(level), shore});
    }
    return face;
  }

  size_t AddFloor(size_t index) {
    const Face face = chunk_.faces[index];
    const Point a = OnGround(CornerOf(chunk_, index, 0));
    const Point b = OnGround(CornerOf(chunk_, index, 1));
    const Point c = OnGround(CornerOf(chunk_, index, 2));
    const Plot plot{.level = static_cast<uint8_t>(face.Level()),
                    .water = face.Water(),
                    .built = face.Surface() != FaceSurface::kNatural,
                    .ramp = face.Kind() == FaceKind::kRamp};
    const uint32_t x = static_cast<uint32_t>(a.x + b.x + c.x) / (3 * kSpacingUnits);
    const uint32_t z = static_cast<uint32_t>(a.z + b.z + c.z) / (3 * kSpacingUnits);
    if ((x | z) < ChunkSurvey::kSide) {
      survey_.plots[z * ChunkSurvey::kSide + x] = plot;
      if (plot.ramp && !plot.built) ramps_.push_back({static_cast<int>(x), static_cast<int>(z)});
    }
    // Walls already fence off the water of a biome.
    if (!face.Walkable() && (!plot.water || plot.built)) {
      AddEdge(a, b, plot.water);
      AddEdge(b, c, plot.water);
      AddEdge(c, a, plot.water);
    }
    return index + 1;
  }

  // A plot with no face's centroid takes after the one to its west. A row with none is in a finite
  // map's rim, or beyond it.
  void FillPlots() {
    for (size_t start = 0; start < survey_.plots.size(); start += ChunkSurvey::kSide) {
      const std::span row = std::span(survey_.plots).subspan(start, ChunkSurvey::kSide);
      const auto first = std::ranges::find_if(row, [](Plot plot) { return plot != kNoPlot; });
      auto latest = std::bit_cast<uint8_t>(
          first != row.end() ? *first : Plot{.water = plan_.terraces.levels[0].water});
      for (Plot& plot : row) {
        const auto own = std::bit_cast<uint8_t>(plot);
        latest = own == std::bit_cast<uint8_t>(kNoPlot) ? latest : own;
        plot = std::bit_cast<Plot>(latest);
      }
    }
  }

  // A random ramp is lost if the ground changes under its aprons, or close beside it.
  void WidenRamps() {
    for (const Point at : ramps_) {
      const Box near = Box{at, at + Point{1, 1}}.Grown(2).Clipped(
          {{}, {ChunkSurvey::kSide, ChunkSurvey::kSide}});
      for (int z = near.min.z; z < near.max.z; ++z) {
        for (int x = near.min.x; x < near.max.x; ++x) {
          Plot& plot = survey_.plots[z * ChunkSurvey::kSide + x];
          plot.ramp = plot.ramp || !plot.built;
        }
      }
    }
  }

  const Plan& plan_;
  const ConnectRules& rules_;
  const Chunk& chunk_;
  ChunkSurvey& survey_;
  std::vector<Capsule> walls_;
  std::vector<Capsule> shores_;
  std::vector<Point> ramps_;  // The plots of random ones.
};

}  // namespace

size_t ChunkSurvey::Bytes() const {
  return sizeof(*this) + blocked.walls.Bytes() + blocked.shores.Bytes() + blocked.objects.Bytes() +
         BytesOf(barriers);
}

SharedSurvey SurveyChunk(const Plan& plan, const ConnectRules& rules, const Chunk& chunk) {
  const auto survey = std::make_shared<ChunkSurvey>();
  Surveyor(plan, rules, chunk, *survey).Survey();
  return survey;
}

AreaSurvey::AreaSurvey(const Plan& plan, const ConnectRules& rules, const ChunkRect& rect,
                       std::span<const SharedSurvey> chunks)
    : origin_(WorldBox::Of(rect).min),
      size_{static_cast<int32_t>(rect.Width()) * ChunkSurvey::kSide,
            static_cast<int32_t>(rect.Depth()) * ChunkSurvey::kSide},
      plots_(static_cast<size_t>(size_.x) * size_.z) {
  const Box whole{{}, WorldBox::Of(rect).max - origin_};
  const auto clearance = static_cast<int32_t>(rules.clearance);
  const int32_t fringe = kMostObjectReach + clearance;
  const ChunkRect& map = plan.info.bounds;
  const auto inset = [&](int32_t own, int32_t maps) { return own == maps ? -kChunkUnits : fringe; };
  const Box inner{Point{inset(rect.min.x, map.min.x), inset(rect.min.z, map.min.z)},
                  whole.max - Point{inset(rect.max.x, map.max.x), inset(rect.max.z, map.max.z)}};
  known_ = inner.Clipped(whole.Grown(-2 * kBitUnits));
  if (!plan.frame.endless) {
    const Point half = plan.frame.rings.back().half;
    const Box outline = Box{Point{} - half, half}.Moved(WorldPoint() - origin_);
    known_ = known_.Clipped(outline.Grown(-clearance));
  }
  enclosed_ = Box{CellAt(inner.min), CellAt(inner.max)}.Grown(-2);

  const Bitmap clear({{}, CellAt(whole.max)});
  blocked_ = {clear, clear, clear};
  for (int32_t z = 0; z < rect.Depth(); ++z) {
    for (int32_t x = 0; x < rect.Width(); ++x) {
      const ChunkSurvey& chunk = *chunks[z * rect.Width() + x];
      const Point corner{x * kChunkUnits, z * kChunkUnits};
      blocked_.walls.Block(chunk.blocked.walls, CellAt(corner));
      blocked_.shores.Block(chunk.blocked.shores, CellAt(corner));
      blocked_.objects.Block(chunk.blocked.objects, CellAt(corner));
      for (const Barrier& each : chunk.barriers) {
        barriers_.push_back({each.from + corner, each.to + corner, each.level, each.shore});
      }
      for (size_t row = 0; row < ChunkSurvey::kSide; ++row) {
        std::copy_n(&chunk.plots[row * ChunkSurvey::kSide], ChunkSurvey::kSide,
                    &plots_[IndexOf(ToVec2(corner)) + row * size_.x]);
      }
    }
  }
  const Box cells{CellAt(known_.min) + Point{1, 1}, CellAt(known_.max)};
  blocked_.walls.BlockOutside(cells);
  blocked_.shores.BlockOutside(cells);
}

}  // namespace terrace
