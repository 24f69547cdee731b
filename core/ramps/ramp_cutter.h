// Cuts ramps between neighbouring levels.
//
// A ramp is a rectangle across a wall. The vertices beside its long sides are pulled onto them, so
// that it has straight edges, and the triangles inside take their heights from the slope. No
// triangle is added or split, so the mesh stays closed by the same rule that makes walls.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "core/land/land.h"
#include "core/land/terraces.h"
#include "core/ramps/ramp_rules.h"

namespace terrace {

// A vertex this far from a ramp's side may be pulled onto it.
inline constexpr int32_t kPullReach = 9 * kSpacingUnits / 10;

// It copies the few vertices around a ramp into a small graph of its own, and works on that. Reuses
// its memory from one call to the next.
class RampCutter {
 public:
  // A new ramp keeps clear of those that the cutter remembers. Clear forgets all of them, and
  // Rewind those since the latest Keep.
  void Clear() { DropNodes(kept_ = 0); }
  void Keep() { kept_ = nodes_.size(); }
  void Rewind() { DropNodes(kept_); }

  // Cuts the ramp if the ground suits it, and otherwise changes nothing. `near` is a vertex within
  // it. It only changes triangles whose circumcentre is in `room`.
  bool TryCut(const RampRules& rules, const Terraces& terraces, const Ramp& ramp, uint32_t near,
              const Box& room, Land& land);

  // Whether a ramp has moved or paved a corner of the object's triangle.
  bool Disturbs(const Spot& spot, const Layout& layout) const;

 private:
  // A vertex at home. Those of the attempt under way come after those of the ramps that were cut.
  struct Node {
    uint32_t vertex;
    uint32_t earlier;  // The entry of `slots_` that it replaced.
    Point was;         // Where the layout has it.
    Point at;
    Point local;  // As Ramp::Local gives.
    int level;
    bool member;  // It is in or beside the ramp.
    bool paved;   // It is a corner of a piece of any ramp.
    bool on_slope = false;
    int32_t y = 0;  // On the slope.
    int y_level = 0;
    // Its neighbours in `links_`, counter-clockwise, with the first again at the end.
    uint32_t first_link = 0;
    uint32_t end_link = 0;
  };

  enum class Role { kGround, kApron, kSlope };
  using Corners = std::array<uint32_t, 3>;

  // A ramp's rectangle in whole units, so that every way of looking at a triangle agrees.
  struct Rectangle {
    Point center;
    Point uphill;  // In fixed point.
    int32_t half_length = 0;
    int32_t half_width = 0;
    int32_t reach = 0;  // To the far end of an apron.
    int foot_level = 0;

    Point Local(Point p) const;
  };

  uint32_t NodeOf(uint32_t vertex, bool may_join);
  bool Link(uint32_t node, bool may_join);
  std::span<const uint32_t> LinksOf(const Node& node) const {
    return {links_.data() + node.first_link, links_.data() + node.end_link};
  }
  Role RoleOf(const Corners& corners) const;

  bool Gather(uint32_t near);
  void StraightenSides(const Ramp& ramp);
  void PutOnSlope(uint32_t node, const Terraces& terraces);
  bool FindPieces(const RampRules& rules, const Terraces& terraces);
  bool CheckSlope();
  void AddSides(uint32_t node, RampCut& cut) const;
  uint32_t GroundShare(const RampRules& rules, const Corners& corners) const;
  RampCut Record(const RampRules& rules, const Ramp& ramp);
  void DropNodes(size_t first);

  const Land* land_ = nullptr;
  Rectangle rectangle_;
  Box room_;
  uint32_t kept_ = 0;
  uint32_t first_node_ = 0;
  std::vector<Node> nodes_;
  Buffer<uint32_t> slots_;  // Per vertex: 1 + its latest node, or 0.
  std::vector<uint32_t> links_;
  std::vector<uint32_t> members_;
  std::vector<uint32_t> slope_;
  std::vector<std::pair<Corners, Role>> pieces_;
};

}  // namespace terrace
