#include "core/ramps/ramp_cutter.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "core/tiles/corner_tiles.h"

namespace terrace {
namespace {

// No triangle gets thinner than this when a vertex is pulled.
constexpr int64_t kLeastAltitude = kSpacingUnits / 4;
constexpr int kFractionBits = 14;

// In 256ths: how much of the ground's own colour shows through a path, by how many of a face's
// corners are on the slope. So a path fades out over its aprons.
constexpr std::array<uint32_t, 4> kGroundInPath = {200, 144, 84, 28};

bool IsStout(Point a, Point b, Point c) {
  const int64_t area = Orient(a, b, c);
  const int64_t longest =
      std::max({SquaredLength(b - a), SquaredLength(c - b), SquaredLength(a - c)});
  return area * std::abs(area) >= kLeastAltitude * kLeastAltitude * longest;
}

}  // namespace

inline Point RampCutter::Rectangle::Local(Point p) const {
  const Point from = p - center;
  constexpr int32_t kHalf = 1 << (kFractionBits - 1);
  return {(from.x * uphill.z - from.z * uphill.x + kHalf) >> kFractionBits,
          (from.x * uphill.x + from.z * uphill.z + kHalf) >> kFractionBits};
}

void RampCutter::DropNodes(size_t first) {
  for (; nodes_.size() > first; nodes_.pop_back()) {
    slots_[nodes_.back().vertex] = nodes_.back().earlier;
  }
}

// The attempt's node for a vertex, which is added if it is new. kAbsent if the vertex has no home.
inline uint32_t RampCutter::NodeOf(uint32_t any, bool may_join) {
  const uint32_t vertex = land_->layout.Home(any);
  if (vertex == kAbsent) return kAbsent;
  const uint32_t slot = slots_[vertex];
  if (slot > first_node_) return slot - 1;
  const Point was = land_->layout.At(vertex);
  const Point at = slot == 0 ? was : nodes_[slot - 1].at;
  const Point local = rectangle_.Local(at);
  const bool member = may_join && std::abs(local.x) <= rectangle_.half_width + kPullReach &&
                      std::abs(local.z) <= rectangle_.reach;
  const uint32_t node = nodes_.size();
  nodes_.push_back({vertex, slot, was, at, local, land_->Level(vertex), member,
                    slot != 0 && nodes_[slot - 1].paved});
  slots_[vertex] = node + 1;
  if (member) members_.push_back(node);
  return node;
}

// Finds a node's neighbours. Returns false if the ramp may not change the triangles around it.
bool RampCutter::Link(uint32_t node, bool may_join) {
  const Layout& layout = land_->layout;
  const uint32_t vertex = nodes_[node].vertex;
  const Square& square = layout.squares[SquareOf(vertex)];
  const Point was = nodes_[node].was;
  if (nodes_[node].paved || land_->IsFixed(vertex) ||
      (!square.whole && !layout.sampled.Contains(was)) ||
      !room_.Grown(square.whole ? -kTileCircumradius : -kLooseCircumradius).Contains(was)) {
    return false;
  }
  const uint32_t first = links_.size();
  for (const uint32_t point : square.tile.Fan(PointOf(vertex))) {
    const uint32_t other = NodeOf(VertexOf(SquareOf(vertex), point), may_join);
    if (other == kAbsent) return false;
    links_.push_back(other);
  }
  links_.push_back(links_[first]);
  nodes_[node].first_link = first;
  nodes_[node].end_link = links_.size();
  return true;
}

// Collects the vertices in and beside the ramp.
bool RampCutter::Gather(uint32_t near) {
  if (NodeOf(near, true) == kAbsent) return false;
  // The list grows as it is read.
  for (size_t next = 0; next < members_.size();) {
    const uint32_t member = members_[next++];
    const Node& node = nodes_[member];
    const int step = node.level - rectangle_.foot_level;
    const bool on_top =
        node.local.z >= rectangle_.half_length && std::abs(node.local.x) < rectangle_.half_width;
    if (step < (on_top ? 1 : 0) || step > 1 || !Link(member, true)) return false;
  }
  return true;
}

// Of each edge that crosses a side, the nearer end moves onto it, unless that spoils a triangle.
void RampCutter::StraightenSides(const Ramp& ramp) {
  for (const uint32_t member : members_) {
    Node& node = nodes_[member];
    const int32_t side = node.local.x < 0 ? -rectangle_.half_width : rectangle_.half_width;
    const int32_t gap = node.local.x - side;
    if (gap == 0 || std::abs(gap) > kPullReach) continue;
    const std::span<const uint32_t> links = LinksOf(node);
    int32_t farthest = 0;  // Across the side, times the gap.
    for (const uint32_t other : links) {
      farthest = std::max(farthest, (side - nodes_[other].local.x) * gap);
    }
    if (farthest < gap * gap) continue;
    const Point to = node.at - ToPoint(Left(ramp.uphill) * gap);
    bool stout = true;
    for (size_t i = 1; i < links.size(); ++i) {
      stout &= IsStout(to, nodes_[links[i - 1]].at, nodes_[links[i]].at);
    }
    if (!stout) continue;
    node.at = to;
    node.local.x = side;
  }
}

// The triangle has a member for a corner.
inline RampCutter::Role RampCutter::RoleOf(const Corners& corners) const {
  const Point a = nodes_[corners[0]].local;
  const Point b = nodes_[corners[1]].local;
  const Point c = nodes_[corners[2]].local;
  const Point sum = a + b + c;
  if (std::abs(sum.x) >= 3 * rectangle_.half_width) return Role::kGround;
  if (std::max({a.z, b.z, c.z}) > -rectangle_.half_length &&
      std::min({a.z, b.z, c.z}) < rectangle_.half_length) {
    return Role::kSlope;
  }
  return std::abs(sum.z) > 3 * rectangle_.reach ? Role::kGround : Role::kApron;
}

inline void RampCutter::PutOnSlope(uint32_t index, const Terraces& terraces) {
  Node& node = nodes_[index];
  if (node.on_slope) return;
  node.on_slope = true;
  slope_.push_back(index);
  const Point at = land_->layout.InWorld(node.at);
  const int32_t foot = terraces.heights.At(rectangle_.foot_level, at);
  const int32_t top = terraces.heights.At(rectangle_.foot_level + 1, at);
  const int32_t length = 2 * rectangle_.half_length;
  const int32_t along = std::clamp(node.local.z + rectangle_.half_length, 0, length);
  node.y = foot + static_cast<int32_t>((int64_t{top - foot} * along + length / 2) / length);
  node.y_level = node.y == foot  ? rectangle_.foot_level
                 : node.y == top ? rectangle_.foot_level + 1
                                 : kOnRamp;
}

// Sorts the triangles inside the ramp into slope and aprons, and checks each.
bool RampCutter::FindPieces(const RampRules& rules, const Terraces& terraces) {
  std::array<bool, 2> has_apron{};
  for (const uint32_t member : members_) {
    const std::span<const uint32_t> links = LinksOf(nodes_[member]);
    // A triangle is taken at the first of its members.
    const auto is_earlier = [&](uint32_t other) { return other < member && nodes_[other].member; };
    for (size_t i = 1; i < links.size(); ++i) {
      if (is_earlier(links[i - 1]) || is_earlier(links[i])) continue;
      const Corners corners{member, links[i - 1], links[i]};
      const Role role = RoleOf(corners);
      if (role == Role::kGround) continue;
      pieces_.emplace_back(corners, role);
      const Node& a = nodes_[corners[0]];
      const Node& b = nodes_[corners[1]];
      const Node& c = nodes_[corners[2]];
      if (role == Role::kApron) {
        const int end = a.local.z > 0 ? 1 : 0;
        if (std::min({a.level, b.level, c.level}) != rectangle_.foot_level + end) return false;
        has_apron[end] = true;
        continue;
      }
      for (const uint32_t corner : corners) PutOnSlope(corner, terraces);
      if (Steepness({a.at, b.at, c.at}, {1.0 * a.y, 1.0 * b.y, 1.0 * c.y}) > rules.max_gradient) {
        return false;
      }
    }
  }
  return has_apron[0] && has_apron[1];
}

// A vertex of the slope has at most three heights: those of the two levels, and its own.
bool RampCutter::CheckSlope() {
  const auto is_too_low = [this](uint32_t node) {
    return nodes_[node].level < rectangle_.foot_level;
  };
  for (const uint32_t node : slope_) {
    if (is_too_low(node) || nodes_[node].level > rectangle_.foot_level + 1 ||
        (!nodes_[node].member && !Link(node, false))) {
      return false;
    }
    const std::span<const uint32_t> links = LinksOf(nodes_[node]);
    if (std::any_of(links.begin(), links.end(), is_too_low)) return false;
  }
  return true;
}

// Adds the edges out of a node that have the slope on their left, and the ground on their right.
void RampCutter::AddSides(uint32_t index, RampCut& cut) const {
  const Node& node = nodes_[index];
  const std::span<const uint32_t> links = LinksOf(node);
  const auto is_slope = [&](uint32_t b, uint32_t c) {
    return nodes_[b].on_slope && nodes_[c].on_slope &&
           (node.member || nodes_[b].member || nodes_[c].member) &&
           RoleOf({index, b, c}) == Role::kSlope;
  };
  uint32_t right = links[links.size() - 2];
  bool slope_on_right = is_slope(right, links[0]);
  for (size_t i = 0; i + 1 < links.size(); right = links[i++]) {
    const bool slope_on_left = is_slope(links[i], links[i + 1]);
    if (slope_on_left && !slope_on_right) {
      const Node& to = nodes_[links[i]];
      const bool lower =
          std::min({node.level, to.level, nodes_[right].level}) > rectangle_.foot_level;
      cut.sides.push_back({lower ? node.was : to.was, lower ? to.was : node.was, lower});
    }
    slope_on_right = slope_on_left;
  }
}

uint32_t RampCutter::GroundShare(const RampRules& rules, const Corners& corners) const {
  int slope_corners = 0;
  Point sum;
  for (const uint32_t corner : corners) {
    slope_corners += nodes_[corner].on_slope ? 1 : 0;
    sum = sum + nodes_[corner].local;
  }
  if (!rules.fades) return kGroundInPath[slope_corners];
  // The path wears away from the middle of the slope to the end of the apron, and first at its
  // sides.
  const double along = std::abs(sum.z) / 3.0 - 0.4 * rectangle_.half_length;
  const double across = sum.x / (3.0 * rectangle_.half_width);
  const double worn =
      along / (rectangle_.reach - 0.4 * rectangle_.half_length) * (1 + 0.4 * across * across);
  return kGroundInPath[3] + Round((256 - kGroundInPath[3]) * Smoothstep(worn));
}

RampCut RampCutter::Record(const RampRules& rules, const Ramp& ramp) {
  RampCut cut{ramp, {nodes_.back().was, nodes_.back().was}};
  cut.pieces.reserve(pieces_.size());
  cut.sides.reserve(slope_.size());
  cut.posts.reserve(members_.size());
  for (const auto& [corners, role] : pieces_) {
    for (const uint32_t corner : corners) nodes_[corner].paved = true;
    cut.pieces.push_back({nodes_[corners[0]].was, nodes_[corners[1]].was, role == Role::kSlope,
                          GroundShare(rules, corners)});
  }
  for (const uint32_t node : slope_) AddSides(node, cut);
  for (const Node& node : std::span(nodes_).subspan(first_node_)) {
    cut.box = cut.box.Joined({node.was, node.was + Point{1, 1}});
    if (node.on_slope || (node.member && node.at != node.was)) {
      cut.posts.push_back({node.was, node.at, node.on_slope ? node.y_level : -1, node.y});
    }
  }
  return cut;
}

bool RampCutter::TryCut(const RampRules& rules, const Terraces& terraces, const Ramp& ramp,
                        uint32_t near, const Box& room, Land& land) {
  if (slots_.size() < land.layout.VertexEnd()) slots_.Zero(land.layout.VertexEnd());
  land_ = &land;
  room_ = room;
  // Rounding down, unlike rounding halves away from 0, is the same from every block's origin.
  rectangle_ = {ToPoint({std::floor(ramp.center.x), std::floor(ramp.center.z)}),
                ToPoint(ramp.uphill * (1 << kFractionBits)),
                static_cast<int32_t>(Round(ramp.half_length)),
                static_cast<int32_t>(Round(ramp.half_width)),
                static_cast<int32_t>(Round(ramp.half_length + ramp.apron)),
                ramp.foot_level};
  first_node_ = nodes_.size();
  links_.clear();
  members_.clear();
  slope_.clear();
  pieces_.clear();
  if (Gather(near)) {
    StraightenSides(ramp);
    if (FindPieces(rules, terraces) && CheckSlope()) {
      land.cuts.push_back(Record(rules, ramp));
      return true;
    }
  }
  DropNodes(first_node_);
  return false;
}

bool RampCutter::Disturbs(const Spot& spot, const Layout& layout) const {
  return !nodes_.empty() &&
         std::any_of(spot.corners.begin(), spot.corners.end(), [&](uint32_t corner) {
           const uint32_t vertex = layout.Home(corner);
           if (vertex == kAbsent || slots_[vertex] == 0) return false;
           const Node& node = nodes_[slots_[vertex] - 1];
           return node.paved || node.at != node.was;
         });
}

}  // namespace terrace
