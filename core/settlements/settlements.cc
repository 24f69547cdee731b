#include "core/settlements/settlements.h"

#include <algorithm>
#include <functional>
#include <numbers>
#include <string>
#include <utility>

#include "core/base/bytes.h"
#include "core/drafting/outline.h"
#include "core/regions/bare_land.h"
#include "core/regions/grid.h"
#include "core/shapes/cover.h"

namespace terrace {
namespace {

constexpr size_t kDistrictCacheBytes = size_t{2} << 20;
constexpr size_t kWorkCacheBytes = size_t{10} << 20;
// The length of the built-in model of a bridge, in metres.
constexpr double kBridgeModel = 10;
// An object that is in the way of a road or another object tries so many places beside its own.
constexpr int kObjectTries = 7;

// The stretches of a road that a river runs under, with its level there.
std::vector<Strip> FindBridges(const Plan& plan, const RouteRules& rules, WorldPoint origin,
                               const RoadRoute& route) {
  const double bank = rules.skirts.edge / 2;
  Box box;
  for (const Waypoint& point : route) box = box.Joined(BoxAround(point.at, point.at, bank));
  std::vector<Reservation> water;
  AddWaterReservations(plan, origin, box, water);
  const Reservations reservations(rules.skirts, std::move(water));
  const auto is_wet = [&](const Capsule& capsule) {
    return !reservations.AllNear(capsule, bank,
                                 [&](const Reservation&, double gap) { return gap > bank; });
  };
  std::vector<Strip> bridges;
  bool on_bridge = false;
  for (size_t i = 1; i < route.size(); ++i) {
    const Vec2 leg = route[i].at - route[i - 1].at;
    const bool near = is_wet({route[i - 1].at, route[i].at});
    const int steps = near ? 1 + static_cast<int>(Length(leg) / (kSpacingUnits / 2.0)) : 1;
    for (int step = 0; step < steps; ++step) {
      const Vec2 at = route[i - 1].at + leg * (static_cast<double>(step) / steps);
      const bool wet = near && is_wet({at, at});
      if (wet && !on_bridge) {
        bridges.push_back({{at, at, rules.half_width}, route[2 * step < steps ? i - 1 : i].level});
      }
      if (wet) bridges.back().capsule.b = at;
      on_bridge = wet;
    }
  }
  return bridges;
}

template <typename Item, typename Key>
void SortOut(std::vector<Item>& items, Key key) {
  std::ranges::sort(items, {}, key);
  const auto same = [&](const Item& a, const Item& b) {
    return std::invoke(key, a) == std::invoke(key, b);
  };
  items.erase(std::unique(items.begin(), items.end(), same), items.end());
}

}  // namespace

Settlements::Settlements(const Settings& settings, Plan& plan)
    : plan_(plan),
      rules_(settings.sites),
      road_width_(settings.roads.width),
      agent_radius_(settings.agent.radius / plan.info.unit),
      sites_(settings, plan),
      links_(settings, plan, sites_),
      reach_(static_cast<int32_t>(
          (2 * plan.shapes.edge +
           static_cast<double>(plan.terraces.levels.size()) * plan.shapes.run) /
              kLeastSteepness +
          kMostObjectReach + links_.rules().half_width)),
      districts_(kDistrictCacheBytes,
                 [](const Nearby& district) { return BytesOf(district.sites, district.roads); }),
      works_(kWorkCacheBytes, EarthworkBytes) {
  std::vector<std::string>& names = plan.info.object_types;
  for (const SiteRule& rule : rules_) {
    auto& by_object = types_.emplace_back();
    for (const SiteObject& object : rule.objects) {
      by_object.push_back(InternVariants(object.type, object.variants, names));
    }
  }
  if (settings.HasBridges()) bridge_type_ = InternType(kBridgeType, names);
}

// Only its middle is bare.
Earthwork Settlements::PadOf(const Site& site) const {
  Earthwork work;
  work.origin = site.at;
  work.strips.push_back({{{}, {}, site.radius}, site.level});
  work.effect = GroundEffect::kLevel;
  work.surface = FaceSurface::kPad;
  work.verge = std::min(0.6 * site.radius, kMostDepth - kSpacingUnits);
  work.clears_objects = true;
  work.kept = true;
  plan_.shapes.SetReach(work);
  return work;
}

SharedEarthworks Settlements::RoadOf(const SitePair& pair) {
  return works_.Get(pair.Ids(), [&] { return PlanRoad(pair); });
}

std::vector<Earthwork> Settlements::PlanRoad(const SitePair& pair) {
  const RoadRoute route = links_.RouteOf(pair);
  const RouteRules& rules = links_.rules();
  Earthwork road;
  road.origin = pair.from.at;
  road.effect = GroundEffect::kLevel;
  road.surface = FaceSurface::kRoad;
  road.verge = rules.half_width - road_width_ / plan_.info.unit / 2;
  road.clears_objects = true;
  road.kept = true;
  std::vector<Earthwork> works{PaveLegs(rules.slopes, road, route, rules.half_width,
                                        0.7 * (rules.leg / 2 - rules.slopes.step))};
  road.surface = FaceSurface::kCrossing;
  road.verge = -kSpacingUnits;
  for (const Strip& bridge : FindBridges(plan_, rules, road.origin, route)) {
    const Vec2 span = bridge.capsule.b - bridge.capsule.a;
    works.push_back(road);
    works.back().strips = {bridge};
    // A road that only brushes a bank needs no bridge.
    if (Length(span) < rules.skirts.edge) continue;
    const double scale = std::clamp(Length(span) * plan_.info.unit / kBridgeModel, 0.9, 1.6);
    works.push_back(ObjectAt(road.origin + ToPoint(bridge.capsule.a + span * 0.5), bridge_type_,
                             span, scale / plan_.info.model_scale, 0));
  }
  for (Earthwork& work : works) plan_.shapes.SetReach(work);
  return works;
}

Earthwork Settlements::ObjectAt(WorldPoint at, uint32_t type, Vec2 facing, double scale,
                                double radius) const {
  Earthwork work = OutlineOf({at}, 0, false);
  // No match has sites, so the ids of its resources are free.
  work.objects.push_back(
      {{},
       {.id = PlacementId(plan_.scatter.id_seed, IdKind::kResource, at.x >> 7, at.z >> 7),
        .type = type,
        .yaw = static_cast<float>(TurnsOf(facing) * 2 * std::numbers::pi),
        .scale = static_cast<float>(scale),
        .radius = static_cast<float>(radius)}});
  plan_.shapes.SetReach(work);
  return work;
}

// Each kind stands in a ring, and faces the middle.
std::vector<Earthwork> Settlements::PlanObjects(const Site& site) {
  std::vector<Capsule> taken;
  if (site.start) taken.push_back({{}, {}, agent_radius_ + kSpacingUnits});
  for (const SitePair& pair : links_.Near(BoxAt(site.at, static_cast<int32_t>(site.radius)))) {
    const Vec2 shift = ToVec2(pair.from.at - site.at);
    const RoadRoute route = links_.RouteOf(pair);
    for (size_t i = 1; i < route.size(); ++i) {
      taken.push_back({route[i - 1].at + shift, route[i].at + shift, links_.rules().half_width});
    }
  }
  const size_t roads = taken.size();
  std::vector<Earthwork> works;
  Draws draws(site.id);
  const std::vector<SiteObject>& objects = rules_[site.rule].objects;
  for (size_t kind = 0; kind < objects.size(); ++kind) {
    const SiteObject& object = objects[kind];
    const double radius = object.radius * object.scale;
    const double room = radius / plan_.info.unit + kSpacingUnits / 2.0;
    const double turn = draws.Between(0, 1);
    for (int number = 0; number < object.count; ++number) {
      const double own_turn = turn + (number + draws.Between(-0.15, 0.15)) / object.count;
      const double distance = object.distance / plan_.info.unit * draws.Between(0.85, 1);
      const uint32_t type = types_[site.rule][kind][draws.Below(object.variants)];
      for (int attempt = 0; attempt < kObjectTries; ++attempt) {
        const int aside = attempt % 2 == 0 ? -attempt / 2 : attempt / 2 + 1;
        const Vec2 out = Heading(own_turn + 0.15 * aside / object.count);
        const Vec2 at = ToVec2(ToPoint(out * distance));
        // Roads end short of the middle, but the players of an endless world start there.
        const size_t first = distance == 0 && !site.start ? roads : 0;
        if (std::any_of(taken.begin() + first, taken.end(),
                        [&](const Capsule& other) { return other.GapTo(at) < room; })) {
          continue;
        }
        taken.push_back({at, at, room});
        works.push_back(ObjectAt(site.at + ToPoint(at), type, out * -1, object.scale, radius));
        break;
      }
    }
  }
  return works;
}

Settlements::Nearby Settlements::PlanDistrict(WorldPoint index) {
  const WorldBox box = SquareAt(index, kDistrictSide).Grown(reach_);
  return {sites_.In(box.Grown(static_cast<int32_t>(sites_.most_radius()))), links_.Near(box)};
}

Settlements::Nearby Settlements::NearbyOf(const WorldBox& box) {
  Nearby all;
  ForEachSquareIn(box, kDistrictSide, [&](WorldPoint index) {
    const auto district = districts_.Get(index, [&] { return PlanDistrict(index); });
    all.sites.insert(all.sites.end(), district->sites.begin(), district->sites.end());
    all.roads.insert(all.roads.end(), district->roads.begin(), district->roads.end());
  });
  std::erase_if(all.sites, [&](const Site& site) {
    return !BoxAt(site.at, reach_ + static_cast<int32_t>(site.radius)).Meets(box);
  });
  SortOut(all.sites, &Site::id);
  SortOut(all.roads, &SitePair::Ids);
  return all;
}

bool Settlements::Has(const WorldBox& box) {
  bool has = true;
  ForEachSquareIn(box, kDistrictSide, [&](WorldPoint index) { has &= districts_.Has(index); });
  if (!has) return false;
  const Nearby nearby = NearbyOf(box);
  for (const Site& site : nearby.sites) has &= works_.Has({site.id, site.id});
  for (const SitePair& pair : nearby.roads) has &= works_.Has(pair.Ids());
  return has;
}

void Settlements::Find(const WorldBox& box, std::vector<SharedEarthworks>& lists) {
  const Nearby nearby = NearbyOf(box);
  const auto pads = std::make_shared<std::vector<Earthwork>>();
  for (const Site& site : nearby.sites) pads->push_back(PadOf(site));
  lists.push_back(pads);
  for (const SitePair& pair : nearby.roads) lists.push_back(RoadOf(pair));
  for (const Site& site : nearby.sites) {
    lists.push_back(works_.Get({site.id, site.id}, [&] { return PlanObjects(site); }));
  }
}

void Settlements::Describe(const WorldBox& box, Features& features) {
  const Nearby nearby = NearbyOf(box);
  for (const Site& site : nearby.sites) {
    if (!BoxAt(site.at, static_cast<int32_t>(site.radius)).Meets(box)) continue;
    const SiteRule& rule = rules_[site.rule];
    features.sites.push_back(
        {site.id, rule.type, InMetres(plan_, site.at, site.level), rule.radius});
  }
  for (const SitePair& pair : nearby.roads) {
    const SharedEarthworks works = RoadOf(pair);
    const Earthwork& work = works->front();
    if (!OutlineMeets(work, box)) continue;
    RoadFeature road{pair.from.id, pair.to.id, {}, road_width_};
    const auto add = [&](Vec2 at, int level) {
      road.points.push_back(InMetres(plan_, work.origin + ToPoint(at), level));
    };
    // The strips of a slope change level in its middle, and a straight line leads over that.
    add(work.strips[0].capsule.a, work.strips[0].level);
    for (size_t i = 0; i < work.strips.size(); ++i) {
      const Strip& strip = work.strips[i];
      if (i + 1 == work.strips.size() || work.strips[i + 1].level == strip.level)
        add(strip.capsule.b, strip.level);
    }
    features.roads.push_back(std::move(road));
  }
}

}  // namespace terrace
