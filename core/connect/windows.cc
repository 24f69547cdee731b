#include "core/connect/windows.h"

#include <algorithm>
#include <array>
#include <memory>
#include <utility>
#include <vector>

#include "core/blocks.h"
#include "core/connect/rounds.h"
#include "core/regions/region_cache.h"
#include "core/sequence/sequence.h"

namespace terrace {
namespace {

// Where each pass's windows start, in panes. Each differs from the one before along one axis only,
// so that a pane depends on the fewest others: 24.
constexpr std::array<ChunkCoord, 4> kPassOffsets{{{0, 0}, {1, 0}, {1, 1}, {0, 1}}};
constexpr size_t kEarthworkBytes = size_t{4} << 20;
// The surveys of a chunk take about this much, and those of so many panes are kept.
constexpr size_t kSurveyBytes = size_t{20} << 10;
constexpr size_t kSurveyedPanes = 56;

// Calls `visit` with each coordinate of a rectangle, along x and then z.
template <typename Visit>
void ForEachIn(const ChunkRect& rect, Visit visit) {
  for (int32_t z = rect.min.z; z <= rect.max.z; ++z) {
    for (int32_t x = rect.min.x; x <= rect.max.x; ++x) visit(ChunkCoord{x, z});
  }
}

class Windows {
 public:
  Windows(const Settings& settings, const Plan& plan)
      : plan_(plan),
        rules_(MakeConnectRules(settings, plan)),
        sources_(plan.regions.size()),
        pane_side_(PaneSide()),
        earthworks_(kEarthworkBytes, EarthworkBytes),
        surveys_(kSurveyedPanes * pane_side_ * pane_side_ * kSurveyBytes, [](const Surveys& all) {
          size_t bytes = 0;
          for (const SharedSurvey& survey : all) bytes += survey->Bytes();
          return bytes;
        }) {}

  size_t MostBytes() const { return earthworks_.most_bytes() + surveys_.most_bytes(); }

  // Appends the earthworks of the first `passes` that may change the block.
  void Find(const ChunkRect& block, size_t passes, std::vector<SharedEarthworks>& lists) {
    ForEachWindow(block, passes, [&](ChunkCoord corner, size_t pass) {
      lists.push_back(earthworks_.Get(corner, [&] { return PlanWindow(corner, pass); }));
    });
  }

  bool Has(const ChunkRect& block) {
    bool has = true;
    ForEachWindow(block, kPassOffsets.size(),
                  [&](ChunkCoord corner, size_t) { has &= earthworks_.Has(corner); });
    return has;
  }

 private:
  using Surveys = std::vector<SharedSurvey>;
  // A pane, and how many earthworks its windows have had so far.
  using PaneState = std::pair<ChunkCoord, size_t>;

  template <typename Visit>
  void ForEachWindow(const ChunkRect& block, size_t passes, Visit visit) const {
    const ChunkRect panes = PanesOf(block);
    for (size_t pass = 0; pass < passes; ++pass) {
      const ChunkCoord offset = kPassOffsets[pass];
      for (int32_t z = panes.min.z - ((panes.min.z ^ offset.z) & 1); z <= panes.max.z; z += 2) {
        for (int32_t x = panes.min.x - ((panes.min.x ^ offset.x) & 1); x <= panes.max.x; x += 2) {
          visit(ChunkCoord{x, z}, pass);
        }
      }
    }
  }

  int32_t PaneSide() const {
    const double room = plan_.shaped_halo + kUsualReach + rules_.half_width + rules_.leg;
    return std::max(kBlockSide, 1 + static_cast<int32_t>((rules_.span + 2 * room) / kChunkUnits));
  }

  ChunkRect PanesOf(const ChunkRect& chunks) const {
    const auto pane = [&](ChunkCoord at) {
      return ChunkCoord{static_cast<int32_t>(FloorDivide(at.x, pane_side_)),
                        static_cast<int32_t>(FloorDivide(at.z, pane_side_))};
    };
    return {pane(chunks.min), pane(chunks.max)};
  }

  ChunkRect ChunksOf(const ChunkRect& panes) const {
    const ChunkRect& map = plan_.info.bounds;
    return {{std::max(map.min.x, panes.min.x * pane_side_),
             std::max(map.min.z, panes.min.z * pane_side_)},
            {std::min(map.max.x, (panes.max.x + 1) * pane_side_ - 1),
             std::min(map.max.z, (panes.max.z + 1) * pane_side_ - 1)}};
  }

