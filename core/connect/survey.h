// What the planner of trails reads from finished chunks: where the agent has room, and the levels.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/connect/bitmap.h"
#include "core/connect/connect_rules.h"

namespace terrace {

// The ground in a square of one point spacing, as some face in or beside it has it.
struct Plot {
  uint8_t level : 5 = 0;
  bool water : 1 = false;
  bool built : 1 = false;  // It has a surface of its own, such as a pad, a lake or a trail.
  bool ramp : 1 = false;   // Or near a random one.

  bool operator==(const Plot&) const = default;
};

// A wall that the agent cannot step over. The lower ground is on its left.
struct Barrier {
  Point from;
  Point to;
  uint8_t level = 0;  // Of the upper ground.
  bool shore = false;
};

// The cells that are too near to something. See ConnectRules.
struct Blockage {
  Bitmap walls;  // Shores and steep faces too.
  Bitmap shores;
  Bitmap objects;
};

// Positions count from the chunk's corner.
struct ChunkSurvey {
  static constexpr int kSide = kChunkUnits / kSpacingUnits;

  Blockage blocked;
  std::vector<Barrier> barriers;
  std::array<Plot, size_t{kSide} * kSide> plots;

  size_t Bytes() const;
};

using SharedSurvey = std::shared_ptr<const ChunkSurvey>;

SharedSurvey SurveyChunk(const Plan& plan, const ConnectRules& rules, const Chunk& chunk);

// The surveys of a rectangle of chunks, put together. Positions count from its least corner.
class AreaSurvey {
 public:
  // `chunks` run along x and then z.
  AreaSurvey(const Plan& plan, const ConnectRules& rules, const ChunkRect& rect,
             std::span<const SharedSurvey> chunks);

  // A place beyond the area has the nearest plot.
  Plot PlotAt(Vec2 at) const { return plots_[IndexOf(at)]; }
  void SetPlot(Vec2 at, Plot plot) { plots_[IndexOf(at)] = plot; }

  // Whether ground with this box of cells may go on beyond the area.
  bool IsCutOff(const Box& cells) const { return !enclosed_.Contains(cells); }

  WorldPoint origin() const { return origin_; }
  // The land that no other chunk's faces or objects reach. All cells beyond it are blocked.
  const Box& known() const { return known_; }
  const Blockage& blocked() const { return blocked_; }
  std::span<const Barrier> barriers() const { return barriers_; }

 private:
  size_t IndexOf(Vec2 at) const {
    const auto plot = [](double units, int32_t count) -> size_t {
      return std::clamp(static_cast<int32_t>(units) / kSpacingUnits, 0, count - 1);
    };
    return plot(at.z, size_.z) * size_.x + plot(at.x, size_.x);
  }

  WorldPoint origin_;
  Box known_;
  Box enclosed_;  // In cells.
  Blockage blocked_;
  std::vector<Barrier> barriers_;
  Point size_;  // In plots.
  std::vector<Plot> plots_;
};

}  // namespace terrace
