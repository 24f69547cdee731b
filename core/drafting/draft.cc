#include "core/drafting/draft.h"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <numbers>
#include <utility>

#include "absl/strings/str_format.h"
#include "core/drafting/approach.h"
#include "core/drafting/outline.h"
#include "core/drafting/road_network.h"

namespace terrace {
namespace {

constexpr size_t kMostWarnings = 16;
constexpr int kShoreProbes = 128;

class Drafter {
 public:
  Drafter(const Settings& settings, Plan& plan)
      : settings_(settings),
        plan_(plan),
        works_(plan.shapes.earthworks),
        rules_(MakeRoadRules(plan)),
        symmetry_(settings.match),
        probe_(plan),
        owners_(works_.size()) {}

  void Add(size_t index) {
    const Shape& shape = settings_.shapes[index];
    const std::vector<WorldPoint> points = LatticePoints(shape, settings_.point_spacing);
    Earthwork model =
        OutlineOf(points, Units(shape.radius), shape.outline == OutlineKind::kPolygon);
    // Edits may place the type, even if this shape does not.
    if (shape.object) InternType(shape.object->type, plan_.info.object_types);
    if (!IsOnMap(model)) return Warn("shapes.%d lies outside the map", index);
    if (!shape.level && shape.raise == 0 && !shape.water &&
        shape.surface == FaceSurface::kNatural && !shape.clear_objects && !shape.object) {
      return Warn(
          "shapes.%d does nothing; give it a level, raise, water, surface, clear_objects or object",
          index);
    }
    const std::optional<int> level = IsGradedRoad(shape) ? std::nullopt : ChooseLevel(shape, model);
    if (shape.ramp) pads_.emplace_back(index, works_.size());
    if (level) WarnOfBorder(index, model, *level);
    for (const auto& [number, image] : ImagesOf(points, symmetry_)) {
      Earthwork work = EarthworkOf(shape, image, level);
      if (shape.clear_objects) RemovePlacedObjects(work);
      if (IsGradedRoad(shape)) {
        AddRoad({.shape = index,
                 .position = works_.size(),
                 .work = std::move(work),
                 .raise = shape.raise});
      } else if (work.effect != GroundEffect::kNone || work.clears_objects) {
        Append(index, std::move(work));
      }
    }
    if (shape.object) AddObjects(index, *shape.object, points);
  }

  absl::Status Finish(const std::function<bool()>& cancelled) {
    for (const auto& [index, position] : pads_) {
      if (absl::Status status = Poll(cancelled); !status.ok()) return status;
      AddApproach(index, position);
    }
    if (roads_.empty()) return absl::OkStatus();
    std::ranges::stable_sort(roads_, {}, &Road::position);
    absl::StatusOr<RoadNetwork> network = GradeRoads(plan_, rules_, roads_, probe_, cancelled);
    if (!network.ok()) return network.status();
    for (const auto& [road, earthwork] : network->faults) {
      if (!earthwork) {
        Warn("shapes.%d.ramp does not reach the land; draw a road instead", roads_[road].shape);
        continue;
      }
      Warn(
          "shapes.%d and the road of shapes.%d are not on one level where they meet; give the road "
          "more room to climb, or list it later",
          owners_[*earthwork], roads_[road].shape);
    }

    std::vector<Earthwork> others = std::exchange(works_, {});
    for (size_t position = 0, road = 0; position <= others.size(); ++position) {
      for (; road < roads_.size() && roads_[road].position == position; ++road) {
        plan_.shapes.Add(std::move(network->earthworks[road]));
      }
      if (position < others.size()) works_.push_back(std::move(others[position]));
    }
    return absl::OkStatus();
  }

 private:
  double Units(double metres) const { return metres / plan_.info.unit; }

