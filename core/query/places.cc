// Mitchell's best-candidate sampling: each place is the free spot, among some random ones, that is
// farthest from the places before it. Candidates that lose stay in the running, so scarce ground is
// used up. Answers depend on every constant here.
#include "core/query/places.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "absl/strings/str_format.h"
#include "core/base/refuse.h"
#include "core/generator.h"
#include "core/land/land.h"
#include "core/math/hash.h"
#include "core/plan/area_on_map.h"
#include "core/query/free_ground.h"
#include "core/ramps/ramp_cutter.h"
#include "core/tiles/frame.h"

namespace terrace {
namespace {

// More would spread places better, but push every draw to the same capes and corners.
constexpr int kCandidatesPerPlace = 16;
// Spots are a point spacing apart. They are closer in an area that would have fewer than this,
constexpr double kLeastSpots = 16384;
// and never closer than this share of the room.
constexpr double kSpotGapPerRoom = 1.0 / 8;
constexpr size_t kSpotsPerPoll = 1024;
// Keeps the draws apart from those that made the map.
constexpr uint64_t kPlacesSalt = 0x706C61636573;

// A checked request.
struct Search {
  GroundArea area;  // Within the map.
  double room = 0;
  ChunkRect chunks;
};

// The room that the navigator keeps around the agent.
double AgentRoom(const Settings& settings) {
  return settings.agent.radius + settings.point_spacing / 6;
}

// How far from a place a chunk's square can be, if the chunk has a face or object in its disc.
double Reach(const Settings& settings, const Frame& frame) {
  const double spacing = settings.point_spacing;
  double object = kMostObjectRadius * spacing;
  for (const auto& resource : settings.match.resources) object = std::max(object, resource.radius);
  for (const auto& resource : settings.match.contested) object = std::max(object, resource.radius);
  for (const SiteRule& rule : settings.sites) {
    for (const SiteObject& each : rule.objects) object = std::max(object, each.radius * each.scale);
  }
  for (const Shape& shape : settings.shapes) {
    if (!shape.object) continue;
    object = std::max(object, shape.object->radius * std::max(shape.object->scale, 1.0));
  }
  const double overhang = (frame.overhang + kPullReach + 1) * spacing / kSpacingUnits;
  return std::max(kMaxPlaceRoom * spacing, AgentRoom(settings)) + object + overhang;
}

absl::StatusOr<Search> Check(const Settings& settings, const PlacesRequest& request) {
  const double spacing = settings.point_spacing;
  if (request.count < 1 || request.count > kMaxPlaces) {
    return Refuse("count is %d; it must be 1 to %d", request.count, kMaxPlaces);
  }
  if (!(request.room >= 0 && request.room <= kMaxPlaceRoom * spacing)) {
    return Refuse("room is %g; with point_spacing %g it must be 0 to %g", request.room, spacing,
                  kMaxPlaceRoom * spacing);
  }
  const Frame frame = MakeFrame(0, settings);
  const double unit = spacing / kSpacingUnits;
  const absl::StatusOr<GroundArea> area = AreaOnMap(frame, unit, request.area);
  if (!area.ok()) return area.status();

  const double chunk_size = unit * kChunkUnits;
  const double margin = std::ceil(Reach(settings, frame) / chunk_size);
  const auto chunk_at = [&](double x, double z, double beyond) {
    const auto along = [&](double metres, double least, double most) {
      return static_cast<int32_t>(
          std::clamp(std::floor(metres / chunk_size) + beyond, least, most));
    };
    const auto& [min, max] = frame.bounds;
    return ChunkCoord{along(x, min.x, max.x), along(z, min.z, max.z)};
  };
  const ChunkRect chunks{chunk_at(area->min_x, area->min_z, -margin),
                         chunk_at(area->max_x, area->max_z, margin)};
  if (chunks.Count() > kMaxPlaceChunks && !PartsForPlaces(settings).navigation) {
    return Refuse(
        "area is %s, which takes %d by %d chunks of %g m with a margin of %g; on a map too large "
        "for navigation it may take at most %d. Set a smaller area",
        request.area ? Text(*request.area) : "the whole map", chunks.Width(), chunks.Depth(),
        chunk_size, margin, kMaxPlaceChunks);
  }
  return Search{*area, std::max(request.room, AgentRoom(settings)), chunks};
}

// A random spot in each cell of a grid over the area, with the cells in random order.
class Spots {
 public:
  Spots(const Search& search, const MapInfo& info, uint64_t seed)
      : area_(search.area), draws_(seed) {
    const double width = area_.max_x - area_.min_x;
    const double depth = area_.max_z - area_.min_z;
    const double gap =
        std::max(std::min(info.unit * kSpacingUnits, std::sqrt(width * depth / kLeastSpots)),
                 search.room * kSpotGapPerRoom);
    columns_ = 1 + static_cast<uint32_t>(width / gap);
    rows_ = 1 + static_cast<uint32_t>(depth / gap);
    cells_.resize(size_t{columns_} * rows_);
    std::iota(cells_.begin(), cells_.end(), 0);
  }

  size_t Left() const { return cells_.size(); }

