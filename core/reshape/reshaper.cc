#include "core/reshape/reshaper.h"

#include <algorithm>
#include <cstdlib>

#include "core/shapes/cover.h"

namespace terrace {
namespace {

// The marks of edits come after those of every shape.
constexpr uint32_t kFirstEditShape = 1 << 30;

bool IsSameKind(const Mark& one, const Mark& other) {
  return one.Paved() ? other.Paved() : one.surface == other.surface;
}

// In what a chunk shows of them.
bool LookAlike(const Mark& one, const Mark& other) {
  return one.surface == other.surface && one.ramp == other.ramp &&
         (one.surface == FaceSurface::kNatural || one.shape == other.shape);
}

}  // namespace

int32_t Reshaper::UneditedHeight(uint32_t vertex) const {
  const Sample sample = land_->samples[vertex];
  const int32_t floor = LevelOf(sample) * kLevelHeight;
  if (rules_->look != Look::kSmooth) return floor;
  const Terrace& level = rules_->terraces.levels[LevelOf(sample)];
  return floor - (level.up_to - HeightOf(sample)) * kLevelHeight / (level.up_to - level.from + 1);
}

int Reshaper::UneditedLevel(uint32_t vertex) const {
  if (slots_[vertex] == 0) return land_->Level(vertex);
  return (NodeAt(vertex).unedited + kLevelHeight - 1) / kLevelHeight;
}

inline Reshaper::Node& Reshaper::NodeOf(uint32_t vertex) {
  if (slots_[vertex] == 0) {
    const int32_t height = UneditedHeight(vertex);
    nodes_.push_back(
        {.vertex = vertex, .unedited = height, .height = height, .least = height, .most = height});
    slots_[vertex] = nodes_.size();
  }
  return nodes_[slots_[vertex] - 1];
}

inline bool Reshaper::IsGrounded(uint32_t vertex) const {
  if (!rules_->grounded_border) return false;
  const WorldPoint at = land_->layout.Origin() + land_->layout.At(vertex);
  return std::abs(at.x) >= rules_->half.x || std::abs(at.z) >= rules_->half.z;
}

template <typename Visit>
void Reshaper::ForEachNeighbor(uint32_t vertex, Visit visit) const {
  land_->layout.ForEachNeighbor(vertex, [&](uint32_t any) {
    if (const uint32_t home = land_->layout.Home(any); home != kAbsent) visit(home);
  });
}

void Reshaper::Pin(const Alteration& edit, uint32_t number) {
  const Earthwork& work = edit.work;
  const Layout& layout = land_->layout;
  const Point shift = layout.Origin() - work.origin;
  const size_t first_ramp = land_->road_ramps.size();
  for (const RoadRamp& each : work.ramps) {
    land_->road_ramps.push_back(each.ramp);
    land_->road_ramps.back().center = each.ramp.center - ToVec2(shift);
  }
  for (const TakenVertex& taken : footprint_.Find(layout, work, edit.edge)) {
    if (IsGrounded(taken.vertex)) continue;
    Node& node = NodeOf(taken.vertex);
    if (work.effect == GroundEffect::kRaise) {
      const int32_t before = node.pin != 0 ? node.target : node.unedited;
      node.target = std::clamp(before + work.raise * kLevelHeight, lowest_, highest_);
    } else {
      node.target = work.strips[taken.strip].level * kLevelHeight;
      node.both_ways = true;
    }
    node.pin = number;
    const Mark before = std::exchange(node.mark, {});
    if (work.surface == FaceSurface::kNatural) continue;
    node.mark = {.shape = kFirstEditShape + number,
                 .color = work.color,
                 .surface = work.surface,
                 .gap = static_cast<int16_t>(std::min(taken.gap + work.verge, kMostDepth))};
    // Surfaces that overlap show no seam.
    if (IsSameKind(node.mark, before)) node.mark.gap = std::min(node.mark.gap, before.gap);
    if (work.ramps.empty()) continue;
    MarkSlope(work, rules_->terraces, taken.strip, ToVec2(layout.At(taken.vertex) + shift),
              first_ramp, node.mark);
  }
}

// Pulls a vertex at least as far as `limit`, and queues it if its neighbours may have to follow.
inline void Reshaper::Limit(uint32_t vertex, int32_t limit) {
  if (rules_->look != Look::kSmooth) {
    // Beyond a vertex that is within the limit, all are.
    const int32_t height = slots_[vertex] != 0 ? NodeAt(vertex).height : UneditedHeight(vertex);
    if (sign_ * (limit - height) <= 0) return;
  } else if (sign_ > 0 ? limit <= lowest_ : limit >= highest_) {
    return;
  }
  if (IsGrounded(vertex)) return;
  Node& node = NodeOf(vertex);
  if (node.pull == pull_ && sign_ * (limit - node.limit) <= 0) return;
  node.pull = pull_;
  node.limit = limit;
  if (sign_ * (limit - node.height) > 0) node.height = limit;
  node.least = std::min(node.least, node.height);
  node.most = std::max(node.most, node.height);
  queue_.emplace_back(vertex, limit);
}

void Reshaper::Spread() {
  // The list grows as it is read.
  for (size_t next = 0; next < queue_.size(); ++next) {
    const auto [vertex, limit] = queue_[next];
    if (NodeAt(vertex).limit != limit) continue;
    const int32_t beside = limit - sign_ * kLevelHeight;
    ForEachNeighbor(vertex, [&](uint32_t neighbor) { Limit(neighbor, beside); });
  }
  queue_.clear();
  ++pull_;
}

// A lake has a bank that is a level above it and a face wide. No neighbour of a road's slope may be
// below its foot. Both stop short of the top level, and so reach no farther than a pin can.
void Reshaper::HoldUpAround(const Node& node) {
  const uint32_t vertex = node.vertex;
  const int32_t target = node.target;
  const auto hold = [&](uint32_t other, int32_t height, int hops) {
    Limit(other, std::min(height, highest_ - hops * kLevelHeight));
  };
  if (node.mark.ramp >= 0) {
    const int32_t foot = land_->road_ramps[node.mark.ramp].foot_level * kLevelHeight;
    return ForEachNeighbor(vertex, [&](uint32_t neighbor) { hold(neighbor, foot, 1); });
  }
  const auto shares_water = [&](uint32_t other) {
    if (IsPinned(other)) {
      return NodeAt(other).mark.surface == FaceSurface::kLake && NodeAt(other).target >= target;
    }
    const FaceSurface surface =
        land_->marked[SquareOf(other)] ? land_->marks[other].surface : FaceSurface::kNatural;
    return (surface == FaceSurface::kLake || surface == FaceSurface::kRiver) &&
           land_->Level(other) * kLevelHeight >= target;
  };
  ForEachNeighbor(vertex, [&](uint32_t shore) {
    if (shares_water(shore)) return;
    hold(shore, target + kLevelHeight, 1);
    ForEachNeighbor(shore, [&](uint32_t bank) {
      if (!shares_water(bank)) hold(bank, target + kLevelHeight, 2);
    });
  });
}

void Reshaper::PullToPins(std::span<const uint64_t> pins, Pull pull) {
  sign_ = static_cast<int>(pull);
  for (const uint64_t pin : pins) {
    const auto vertex = static_cast<uint32_t>(pin);
    const Node& node = NodeAt(vertex);
    if (node.both_ways || sign_ * (node.target - node.unedited) > 0) Limit(vertex, node.target);
  }
  for (const uint64_t pin : pins) {
    const Node& node = NodeAt(static_cast<uint32_t>(pin));
    const bool holds_up = node.mark.ramp >= 0 || IsWater(node.mark.surface);
    if (pull == Pull::kUp && holds_up) HoldUpAround(node);
  }
  Spread();
}

// The land steps down to a grounded border, whatever the pins say.
void Reshaper::PullToBorder() {
  if (!rules_->grounded_border || rules_->look == Look::kSmooth) return;
  sign_ = static_cast<int>(Pull::kDown);
  for (size_t i = 0, count = nodes_.size(); i < count; ++i) {
    const uint32_t vertex = nodes_[i].vertex;
    if (nodes_[i].height <= kLevelHeight) continue;
    land_->layout.ForEachNeighbor(vertex, [&](uint32_t neighbor) {
      if (IsGrounded(neighbor)) Limit(vertex, kLevelHeight);
    });
  }
  Spread();
}

// In the stepped looks a vertex keeps its place within its band, and so its shade, but not at the
// very ends.
Sample Reshaper::SampleOf(const Node& node) const {
  const Sample sample = land_->samples[node.vertex];
  if (node.height == node.unedited) return sample;
  const Terraces& terraces = rules_->terraces;
  const int index = (node.height + kLevelHeight - 1) / kLevelHeight;
  const Terrace& from = terraces.levels[LevelOf(sample)];
  const Terrace& to = terraces.levels[index];
  const int32_t below_top = rules_->look == Look::kSmooth
                                ? index * kLevelHeight - node.height
                                : std::clamp((from.up_to - HeightOf(sample)) * kLevelHeight /
                                                 (from.up_to - from.from + 1),
                                             kLevelHeight / 4, 3 * kLevelHeight / 4);
  return terraces.OnLevel(index, sample,
                          to.up_to - below_top * (to.up_to - to.from + 1) / kLevelHeight);
}

// Ground that moves loses its surface, and ground that is levelled its road's slope.
Mark Reshaper::MarkOf(const Node& node) const {
  const bool stays = node.height == node.unedited && land_->marked[SquareOf(node.vertex)];
  Mark mark = stays ? land_->marks[node.vertex] : Mark();
  if (node.mark.surface == FaceSurface::kNatural || node.height != node.target) {
    if (node.both_ways) mark.ramp = -1;
    return mark;
  }
  const int16_t gap = IsSameKind(node.mark, mark) ? mark.gap : INT16_MAX;
  mark = node.mark;
  mark.gap = std::min(mark.gap, gap);
  return mark;
}

uint32_t Reshaper::CellOf(Point at) const {
  const Box& region = land_->layout.region;
  const int32_t x = std::clamp(at.x, region.min.x, region.max.x - 1) - region.min.x;
  const int32_t z = std::clamp(at.z, region.min.z, region.max.z - 1) - region.min.z;
  return (z >> kCellShift) * cell_columns_ + (x >> kCellShift);
}

bool Reshaper::MayTouch(const Box& box) const {
  const uint32_t first = CellOf(box.min);
  const uint32_t last = CellOf(box.max);
  const uint32_t columns = (last - first) % cell_columns_ + 1;
  for (uint32_t row = first; row <= last; row += cell_columns_) {
    for (uint32_t cell = row; cell < row + columns; ++cell) {
      if (cells_[cell]) return true;
    }
  }
  return false;
}

void Reshaper::Commit(LevelScratch& levels) {
  Land& land = *land_;
  const Layout& layout = land.layout;
  cell_columns_ = (layout.region.max.x - layout.region.min.x) >> kCellShift;
  cells_.assign(CellOf(layout.region.max) + 1, false);
  levels.changed.assign(layout.squares.size(), false);
  for (Node& node : nodes_) {
    const Sample sample = SampleOf(node);
    const Mark mark = MarkOf(node);
    const bool marked = land.marked[SquareOf(node.vertex)];
    const bool moves = sample != land.samples[node.vertex];
    node.changed = moves || !LookAlike(mark, marked ? land.marks[node.vertex] : Mark());
    if (node.changed || node.pin != 0) cells_[CellOf(layout.At(node.vertex))] = true;
    if (!node.changed) continue;
    ForEachCopy(layout, node.vertex, [&](uint32_t copy) {
      const uint32_t square = SquareOf(copy);
      land.samples[copy] = sample;
      if (moves) levels.changed[square] = true;
      if (mark.surface != FaceSurface::kNatural) land.StartMarks(square);
      if (land.marked[square]) land.marks[copy] = mark;
    });
  }
  if (rules_->look != Look::kSmooth) UpdateGrounds(land, levels);
}

void Reshaper::Start(const ShapeRules& rules, Land& land) {
  for (const Node& node : nodes_) slots_[node.vertex] = 0;
  nodes_.clear();
  if (slots_.size() < land.layout.VertexEnd()) slots_.Zero(land.layout.VertexEnd());
  rules_ = &rules;
  land_ = &land;
  lowest_ = rules.look == Look::kSmooth ? 1 - kLevelHeight : 0;
  highest_ = (static_cast<int32_t>(rules.terraces.levels.size()) - 1) * kLevelHeight;
  pull_ = 1;
}

void Reshaper::PinAndPull(std::span<const Alteration> edits) {
  for (uint32_t i = 0; i < edits.size(); ++i) {
    if (edits[i].ChangesGround()) Pin(edits[i], i + 1);
  }
  pins_.clear();
  for (Node& node : nodes_) {
    if (!node.both_ways && node.target == node.unedited) node.pin = 0;
    if (node.pin != 0) pins_.push_back(uint64_t{node.pin} << 32 | node.vertex);
  }
  if (!std::is_sorted(pins_.begin(), pins_.end())) std::sort(pins_.begin(), pins_.end());
  for (auto first = pins_.begin(); first != pins_.end();) {
    const uint64_t number = *first >> 32;
    const auto end = std::lower_bound(first, pins_.end(), (number + 1) << 32);
    // The pins of a raise over a cliff of earlier pins disagree. Then its own way wins.
    const bool lowers = edits[number - 1].work.raise < 0;
    PullToPins({first, end}, lowers ? Pull::kUp : Pull::kDown);
    PullToPins({first, end}, lowers ? Pull::kDown : Pull::kUp);
    first = end;
  }
}

void Reshaper::Reshape(const ShapeRules& rules, std::span<const Alteration> edits, Land& land,
                       LevelScratch& levels) {
  Start(rules, land);
  PinAndPull(edits);
  PullToBorder();
  Commit(levels);
}

// A vertex differs only if a pin that differs pulls it in one of the two. That pin then pulls every
// vertex on the way there too, from one of the heights that it has had.
Box Reshaper::FindDifference(const ShapeRules& rules, std::span<const Alteration> before,
                             std::span<const Alteration> after,
                             std::span<const Alteration> outlines, Land& land) {
  Start(rules, land);
  std::vector<uint32_t> taken;
  for (const Alteration& edit : outlines) {
    for (const TakenVertex& each : footprint_.Find(land.layout, edit.work, edit.edge)) {
      taken.push_back(each.vertex);
    }
  }
  std::vector<std::pair<uint32_t, int32_t>> targets;
  for (const std::span<const Alteration> edits : {before, after}) {
    for (Node& node : nodes_) {
      node = {node.vertex, node.unedited, node.unedited, node.least, node.most};
    }
    PinAndPull(edits);
    for (const uint32_t vertex : taken) {
      if (IsPinned(vertex)) targets.emplace_back(vertex, NodeAt(vertex).target);
    }
  }

  Box box;
  const auto include = [&](uint32_t vertex) {
    const Box own{land.layout.At(vertex), land.layout.At(vertex) + Point{1, 1}};
    box = box.Empty() ? own : box.Joined(own);
  };
  for (const uint32_t vertex : taken) include(vertex);
  for (const int sign : {1, -1}) {
    queue_ = targets;
    // The list grows as it is read.
    for (size_t next = 0; next < queue_.size(); ++next) {
      const auto [vertex, limit] = queue_[next];
      Node& node = NodeOf(vertex);
      if (sign * (limit - (sign > 0 ? node.least : node.most)) <= 0) continue;
      (sign > 0 ? node.least : node.most) = limit;
      include(vertex);
      const int32_t beside = limit - sign * kLevelHeight;
      ForEachNeighbor(vertex, [&](uint32_t neighbor) { queue_.emplace_back(neighbor, beside); });
    }
  }
  queue_.clear();
  return box;
}

}  // namespace terrace