  template <typename... Arguments>
  void Warn(const absl::FormatSpec<Arguments...>& format, const Arguments&... arguments) {
    std::vector<std::string>& warnings = plan_.info.warnings;
    std::string text = absl::StrFormat(format, arguments...);
    if (warnings.size() < kMostWarnings && std::ranges::count(warnings, text) == 0)
      warnings.push_back(std::move(text));
  }

  void Append(size_t owner, Earthwork work) {
    owners_.push_back(owner);
    plan_.shapes.Add(std::move(work));
  }

  void AddRoad(Road road) {
    plan_.shapes.SetReach(road.work);
    roads_.push_back(std::move(road));
  }

  bool IsOnMap(Earthwork outline) const {
    plan_.shapes.SetReach(outline);
    return outline.bounds.Meets(plan_.frame.endless ? WorldBox::Of(plan_.info.bounds)
                                                    : WorldBox::Of({}, plan_.field.LandBox()));
  }

  void WarnOfBorder(size_t index, const Earthwork& outline, int level) {
    const Point half = plan_.shapes.half;
    if (!plan_.shapes.grounded_border || level == 0) return;
    for (const Strip& strip : outline.strips) {
      for (const Vec2 end : {strip.capsule.a, strip.capsule.b}) {
        const Point at = outline.origin + ToPoint(end) - WorldPoint();
        const double inland =
            std::min(half.x - std::abs(at.x), half.z - std::abs(at.z)) - strip.capsule.radius;
        if (inland >= (level + 1) * rules_.step) continue;
        return Warn(
            "shapes.%d may lose its level near the map's border, where the land steps down to "
            "level 0; "
            "keep it %.3g from there",
            index, (level + 1) * rules_.step * plan_.info.unit);
      }
    }
  }

  // Nothing if the shape does not bring the ground to one level.
  std::optional<int> ChooseLevel(const Shape& shape, const Earthwork& outline) {
    if (shape.level) return shape.level;
    const int top = static_cast<int>(plan_.terraces.levels.size()) - 1;
    if (shape.water) return std::clamp(LakeLevel(outline) + shape.raise, 0, top);
    if (shape.surface == FaceSurface::kNatural) return std::nullopt;
    std::array<int, kMaxLevels> votes{};
    for (const ProbedGround& ground : probe_.At(outline.origin, PointsWithin(outline))) {
      ++votes[std::min(ground.level + (ground.lake ? 1 : 0), top)];
    }
    const int commonest = std::ranges::max_element(votes) - votes.begin();
    return std::clamp(commonest + shape.raise, rules_.lowest_level, rules_.highest_level);
  }

  // Water that reaches other water joins it.
  int LakeLevel(const Earthwork& outline) {
    std::vector<Vec2> shore;
    for (const EdgePoint& point : PointsOnEdge(outline, kShoreProbes)) shore.push_back(point.at);
    int level = kMaxLevels;
    for (const ProbedGround& ground : probe_.At(outline.origin, shore)) {
      level = std::min(level, ground.level - (ground.water ? 0 : 1));
    }
    return level;
  }

  Earthwork EarthworkOf(const Shape& shape, const std::vector<WorldPoint>& points,
                        std::optional<int> level) const {
    const bool road = shape.surface == FaceSurface::kRoad && shape.outline == OutlineKind::kPath;
    const double radius = Units(shape.radius);
    const double wider =
        road ? std::max(radius, Units(settings_.agent.radius) + kRoadMargin) : radius;
    Earthwork work = OutlineOf(points, wider, shape.outline == OutlineKind::kPolygon);
    for (Strip& strip : work.strips) strip.level = level.value_or(0);
    if (level || road) {
      work.effect = GroundEffect::kLevel;
    } else if (shape.raise != 0) {
      work.effect = GroundEffect::kRaise;
      work.raise = shape.raise;
    }
    work.ease = Units(shape.ease);
    work.surface = shape.surface;
    if (shape.color) work.color = Pack(*shape.color);
    work.verge = wider - radius;
    work.clears_objects =
        shape.clear_objects || shape.water || shape.surface != FaceSurface::kNatural;
    // Water on a level of water is just more of the sea.
    if (shape.water && (shape.color || !plan_.terraces.levels[work.strips[0].level].water)) {
      work.surface = FaceSurface::kLake;
      for (Strip& strip : work.strips) strip.berm = 2 * rules_.edge;
    }
    return work;
  }

