#include "core/match/resources.h"

#include <algorithm>
#include <iterator>
#include <map>
#include <utility>

#include "absl/strings/str_format.h"
#include "core/math/hash.h"

namespace terrace {
namespace {

constexpr double kTolerance = 1.04;
// The walks that are measured for one player and distance, before another distance is tried.
constexpr int kMostWalks = 24;
// The distances that are tried for one resource.
constexpr int kDistances = 8;
// Far bands have more places than are worth keeping.
constexpr double kRingWidth = 2 * kSpacingUnits;
constexpr int kPlacesPerRing = 1024;

class Prospector {
 public:
  Prospector(const Survey& survey, const RoadPlan& works, const NavMesh& mesh, PathFinder& finder)
      : survey_(survey),
        spawns_(survey.seating.spawns),
        originals_(survey.symmetry.Originals(spawns_)),
        mesh_(mesh),
        finder_(finder),
        lanes_(works.lanes),
        draws_(Hash(StreamSeed(survey.plan.seed, RandomStream::kMatch), 1)) {}

  absl::Status PlacePrize(const Prize& prize) {
    Deposit deposit{prize.rule->type, prize.at, survey_.Units(prize.rule->radius)};
    const Vec2 nearest = *std::min_element(spawns_.begin(), spawns_.end(), [&](Vec2 a, Vec2 b) {
      return Length(a - prize.at) < Length(b - prize.at);
    });
    std::optional<Path> trail = prize.beside_previous
                                    ? BranchOff(deposits_.back().trail, prize.at)
                                    : finder_.Find(prize.expansion.value_or(nearest), prize.at);
    const auto overlaps = [&](const Deposit& other) {
      return Length(other.at - deposit.at) < other.radius + deposit.radius + 1;
    };
    if (!trail || !mesh_.HasFloorFor(prize.at, deposit.radius) ||
        !(prize.expansion || lanes_.Admit(prize.at, prize.at, std::max(1.0, deposit.radius / 2))) ||
        std::any_of(deposits_.begin(), deposits_.end(), overlaps)) {
      return absl::FailedPreconditionError(absl::StrFormat(
          "match.%s has no room for %s %s. Lower its count or radius, or raise width and depth",
          prize.expansion ? "expansion_resources" : "contested", prize.rule->type,
          prize.expansion ? "at an expansion" : "between the rivals"));
    }
    deposit.trail = *std::move(trail);
    deposits_.push_back(std::move(deposit));
    return absl::OkStatus();
  }

  absl::Status PlaceBudgets() {
    const std::vector<ResourceBudget>& budgets = survey_.settings.match.resources;
    double farthest = 0;
    for (const ResourceBudget& budget : budgets) farthest = std::max(farthest, budget.max_distance);
    for (const int player : originals_) {
      std::vector<PathFinder::Reached> places =
          finder_.Flood(spawns_[player], 1.1 * survey_.Units(farthest));
      for (size_t i = places.size(); i > 1; --i) std::swap(places[i - 1], places[draws_.Below(i)]);
      std::map<int, int> kept;  // By ring.
      std::copy_if(places.begin(), places.end(), std::back_inserter(places_.emplace_back()),
                   [&](const PathFinder::Reached& place) {
                     return ++kept[static_cast<int>(place.cost / kRingWidth)] <= kPlacesPerRing;
                   });
      if (absl::Status status = Poll(survey_.cancelled); !status.ok()) return status;
    }
    for (size_t index = 0; index < budgets.size(); ++index) {
      const ResourceBudget& budget = budgets[index];
      for (int i = 0; i < budget.count; ++i) {
        if (absl::Status status = Poll(survey_.cancelled); !status.ok()) return status;
        if (PlaceForAll(budget, (i + 0.5) / budget.count)) continue;
        return absl::FailedPreconditionError(absl::StrFormat(
            "match.resources.%d has no room for %d of %s at a walk of %g to %g m from each of %d "
            "players. Lower its count, radius or distances, widen the band, or raise width and "
            "depth",
            index, budget.count, budget.type, budget.min_distance, budget.max_distance,
            spawns_.size()));
      }
    }
    return absl::OkStatus();
  }

  std::vector<Deposit> Take() { return std::move(deposits_); }

 private:
  // Leaves a trail at its last corner.
  std::optional<Path> BranchOff(Path trail, Vec2 to) {
    const Vec2 end = trail.points.back();
    trail.points.pop_back();
    const std::optional<Path> rest = finder_.Find(trail.points.back(), to);
    if (!rest) return std::nullopt;
    trail.length += rest->length - Length(end - trail.points.back());
    trail.points.insert(trail.points.end(), rest->points.begin() + 1, rest->points.end());
    return trail;
  }

  // Tries the distance at `share` of the band first, and then others.
  bool PlaceForAll(const ResourceBudget& budget, double share) {
    const double least = survey_.Units(
        std::max(budget.min_distance, survey_.settings.match.spawn_radius + budget.radius));
    const double most = survey_.Units(budget.max_distance);
    const size_t before = deposits_.size();
    for (int attempt = 0; attempt < kDistances; ++attempt) {
      const double aim = least + (most - least) * share;
      const double shortest = std::max(least, aim / kTolerance);
      const double longest = std::min(most, aim * kTolerance);
      size_t done = 0;
      while (done < places_.size() && PlaceWithImages(budget, done, shortest, longest)) ++done;
      if (done == places_.size()) return true;
      deposits_.resize(before);
      share += share < 1.0 / kDistances ? 1 - 1.0 / kDistances : -1.0 / kDistances;
    }
    return false;
  }