  Vec2 Next() {
    std::swap(cells_[draws_.Below(cells_.size())], cells_.back());
    const uint32_t cell = cells_.back();
    cells_.pop_back();
    const double x = Within(area_.min_x, area_.max_x, cell % columns_, columns_);
    const double z = Within(area_.min_z, area_.max_z, cell / columns_, rows_);
    return {x, z};
  }

 private:
  double Within(double min, double max, uint32_t cell, uint32_t cells) {
    return std::min(min + (max - min) * ((cell + draws_.Between(0, 1)) / cells), max);
  }

  GroundArea area_;
  Draws draws_;
  uint32_t columns_ = 0;
  uint32_t rows_ = 0;
  std::vector<uint32_t> cells_;
};

// The places so far, and the candidates for the next. No candidate's disc meets a place's.
class Contest {
 public:
  explicit Contest(double room) : least_gap_(4 * room * room) {}

  const std::vector<Place>& Places() const { return places_; }

  // Returns whether `place` became a candidate.
  bool Enter(const Place& place) {
    double gap = std::numeric_limits<double>::max();
    for (const Place& other : places_) {
      gap = std::min(gap, SquaredGap(place, other));
      if (gap <= least_gap_) return false;
    }
    candidates_.push_back({place, gap});
    return true;
  }

  // Makes a place of the farthest candidate, or the earliest of several. False if there is none.
  bool Choose() {
    if (candidates_.empty()) return false;
    const auto nearer = [](const Candidate& a, const Candidate& b) { return a.gap < b.gap; };
    places_.push_back(std::max_element(candidates_.begin(), candidates_.end(), nearer)->place);
    for (Candidate& candidate : candidates_) {
      candidate.gap = std::min(candidate.gap, SquaredGap(candidate.place, places_.back()));
    }
    std::erase_if(candidates_, [&](const Candidate& left) { return left.gap <= least_gap_; });
    return true;
  }

 private:
  struct Candidate {
    Place place;
    double gap = 0;  // To the nearest place. Gaps are squared.
  };

  static double SquaredGap(const Place& a, const Place& b) {
    const Vec2 gap{a.position.x - b.position.x, a.position.z - b.position.z};
    return Dot(gap, gap);
  }

  const double least_gap_;
  std::vector<Place> places_;
  std::vector<Candidate> candidates_;
};

// Sorts them, so that nothing depends on the order that they came in.
absl::Status SortAndCheck(std::vector<Chunk>& chunks, const ChunkRect& wanted) {
  std::sort(chunks.begin(), chunks.end(),
            [](const Chunk& a, const Chunk& b) { return a.coord < b.coord; });
  bool complete = std::ssize(chunks) == wanted.Count();
  for (size_t i = 0; complete && i < chunks.size(); ++i) {
    complete =
        wanted.Contains(chunks[i].coord) && (i == 0 || chunks[i - 1].coord < chunks[i].coord);
  }
  if (complete) return absl::OkStatus();
  return Refuse("chunks has %d entries; it must have each chunk of %d,%d:%d,%d once", chunks.size(),
                wanted.min.x, wanted.min.z, wanted.max.x, wanted.max.z);
}

}  // namespace

Parts PartsForPlaces(const Settings& settings) {
  return {.colors = false, .navigation = CheckBuildable(settings, /*navigation=*/true).ok()};
}

Parts PartsForPlaces(const Settings& settings, bool edited) {
  return edited ? Parts{.colors = false} : PartsForPlaces(settings);
}

absl::StatusOr<ChunkRect> ChunksForPlaces(const Settings& settings, const PlacesRequest& request) {
  const absl::StatusOr<Search> search = Check(settings, request);
  if (!search.ok()) return search.status();
  return search->chunks;
}

absl::StatusOr<std::vector<Place>> ChoosePlaces(uint64_t seed, const Settings& settings,
                                                const MapInfo& info, std::vector<Chunk> chunks,
                                                const PlacesRequest& request,
                                                const std::function<bool()>& cancelled) {
  const absl::StatusOr<Search> search = Check(settings, request);
  if (!search.ok()) return search.status();
  if (absl::Status status = SortAndCheck(chunks, search->chunks); !status.ok()) return status;
  const auto stopped = [&] { return cancelled && cancelled(); };
  const auto stop = [] { return absl::CancelledError("the caller stopped the search"); };
  if (stopped()) return stop();
  const absl::StatusOr<FreeGround> ground =
      FreeGround::Make(info, chunks, settings.agent.radius, search->area);
  if (!ground.ok()) return ground.status();

  Spots spots(*search, info, Hash(Mix64(seed ^ kPlacesSalt), request.draw));
  Contest contest(search->room);
  do {
    for (int entered = 0; entered < kCandidatesPerPlace && spots.Left() > 0;) {
      if (spots.Left() % kSpotsPerPoll == 0 && stopped()) return stop();
      const std::optional<Place> place = ground->PlaceAt(spots.Next(), search->room);
      if (place && contest.Enter(*place)) ++entered;
    }
  } while (contest.Choose() && std::ssize(contest.Places()) < request.count);
  return contest.Places();
}

}  // namespace terrace