  void AddApproach(size_t index, size_t position) {
    Shape road{.outline = OutlineKind::kPath,
               .radius = settings_.ramps.width / 2,
               .surface = FaceSurface::kRoad};
    const double half_width =
        std::max(Units(road.radius), Units(settings_.agent.radius) + kRoadMargin);
    const std::optional<Approach> approach =
        FindApproach(plan_, rules_, works_[position], half_width, probe_);
    if (!approach)
      return Warn("shapes.%d.ramp finds no open, dry land to lead to; draw a road instead", index);
    for (const auto& [number, image] : ImagesOf(approach->line, symmetry_)) {
      AddRoad({.shape = index,
               .position = position,
               .work = EarthworkOf(road, image, std::nullopt),
               .end_level = approach->end_level});
    }
  }

  // Each object is an earthwork of its own, which clears the ground that it blocks.
  void AddObjects(size_t index, const ShapeObject& object, std::vector<WorldPoint> points) {
    if (settings_.shapes[index].outline == OutlineKind::kPolygon) {
      Vec2 sum;
      for (const WorldPoint point : points) sum = sum + ToVec2(point - points[0]);
      points = {points[0] + ToPoint(sum * (1.0 / static_cast<double>(points.size())))};
    }
    const uint32_t type = InternType(object.type, plan_.info.object_types);
    const double radius = object.radius * object.scale;
    int64_t count = 0;
    for (const WorldPoint point : points) {
      for (const auto& [number, image] : ImagesOf({point}, symmetry_)) {
        const double yaw =
            TurnsOf(symmetry_.Of(number, Heading(object.yaw / 360))) * 2 * std::numbers::pi;
        Earthwork work = OutlineOf(image, std::min<double>(Units(radius), kChunkUnits * 64), false);
        work.clears_objects = true;
        work.objects.push_back({{},
                                {.id = PlacementId(plan_.scatter.id_seed, IdKind::kPlaced,
                                                   static_cast<int64_t>(index), count++),
                                 .type = type,
                                 .yaw = static_cast<float>(yaw),
                                 .scale = static_cast<float>(object.scale),
                                 .radius = static_cast<float>(radius)}});
        Append(index, std::move(work));
      }
    }
  }

  void RemovePlacedObjects(Earthwork clearing) {
    plan_.shapes.SetReach(clearing);
    for (Earthwork& work : works_) {
      if (work.objects.empty() || !work.bounds.Meets(clearing.bounds)) continue;
      const Vec2 at = ToVec2(work.origin - clearing.origin);
      if (clearing.GapTo({at, at, work.strips[0].capsule.radius}) <= 0) work.objects.clear();
    }
  }

  const Settings& settings_;
  Plan& plan_;
  std::vector<Earthwork>& works_;  // The plan's. Until Finish, they lack the roads.
  const RoadRules rules_;
  const SymmetryGroup symmetry_;
  LandProbe probe_;
  std::vector<size_t> owners_;  // Per earthwork: the index of its shape.
  std::vector<Road> roads_;
  std::vector<std::pair<size_t, size_t>> pads_;  // A shape that asks for a ramp, and its earthwork.
};

}  // namespace

absl::Status DraftShapes(const Settings& settings, std::span<const Shape> shapes,
                         const std::function<bool()>& cancelled, Plan& plan) {
  if (shapes.empty()) return absl::OkStatus();
  Drafter drafter(settings, plan);
  for (size_t index = 0; index < shapes.size(); ++index) {
    if (absl::Status status = Poll(cancelled); !status.ok()) return status;
    drafter.Add(index);
  }
  return drafter.Finish(cancelled);
}

}  // namespace terrace