  bool PlaceWithImages(const ResourceBudget& budget, size_t original, double shortest,
                       double longest) {
    const int player = originals_[original];
    const SymmetryGroup& symmetry = survey_.symmetry;
    const double radius = survey_.Units(budget.radius);
    const size_t before = deposits_.size();
    int walks = 0;
    for (const auto [gate, cost] : places_[original]) {
      if (cost < 0.95 * shortest || cost > 1.15 * longest) continue;
      // A place in plain view can slide to the right distance, which a narrow band depends on.
      const Vec2 way = gate - spawns_[player];
      const double straight = Length(way);
      const Vec2 at = straight > 0.85 * cost
                          ? spawns_[player] + way * ((0.6 * shortest + 0.4 * longest) / straight)
                          : gate;
      bool free = IsOwn(player, at);
      for (int image = 0; image < symmetry.Count() && free; ++image) {
        free = IsFree(symmetry.Of(image, at), radius);
      }
      if (!free) continue;

      for (int image = 0; image < symmetry.Count(); ++image) {
        Deposit deposit{budget.type, symmetry.Of(image, at), radius,
                        PlayerAt(symmetry.Of(image, spawns_[player]))};
        if (!AddIfInReach(std::move(deposit), shortest, longest)) break;
      }
      if (deposits_.size() == before + symmetry.Count()) return true;
      deposits_.resize(before);
      if (++walks == kMostWalks) break;
    }
    return false;
  }

  int PlayerAt(Vec2 at) const {
    return std::find_if(spawns_.begin(), spawns_.end(),
                        [at](Vec2 spawn) { return Length(spawn - at) < 1; }) -
           spawns_.begin();
  }

  // Whether no rival is nearer as the crow flies.
  bool IsOwn(size_t player, Vec2 at) const {
    const size_t size = survey_.seating.side_size;
    const double own = Length(at - spawns_[player]);
    for (size_t other = 0; other < spawns_.size(); ++other) {
      if (other / size != player / size && Length(at - spawns_[other]) < own) return false;
    }
    return true;
  }

  // Whether the agent, on `trail`, would come too near a disc. The last leg may be exempt.
  bool Obstructs(const Capsule& disc, const Path& trail, size_t exempt_legs = 0) const {
    for (size_t i = 1; i + exempt_legs < trail.points.size(); ++i) {
      if (disc.Nears(trail.points[i - 1], trail.points[i], mesh_.clearance())) return true;
    }
    return false;
  }

  // A resource has room to walk around it, so it never plugs a gap.
  bool IsFree(Vec2 at, double radius) const {
    const double room = radius + 2 * mesh_.clearance() + kSpacingUnits / 2.0;
    return lanes_.Admit(at, at, radius + 1) && mesh_.HasFloorFor(at, room) &&
           std::none_of(deposits_.begin(), deposits_.end(), [&](const Deposit& other) {
             const Vec2 gap = other.at - at;
             const double apart = room + other.radius;
             const double within = other.trail.length + room;
             return Dot(gap, gap) < apart * apart ||
                    (Dot(gap, gap) < within * within && Obstructs({at, at, radius}, other.trail));
           });
  }

  bool AddIfInReach(Deposit deposit, double shortest, double longest) {
    // Its images were not there yet when it was first found free.
    if (!IsFree(deposit.at, deposit.radius)) return false;
    std::optional<Path> trail =
        finder_.Find(spawns_[deposit.owner.value_or(0)], deposit.at, {.length = longest});
    if (!trail || trail->length < shortest || trail->length > longest ||
        Obstructs({deposit.at, deposit.at, deposit.radius}, *trail, 1) ||
        std::any_of(deposits_.begin(), deposits_.end(), [&](const Deposit& other) {
          return Obstructs({other.at, other.at, other.radius}, *trail);
        })) {
      return false;
    }
    deposit.trail = *std::move(trail);
    deposits_.push_back(std::move(deposit));
    return true;
  }

  const Survey& survey_;
  const std::vector<Vec2>& spawns_;
  const std::vector<int> originals_;  // The players that are no image of an earlier one.
  const NavMesh& mesh_;
  PathFinder& finder_;
  const Obstacles lanes_;
  Draws draws_;
  // For each of `originals_`, what it can walk to, shuffled.
  std::vector<std::vector<PathFinder::Reached>> places_;
  std::vector<Deposit> deposits_;
};

}  // namespace

absl::StatusOr<std::vector<Deposit>> PlaceResources(const Survey& survey, const RoadPlan& works,
                                                    const NavMesh& mesh, PathFinder& finder) {
  Prospector prospector(survey, works, mesh, finder);
  for (const Prize& prize : works.prizes) {
    if (absl::Status status = prospector.PlacePrize(prize); !status.ok()) return status;
  }
  if (absl::Status status = prospector.PlaceBudgets(); !status.ok()) return status;
  return prospector.Take();
}

}  // namespace terrace
