// What edits do to the ground. It works on the finished land, so nothing that was decided from the
// unedited land is decided again.
//
// First each edit in turn pins the vertices that it takes, to a level. A later pin replaces an
// earlier one. Then the pins that remain pull the land to them, an edit at a time: no vertex may be
// more levels from a pin than it is hops away.
//
//              pins                    No edge spanned two steps before, and a pull keeps it so.
//           ___o___o___                So no level repair follows, and a vertex depends only on
//        __|           |__             the pins within StepHops of it.
//     __|                 |____
#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "core/levels/levels.h"
#include "core/reshape/alteration.h"
#include "core/reshape/footprint.h"
#include "core/shapes/shape_rules.h"

namespace terrace {

// Reuses its memory from one call to the next.
class Reshaper {
 public:
  // Changes the land's samples, marks and grounds, and adds to its road ramps.
  void Reshape(const ShapeRules& rules, std::span<const Alteration> edits, Land& land,
               LevelScratch& levels);

  // Holds every vertex that may differ between two lists of edits, if `outlines` are those of the
  // edits that only one list has. Only for the stepped looks, and away from the lakes and roads of
  // edits. It changes no sample.
  Box FindDifference(const ShapeRules& rules, std::span<const Alteration> before,
                     std::span<const Alteration> after, std::span<const Alteration> outlines,
                     Land& land);

  // The rest tell of the latest Reshape. A vertex is at home.

  bool IsPinned(uint32_t vertex) const { return slots_[vertex] != 0 && NodeAt(vertex).pin != 0; }
  // Whether its sample or mark differs from the unedited one.
  bool IsChanged(uint32_t vertex) const { return slots_[vertex] != 0 && NodeAt(vertex).changed; }
  int UneditedLevel(uint32_t vertex) const;
  // False only if no vertex in the box is pinned or changed.
  bool MayTouch(const Box& box) const;

 private:
  // Heights count this much to a level, and are whole numbers of levels at their floors. Only the
  // smooth look has others.
  static constexpr int32_t kLevelHeight = 1024;
  static constexpr int kCellShift = 10;

  enum class Pull { kUp = 1, kDown = -1 };

  struct Node {
    uint32_t vertex = 0;
    int32_t unedited = 0;
    int32_t height = 0;
    int32_t least = 0;  // Of the heights that it has had.
    int32_t most = 0;
    bool changed = false;

    uint32_t pin = 0;  // 1 + the index of the edit, or 0.
    int32_t target = 0;
    // Raises alone only pull the land their own way, so that one on a skirt does not dig into it.
    bool both_ways = false;
    Mark mark;

    // The strongest limit that the pull with this number has set.
    uint32_t pull = 0;
    int32_t limit = 0;
  };

  const Node& NodeAt(uint32_t vertex) const { return nodes_[slots_[vertex] - 1]; }
  Node& NodeOf(uint32_t vertex);
  int32_t UneditedHeight(uint32_t vertex) const;
  bool IsGrounded(uint32_t vertex) const;
  // Visits the homes of a vertex's neighbours.
  template <typename Visit>
  void ForEachNeighbor(uint32_t vertex, Visit visit) const;

  void Start(const ShapeRules& rules, Land& land);
  void PinAndPull(std::span<const Alteration> edits);
  void Pin(const Alteration& edit, uint32_t number);
  void Limit(uint32_t vertex, int32_t limit);
  void Spread();
  void HoldUpAround(const Node& node);
  void PullToPins(std::span<const uint64_t> pins, Pull pull);
  void PullToBorder();
  Sample SampleOf(const Node& node) const;
  Mark MarkOf(const Node& node) const;
  void Commit(LevelScratch& levels);
  uint32_t CellOf(Point at) const;

  const ShapeRules* rules_ = nullptr;
  Land* land_ = nullptr;
  int32_t lowest_ = 0;
  int32_t highest_ = 0;

  Footprint footprint_;
  Buffer<uint32_t> slots_;  // Per vertex: 1 + its index in `nodes_`, or 0.
  std::vector<Node> nodes_;
  std::vector<uint64_t> pins_;  // An edit's number, above a vertex.

  // The pull under way.
  uint32_t pull_ = 0;
  int sign_ = 1;
  std::vector<std::pair<uint32_t, int32_t>> queue_;

  // A grid over the land's region: whether a cell has a vertex that is pinned or changed.
  std::vector<bool> cells_;
  uint32_t cell_columns_ = 0;
};

}  // namespace terrace