  PaneState StateOf(ChunkCoord pane, size_t passes) {
    std::vector<SharedEarthworks> lists;
    Find(ChunksOf({pane, pane}), passes, lists);
    size_t count = 0;
    for (const SharedEarthworks& list : lists) count += list->size();
    return {pane, count};
  }

  // Where a window's earthworks may reach. Beyond the map's own edge there is nothing to spoil.
  WorldBox LimitsOf(const ChunkRect& rect) const {
    const ChunkRect& map = plan_.info.bounds;
    const auto spare = [](int32_t own, int32_t maps) { return own == maps ? 8 : 0; };
    return WorldBox::Of(ChunkRect{{rect.min.x - spare(rect.min.x, map.min.x),
                                   rect.min.z - spare(rect.min.z, map.min.z)},
                                  {rect.max.x + spare(rect.max.x, map.max.x),
                                   rect.max.z + spare(rect.max.z, map.max.z)}})
        .Grown(-plan_.shaped_halo);
  }

  // `corner` is the window's least pane.
  std::vector<Earthwork> PlanWindow(ChunkCoord corner, size_t pass) {
    const ChunkRect rect = ChunksOf({corner, {corner.x + 1, corner.z + 1}});
    std::vector<SharedEarthworks> lists;
    Find(rect, pass, lists);
    lists.push_back(std::make_shared<std::vector<Earthwork>>());

    Surveys surveys(rect.Count());
    const auto sequence = std::make_unique<Sequence>();
    const Resurvey resurvey = [&](const ChunkRect& block, const SharedEarthworks& own) {
      lists.back() = own;
      sequence->Try(plan_, block, sources_, lists, [&](const Chunk& chunk) {
        surveys[rect.IndexOf(chunk.coord)] = SurveyChunk(plan_, rules_, chunk);
        return true;
      });
      return true;
    };
    const auto surveys_of = [&](const ChunkRect& chunks) {
      Surveys some;
      ForEachIn(chunks, [&](ChunkCoord at) { some.push_back(surveys[rect.IndexOf(at)]); });
      return some;
    };
    ForEachIn(PanesOf(rect), [&](ChunkCoord pane) {
      const ChunkRect chunks = ChunksOf({pane, pane});
      const auto known = surveys_.Get(StateOf(pane, pass), [&] {
        for (int64_t block = 0; block < BlockCount(chunks); ++block) {
          resurvey(BlockAt(chunks, block), lists.back());
        }
        return surveys_of(chunks);
      });
      ForEachIn(chunks,
                [&](ChunkCoord at) { surveys[rect.IndexOf(at)] = (*known)[chunks.IndexOf(at)]; });
    });

    Mending mending = MendInRounds(plan_, rules_, rect, LimitsOf(rect), surveys, resurvey);
    // The next pass starts from these surveys, and after the last none does.
    ForEachIn(PanesOf(rect), [&](ChunkCoord pane) {
      const PaneState before = StateOf(pane, pass);
      surveys_.Drop(before);
      if (pass + 1 == kPassOffsets.size()) return;
      surveys_.Get({pane, before.second + mending.earthworks.size()}, [&] {
        return surveys_of(ChunksOf({pane, pane}));
      });
    });
    return std::move(mending.earthworks);
  }

  const Plan& plan_;
  const ConnectRules rules_;
  const size_t sources_;     // Those of the plan that come before this one.
  const int32_t pane_side_;  // In chunks.
  RegionCache<ChunkCoord, std::vector<Earthwork>> earthworks_;
  RegionCache<PaneState, Surveys> surveys_;
};

}  // namespace

void ConnectByWindows(const Settings& settings, Plan& plan) {
  const auto windows = std::make_shared<Windows>(settings, plan);
  plan.regions.push_back({[windows](const ChunkRect& block, std::vector<SharedEarthworks>& lists) {
                            windows->Find(block, kPassOffsets.size(), lists);
                          },
                          [windows](const ChunkRect& block) { return windows->Has(block); },
                          windows->MostBytes()});
}

}  // namespace terrace
