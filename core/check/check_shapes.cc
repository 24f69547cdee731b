#include "core/check/check_shapes.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <memory>
#include <numbers>
#include <optional>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "core/navigation/navigator.h"
#include "core/query/surface.h"

namespace terrace {
namespace {

using Place = std::complex<double>;  // x and z, in metres.

Place Complex(const ShapePoint& point) { return {point.x, point.z}; }

// The distance from a shape's outline; negative within it.
double OutlineGap(const Shape& shape, Place p) {
  const size_t count = shape.points.size();
  const bool polygon = shape.outline == OutlineKind::kPolygon;
  double gap = std::abs(p - Complex(shape.points[0]));
  double winding = 0;
  for (size_t i = 0; i + (polygon ? 0 : 1) < count; ++i) {
    const Place a = Complex(shape.points[i]) - p;
    const Place b = Complex(shape.points[(i + 1) % count]) - p;
    const double along = a == b ? 0 : std::clamp((-a / (b - a)).real(), 0.0, 1.0);
    gap = std::min(gap, std::abs(a + (b - a) * along));
    winding += std::arg(b * std::conj(a));
  }
  return polygon && std::abs(winding) > std::numbers::pi ? -gap : gap - shape.radius;
}

bool Climbs(const Shape& shape) {
  return shape.outline == OutlineKind::kPath && shape.surface == FaceSurface::kRoad && !shape.level;
}

class Inspector {
 public:
  Inspector(const Settings& settings, const MapInfo& info, std::span<const Chunk> chunks)
      : settings_(settings),
        info_(info),
        chunks_(chunks),
        surface_(info),
        spacing_(settings.point_spacing) {
    for (const Chunk& chunk : chunks) surface_.Add(std::make_shared<const Chunk>(chunk));
  }

  absl::Status Check(size_t index, ShapeCounts& counts) {
    const Shape& shape = settings_.shapes[index];
    for (const std::string& warning : info_.warnings) {
      for (const char* end : {" ", "."}) {
        if (absl::StrContains(warning, absl::StrFormat("shapes.%d%s", index, end)))
          return absl::OkStatus();
      }
    }
    absl::Status status = CheckCleared(index);
    if (Climbs(shape)) {
      status.Update(CheckRoad(index, counts));
    } else if (shape.level || shape.water || shape.surface != FaceSurface::kNatural) {
      status.Update(CheckLevel(index, counts));
    }
    return status;
  }

 private:
  static absl::Status Fault(size_t index, const char* what, Place at) {
    return absl::InternalError(
        absl::StrFormat("shapes.%d %s at (%f, %f)", index, what, at.real(), at.imag()));
  }

  // A later shape reaches as far as level repair can: an edge for each level.
  bool MayBeOverruled(size_t index, Place at) const {
    const double reach = 3.2 * spacing_ * static_cast<double>(info_.levels.size() + 3);
    for (size_t other = 0; other < settings_.shapes.size(); ++other) {
      const Shape& shape = settings_.shapes[other];
      const bool moves =
          shape.level || shape.raise != 0 || shape.water || shape.surface != FaceSurface::kNatural;
      // Where the road of a ramp goes is not known here.
      if (other > index && (shape.ramp || (moves && OutlineGap(shape, at) < reach))) return true;
    }
    return false;
  }

  absl::Status CheckCleared(size_t index) const {
    const Shape& shape = settings_.shapes[index];
    if (!shape.clear_objects && !shape.water && shape.surface == FaceSurface::kNatural)
      return absl::OkStatus();
    for (const Chunk& chunk : chunks_) {
      const Vector origin = info_.Origin(chunk.coord);
      for (const Placement& object : chunk.placements) {
        const Place at{origin.x + object.x, origin.z + object.z};
        if (OutlineGap(shape, at) < object.radius - info_.unit && !IsPlaced(object))
          return Fault(index, "has an object", at);
      }
    }
    return absl::OkStatus();
  }

  bool IsPlaced(const Placement& object) const {
    return std::ranges::any_of(settings_.shapes,
                               [&](const Shape& shape) {
                                 return shape.object &&
                                        shape.object->type == info_.object_types[object.type];
                               }) ||
           (info_.match &&
            std::ranges::count(info_.match->resources, object.id, &Resource::id) > 0);
  }

