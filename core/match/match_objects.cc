#include "core/match/match_objects.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <set>
#include <utility>

namespace terrace {
namespace {

bool IsPlaced(const Plan& plan, const Placement& object) {
  return std::ranges::any_of(plan.shapes.earthworks, [&](const Earthwork& work) {
    return std::ranges::any_of(work.objects,
                               [&](auto& each) { return each.placement.id == object.id; });
  });
}

Capsule DiscOf(const Survey& survey, const Chunk& chunk, const Placement& object) {
  const Vector origin = survey.plan.info.Origin(chunk.coord);
  const Vec2 at{survey.Units(origin.x + object.x), survey.Units(origin.z + object.z)};
  return {at, at, survey.Units(object.radius)};
}

// Puts an object on the ground, in the chunk of the face there.
void AddToChunk(const MapInfo& info, const NavMesh& mesh, Placement object, Vec2 at,
                std::vector<Chunk>& chunks) {
  Chunk& chunk = chunks[mesh.ChunkOf(mesh.Locate(at))];
  const Vector position = OnGround(info, mesh, at);
  const Vector origin = info.Origin(chunk.coord);
  object.x = static_cast<float>(position.x - origin.x);
  object.y = static_cast<float>(position.y);
  object.z = static_cast<float>(position.z - origin.z);
  chunk.placements.push_back(object);
}

// Whether the recipe's clearings and shapes leave room for a scattered object.
bool RecipeAdmits(const Plan& plan, Vec2 at, double radius) {
  const auto clears = [&](const ClearedDisc& disc) {
    return Length(disc.center - at) < disc.radius + radius;
  };
  const auto covers = [&](const Earthwork& work) {
    if (work.surface == FaceSurface::kNatural && !work.clears_objects) return false;
    const Vec2 local = at - ToVec2(work.origin - WorldPoint());
    return work.bounds.Meets(WorldBox::Of({}, BoxAround(at, at, radius))) &&
           work.GapTo({local, local, radius}) < work.verge + plan.shapes.edge;
  };
  return std::ranges::none_of(plan.scatter.clearings, clears) &&
         std::ranges::none_of(plan.shapes.earthworks, covers);
}

struct Original {
  Placement object;
  Capsule disc;
};

// Takes the scattered objects that block out of the chunks, and returns those of the leading
// sector.
std::vector<Original> TakeOriginals(const Survey& survey, std::vector<Chunk>& chunks) {
  std::vector<Original> originals;
  for (Chunk& chunk : chunks) {
    const auto is_taken = [&](const Placement& object) {
      return object.radius > 0 && !IsPlaced(survey.plan, object);
    };
    for (const Placement& object : chunk.placements) {
      const Capsule disc = DiscOf(survey, chunk, object);
      if (is_taken(object) && survey.symmetry.Leading(disc.a) == 0) {
        originals.push_back({object, disc});
      }
    }
    std::erase_if(chunk.placements, is_taken);
  }
  return originals;
}

// The id of a scattered object in the cell of `at`, or in the first free one east of it.
uint64_t TakeIdNear(const Plan& plan, Vec2 at, std::set<uint64_t>& taken) {
  const Point point = ToPoint(at);
  for (int64_t x = point.x >> 7;; ++x) {
    const uint64_t id = PlacementId(plan.scatter.id_seed, IdKind::kScattered, x, point.z >> 7);
    if (taken.insert(id).second) return id;
  }
}

// As the turn of a model, in radians.
float YawOfImage(const SymmetryGroup& symmetry, int image, float yaw) {
  constexpr double kTurn = 2 * std::numbers::pi;
  return static_cast<float>(TurnsOf(symmetry.Of(image, Heading(yaw / kTurn))) * kTurn);
}

}  // namespace

std::vector<Capsule> PlacedObstacles(const Survey& survey) {
  std::vector<Capsule> discs;
  for (const Earthwork& work : survey.plan.shapes.earthworks) {
    for (const PlacedObject& object : work.objects) {
      const Vec2 at = ToVec2(work.origin + object.at - WorldPoint());
      // As for any obstacle, the limits keep its index small.
      const double radius = std::min<double>(survey.Units(object.placement.radius), kChunkUnits);
      if (radius > 0 && survey.plan.field.LandBox().Contains(ToPoint(at)))
        discs.push_back({at, at, radius});
    }
  }
  return discs;
}

KeptClear::KeptClear(const RoadPlan& works, std::span<const Deposit> deposits, double clearance,
                     std::vector<Capsule> open) {
  std::vector<Capsule> bare = works.lanes;
  for (const Deposit& deposit : deposits) {
    bare.push_back({deposit.at, deposit.at, deposit.radius + 2 * clearance + kSpacingUnits / 2.0});
    // Contested resources stand in a row, so the way to one may have to go around the others.
    if (!deposit.owner)
      open.push_back({deposit.at, deposit.at, bare.back().radius + kSpacingUnits});
    const std::vector<Vec2>& points = deposit.trail.points;
    for (size_t i = 1; i < points.size(); ++i) {
      open.push_back({points[i - 1], points[i], clearance + kSpacingUnits / 2.0});
    }
  }
  bare_ = Obstacles(std::move(bare));
  open_ = Obstacles(std::move(open));
}

void ClearObjects(const Survey& survey, const KeptClear& kept, std::vector<Chunk>& chunks) {
  for (Chunk& chunk : chunks) {
    std::erase_if(chunk.placements, [&](const Placement& object) {
      const Capsule disc = DiscOf(survey, chunk, object);
      return !kept.Admits(disc.a, disc.radius) && !IsPlaced(survey.plan, object);
    });
  }
}

void RepeatBlockingObjects(const Survey& survey, const KeptClear& kept, const NavMesh& mesh,
                           std::vector<Chunk>& chunks) {
  const SymmetryGroup& symmetry = survey.symmetry;
  if (symmetry.Count() == 1) return;
  const Plan& plan = survey.plan;
  const std::vector<Original> originals = TakeOriginals(survey, chunks);
  std::set<uint64_t> ids;
  for (const Original& original : originals) ids.insert(original.object.id);
  for (const Chunk& chunk : chunks) {
    for (const Placement& object : chunk.placements) ids.insert(object.id);
  }
  std::vector<Capsule> discs;
  discs.reserve(originals.size());
  for (const Original& original : originals) discs.push_back(original.disc);
  const Obstacles own_sector(std::exchange(discs, {}));

  for (const auto& [object, disc] : originals) {
    bool fits = true;
    for (int image = 0; image < symmetry.Count() && fits; ++image) {
      const Vec2 at = symmetry.Of(image, disc.a);
      const double room = disc.radius + 2;
      // Two objects that meet across the border of a sector both go.
      fits = (image == 0 || own_sector.Admit(at, at, room)) && kept.Admits(at, disc.radius) &&
             mesh.HasFloorFor(at, room) && mesh.Locate(at) != kAbsent &&
             RecipeAdmits(plan, at, room);
    }
    for (int image = 0; image < symmetry.Count() && fits; ++image) {
      const Vec2 at = symmetry.Of(image, disc.a);
      Placement copy = object;
      if (image > 0) {
        copy.id = TakeIdNear(plan, at, ids);
        copy.yaw = YawOfImage(symmetry, image, object.yaw);
      }
      AddToChunk(plan.info, mesh, copy, at, chunks);
      discs.push_back({at, at, disc.radius});
    }
  }

  const Obstacles all_sectors(std::move(discs));
  for (Chunk& chunk : chunks) {
    std::erase_if(chunk.placements, [&](const Placement& object) {
      const Vec2 at = DiscOf(survey, chunk, object).a;
      return object.radius == 0 && !all_sectors.Admit(at, at, 2) && !IsPlaced(plan, object);
    });
  }
}

Resource AddResource(const Plan& plan, const NavMesh& mesh, const Deposit& deposit, size_t index,
                     std::vector<Chunk>& chunks) {
  const MapInfo& info = plan.info;
  Resource resource{
      .id = PlacementId(plan.scatter.id_seed, IdKind::kResource, static_cast<int64_t>(index), 0),
      .type = deposit.type,
      .position = OnGround(info, mesh, deposit.at),
      .radius = deposit.radius * info.unit,
      .owner = deposit.owner,
      .distance = deposit.trail.length * info.unit};
  const auto type = std::find(info.object_types.begin(), info.object_types.end(), deposit.type);
  AddToChunk(info, mesh,
             {.id = resource.id,
              .type = static_cast<uint32_t>(type - info.object_types.begin()),
              .yaw = static_cast<float>(Draws(resource.id).Between(0, 2 * std::numbers::pi)),
              .scale = 1,
              .radius = static_cast<float>(resource.radius)},
             deposit.at, chunks);
  return resource;
}

Vector OnGround(const MapInfo& info, const NavMesh& mesh, Vec2 at) {
  return {at.x * info.unit, mesh.HeightAt(at) * info.height_unit, at.z * info.unit};
}

}  // namespace terrace
