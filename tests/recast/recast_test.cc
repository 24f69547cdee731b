// Recast and Detour check a match's promises from outside.

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <map>
#include <string>

#include "tests/recast/exported_map.h"
#include "tests/recast/navmesh.h"

namespace terrace::recast {
namespace {

constexpr const char* kMatches[] = {
    "--set match.players=2 --set match.symmetry=mirror",
    "--set match.players=3 --set match.symmetry=rotation",
    "--set match.players=5 --set match.symmetry=none",
    "--set match.players=6 --set match.teams=2 --set match.symmetry=mirror",
    "--set match.players=8 --set match.teams=4 --set match.symmetry=rotation",
    "--set match.players=4 --set ramps.frequency=0",
    // Only a wider run comes to these.
    "--set match.players=8 --set match.symmetry=rotation",
    "--set match.players=4 --set match.teams=2 --set match.symmetry=none",
    "--set match.players=7 --set match.symmetry=rotation",
    "--set match.players=8 --set match.symmetry=none",
    "--set match.players=4 --set agent.radius=1.2 --set agent.max_slope=30",
    "--set match.players=16 --set match.teams=4 --set width=450 --set depth=450",
};
constexpr int kQuickMaps = 6;

// The two counts share no factor, so 56 maps have every pair.
constexpr const char* kStyles[] = {"open", "plateau", "lanes", "river", "hill", "lake", "islands"};
constexpr const char* kSkirmishes[] = {
    "--set match.players=2",
    "--set match.players=2 --set match.symmetry=mirror --set depth=460",
    "--set match.players=3 --set falloff.shape=round",
    "--set match.players=4 --set match.teams=2 --set width=460",
    "--set match.players=4 --set match.symmetry=none",
    "--set match.players=6 --set match.teams=2 --set match.symmetry=mirror",
    "--set match.players=5 --set falloff.shape=square",
    "--set match.players=8",
};

// How far from a resource's centre the agent may stop: the two radii, and one metre of arm.
float Reach(const ExportedMap& map, const ExportedMap::Resource& resource) {
  return resource.footprint.radius + map.agent_radius + 1;
}

// Detour's lengths as multiples of the report's.
struct Ratios {
  std::vector<float> rivals;
  std::vector<float> resources;
  int paths = 0;
  // Per map and type, how far Detour's walks to each player's nearest own resource differ.
  std::vector<float> spreads;
};

void CheckPromises(const ExportedMap& map, const std::string& name, Ratios& ratios) {
  const auto compare = [&](float walk, float reported, const Point& goal) {
    if (std::abs(walk / reported - 1) > 0.15F) {
      std::printf("%s: Detour walks %.1f m and the report %.1f m, at %.1f,%.1f\n", name.c_str(),
                  walk, reported, goal[0], goal[2]);
    }
    return walk / reported;
  };
  const Navmesh navmesh(map);
  ASSERT_GE(map.spawns.size(), 2);
  ASSERT_GE(map.resources.size(), map.spawns.size());
  std::map<std::string, std::vector<float>> nearest_own;
  for (size_t player = 0; player < map.spawns.size(); ++player) {
    const ExportedMap::Spawn& spawn = map.spawns[player];
    float nearest_rival = INFINITY;
    for (const ExportedMap::Spawn& other : map.spawns) {
      if (&other == &spawn) continue;
      const std::optional<float> walk = navmesh.Walk(spawn.position, {other.position, 0.01F});
      ASSERT_TRUE(walk) << "player " << player << " cannot reach the spawn at "
                        << testing::PrintToString(other.position);
      if (other.team != spawn.team) nearest_rival = std::min(nearest_rival, *walk);
      ++ratios.paths;
    }
    ratios.rivals.push_back(compare(nearest_rival, spawn.rival_distance, spawn.position));

    for (const ExportedMap::Resource& resource : map.resources) {
      const std::optional<float> walk =
          navmesh.Walk(spawn.position, {resource.footprint.center, Reach(map, resource)});
      ASSERT_TRUE(walk) << "player " << player << " cannot reach the resource at "
                        << testing::PrintToString(resource.footprint.center);
      if (resource.owner == static_cast<int>(player)) {
        ratios.resources.push_back(compare(*walk, resource.distance, resource.footprint.center));
        std::vector<float>& nearest = nearest_own[resource.type];
        nearest.resize(map.spawns.size(), INFINITY);
        nearest[player] = std::min(nearest[player], *walk);
      }
      ++ratios.paths;
    }
  }
  for (const auto& [type, nearest] : nearest_own) {
    const auto [least, most] = std::minmax_element(nearest.begin(), nearest.end());
    ratios.spreads.push_back(*most / *least - 1);
  }
}

// Neither side's paths are exactly the shortest, so single ones may differ more than the median.
void ExpectToAgree(const char* name, std::vector<float> ratios) {
  ASSERT_FALSE(ratios.empty());
  std::sort(ratios.begin(), ratios.end());
  const auto at = [&](double share) { return ratios[share * (ratios.size() - 1)]; };
  std::printf("Detour / report, %s: least %.3f, p5 %.3f, median %.3f, p95 %.3f, most %.3f\n", name,
              at(0), at(0.05), at(0.5), at(0.95), at(1));
  EXPECT_NEAR(at(0.5), 1, 0.1);
  EXPECT_NEAR(at(0.05), 1, 0.2);
  EXPECT_NEAR(at(0.95), 1, 0.2);
}

// TERRACE_RECAST_MAPS asks for a wider run.
void CheckMaps(int quick_maps, const std::function<std::string(int)>& flags_of_seed) {
  const char* wanted = std::getenv("TERRACE_RECAST_MAPS");
  const int maps = wanted != nullptr ? std::atoi(wanted) : quick_maps;
  Ratios ratios;
  int refused = 0;
  for (int seed = 0; seed < maps; ++seed) {
    const std::string arguments = "--seed " + std::to_string(seed) + " " + flags_of_seed(seed);
    SCOPED_TRACE(arguments);
    if (const std::optional<ExportedMap> map = ExportMap(arguments)) {
      CheckPromises(*map, arguments, ratios);
    } else {
      std::printf("%s: refused\n", arguments.c_str());
      ++refused;
    }
  }
  std::printf("%d maps, %d refused, %d paths found\n", maps, refused, ratios.paths);
  EXPECT_LE(refused, maps / 20) << "too few maps were checked";
  ExpectToAgree("nearest rival", ratios.rivals);
  ExpectToAgree("own resources", ratios.resources);

  std::vector<float>& spreads = ratios.spreads;
  ASSERT_FALSE(spreads.empty());
  std::sort(spreads.begin(), spreads.end());
  const auto fair = std::upper_bound(spreads.begin(), spreads.end(), 0.1F) - spreads.begin();
  std::printf(
      "Detour's spread of nearest resources: median %.3f, most %.3f, %td of %zu within 10%%\n",
      spreads[spreads.size() / 2], spreads.back(), fair, spreads.size());
  EXPECT_LT(spreads[spreads.size() / 2], 0.1);
}

TEST(Recast, FindsEveryPromisedPathAtAboutTheReportedLength) {
  CheckMaps(kQuickMaps, [](int seed) {
    return std::string("--preset arena ") + kMatches[seed % std::size(kMatches)];
  });
}

TEST(Recast, FindsThemInEveryStyle) {
  CheckMaps(std::size(kStyles), [](int seed) {
    return std::string("--preset skirmish --set match.style=") +
           kStyles[seed % std::size(kStyles)] + " " + kSkirmishes[seed % std::size(kSkirmishes)];
  });
}

// Of pairs of places that are near each other and one level apart, how many there are and how many
// Detour joins.
std::pair<int, int> Climbs(const ExportedMap& map) {
  const Navmesh navmesh(map);
  std::vector<Point> places;
  for (size_t i = 0; i < map.triangles.size(); i += 9 * 23) {
    const float* p = &map.triangles[i];
    const Point middle = {(p[0] + p[3] + p[6]) / 3, (p[1] + p[4] + p[7]) / 3,
                          (p[2] + p[5] + p[8]) / 3};
    if (navmesh.Covers(middle)) places.push_back(middle);
  }
  int pairs = 0;
  int joined = 0;
  for (const Point& low : places) {
    const auto high = std::find_if(places.begin(), places.end(), [&](const Point& other) {
      return map.LevelAt(other[1]) == map.LevelAt(low[1]) + 1 &&
             std::hypot(other[0] - low[0], other[2] - low[2]) < 10 * map.point_spacing;
    });
    if (high == places.end()) continue;
    ++pairs;
    joined += navmesh.Walk(low, {*high, 0.01F}).has_value();
  }
  return {pairs, joined};
}

TEST(Recast, FindsNoWayUpATerraceWithoutRamps) {
  const std::string plain = "--preset arena --seed 1 --set match.players=0 --set ramps.frequency=";
  const auto [pairs, joined] = Climbs(ExportMap(plain + "0").value());
  EXPECT_GT(pairs, 50);
  EXPECT_EQ(joined, 0);
  EXPECT_GT(Climbs(ExportMap(plain + "3").value()).second, 10);
}

}  // namespace
}  // namespace terrace::recast