  absl::Status CheckLevel(size_t index, ShapeCounts& counts) const {
    constexpr int kSide = 40;
    const Shape& shape = settings_.shapes[index];
    const auto [west, east] = std::ranges::minmax(shape.points, {}, &ShapePoint::x);
    const auto [north, south] = std::ranges::minmax(shape.points, {}, &ShapePoint::z);
    const Place least{west.x - shape.radius, north.z - shape.radius};
    const Place size = Place{east.x + shape.radius, south.z + shape.radius} - least;
    std::optional<int> level = shape.level;
    bool seen = false;
    for (int i = 0; i < kSide * kSide; ++i) {
      const int row = i / kSide;
      const Place at =
          least + Place{size.real() * (i % kSide + 0.5), size.imag() * (row + 0.5)} / double{kSide};
      if (OutlineGap(shape, at) > -2 * info_.unit || MayBeOverruled(index, at)) continue;
      const std::optional<SurfacePoint> ground = surface_.At(at.real(), at.imag());
      if (!ground) continue;
      seen = true;
      const Face face = ground->face;
      if (!level) level = face.Level();
      if (face.Level() != *level || face.Kind() != FaceKind::kGround)
        return Fault(index, "is off its level", at);
      if (face.Water() != (shape.water || info_.levels[*level].water))
        return Fault(index, "has the wrong water", at);
      if (shape.surface == FaceSurface::kNatural) continue;
      if (face.Surface() != shape.surface || !face.Walkable() ||
          std::abs(ground->height - info_.levels[*level].height) > info_.height_unit / 2) {
        return Fault(index, "is not flat paving", at);
      }
    }
    counts.levelled += seen ? 1 : 0;
    return absl::OkStatus();
  }

  // Walks the middle and both sides of a road in short strides.
  absl::Status CheckRoad(size_t index, ShapeCounts& counts) {
    const Shape& shape = settings_.shapes[index];
    const double stride = spacing_ / 8;
    const double most_rise =
        stride * std::tan(settings_.agent.max_slope * std::numbers::pi / 180) + info_.height_unit;
    for (size_t i = 1; i < shape.points.size(); ++i) {
      const Place from = Complex(shape.points[i - 1]);
      const Place leg = Complex(shape.points[i]) - from;
      const int strides = static_cast<int>(std::abs(leg) / stride) + 1;
      for (const double side : {-0.95, 0.0, 0.95}) {
        const Place aside = std::polar(1.0, std::arg(leg)) *
                            Place{0, side * std::max(shape.radius - 2 * info_.unit, 0.0)};
        std::optional<SurfacePoint> before;
        for (int k = 0; k <= strides; ++k) {
          const Place at = from + aside + leg * (1.0 * k / strides);
          const std::optional<SurfacePoint> ground = surface_.At(at.real(), at.imag());
          if (!ground || !ground->face.Walkable()) return Fault(index, "cannot be walked on", at);
          if (before && std::abs(ground->height - before->height) > most_rise)
            return Fault(index, "has a step", at);
          const bool overruled = ground->face.Surface() != FaceSurface::kRoad;
          if (overruled && !MayBeOverruled(index, at)) return Fault(index, "lacks its surface", at);
          counts.climbs +=
              side == 0 && before && before->face.Level() != ground->face.Level() ? 1 : 0;
          before = ground;
        }
      }
    }
    ++counts.roads;
    return CheckWalk(index);
  }

  // A designer may put an object on a road, so the walk is without those.
  absl::Status CheckWalk(size_t index) {
    if (!navigator_) {
      std::vector<Chunk> open(chunks_.begin(), chunks_.end());
      for (Chunk& chunk : open)
        std::erase_if(chunk.placements, [this](const Placement& p) { return IsPlaced(p); });
      absl::StatusOr<Navigator> made = Navigator::Make(info_, open, settings_.agent.radius);
      if (!made.ok()) return made.status();
      navigator_ = *std::move(made);
    }
    const std::vector<ShapePoint>& points = settings_.shapes[index].points;
    for (size_t i = 1; i < points.size(); ++i) {
      const double straight = std::abs(Complex(points[i]) - Complex(points[i - 1]));
      const std::optional<Route> route = navigator_->FindPath({points[i - 1].x, 0, points[i - 1].z},
                                                              {points[i].x, 0, points[i].z});
      if (!route || route->length > 1.1 * straight + 2 * spacing_)
        return Fault(index, "has no way", Complex(points[i]));
    }
    return absl::OkStatus();
  }

  const Settings& settings_;
  const MapInfo& info_;
  std::span<const Chunk> chunks_;
  Surface surface_;
  double spacing_;
  std::optional<Navigator> navigator_;
};

}  // namespace

absl::Status CheckShapePromises(const Settings& settings, const MapInfo& info,
                                std::span<const Chunk> chunks, ShapeCounts& counts) {
  Inspector inspector(settings, info, chunks);
  for (size_t index = 0; index < settings.shapes.size(); ++index) {
    if (absl::Status status = inspector.Check(index, counts); !status.ok()) return status;
  }
  return absl::OkStatus();
}

}  // namespace terrace
