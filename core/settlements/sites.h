// Where sites are. Each rule has a grid of its spacing, and each square of it one candidate: the
// best of some hashed places. A candidate becomes a site unless one of higher rank is too close,
// and counts even if it loses, so no site depends on any that is far away.
#pragma once

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "core/drafting/road.h"
#include "core/regions/region_cache.h"
#include "core/settings.h"

namespace terrace {

struct Site {
  uint64_t id = 0;
  uint32_t rule = 0;
  WorldPoint at;
  int level = 0;
  double radius = 0;   // Lattice units.
  bool start = false;  // It is at the origin of an endless world.
};

// Any number of threads may share it.
class SiteFinder {
 public:
  SiteFinder(const Settings& settings, const Plan& plan);

  // The sites whose middles are in the box, by id.
  std::vector<Site> In(const WorldBox& box);

  // How many squares the grids of a finite map have.
  double SquareCount() const;

  double most_radius() const { return most_radius_; }
  size_t MostBytes() const { return candidates_.most_bytes() + winners_.most_bytes(); }

 private:
  // A rule's index, and a square of its grid.
  using Square = std::pair<uint32_t, WorldPoint>;

  struct Rule {
    SiteRule settings;
    uint64_t seed = 0;
    int64_t side = 0;
    double radius = 0;
    uint32_t themes = 0;  // A bit for each that it allows.
  };

  std::optional<Site> CandidateIn(const Square& square);
  // A place that a square's site may have. It counts from the square's corner.
  struct Option {
    int32_t rank = 0;  // How much earth its pad moves, or how low it lies.
    Point at;
    int level = 0;
    bool by_sea = false;
  };

  std::vector<Option> OptionsIn(const Rule& rule, WorldPoint corner, uint64_t id) const;
  std::optional<Site> ChooseCandidate(const Square& square) const;
  std::optional<Site> StartSite() const;
  bool Wins(const Site& site);

  const Plan& plan_;
  const RoadRules road_;
  std::vector<Rule> rules_;
  double most_radius_ = 0;
  RegionCache<Square, std::optional<Site>> candidates_;
  RegionCache<Square, std::optional<Site>> winners_;
};

}  // namespace terrace
